//! `picture`, `text`, `graph` and `clear`.

use std::{sync::Arc, time::Duration};

use super::{
    Failure, Outcome, args,
    output::{Output, warn},
    session::Session,
    target::Target,
    wrong_call,
};
use crate::{
    bus::{Clock, Manner, Request},
    content::{
        Content, Placing, Prior,
        font::Fonts,
        graph::{Graph, Range, TRAFFIC_LIGHT, parse_numbers},
        import::{Fit, Options},
        message::{Align, Message, Scroll, Style},
        repertoire::Repertoire,
        typeset::Typeset,
    },
    files,
    protocol::readerboard::{Board, Colour, Command, HEIGHT, Transition, WIDTH},
};

/// Every sign understands its text, graph and clear commands.
const PLAINEST: Board = Board::Sign2023;

/// A sign, or on a dry run only its model.
struct Sign<'a> {
    target: &'a Target,
    board: Board,
    session: Option<Session>,
}

impl<'a> Sign<'a> {
    fn reach(target: &'a Target, out: Output) -> Outcome<Self> {
        let board = target.board()?.unwrap_or(PLAINEST);
        Command::Clear.encode(board)?;
        let (session, board) = match out.dry_run {
            true => (None, board),
            false => Session::with_board(target, board).map(|(session, board)| (Some(session), board))?,
        };
        Command::Clear.encode(board).map_err(|error| Failure::Failed(error.into()))?;
        Ok(Self { target, board, session })
    }

    /// Sends each content and leaves it up for its time.
    fn show(self, contents: Vec<(Content, Duration)>, fonts: Arc<Fonts>, out: Output) -> Outcome {
        let Some(mut session) = self.session else {
            let commands = contents.iter().map(|(content, _)| content.commands(self.board, &fonts, &Prior::Unknown, 1));
            return out.bytes(&self.target.bytes(self.board, &commands.collect::<Result<Vec<_>, _>>()?.concat())?);
        };
        let mut plan = session.plan.clone();
        plan.units.iter_mut().for_each(|unit| unit.fonts = fonts.clone());
        session.replan(plan);
        let last = contents.len() as u64;
        for (ticket, (content, stay)) in (1..).zip(contents) {
            let until = Clock::Real.now() + content.moving_time(self.board, &fonts) + stay;
            let manner = if ticket == last { Manner::Whole } else { Manner::Follow };
            session.ask(Request::Show { to: session.everyone(), content, manner, ticket });
            if ticket < last {
                session.until(|session| {
                    Clock::Real.now() >= until
                        && session.boards().all(|it| it.shown >= ticket || !it.content.is_pending())
                })?;
            }
        }
        session.deliver(|state| &state.content, out)
    }

    fn show_one(self, content: Content, out: Output) -> Outcome {
        self.show(vec![(content, Duration::ZERO)], Fonts::built_in(), out)
    }
}

fn is_unknown(target: &Target, out: Output) -> bool {
    target.model.is_none() && (out.dry_run || !target.can_ask())
}

fn needs_model(why: &str) -> Failure {
    wrong_call(format!("{why}, and the sign cannot be asked for its model here."), "Add --model.")
}

fn reach_in_colour(target: &Target, coloured: bool, out: Output) -> Outcome<Sign<'_>> {
    if coloured && is_unknown(target, out) {
        return Err(needs_model("Only an RGB sign has colours"));
    }
    let sign = Sign::reach(target, out)?;
    if coloured && !sign.board.is_rgb() {
        warn("This sign has one colour, so the colour is left out.");
    }
    Ok(sign)
}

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

pub fn clear(target: &Target, out: Output) -> Outcome {
    Sign::reach(target, out)?.show_one(Content::Clear, out)
}
