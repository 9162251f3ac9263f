//! `lights`.

use serde_json::json;

use super::identify::{ANSWERING, questioned};
use crate::{
    bus::Feature,
    cli::{
        Failure, Outcome, args,
        output::{Output, note, warn},
        session::{self, BoardNeeds, OpenBoard},
        target::TargetArgs,
    },
    content::lights::{Lights, Mode},
    engine::Playable,
    protocol::readerboard::{Board, Command, Led, Sequence},
    remote::{Awaited, LightOptions, Wait},
};

/// It has every light letter, and is never asked anything on RS-485.
const PLAINEST: Board = Board::Sign2023;

pub fn lights(args: &args::LightsCommand, out: Output) -> Outcome {
    match args {
        args::LightsCommand::Steady(lit) => set(lit_options(lit), &lit.target, out),
        args::LightsCommand::Flash { lit, timing } => {
            let options = LightOptions {
                mode: Mode::Flash,
                timing: *timing,
                ..lit_options(lit)
            };
            set(options, &lit.target, out)
        }
        args::LightsCommand::Strobe { codes, target, .. } => {
            let options = LightOptions {
                strobe: Some(codes),
                ..LightOptions::default()
            };
            set(options, target, out)
        }
        args::LightsCommand::Off { target, .. } => set(LightOptions::default(), target, out),
        args::LightsCommand::Status { target } => light_status(target, out),
    }
}

fn lit_options(lit: &args::Lit) -> LightOptions<'_> {
    LightOptions {
        steps: Some(&lit.codes),
        strobe: lit.strobe.as_ref(),
        ..LightOptions::default()
    }
}

/// The lights as a `board` at this target can take them.
fn checked(options: LightOptions, target: &TargetArgs, board: Board) -> Outcome<Lights> {
    let letters = target.letters(board);
    let lights = options.lights(board, letters).map_err(Failure::WrongCall)?;
    for command in lights.commands(false) {
        target.check(board, Feature::of_command(&command))?;
    }
    Ok(lights.fitted(board, letters)?)
}

fn set(options: LightOptions, target: &TargetArgs, out: Output) -> Outcome {
    // A wrong call is refused before a port is opened, which restarts a sign.
    if let Some(board) = target.board()? {
        checked(options, target, board)?;
    }
    let assumed = target.board_or(if options.timing.is_some() {
        ANSWERING
    } else {
        PLAINEST
    })?;
    if out.dry_run {
        let commands = checked(options, target, assumed)?.commands(false);
        return out.bytes(&target.bytes(assumed, &commands)?);
    }

    let OpenBoard { mut session, board } =
        session::with_board(target, BoardNeeds::without_identity(assumed))?;
    let lights = checked(options, target, board)?;
    let receipt = session.send(Playable::Lights(lights), Wait::Outcome)?;
    target.hint_at_published_firmware(&receipt);
    out.receipt(&receipt)
}

fn light_status(target: &TargetArgs, out: Output) -> Outcome {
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
