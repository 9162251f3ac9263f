//! `preview`: what a device would show, in the terminal or as an image file.

use std::{
    io::{self, IsTerminal},
    path::Path,
    time::Duration,
};

use jiff::{ZonedDateTime, tz::TimeZone};
use serde_json::json;

use super::play::usual_shows;
use crate::{
    bus::Clock,
    cli::{
        Failure, Outcome, args,
        output::{self, Output, note, warn},
        wrong_call,
    },
    content::{
        Frame, Picture,
        pixels::export::{self, Look},
    },
    engine::{Origin, Playable, Values},
    files,
    problem::Problem,
    project::{Device, Project, file},
    protocol::readerboard::{HEIGHT, WIDTH},
    remote::by_name,
    runtime::{
        DevicePreview, LONGEST_RECORDING, PreviewRequest, PreviewStill, PreviewSubject, real_moment,
    },
    values::value::Value,
};

pub fn run(args: &args::PreviewArgs, out: Output) -> Outcome {
    check_flags(args)?;
    let mut preview = DevicePreview::new(request(args)?)?;
    if !preview.unread_sources.is_empty() {
        let names = preview.unread_sources.join(", ");
        note(format!(
            "A preview does not read these sources: {names}. Give their values with --set."
        ));
    }
    let still = preview.still()?;
    still.warnings.iter().for_each(warn);
    let frames = match args.length {
        Some(length) => Some(preview.record(length.0)?),
        None => None,
    };

    match (&args.out, frames) {
        (Some(path), Some(frames)) => files::write(path, &export::gif(&frames, Look::Leds)?)?,
        (Some(path), None) => write_png(path, &still)?,
        (None, _) if out.json => {}
        (None, Some(frames)) => play(&frames)?,
        (None, None) => {
            if let Some(picture) = &still.picture {
                output::write(drawing(picture).as_bytes())?;
            }
        }
    }
    let json = json!({
        "rows": still.picture.map(|picture| picture.rows()),
        "text": still.text,
        "lit": still.lit,
        "why": still.why,
        "warnings": still.warnings,
    });
    out.result(json, summary(&still))
}

fn check_flags(args: &args::PreviewArgs) -> Outcome {
    let is_named = |extension| {
        args.out
            .as_ref()
            .is_some_and(|path| files::has_extension(path, extension))
    };
    match args.length {
        Some(length) if length.0 > LONGEST_RECORDING => Err(wrong_call(
            "A moving preview lasts at most 10 minutes.",
            "Give a shorter --for.",
        )),
        Some(_) if is_named("png") => Err(wrong_call(
            "With --for, --out writes a GIF.",
            "Name the file .gif, or leave out --for.",
        )),
        None if is_named("gif") => Err(wrong_call(
            "Without --for, --out writes a PNG.",
            "Add a length such as --for 10s, or name the file .png.",
        )),
        _ => Ok(()),
    }
}

fn request(args: &args::PreviewArgs) -> Outcome<PreviewRequest> {
    let values = args
        .set
        .iter()
        .map(checked_value)
        .collect::<Outcome<Vec<_>>>()?;
    let project = file::open(&args.project)?;
    let devices = project.devices.iter().map(|it| (it.name.clone(), it));
    let device = by_name(&args.device, "device", devices.collect())?;
    let subject = match &args.item {
        Some(name) => named_subject(name, device, &project)?,
        None => PreviewSubject::Project(usual_shows(&project).iter().map(|it| it.id).collect()),
    };
    let at = args.at.unwrap_or_else(|| real_moment().wall);
    // A link to the project does not move the files that it names.
    let path = args
        .project
        .canonicalize()
        .unwrap_or_else(|_| args.project.clone());
    Ok(PreviewRequest {
        device: device.id,
        project,
        subject,
        at: ZonedDateTime::new(at, TimeZone::system()),
        values,
        folder: path.parent().map(Path::to_owned),
    })
}

fn checked_value(given: &args::GivenValue) -> Outcome<(String, Option<Value>)> {
    let value = Value::parse(&given.text);
    let name_check = Values::default().check(&given.name, Origin::Pushed);
    name_check.and(value.check()).map_err(Failure::WrongCall)?;
    Ok((given.name.clone(), Some(value)))
}

/// A library item comes before a playlist of the same name, and a playlist before a preset.
fn named_subject(name: &str, device: &Device, project: &Project) -> Outcome<PreviewSubject> {
    let mut all: Vec<(String, PreviewSubject)> = Vec::new();
    let mut add = |name: &str, subject| {
        if all.iter().all(|(other, _)| other != name) {
            all.push((name.into(), subject));
        }
    };
    if device.model.sign().is_some() {
        for item in &project.library {
            add(
                &item.name,
                PreviewSubject::One(Playable::of(item, item.transition())),
            );
        }
    }
    if device.model.board().is_some() {
        for show in &project.shows {
            add(&show.name, PreviewSubject::Playlist(show.id));
        }
        for preset in &project.presets {
            add(
                &preset.name,
                PreviewSubject::One(Playable::Lights(preset.lights.clone())),
            );
        }
    }
    let what = format!("library item, playlist or preset for “{}”", device.name);
    Ok(by_name(name, &what, all)?)
}

fn write_png(path: &Path, still: &PreviewStill) -> Outcome {
    let picture = still.picture.ok_or_else(|| {
        Problem::new(
            "Only a sign has a picture.",
            "Choose a sign, or leave out --out.",
        )
    })?;
    Ok(files::write(path, &export::png(&picture, Look::Leds)?)?)
}

fn summary(still: &PreviewStill) -> String {
    let mut lines = Vec::new();
    if !still.text.is_empty() {
        lines.push(format!("Text: {}", still.text));
    }
    match still.lit.as_deref() {
        Some("") if still.picture.is_none() => lines.push("Lit: none".into()),
        Some("") | None => {}
        Some(letters) => lines.push(format!("Lit: {letters}")),
    }
    lines.push(format!("Why: {}", still.why));
    lines.join("\n")
}

fn is_colour_terminal() -> bool {
    let is_plain = std::env::var_os("NO_COLOR").is_some_and(|it| !it.is_empty());
    io::stdout().is_terminal() && !is_plain
}

/// Eight lines: coloured dots on a terminal, and otherwise rows as in the project file.
fn drawing(picture: &Picture) -> String {
    if !is_colour_terminal() {
        return picture.rows().join("\n") + "\n";
    }
    let mut text = String::new();
    for y in 0..HEIGHT as i32 {
        for x in 0..WIDTH as i32 {
            let colour = picture.get(x, y);
            // A terminal numbers its colours by red, green and blue bits, as a sign does.
            text += &match colour.bits() & 7 {
                0 => "\x1B[90m·".into(),
                bits => format!("\x1B[9{bits}m●"),
            };
        }
        text += "\x1B[0m\n";
    }
    text
}

/// A terminal plays the frames in place. A pipe gets each under its time.
fn play(frames: &[Frame]) -> Outcome {
    let mut elapsed = Duration::ZERO;
    for frame in frames {
        let heading = if !is_colour_terminal() {
            format!("{:.2} s\n", elapsed.as_secs_f64())
        } else if elapsed.is_zero() {
            String::new()
        } else {
            format!("\x1B[{HEIGHT}A")
        };
        output::write((heading + &drawing(&frame.picture)).as_bytes())?;
        if is_colour_terminal() {
            Clock::Real.wait_for(frame.duration());
        }
        elapsed += frame.duration();
    }
    Ok(())
}
