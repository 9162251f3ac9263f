//! `lights`.

use super::{
    Failure, Outcome, args,
    identify::{ANSWERING, questioned},
    output::{Output, note, warn},
    session,
    target::Target,
};
use crate::{
    bus::Feature,
    content::lights::{Lights, Mode, light_names::LightNames},
    protocol::readerboard::{Board, Command, Led, Sequence},
    remote::Awaited,
};
use serde_json::json;

/// It has every light letter, and is never asked anything on RS-485.
const PLAINEST: Board = Board::Sign2023;

pub fn lights(args: &args::Lights, out: Output) -> Outcome {
    let none = &LightNames::default();
    let (mode, steps, timing, strobe, target) = match args {
        args::Lights::Steady(lit) => (
            Mode::Steady,
            &lit.codes,
            None,
            lit.strobe.as_ref(),
            &lit.target,
        ),
        args::Lights::Flash { lit, timing } => (
            Mode::Flash,
            &lit.codes,
            *timing,
            lit.strobe.as_ref(),
            &lit.target,
        ),
        args::Lights::Strobe { codes, target, .. } => {
            (Mode::Steady, none, None, Some(codes), target)
        }
        args::Lights::Off { target, .. } => (Mode::Steady, none, None, None, target),
        args::Lights::Status { target } => return light_status(target, out),
    };
    let checked = |board: Board| {
        let on = |names: &LightNames| {
            names
                .on(board, target.letters(board))
                .map_err(Failure::WrongCall)
        };
        let lights = Lights {
            mode,
            steps: on(steps)?,
            timing,
            strobe: on(strobe.unwrap_or(none))?,
        };
        for command in lights.commands(false) {
            command.encode(board)?;
            target.check(board, Feature::of_command(&command))?;
        }
        Ok::<_, Failure>(lights.fitted(board, target.letters(board))?)
    };
    target.board()?.map(checked).transpose()?;
    let assumed = target.board_or(if timing.is_some() {
        ANSWERING
    } else {
        PLAINEST
    })?;
    if out.dry_run {
        return out.bytes(&target.bytes(assumed, &checked(assumed)?.commands(false))?);
    }
    let (mut session, board) = session::with_board(target, assumed)?;
    out.receipt(&session.lights(checked(board)?)?)
}

fn light_status(target: &Target, out: Output) -> Outcome {
    let Some(mut session) = questioned(target, Command::QueryLights, out)? else {
        return Ok(());
    };
    session.only_unit()?;
    let state = session.wait_for(Awaited::LightReport)?;
    if let Some(problem) = state.trouble {
        return Err(problem.into());
    }
    let report = state.report.unwrap_or_default();
    if state.signals_error {
        warn("The unit is signalling an error: it did not understand a command.");
    }
    if report.flash.steps.contains('?') || report.strobe.steps.contains('?') {
        note(
            "This firmware says how many steps a sequence has, but not which lights: each shows as ?.",
        );
    }
    let lit = Sequence::new(
        report
            .lit
            .chars()
            .flat_map(Led::new)
            .filter(|&led| led != Led::PAUSE)
            .collect(),
    )?;
    let fields = json!({ "lit": lit, "flash": report.flash.steps, "strobe": report.strobe.steps, "error": state.signals_error });
    out.result(fields, report)
}
