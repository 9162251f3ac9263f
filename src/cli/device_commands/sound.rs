//! `beep` and `morse`.

use serde_json::json;

use crate::{
    bus::{Feature, Job},
    cli::{
        Failure, Outcome, args,
        output::{Output, note, warn},
        session::{self, BoardNeeds, OpenBoard},
        target::TargetArgs,
        wrong_call,
    },
    content::{lights::Lights, sound::Sound},
    protocol::readerboard::{Board, Command},
    remote::Awaited,
};

/// It has every light letter.
const ASSUMED: Board = Board::Rgb2024;

pub fn beep(args: &args::BeepArgs, out: Output) -> Outcome {
    play(
        |_| Ok(args.pattern.0.clone().map(Sound::Beeps)),
        &args.target,
        out,
    )
}

pub fn morse(args: &args::Morse, out: Output) -> Outcome {
    let sound = |board| {
        let lamp = args
            .lamp
            .as_ref()
            .map(|names| names.on(board, args.target.letters(board)));
        let lamp = match lamp.transpose().map_err(Failure::WrongCall)?.as_deref() {
            None => None,
            Some(&[lamp]) => Some(lamp),
            Some(_) => {
                return Err(wrong_call(
                    "Morse goes to one light.",
                    "Give one letter, position or colour.",
                ));
            }
        };
        Ok(Some(Sound::Morse {
            text: args.text.clone(),
            lamp,
        }))
    };
    play(sound, &args.target, out)
}

/// No sound stands for silence.
fn play(
    sound_for: impl Fn(Board) -> Outcome<Option<Sound>>,
    target: &TargetArgs,
    out: Output,
) -> Outcome {
    let checked = |board: Board| -> Outcome<(Option<Sound>, Vec<Command>)> {
        let sound = sound_for(board)?;
        target.check(
            board,
            sound.as_ref().map_or(Feature::Beeps, Feature::of_sound),
        )?;
        let commands = match &sound {
            Some(sound) => sound
                .commands(board, target.letters(board))
                .map_err(Failure::WrongCall)?,
            None => vec![Sound::silence()],
        };
        Ok((sound, commands))
    };
    let assumed = target.board_or(ASSUMED)?;
    let (_, commands) = checked(assumed)?;
    if target.is_published() && target.unit().is_none() {
        warn("With the published firmware on RS-485, this turns the unit's lights off.");
    }
    if out.dry_run {
        let lights = if target.is_published() {
            Lights::default().commands(false)
        } else {
            Vec::new()
        };
        return out.bytes(&target.bytes(assumed, &[lights, commands].concat())?);
    }
    let OpenBoard { mut session, board } =
        session::with_board(target, BoardNeeds::without_identity(assumed))?;
    let (sound, _) = checked(board)?;
    let seconds = sound
        .as_ref()
        .map(Sound::duration)
        .unwrap_or_default()
        .as_secs_f64();
    let is_on_lamp = matches!(sound, Some(Sound::Morse { lamp: Some(_), .. }));
    if is_on_lamp {
        note(format!(
            "This takes {seconds:.0} s, and the unit reads nothing meanwhile."
        ));
        // The lights can be put back only if they are known.
        session.wait_for(Awaited::LightReport)?;
    }
    for unit in session.units() {
        session.job(
            sound
                .clone()
                .map_or(Job::Silence(unit), |sound| Job::Sound(unit, sound)),
        )?;
    }
    session.wait_for(Awaited::Recovery)?;
    let words = if is_on_lamp || sound.is_none() {
        "Sent.".into()
    } else {
        format!("Sent. It plays for {seconds:.1} s.")
    };
    out.result(json!({ "status": "sent", "seconds": seconds }), words)
}
