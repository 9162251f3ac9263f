//! `identify`, `lights` and `configure`.

use std::{sync::Arc, time::Duration};

use serde_json::json;

use super::{
    Failure, Outcome, args,
    output::{Output, note, warn},
    session::{self, Session},
    target::Target,
    wrong_call,
};
use crate::{
    bus::{Answer, Feature, Job, Standing},
    content::{
        light_names::LightNames,
        lights::{Lights, Mode},
    },
    problem::Problem,
    protocol::readerboard::{BaudRate, Board, Command, Concern, Eeprom, Identity, Led, Sequence, Settings},
    remote::Awaited,
    sim::SimBoard,
};

/// Of the models that can answer on RS-485, the one with most to say.
const ANSWERING: Board = Board::Rgb2024;
/// It has every light letter, and is never asked anything on RS-485.
const PLAINEST: Board = Board::Sign2023;

/// Opens the one unit that is to be asked something. A dry run writes `question` instead.
fn questioned(target: &Target, question: Command, out: Output) -> Outcome<Option<Box<dyn Session>>> {
    let board = target.board()?.unwrap_or(ANSWERING);
    match target.address[..] {
        _ if target.one_way => return Err(wrong_call("Nothing can be asked with --one-way.", "Leave it out.")),
        [_, _, ..] => return Err(wrong_call("Only one unit can be asked at a time.", "Give one address.")),
        _ => target.check(board, Feature::ReadBack)?,
    }
    match out.dry_run {
        true => out.bytes(&target.bytes(board, &[question])?).map(|()| None),
        false => Ok(Some(session::with_board(target, board)?.0)),
    }
}

fn identity(session: &mut dyn Session) -> Outcome<Arc<Identity>> {
    if let Some(identity) = session.fresh_identity() {
        return Ok(identity);
    }
    match session.job(Job::Identify(session.only_unit()?))? {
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
    describe(&*identity(&mut *session)?, out)
}

pub fn lights(args: &args::Lights, out: Output) -> Outcome {
    let none = &LightNames::default();
    let (mode, steps, timing, strobe, target) = match args {
        args::Lights::Steady(lit) => (Mode::Steady, &lit.codes, None, lit.strobe.as_ref(), &lit.target),
        args::Lights::Flash { lit, timing } => (Mode::Flash, &lit.codes, *timing, lit.strobe.as_ref(), &lit.target),
        args::Lights::Strobe { codes, target, .. } => (Mode::Steady, none, None, Some(codes), target),
        args::Lights::Off { target, .. } => (Mode::Steady, none, None, None, target),
        args::Lights::Status { target } => return light_status(target, out),
    };
    let checked = |board: Board| {
        let on = |names: &LightNames| names.on(board, target.letters(board)).map_err(Failure::WrongCall);
        let lights = Lights { mode, steps: on(steps)?, timing, strobe: on(strobe.unwrap_or(none))? };
        for command in lights.commands(false) {
            command.encode(board)?;
            target.check(board, Feature::of_command(&command))?;
        }
        Ok::<_, Failure>(lights.fitted(board, target.letters(board))?)
    };
    target.board()?.map(checked).transpose()?;
    let assumed = target.board_or(if timing.is_some() { ANSWERING } else { PLAINEST })?;
    if out.dry_run {
        return out.bytes(&target.bytes(assumed, &checked(assumed)?.commands(false))?);
    }
    let (mut session, board) = session::with_board(target, assumed)?;
    out.receipt(&session.lights(checked(board)?)?)
}

fn light_status(target: &Target, out: Output) -> Outcome {
    let Some(mut session) = questioned(target, Command::QueryLights, out)? else { return Ok(()) };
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
        note("This firmware says how many steps a sequence has, but not which lights: each shows as ?.");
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
    let has_settings = given.contains(&true);
    if !has_settings && args.set_serial.is_none() {
        return identify(target, out);
    }
    let set_serial = args.set_serial.clone().map(Command::SetSerial);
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
                Concern::MishandlesBus | Concern::ForgetsAddress if out.dry_run => {}
                _ => warn(concern),
            }
        }
        Ok(wanted)
    };
    if out.dry_run {
        let board =
            target.board()?.ok_or_else(|| wrong_call("Each model takes settings in its own form.", "Add --model."))?;
        if has_settings && given.contains(&false) {
            warn("A dry run cannot read the unit, so the settings that were not given are the factory's.");
        }
        if set_serial.is_some() {
            target.check(board, Feature::SerialNumber)?;
        }
        let wanted = has_settings.then(|| vetted(&SimBoard::new(board).identity(Duration::ZERO))).transpose()?;
        let commands: Vec<_> = set_serial.into_iter().chain(wanted.map(Command::Configure)).collect();
        return out.bytes(&target.bytes(board, &commands)?);
    }
    let (mut session, _) = session::with_board(target, ANSWERING)?;
    let mut unit = identity(&mut *session)?;
    let wanted = has_settings.then(|| vetted(&unit)).transpose()?;
    let mut news = Vec::new();
    if let Some(serial) = &args.set_serial {
        if let Answer::Identity(read_back) = session.job(Job::SetSerial(session.only_unit()?, serial.clone()))? {
            unit = read_back;
        }
        if unit.eeprom == Some(Eeprom::None) && !has_settings {
            warn(Concern::NoEeprom);
        }
        news.push(format!("Written and read back: serial number “{serial}”."));
    }
    if let Some(wanted) = wanted
        && let Answer::Configured(outcome) = session.job(Job::Configure(session.only_unit()?, wanted))?
    {
        match &outcome.standing {
            Standing::Answers(_, read_back) if outcome.succeeded() => unit = read_back.clone(),
            _ => return Err(Failure::Failed(Problem::new(outcome.to_string(), ""))),
        }
        news.push(outcome.to_string());
    }
    session.wait_for(Awaited::Recovery)?;
    if target.port.held.is_some() && (args.set_usb_baud.is_some() || args.set_address.is_some()) {
        warn(
            "The project of the running Signalbox was not changed. Give the device its new speed or address there too.",
        );
    }
    if out.json { describe(&unit, out) } else { out.result((), news.join("\n")) }
}
