//! `text` and `graph`.

use std::{sync::Arc, time::Duration};

use super::{
    Failure, Outcome, args,
    output::{Output, warn},
    sign::reach_in_colour,
    wrong_call,
};
use crate::{
    content::{
        Content,
        font::Fonts,
        graph::{Graph, Range, TRAFFIC_LIGHT, parse_numbers},
        message::{Align, Message, Scroll, Style},
        repertoire::Repertoire,
        typeset::Typeset,
    },
    files,
    protocol::readerboard::{Board, Colour, HEIGHT, Transition, WIDTH},
};

pub fn text(args: &args::Text, out: Output) -> Outcome {
    let fonts = args.fonts.as_deref().map(files::read_fonts).transpose()?.map_or_else(Fonts::built_in, Arc::new);
    let usual = if args.looping { Scroll::LOOP } else { Scroll::ONCE };
    let message = Message {
        align: match (args.column, args.align) {
            (Some(column), _) => Align::Column(column),
            (_, args::Align::Left) => Align::Left,
            (_, args::Align::Center) => Align::Center,
            (_, args::Align::Right) => Align::Right,
        },
        merge: args.merge,
        transition: args.transition,
        scroll: args.scroll.then_some(Scroll { gap: args.gap.unwrap_or(usual.gap), ..usual }),
        ..Message::plain(&args.text, Style { font: args.font, color: args.color.unwrap_or(Colour::RED) })
    };
    // Refuses text that is too long before a port is opened, which restarts a sign.
    Typeset::new(&message, Repertoire { board: Board::Rgb2024, fonts: &fonts }).commands()?;
    let sign = reach_in_colour(&args.target, args.color.is_some(), out)?;
    let set = Typeset::new(&message, Repertoire { board: sign.board, fonts: &fonts });
    set.substitution_note().into_iter().for_each(warn);
    if set.overflows() {
        warn(format!("The text needs {} columns and the sign has {WIDTH}. Try --font 1 or --scroll.", set.columns()));
    }
    if args.scroll && (message.transition != Transition::None || message.align != Align::Left) {
        warn("Scrolling text has no alignment and no transition.");
    }
    sign.show(vec![(Content::Message(message.clone()), Duration::ZERO)], fonts.clone(), out)
}

pub fn graph(args: &args::Graph, out: Output) -> Outcome {
    let values = parse_numbers(&args.values.join(" ")).map_err(Failure::WrongCall)?;
    if values.is_empty() {
        return Err(wrong_call("No numbers were given.", "Give some, such as 3 4.5 -2."));
    }
    let around = Range::around(&[&values[..], &[HEIGHT as f64]].concat());
    let range = Range { low: args.min.unwrap_or(around.low), high: args.max.unwrap_or(around.high) };
    let bands = if args.bands { TRAFFIC_LIGHT } else { [args.color.unwrap_or(Colour::RED); HEIGHT] };
    let graph = Graph::new(&values, range.check().map_err(Failure::WrongCall)?, bands, args.clear);
    if values.len() > WIDTH {
        warn(format!("Only the last {WIDTH} of {} values fit.", values.len()));
    }
    reach_in_colour(&args.target, args.bands || args.color.is_some(), out)?.show_one(Content::Graph(graph), out)
}
