//! `identify`, `lights` and `configure`.

use std::{sync::Arc, time::Duration};

use serde_json::json;

use super::{
    Failure, Outcome, args,
    output::{Output, warn},
    session::{FIRST, Session},
    target::Target,
    wrong_call,
};
use crate::{
    bus::{Answer, Job, Presence, Request, Standing},
    content::lights::{Lights, Mode},
    problem::Problem,
    protocol::readerboard::{BaudRate, Board, Command, Concern, Identity, Led, Sequence, Settings},
    sim::SimBoard,
};

/// Of the models that can answer on RS-485, the one with most to say.
const ANSWERING: Board = Board::Rgb2024;
/// It has every light letter, and is never asked anything on RS-485.
const PLAINEST: Board = Board::Sign2023;

/// Opens the one unit that is to be asked something. A dry run writes `question` instead.
fn questioned(target: &Target, question: Command, out: Output) -> Outcome<Option<Session>> {
    let board = target.board()?.unwrap_or(ANSWERING);
    match target.address[..] {
        _ if target.one_way => Err(wrong_call("Nothing can be asked with --one-way.", "Leave it out.")),
        [_, _, ..] => Err(wrong_call("Only one unit can be asked at a time.", "Give one address.")),
        [_] if !board.is_2024() => Err(wrong_call("A 2023 unit never answers on RS-485.", "Connect it by USB.")),
        [address] if address == target.global.get() => {
            Err(wrong_call("Every unit on the global address would answer at once.", "Give one unit's own address."))
        }
        _ if out.dry_run => out.bytes(&target.bytes(board, &[question])?).map(|()| None),
        _ => Ok(Some(Session::with_board(target, board)?.0)),
    }
}

fn identity(session: &mut Session) -> Outcome<Arc<Identity>> {
    if let Some(identity) = session.live.board(FIRST).and_then(|state| state.identity.clone()) {
        return Ok(identity);
    }
    match session.job(Job::Identify(FIRST))? {
        Answer::Identity(identity) => Ok(identity),
        _ => Err(Problem::new("The unit did not say what it is.", "Try again.").into()),
    }
}

fn describe(unit: &Identity, out: Output) -> Outcome {
    let fields = json!({
        "model": unit.board.spec().name,
        "firmware": unit.firmware,
        "hardware": unit.hardware,
        "serial": unit.serial,
        "address": unit.address,
        "global": unit.global,
        "usb_baud": unit.usb_baud.map(BaudRate::get),
        "bus_baud": unit.bus_baud.map(BaudRate::get),
    });
    let line = |key: &str| match &fields[key] {
        serde_json::Value::Null => format!("{key:9} {}", if key == "address" { "off" } else { "not set" }),
        value => format!("{key:9} {}", value.as_str().map_or_else(|| value.to_string(), String::from)),
    };
    let keys = ["model", "firmware", "hardware", "serial", "address", "global", "usb_baud", "bus_baud"];
    out.result(&fields, keys.map(line).join("\n"))
}

pub fn identify(target: &Target, out: Output) -> Outcome {
    let Some(mut session) = questioned(target, Command::Query, out)? else { return Ok(()) };
    describe(&*identity(&mut session)?, out)
}

pub fn lights(args: &args::Lights, out: Output) -> Outcome {
    let state = |mode, lit: &args::Lit, timing| Lights {
        mode,
        steps: lit.codes.clone(),
        timing,
        strobe: lit.strobe.clone().unwrap_or_default(),
    };
    match args {
        args::Lights::Steady(lit) => set_lights(state(Mode::Steady, lit, None), &lit.target, out),
        args::Lights::Flash { lit, timing } => set_lights(state(Mode::Flash, lit, *timing), &lit.target, out),
        args::Lights::Strobe { codes, target } => {
            set_lights(Lights { strobe: codes.clone(), ..Lights::default() }, target, out)
        }
        args::Lights::Off { target } => set_lights(Lights::default(), target, out),
        args::Lights::Status { target } => light_status(target, out),
    }
}

fn set_lights(lights: Lights, target: &Target, out: Output) -> Outcome {
    let checked = |board: Board| {
        lights.commands(false).iter().try_for_each(|command| command.encode(board).map(drop))?;
        let advice = format!("Its lights are {}. Reach others by their position, from 0.", board.spec().letters);
        lights.fitted(board, board.spec().letters).map_err(|problem| wrong_call(problem.what, advice))
    };
    let named = target.board()?;
    named.map(checked).transpose()?;
    let assumed = named.unwrap_or(if lights.timing.is_some() { ANSWERING } else { PLAINEST });
    if out.dry_run {
        return out.bytes(&target.bytes(assumed, &checked(assumed)?.commands(false))?);
    }
    let (mut session, board) = Session::with_board(target, assumed)?;
    session.ask(Request::Lights { to: session.everyone(), lights: checked(board)? });
    session.deliver(|state| &state.lights_delivery, out)
}

fn light_status(target: &Target, out: Output) -> Outcome {
    let Some(mut session) = questioned(target, Command::QueryLights, out)? else { return Ok(()) };
    session.until(|session| {
        session.boards().any(|it| it.report.is_some() || matches!(it.presence, Presence::Trouble(_)))
    })?;
    let state = session.live.board(FIRST).cloned().unwrap_or_default();
    if let Presence::Trouble(problem) = state.presence {
        return Err(problem.into());
    }
    let mut report = state.report.unwrap_or_default();
    if let Some(unit) = &state.identity {
        report = report.without_false_letters(unit.board);
    }
    if state.signals_error {
        warn("The unit is signalling an error: it did not understand a command.");
    }
    let lit = Sequence::new(report.lit.chars().flat_map(Led::new).filter(|&led| led != Led::PAUSE).collect())?;
    let fields =
        json!({ "lit": lit, "flash": report.flash.steps, "strobe": report.strobe.steps, "error": state.signals_error });
    out.result(fields, report)
}

pub fn configure(args: &args::Configure, out: Output) -> Outcome {
    let target = &args.target;
    if !target.can_ask() {
        let advice = "Connect the unit by USB, without --address or --one-way. Its new address is --set-address.";
        return Err(wrong_call("Settings are written and read back over USB only.", advice));
    }
    let given = [
        args.set_address.is_some(),
        args.set_global.is_some(),
        args.set_usb_baud.is_some(),
        args.set_bus_baud.is_some(),
    ];
    if !given.contains(&true) {
        return identify(target, out);
    }
    let vetted = |unit: &Identity| -> Outcome<Settings> {
        let held = unit.settings();
        let wanted = Settings {
            address: args.set_address.map_or(held.address, |address| address.0),
            global: args.set_global.unwrap_or(held.global),
            usb_baud: args.set_usb_baud.unwrap_or(held.usb_baud),
            bus_baud: args.set_bus_baud.unwrap_or(held.bus_baud),
        };
        Command::Configure(wanted).encode(unit.board)?;
        for concern in wanted.concerns(unit) {
            match concern {
                _ if !concern.can_be_overridden() => {
                    return Err(Problem::new(concern.to_string(), "Nothing was changed.").into());
                }
                _ if concern.is_dangerous() && !args.force => {
                    return Err(
                        Problem::new(concern.to_string(), "Nothing was changed. --force overrides this.").into()
                    );
                }
                Concern::MishandlesBus if out.dry_run => {}
                _ => warn(concern),
            }
        }
        Ok(wanted)
    };
    if out.dry_run {
        let board =
            target.board()?.ok_or_else(|| wrong_call("Each model takes settings in its own form.", "Add --model."))?;
        if given.contains(&false) {
            warn("A dry run cannot read the unit, so the settings that were not given are the factory's.");
        }
        let wanted = vetted(&SimBoard::new(board).identity(Duration::ZERO))?;
        return out.bytes(&target.bytes(board, &[Command::Configure(wanted)])?);
    }
    let (mut session, _) = Session::with_board(target, ANSWERING)?;
    let wanted = vetted(&*identity(&mut session)?)?;
    let Answer::Configured(outcome) = session.job(Job::Configure(FIRST, wanted))? else { return Ok(()) };
    match &outcome.standing {
        Standing::Answers(_, unit) if outcome.succeeded() && out.json => describe(unit, out),
        _ if outcome.succeeded() => out.result((), outcome),
        _ => Err(Failure::Failed(Problem::new(outcome.to_string(), ""))),
    }
}
