//! `switch`, `scale` and `digits`.

use std::sync::atomic::Ordering;

use serde_json::json;

use super::{
    Outcome, args, interruption,
    output::{Output, warn},
    session::{FIRST, Session},
    wrong_call,
};
use crate::{
    bus::{Answer, Clock, Job, Plan, Request, Weighing, Wiring},
    content::numbers,
    problem::Problem,
    protocol::{LineSettings, Model, dss, ricelake::Command, seven_segment},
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
        return out.bytes(&commands.iter().flat_map(|command| command.encode()).collect::<Vec<_>>());
    }
    let plan = Plan::new(Wiring::Rs485, dss::LINE, Vec::new());
    let mut session = Session::open(port, plan)?;
    let mut answer = Answer::Done;
    for command in commands {
        answer = session.job(Job::Switch(command))?;
    }
    match (args, answer) {
        (args::Switch::Status { .. }, Answer::Switches(found)) => {
            if found.is_empty() {
                warn("No switch answered.");
            }
            out.result(&found, found.iter().map(dss::Status::to_string).collect::<Vec<_>>().join("\n"))
        }
        _ => out.result(json!({ "status": "sent" }), "Sent."),
    }
}

pub fn scale(args: &args::Scale, out: Output) -> Outcome {
    let (scale, command) = match args {
        args::Scale::Weigh(scale) => (scale, None),
        args::Scale::Send { command, force, scale } => {
            let command = Command::new(command)?;
            if !command.is_harmless() && !force && !out.dry_run {
                let what = format!("“{}” may calibrate or reset the scale, or switch an output.", command.as_str());
                return Err(Problem::new(what, "Nothing was sent. Add --force if you mean it.").into());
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
        return out.bytes(&target.routed(&command.unwrap_or_else(Command::stream_frame).encode_to(address)));
    }
    let line = LineSettings { data_bits: scale.data_bits, parity: scale.parity, ..target.line() };
    let mut session = Session::open(&target.port, target.plan(Model::Scale, line)?)?;
    match session.job(command.map_or(Job::Weigh(FIRST), |command| Job::Scale(FIRST, command)))? {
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
    let mut fields = json!({ "weight": weight, "unit": reading.unit, "status": status, "mode": mode });
    let mut words = if weight.is_some() { format!("{reading} {mode}, {status}") } else { status };
    if weight.is_some() && reading.unit.is_none() {
        words += ", unit not known";
    }
    if is_motion_unknown {
        fields["motion_known"] = false.into();
        words += ", motion not known";
    }
    out.result(fields, words)
}

pub fn digits(args: &args::Digits, out: Output) -> Outcome {
    let target = &args.target;
    target.expect(Model::Digits)?;
    let line = target.baud.map_or(seven_segment::LINE, |_| target.line());
    let plan = target.plan(Model::Digits, line)?;
    let numbers::Read { value: fitted, note } = numbers::for_digits(&args.value)?;
    if let Some(note) = note {
        warn(note);
    }
    if !fitted.unshowable.is_empty() {
        warn(format!(
            "The display cannot show {:?}, and shows three bars instead.",
            String::from_iter(&fitted.unshowable)
        ));
    }
    if fitted.rounded {
        warn(format!("The number is rounded to {}.", fitted.digits));
    }
    if out.dry_run {
        return out.bytes(&target.routed(&fitted.digits.encode()));
    }
    let interrupted = interruption();
    let mut session = Session::open(&target.port, plan)?;
    session.ask(Request::Digits(FIRST, Some(fitted.digits)));
    let end = Clock::Real.now() + args.hold;
    session.until(|session| {
        session.live.digits(FIRST).is_some() && (Clock::Real.now() >= end || interrupted.load(Ordering::Relaxed))
    })?;
    out.result(json!({ "status": "sent", "shown": fitted.digits.to_string() }), format!("Sent “{}”.", fitted.digits))
}
