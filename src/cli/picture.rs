//! `picture`.

use super::{
    Outcome, args,
    output::{Output, warn},
    sign::{PLAINEST, Sign, is_unknown, needs_model},
};
use crate::{
    content::{
        Content, Placing,
        font::Fonts,
        import::{Fit, Options},
    },
    files,
    protocol::readerboard::Transition,
};

pub fn picture(args: &args::Picture, out: Output) -> Outcome {
    let fit = match args.fit {
        args::Sizing::Auto => Fit::Auto,
        args::Sizing::Fit => Fit::Fit,
        args::Sizing::Crop => Fit::Crop,
        args::Sizing::Stretch => Fit::Stretch,
    };
    let options = Options {
        fit,
        threshold: args.threshold,
        dither: args.dither,
        invert: args.invert,
        on_white: args.on_white,
        ..Options::default()
    };
    let frames = files::read_image(&args.file)?.frames(&options);
    match (is_unknown(&args.target, out), out.dry_run) {
        (true, true) => warn(format!("No --model was given, so these bytes are for a {}.", PLAINEST.spec().name)),
        (true, false) => return Err(needs_model("Each model takes pictures in its own form")),
        (false, _) => {}
    }
    let contents = frames.iter().enumerate().map(|(index, frame)| {
        let transition = if index == 0 { args.transition } else { Transition::None };
        let placing = Placing { column: args.column, merge: args.merge, transition };
        (Content::Picture(frame.picture.clone(), placing), frame.duration())
    });
    Sign::reach(&args.target, out)?.show(contents.collect(), Fonts::built_in(), out)
}
