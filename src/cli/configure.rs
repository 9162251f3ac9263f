//! `configure`.

use super::{
    Failure, Outcome, args,
    identify::{ANSWERING, describe, identify, identity},
    output::{Output, warn},
    session, wrong_call,
};
use crate::{
    bus::{AfterWriting, Answer, Feature, Job},
    problem::Problem,
    protocol::readerboard::{Command, Concern, Eeprom, Identity, Settings},
    remote::Awaited,
    sim::SimBoard,
};
use std::time::Duration;

pub fn configure(args: &args::Configure, out: Output) -> Outcome {
    let target = &args.target;
    if !target.can_ask() {
        let advice = "Connect the unit by USB, without --address or --one-way. Its new address is --set-address.";
        return Err(wrong_call(
            "Settings are written and read back over USB only.",
            advice,
        ));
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
                    return Err(Problem::new(
                        concern.to_string(),
                        "Nothing was changed. --force overrides this.",
                    )
                    .into());
                }
                Concern::MishandlesBus | Concern::ForgetsAddress if out.dry_run => {}
                _ => warn(concern),
            }
        }
        Ok(wanted)
    };
    if out.dry_run {
        let board = target.board()?.ok_or_else(|| {
            wrong_call("Each model takes settings in its own form.", "Add --model.")
        })?;
        if has_settings && given.contains(&false) {
            warn(
                "A dry run cannot read the unit, so the settings that were not given are the factory's.",
            );
        }
        if set_serial.is_some() {
            target.check(board, Feature::SerialNumber)?;
        }
        let wanted = has_settings
            .then(|| vetted(&SimBoard::new(board).identity(Duration::ZERO)))
            .transpose()?;
        let commands: Vec<_> = set_serial
            .into_iter()
            .chain(wanted.map(Command::Configure))
            .collect();
        return out.bytes(&target.bytes(board, &commands)?);
    }
    let (mut session, _) = session::with_board(target, ANSWERING)?;
    let mut unit = identity(&mut *session)?;
    let wanted = has_settings.then(|| vetted(&unit)).transpose()?;
    let mut news = Vec::new();
    if let Some(serial) = &args.set_serial {
        if let Answer::Identity(read_back) =
            session.job(Job::SetSerial(session.only_unit()?, serial.clone()))?
        {
            unit = read_back;
        }
        if unit.eeprom == Some(Eeprom::None) && !has_settings {
            warn(Concern::NoEeprom);
        }
        news.push(format!("Written and read back: serial number “{serial}”."));
    }
    if let Some(wanted) = wanted
        && let Answer::Configured(outcome) =
            session.job(Job::Configure(session.only_unit()?, wanted))?
    {
        match &outcome.standing {
            AfterWriting::Answers(_, read_back) if outcome.succeeded() => unit = read_back.clone(),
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
    if out.json {
        describe(&unit, out)
    } else {
        out.result((), news.join("\n"))
    }
}
