//! `picture`.

use super::sign::{PLAINEST, Sign, is_unknown, needs_model};
use crate::{
    cli::{
        Outcome, args,
        output::{Output, note, warn},
    },
    content::{
        Content, Placing,
        fonts::font::Fonts,
        import::{Fit, Imported, Layout, Options, Source},
    },
    engine::Playable,
    files,
    remote::PictureOptions,
};

pub fn picture(args: &args::PictureArgs, out: Output) -> Outcome {
    let source = files::read_image(&args.file)?;
    let layout = match args.frames {
        Some(cell) => Layout::Sheet(cell),
        None if args.scroll => Layout::Banner,
        None => Layout::Frames,
    };
    let by_hand = by_hand(args, layout);
    let Imported { pixels, notes } =
        source.convert(&by_hand.unwrap_or_else(|| source.usual(layout)))?;
    for text in notes {
        warn(text);
    }
    if by_hand.is_none() && layout == Layout::Frames {
        suggest_layout(&source);
    }
    if is_unknown(&args.target, out) {
        if !out.dry_run {
            return Err(needs_model("Each model takes pictures in its own form"));
        }
        warn(format!(
            "No --model was given, so these bytes are for a {}.",
            PLAINEST.spec().name
        ));
    }

    let options = PictureOptions {
        placing: Placing {
            column: args.column.unwrap_or_default(),
            merge: args.merge,
            transition: args.transition,
        },
        speed: args.speed,
        banner_loops: args.looping,
        animation_plays_once: args.target.options.is_plain(),
    };
    let what = options.playable(pixels);
    let moves = !matches!(what, Playable::Still(Content::Picture(..)));
    Sign::reach(&args.target, Fonts::built_in(), moves, out)?.show(what, out)
}

/// A call that says how to convert or where to put the image relies on the plain conversion's exact result.
fn by_hand(args: &args::PictureArgs, layout: Layout) -> Option<Options> {
    let &args::PictureArgs {
        fit,
        threshold,
        dither,
        invert,
        on_white,
        merge,
        column,
        ..
    } = args;
    let is_by_hand = fit.is_some()
        || threshold.is_some()
        || dither
        || invert
        || on_white
        || merge
        || column.is_some();
    let fit = match fit {
        None | Some(args::Sizing::Auto) => Fit::Auto,
        Some(args::Sizing::Fit) => Fit::Fit,
        Some(args::Sizing::Crop) => Fit::Crop,
        Some(args::Sizing::Stretch) => Fit::Stretch,
    };
    let plain = Options::default();
    let threshold = threshold.unwrap_or(plain.threshold);
    is_by_hand.then_some(Options {
        layout,
        fit,
        threshold,
        dither,
        invert,
        on_white,
        ..plain
    })
}

/// Playing takes time, so it is never started unasked.
fn suggest_layout(source: &Source) {
    match source
        .candidates()
        .iter()
        .find(|candidate| candidate.is_best)
        .map(|best| best.options.layout)
    {
        Some(Layout::Banner) => {
            note("The image is narrowed to fit the sign. Add --scroll to show it at full size.")
        }
        Some(Layout::Sheet(cell)) => {
            note(format!(
                "This looks like a sprite sheet. Add --frames {}x{} to play it.",
                cell.width, cell.height
            ));
        }
        Some(Layout::Frames) | None => {}
    }
}
