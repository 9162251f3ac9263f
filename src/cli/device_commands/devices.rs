//! `switch`, `scale` and `digits`.

use serde_json::json;

use crate::{
    bus::{Answer, Job, Weighing},
    cli::{
        Outcome, args,
        output::{Output, warn},
        session, wrong_call,
    },
    engine::Playable,
    problem::Problem,
    protocol::{LineSettings, Model, dss, ricelake::Command, seven_segment},
    remote::Wait,
    values::numbers,
};

pub fn switch(args: &args::Switch, out: Output) -> Outcome {
    use dss::Command::*;
    let (port, commands) = match args {
        // A switch that was left on would pass the new address to its device.
        args::Switch::On { address, port } => (port, vec![AllOff, On(*address)]),
        args::Switch::Off { port } => (port, vec![AllOff]),
        // Turning off first would make every answer say "not selected".
        args::Switch::Status { address, port } => (port, vec![address.map_or(StatusOfAll, Status)]),
    };
    if out.dry_run {
        return out.bytes(
            &commands
                .iter()
                .flat_map(|command| command.encode())
                .collect::<Vec<_>>(),
        );
    }
    let mut session = session::for_switches(port)?;
    let mut answer = Answer::Done;
    for command in commands {
        answer = session.job(Job::Switch(command))?;
    }
    match (args, answer) {
        (args::Switch::Status { .. }, Answer::Switches(found)) => {
            if found.is_empty() {
                warn("No switch answered.");
            }
            out.result(
                &found,
                found
                    .iter()
                    .map(dss::Status::to_string)
                    .collect::<Vec<_>>()
                    .join("\n"),
            )
        }
        _ => out.result(json!({ "status": "sent" }), "Sent."),
    }
}

pub fn scale(args: &args::ScaleCommand, out: Output) -> Outcome {
    let (scale, command) = match args {
        args::ScaleCommand::Weigh(scale) => (scale, None),
        args::ScaleCommand::Send {
            command,
            force,
            scale,
        } => {
            let command = Command::new(command)?;
            if !command.is_harmless() && !force && !out.dry_run {
                let what = format!(
                    "“{}” may calibrate or reset the scale, or switch an output.",
                    command.as_str()
                );
                return Err(
                    Problem::new(what, "Nothing was sent. Add --force if you mean it.").into(),
                );
            }
            (scale, Some(command))
        }
    };
    let target = &scale.target;
    target.expect(Model::Scale)?;
    let address = match (&target.address[..], target.via_switch, target.one_way) {
        ([], None, false) => None,
        (&[address], _, false) => Some(address),
        _ => {
            return Err(wrong_call(
                "One scale must be named, and it must be able to answer.",
                "Give one --address, or none for a scale on its own cable.",
            ));
        }
    };
    if out.dry_run {
        return out.bytes(
            &target.routed(
                &command
                    .unwrap_or_else(Command::stream_frame)
                    .encode_to(address),
            ),
        );
    }
    let line = LineSettings {
        data_bits: scale.data_bits,
        parity: scale.parity,
        ..target.line()
    };
    let mut session = session::open(target, &target.plan(Model::Scale, line)?)?;
    let scale = session.only_unit()?;
    match session.job(command.map_or(Job::Weigh(scale), |command| Job::Scale(scale, command)))? {
        Answer::Weight(weighing) => print_weight(weighing, out),
        Answer::Text(text) => out.result(json!({ "reply": text }), &text),
        _ => Ok(()),
    }
}

fn print_weight(weighing: Weighing, out: Output) -> Outcome {
    let is_motion_unknown = weighing.is_motion_unknown();
    let reading = weighing.reading?;
    let weight = reading.weight.map(|weight| weight.to_string());
    let mode = if reading.net { "net" } else { "gross" };
    let status = reading.condition.to_string();
    let mut fields =
        json!({ "weight": weight, "unit": reading.unit, "status": status, "mode": mode });
    let mut words = if weight.is_some() {
        format!("{reading} {mode}, {status}")
    } else {
        status
    };
    if weight.is_some() && reading.unit.is_none() {
        words += ", unit not known";
    }
    if is_motion_unknown {
        fields["motion_known"] = false.into();
        words += ", motion not known";
    }
    out.result(fields, words)
}

pub fn digits(args: &args::DigitsArgs, out: Output) -> Outcome {
    let target = &args.target;
    target.expect(Model::Digits)?;
    let line = target.baud.map_or(seven_segment::LINE, |_| target.line());
    let plan = target.plan(Model::Digits, line)?;
    let read = numbers::for_digits(&args.value)?;
    for warning in read.warnings() {
        warn(warning);
    }
    let digits = read.value.digits;
    if out.dry_run {
        return out.bytes(&target.routed(&digits.encode()));
    }
    let mut session = session::open(target, &plan)?;
    let mut receipt = session.send(Playable::Digits(digits), Wait::Outcome)?;
    session.stay(args.hold)?;
    if receipt.covered_by.is_none() {
        receipt.note = format!("Sent “{digits}”.");
    }
    out.receipt_with(&receipt, json!({ "shown": digits.to_string() }))
}
