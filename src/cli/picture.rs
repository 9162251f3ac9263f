//! `picture`.

use super::{
    Outcome, args,
    output::{Output, note, warn},
    sign::{PLAINEST, Sign, is_unknown, needs_model},
};
use crate::{
    content::{
        Content, PixelScroll, Placing, Speed,
        fonts::font::Fonts,
        import::{Fit, Imported, Layout, Options, Pixels, Source},
    },
    files,
    protocol::readerboard::Transition,
};

pub fn picture(args: &args::Picture, out: Output) -> Outcome {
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
    match (is_unknown(&args.target, out), out.dry_run) {
        (true, true) => warn(format!(
            "No --model was given, so these bytes are for a {}.",
            PLAINEST.spec().name
        )),
        (true, false) => return Err(needs_model("Each model takes pictures in its own form")),
        (false, _) => {}
    }
    let sign = Sign::reach(&args.target, out)?;
    match pixels {
        Pixels::Banner(banner) => {
            let speed = args.speed.unwrap_or(Speed::USUAL);
            sign.show_one(
                Content::Scroll(PixelScroll {
                    columns: banner.into(),
                    speed,
                    looping: args.looping,
                }),
                out,
            )
        }
        Pixels::Frames(frames) => {
            let contents = frames.iter().enumerate().map(|(index, frame)| {
                let transition = if index == 0 {
                    args.transition
                } else {
                    Transition::None
                };
                let placing = Placing {
                    column: args.column.unwrap_or_default(),
                    merge: args.merge,
                    transition,
                };
                (
                    Content::Picture(frame.picture.clone(), placing),
                    frame.duration(),
                )
            });
            sign.show(contents.collect(), Fonts::built_in(), out)
        }
    }
}

/// A call that says how to convert or where to put the image relies on the plain conversion's exact result.
fn by_hand(args: &args::Picture, layout: Layout) -> Option<Options> {
    let &args::Picture {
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
