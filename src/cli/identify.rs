//! `identify`, and asking a sign or light anything.

use std::sync::Arc;

use serde_json::json;

use super::{
    Outcome,
    output::Output,
    session::{self, Session},
    target::Target,
    wrong_call,
};
use crate::{
    bus::{Answer, Feature, Job},
    problem::Problem,
    protocol::readerboard::{BaudRate, Board, Command, Identity},
};

/// Of the models that can answer on RS-485, the one with most to say.
pub const ANSWERING: Board = Board::Rgb2024;
/// Opens the one unit that is to be asked something. A dry run writes `question` instead.
pub fn questioned(
    target: &Target,
    question: Command,
    out: Output,
) -> Outcome<Option<Box<dyn Session>>> {
    let board = target.board()?.unwrap_or(ANSWERING);
    match target.address[..] {
        _ if target.one_way => {
            return Err(wrong_call(
                "Nothing can be asked with --one-way.",
                "Leave it out.",
            ));
        }
        [_, _, ..] => {
            return Err(wrong_call(
                "Only one unit can be asked at a time.",
                "Give one address.",
            ));
        }
        _ => target.check(board, Feature::ReadBack)?,
    }
    match out.dry_run {
        true => out.bytes(&target.bytes(board, &[question])?).map(|()| None),
        false => Ok(Some(session::with_board(target, board)?.0)),
    }
}

pub fn identity(session: &mut dyn Session) -> Outcome<Arc<Identity>> {
    if let Some(identity) = session.fresh_identity() {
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
    let line = |key: &str| match &fields[key] {
        serde_json::Value::Null => format!(
            "{key:9} {}",
            if key == "address" { "off" } else { "not set" }
        ),
        value => format!(
            "{key:9} {}",
            value
                .as_str()
                .map_or_else(|| value.to_string(), String::from)
        ),
    };
    let keys = [
        "model", "firmware", "hardware", "serial", "address", "global", "usb_baud", "bus_baud",
    ];
    out.result(&fields, keys.map(line).join("\n"))
}

pub fn identify(target: &Target, out: Output) -> Outcome {
    let Some(mut session) = questioned(target, Command::Query, out)? else {
        return Ok(());
    };
    describe(&*identity(&mut *session)?, out)
}
