//! `configure`: writes a sign's or a light's address, speeds and serial number.

use std::time::Duration;

use super::identify::{ANSWERING, describe, identify, identity};
use crate::{
    bus::{AfterWriting, Answer, Feature, Job},
    cli::{
        Failure, Outcome, args,
        output::{Output, warn},
        session::{self, BoardNeeds},
        wrong_call,
    },
    problem::Problem,
    protocol::readerboard::{Command, Concern, Eeprom, Identity, Settings},
    remote::Awaited,
    sim::SimBoard,
};

pub fn configure(args: &args::Configure, out: Output) -> Outcome {
    if !args.target.can_ask() {
        return Err(wrong_call(
            "Settings are written and read back over USB only.",
            "Connect the unit by USB, without --address or --one-way. Its new address is --set-address.",
        ));
    }
    if !changes_settings(args) && args.set_serial.is_none() {
        return identify(&args.target, out);
    }
    if out.dry_run {
        return print_bytes(args, out);
    }
    write_to_unit(args, out)
}

/// For each of the four [`Settings`], whether a flag gives it.
fn given_settings(args: &args::Configure) -> [bool; 4] {
    [
        args.set_address.is_some(),
        args.set_global.is_some(),
        args.set_usb_baud.is_some(),
        args.set_bus_baud.is_some(),
    ]
}

fn changes_settings(args: &args::Configure) -> bool {
    given_settings(args).contains(&true)
}

/// The unit's settings with the flags' changes, or `None` if the flags change none.
/// It refuses settings that the unit cannot take, and dangerous ones without `--force`.
fn new_settings(args: &args::Configure, unit: &Identity, out: Output) -> Outcome<Option<Settings>> {
    if !changes_settings(args) {
        return Ok(None);
    }
    let held = unit.settings();
    let wanted = Settings {
        address: args.set_address.map_or(held.address, |address| address.0),
        global: args.set_global.unwrap_or(held.global),
        usb_baud: args.set_usb_baud.unwrap_or(held.usb_baud),
        bus_baud: args.set_bus_baud.unwrap_or(held.bus_baud),
    };
    Command::Configure(wanted).encode(unit.board)?;
    for concern in wanted.concerns(unit) {
        let refuse = |advice: &str| Err(Problem::new(concern.to_string(), advice).into());
        if !concern.can_be_overridden() {
            return refuse("Nothing was changed.");
        }
        if concern.is_dangerous() && !args.force {
            return refuse("Nothing was changed. --force overrides this.");
        }
        // A dry run does not know which firmware the unit has.
        let is_about_firmware = matches!(concern, Concern::MishandlesBus | Concern::ForgetsAddress);
        if !(out.dry_run && is_about_firmware) {
            warn(concern);
        }
    }
    Ok(Some(wanted))
}

fn print_bytes(args: &args::Configure, out: Output) -> Outcome {
    let target = &args.target;
    let Some(board) = target.board()? else {
        return Err(wrong_call(
            "Each model takes settings in its own form.",
            "Add --model.",
        ));
    };
    if changes_settings(args) && given_settings(args).contains(&false) {
        warn(
            "A dry run cannot read the unit, so the settings that were not given are the factory's.",
        );
    }
    let mut commands = Vec::new();
    if let Some(serial) = &args.set_serial {
        target.check(board, Feature::SerialNumber)?;
        commands.push(Command::SetSerial(serial.clone()));
    }
    let from_the_factory = SimBoard::new(board).identity(Duration::ZERO);
    if let Some(settings) = new_settings(args, &from_the_factory, out)? {
        commands.push(Command::Configure(settings));
    }
    out.bytes(&target.bytes(board, &commands)?)
}

fn write_to_unit(args: &args::Configure, out: Output) -> Outcome {
    let mut session =
        session::with_board(&args.target, BoardNeeds::with_identity(ANSWERING))?.session;
    let mut unit = identity(&mut session)?;
    let settings = new_settings(args, &unit, out)?;

    let mut report: Vec<String> = Vec::new();
    if let Some(serial) = &args.set_serial {
        let job = Job::SetSerial(session.only_unit()?, serial.clone());
        if let Answer::Identity(read_back) = session.job(job)? {
            unit = read_back;
        }
        // With new settings, this was among their concerns.
        if unit.eeprom == Some(Eeprom::None) && settings.is_none() {
            warn(Concern::NoEeprom);
        }
        report.push(format!("Written and read back: serial number “{serial}”."));
    }
    if let Some(settings) = settings {
        let job = Job::Configure(session.only_unit()?, settings);
        if let Answer::Configured(outcome) = session.job(job)? {
            match &outcome.standing {
                AfterWriting::Answers(_, read_back) if outcome.succeeded() => {
                    unit = read_back.clone()
                }
                _ => return Err(Failure::Failed(Problem::new(outcome.to_string(), ""))),
            }
            report.push(outcome.to_string());
        }
    }
    session.wait_for(Awaited::Recovery)?;

    let changes_connection = args.set_usb_baud.is_some() || args.set_address.is_some();
    if args.target.port.held.is_some() && changes_connection {
        warn(
            "The project of the running Signalbox was not changed. Give the device its new speed or address there too.",
        );
    }
    if out.json {
        describe(&unit, out)
    } else {
        out.result((), report.join("\n"))
    }
}
