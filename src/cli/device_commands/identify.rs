//! `identify`, and asking a sign or light anything.

use std::sync::Arc;

use serde_json::{Value, json};

use crate::{
    bus::{Answer, Feature, Job},
    cli::{
        Outcome,
        output::Output,
        session::{self, BoardNeeds, Session},
        target::TargetArgs,
        wrong_call,
    },
    problem::Problem,
    protocol::readerboard::{BaudRate, Board, Command, Identity},
    remote::Awaited,
};

/// The model that is assumed when a unit is asked something with no `--model`. Its answers are the longest.
pub const ANSWERING: Board = Board::Rgb2024;

/// Opens the one unit that is to be asked something. A dry run prints the bytes of `question`, and gives `None`.
pub fn questioned(target: &TargetArgs, question: Command, out: Output) -> Outcome<Option<Session>> {
    let board = target.board()?.unwrap_or(ANSWERING);
    if target.one_way {
        return Err(wrong_call(
            "Nothing can be asked with --one-way.",
            "Leave it out.",
        ));
    }
    if target.address.len() > 1 {
        return Err(wrong_call(
            "Only one unit can be asked at a time.",
            "Give one address.",
        ));
    }
    target.check(board, Feature::ReadBack)?;
    if out.dry_run {
        out.bytes(&target.bytes(board, &[question])?)?;
        return Ok(None);
    }
    let asks_identity = question == Command::Query;
    let needs = BoardNeeds {
        asks_identity,
        ..BoardNeeds::without_identity(board)
    };
    Ok(Some(session::with_board(target, needs)?.session))
}

pub fn identity(session: &mut Session) -> Outcome<Arc<Identity>> {
    // What the running Signalbox has heard may be hours old.
    if session.has_own_engine()
        && let Some(identity) = session.wait_for(Awaited::Reading)?.identity
    {
        return Ok(identity);
    }
    match session.job(Job::Identify(session.only_unit()?))? {
        Answer::Identity(identity) => Ok(identity),
        _ => Err(Problem::new("The unit did not say what it is.", "Try again.").into()),
    }
}

pub fn describe(unit: &Identity, out: Output) -> Outcome {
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
    let line = |key: &str| {
        let text = match &fields[key] {
            Value::Null if key == "address" => "off".into(),
            Value::Null => "not set".into(),
            Value::String(text) => text.clone(),
            number => number.to_string(),
        };
        format!("{key:9} {text}")
    };
    let keys = [
        "model", "firmware", "hardware", "serial", "address", "global", "usb_baud", "bus_baud",
    ];
    out.result(&fields, keys.map(line).join("\n"))
}

pub fn identify(target: &TargetArgs, out: Output) -> Outcome {
    let Some(mut session) = questioned(target, Command::Query, out)? else {
        return Ok(());
    };
    let unit = identity(&mut session)?;
    describe(&unit, out)
}
