//! `dim`.

use super::identify::ANSWERING;
use crate::{
    bus::{Feature, Job, lamp_commands},
    cli::{
        Failure, Outcome,
        args::{self, DimLevel},
        output::{Output, note, warn},
        session::{self, BoardNeeds, OpenBoard, Session},
        wrong_call,
    },
    content::{
        brightness::{Brightness, DisplayBrightness},
        sign::refresh::RefreshLoad,
    },
    engine::Playable,
    protocol::readerboard::{Board, Command, Dimmer},
    remote::Wait,
};

pub fn dim(args: &args::Dim, out: Output) -> Outcome {
    let target = &args.target;
    let assumed = target.board_or(ANSWERING)?;
    target.check(assumed, Feature::Dimmers)?;
    let brightness_assumed = brightness(args, assumed)?;
    if out.dry_run {
        return out.bytes(&target.bytes(assumed, &commands(brightness_assumed, assumed))?);
    }
    if args.level == DimLevel::Night && target.port.held.is_none() {
        return Err(wrong_call(
            "The night look shows everything in red, which only the running Signalbox can keep up.",
            "Name its sign with --device, or give a percentage.",
        ));
    }

    // How far a sign can be dimmed depends on its picture, which only `Q` tells.
    let needs_picture = !args.lights && !args.force;
    let needs = BoardNeeds {
        asks_identity: needs_picture,
        ..BoardNeeds::without_identity(assumed)
    };
    let OpenBoard { mut session, board } = session::with_board(target, needs)?;
    if needs_picture && session.has_own_engine() && !target.address.is_empty() {
        read_pictures(&mut session)?;
    }
    let receipt = session.send(
        Playable::Brightness(brightness(args, board)?),
        Wait::Outcome,
    )?;
    if needs_picture
        && board.is_sign()
        && session.has_own_engine()
        && args.level != DimLevel::Percent(100)
    {
        note(
            "A later send raises the level if it would flicker, unless it cannot ask the sign: with --no-read-back or --one-way.",
        );
    }
    target.hint_at_published_firmware(&receipt);
    out.receipt(&receipt)
}

fn brightness(args: &args::Dim, board: Board) -> Outcome<Brightness> {
    let dims_lights = args.lights || !board.is_sign();
    match args.level {
        DimLevel::Night if dims_lights => Err(wrong_call(
            "Only a sign's display has a night look.",
            "Give a percentage.",
        )),
        DimLevel::Night => Ok(Brightness::of_display(DisplayBrightness::night())),
        DimLevel::Percent(percent) if dims_lights => Ok(Brightness::of_all_lamps(percent)),
        DimLevel::Percent(percent) => {
            let display = DisplayBrightness {
                allows_flicker: args.force,
                ..DisplayBrightness::steady(percent)
            };
            Ok(Brightness::of_display(display))
        }
    }
}

/// A dry run cannot know the picture, so it allows for one colour.
fn commands(brightness: Brightness, board: Board) -> Vec<Command> {
    let Some(display) = brightness.display else {
        return lamp_commands(&brightness, board);
    };
    let load = RefreshLoad::ONE_COLOUR;
    if let Some(warning) = display.warning(load) {
        warn(warning);
    } else if board.is_rgb() && display.percent < 100 {
        warn("This level is steady in one colour. A picture in more colours may flicker.");
    }
    vec![Command::Dim {
        what: Dimmer::Matrix,
        level: display.level(load).0,
    }]
}

/// For units on RS-485. One that does not answer stays as bright as any picture needs.
fn read_pictures(session: &mut Session) -> Outcome {
    for unit in session.units() {
        if let Err(Failure::Interrupted) = session.job(Job::ReadPicture(unit)) {
            return Err(Failure::Interrupted);
        }
    }
    Ok(())
}
