//! `status`, `show`, `release` and `set`, which talk to the running Signalbox.

use std::time::Duration;

use serde_json::json;

use crate::{
    bus::Clock,
    cli::{Outcome, args, output::Output},
    problem::{Problem, count},
    project::{Home, Outlet},
    remote::{
        self, Cause, Client, DeviceFilter, DeviceStatus, Place, Reply, Request, SendContent,
        SendRequest, Wait, misunderstood,
    },
    values::value::Value,
};

/// Signalbox opens its socket before it has read its project.
const STARTING: Duration = Duration::from_secs(5);

pub fn connect() -> Outcome<Client> {
    let advice = "Start it, or run `signalctl serve PROJECT`. Both need the same user and the same SIGNALBOX_HOME.";
    Ok(Client::connect(&Home::of_user())
        .ok_or(Problem::new("Signalbox is not running.", advice))?)
}

/// For a request that only looks, and so can be repeated.
pub fn ask_when_ready(client: &mut Client, request: &Request) -> remote::Outcome {
    let started = Clock::Real.now();
    loop {
        match client.ask(request) {
            Err(refusal)
                if refusal.cause == Cause::Unavailable
                    && Clock::Real.now() < started + STARTING =>
            {
                Clock::Real.wait_for(Duration::from_millis(50));
            }
            outcome => return outcome,
        }
    }
}

fn ask(request: &Request) -> Outcome<Reply> {
    let mut client = connect()?;
    ask_when_ready(&mut client, &Request::Ports)?;
    Ok(client.ask(request)?)
}

fn describe(device: &DeviceStatus) -> String {
    let state = device.trouble.as_deref().unwrap_or(if device.connected {
        "connected"
    } else {
        "not connected"
    });
    let mut lines = vec![format!("{} ({}): {state}", device.name, device.model)];
    for (outlet, claims) in &device.outlets {
        let outlet = match outlet {
            Outlet::Display => "display",
            Outlet::Lights => "lights",
            Outlet::Brightness => "dimmers",
        };
        for (depth, claim) in claims.iter().enumerate() {
            lines.push(format!(
                "  {:8} “{}”: {}",
                if depth == 0 { outlet } else { " under" },
                claim.title,
                claim.why
            ));
            lines.extend(claim.warnings.iter().map(|it| format!("  {:8} {it}", "")));
        }
    }
    lines.join("\n")
}

pub fn status(out: Output) -> Outcome {
    let Reply::Devices(devices) = ask(&Request::Devices)? else {
        return Err(misunderstood().into());
    };
    let lines: Vec<_> = devices.iter().map(describe).collect();
    out.result(
        &devices,
        if lines.is_empty() {
            "Its project has no devices.".into()
        } else {
            lines.join("\n")
        },
    )
}

pub fn show(args: args::ShowArgs, out: Output) -> Outcome {
    let request = SendRequest {
        to: Place::Named(args.device, DeviceFilter::Any),
        what: SendContent::Named(args.name),
        options: args.claim.options(),
        wait: Wait::Outcome,
    };
    match ask(&Request::Send(request))? {
        Reply::Sent(receipt) => out.receipt(&receipt),
        _ => Err(misunderstood().into()),
    }
}

pub fn release(args: args::Release, out: Output) -> Outcome {
    let request = Request::Release {
        from: Place::Named(args.device, DeviceFilter::Any),
        key: args.key,
    };
    let Reply::Released(released) = ask(&request)? else {
        return Err(misunderstood().into());
    };
    let words = if released == 0 {
        "Nothing was held.".into()
    } else {
        format!("Released {}.", count(released, "claim"))
    };
    out.result(json!({ "released": released }), words)
}

pub fn set(args: args::Set, out: Output) -> Outcome {
    let value = Value::parse(&args.value);
    let words = format!("Set “{}” to {value}.", args.name.trim());
    match ask(&Request::SetValue {
        name: args.name,
        value: Some(value),
        life: args.life.map(|life| life.0),
    })? {
        Reply::Values(set) => out.result(set.first(), words),
        _ => Err(misunderstood().into()),
    }
}
