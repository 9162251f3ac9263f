//! `text` and `graph`.

use std::{
    io::{self, Read},
    path::Path,
    sync::Arc,
    time::Duration,
};

use super::{
    Failure, Outcome, args,
    output::{Output, note, warn},
    session::FIRST,
    sign::{is_unknown, needs_model, reach_in_colour},
    wrong_call,
};
use crate::{
    content::{
        Content,
        fonts::{font::Fonts, repertoire::Repertoire},
        pixels::graph::{Graph, Range, TRAFFIC_LIGHT},
        text::{
            compose::{Composed, Form, compose, simplified},
            message::{Align, Message, Scroll, Style},
        },
    },
    files::{self, decode_any_text},
    problem::Problem,
    protocol::{
        Model,
        readerboard::{Board, Colour, HEIGHT, SignString, Transition, WIDTH},
    },
    values::numbers,
};

/// Far more than the longest message takes in any encoding.
const FILE_LIMIT: u64 = 1 << 20;

pub fn text(args: &args::Text, out: Output) -> Outcome {
    let mut fonts = args
        .fonts
        .as_deref()
        .map(files::read_fonts)
        .transpose()?
        .map(Arc::new);
    if args.target.port.held.is_some() {
        if fonts.is_some() {
            warn(
                "--fonts is left out: the running Signalbox uses the fonts that its project has for the sign.",
            );
        }
        fonts = args.target.unit().and_then(|unit| unit.fonts.clone());
    }
    let fonts = fonts.unwrap_or_else(Fonts::built_in);
    let mut message = message(args)?;
    // Refuses text that is too long before a port is opened, which restarts a sign.
    compose(
        &message,
        Repertoire {
            board: Board::Rgb2024,
            fonts: &fonts,
        },
        SignString::LIMIT,
    )?;
    let sign = reach_in_colour(&args.target, args.color.is_some(), out)?;
    let repertoire = Repertoire {
        board: sign.board,
        fonts: &fonts,
    };
    let text_limit = args
        .target
        .plan(Model::Board(sign.board), args.target.line())?
        .text_limit(FIRST);

    if compose(&message, repertoire, text_limit)?.form != Form::SignText {
        let simple = simplified(&message, repertoire, text_limit).filter(|_| args.speed.is_none());
        let advice = match (is_unknown(&args.target, out), &simple) {
            (true, None) => return Err(needs_model("Pixels are sent differently to each model")),
            (true, Some(_)) => Some("To have them drawn as pixels, add --model."),
            // Scripts count on such a call returning at once.
            (false, Some(simple))
                if args.scroll && simple.readable && args.target.device.is_none() =>
            {
                Some(
                    "To have them scrolled as pixels, add --speed; signalctl then runs for as long as they move.",
                )
            }
            (false, _) => None,
        };
        if let Some((simple, advice)) = simple.zip(advice) {
            warn(format!("{} {advice}", simple.note.unwrap_or_default()));
            message = simple.message;
        }
    }
    let composed = compose(&message, repertoire, text_limit)?;
    describe(&composed, !out.dry_run && args.target.port.held.is_none());
    let content = match composed.content() {
        // The running Signalbox draws the same pixels, and can then say what the sign reads.
        Content::Picture(..) if args.target.port.held.is_some() => {
            Content::Message(message.clone())
        }
        content => content,
    };
    sign.show(vec![(content, Duration::ZERO)], fonts.clone(), out)
}

fn message(args: &args::Text) -> Outcome<Message> {
    let text = match (&args.text, &args.file) {
        (Some(text), _) if is_mistyped_flag(text) => {
            return Err(wrong_call(
                format!("There is no flag {text}."),
                "To show it as text, put -- before it.",
            ));
        }
        (_, Some(path)) => read_text(path)?,
        (text, None) => text.clone().unwrap_or_default(),
    };
    let usual = if args.looping {
        Scroll::LOOP
    } else {
        Scroll::ONCE
    };
    let scroll = Scroll {
        gap: args.gap.unwrap_or(usual.gap),
        speed: args.speed,
        ..usual
    };
    Ok(Message {
        align: match (args.column, args.align) {
            (Some(column), _) => Align::Column(column),
            (_, args::Align::Left) => Align::Left,
            (_, args::Align::Center) => Align::Center,
            (_, args::Align::Right) => Align::Right,
        },
        merge: args.merge,
        transition: args.transition,
        scroll: (args.scroll || args.speed.is_some()).then_some(scroll),
        ..Message::plain(
            &text,
            Style::new(args.font, args.color.unwrap_or(Colour::RED)),
        )
    })
}

/// Text may start with a dash, as -5°C does, so the parser takes any unknown flag for text.
fn is_mistyped_flag(text: &str) -> bool {
    let is_flag = text
        .strip_prefix("--")
        .is_some_and(|name| name.starts_with(|it: char| it.is_ascii_alphabetic()));
    is_flag && !text.contains(' ') && std::env::args_os().all(|argument| argument != "--")
}

/// A file's lines as one.
fn read_text(path: &Path) -> Outcome<String> {
    let (name, bytes) = match path == "-" {
        true => ("Standard input".into(), read_standard_input()?),
        false => (files::name(path), files::read(path, FILE_LIMIT)?),
    };
    let (text, code_page) = decode_any_text(&bytes).map_err(|problem| problem.about(&name))?;
    if let Some(page) = code_page {
        warn(format!(
            "{name} is not Unicode, and was read as {page}. If letters are wrong, save it as UTF-8."
        ));
    }
    if text.trim().is_empty() {
        warn(format!("{name} is empty."));
    }
    let lines = text
        .split(['\n', '\r', '\u{85}', '\u{2028}', '\u{2029}'])
        .map(str::trim);
    Ok(lines
        .filter(|line| !line.is_empty())
        .collect::<Vec<_>>()
        .join(" "))
}

fn read_standard_input() -> Outcome<Vec<u8>> {
    let mut bytes = Vec::new();
    match io::stdin().take(FILE_LIMIT + 1).read_to_end(&mut bytes) {
        Ok(length) if length as u64 <= FILE_LIMIT => Ok(bytes),
        Ok(_) => Err(Problem::new(
            "Standard input is too large: the limit is 1 MiB.",
            "Send less.",
        )
        .into()),
        Err(error) => Err(Problem::new(
            format!("Standard input cannot be read ({error})."),
            "Use a file.",
        )
        .into()),
    }
}

/// `drives` says that a scroll of pixels would keep signalctl running.
fn describe(composed: &Composed, drives: bool) {
    for warning in &composed.warnings {
        warn(warning);
    }
    if composed.overflows() {
        let advice = if composed.form == Form::SignText {
            "--font 1 or --scroll"
        } else {
            "--scroll"
        };
        warn(format!(
            "The text needs {} columns and the sign has {WIDTH}. Try {advice}.",
            composed.columns
        ));
    }
    let Message {
        scroll,
        transition,
        align,
        ..
    } = *composed.message;
    if scroll.is_some() && (transition != Transition::None || align != Align::Left) {
        warn("Scrolling text has no alignment and no transition.");
    }
    if let (Form::PixelScroll(scroll), Some(why), true) =
        (&composed.form, &composed.obstacle, drives)
    {
        let seconds = scroll.pass_time().as_secs_f64().ceil();
        let length = if scroll.looping {
            "until Ctrl-C".into()
        } else {
            format!("for one pass, about {seconds} s")
        };
        note(format!("Scrolling as pixels {length}, because {why}."));
    }
}

pub fn graph(args: &args::Graph, out: Output) -> Outcome {
    let numbers::Interpreted {
        value: values,
        note,
    } = numbers::list(&args.values.join(" ")).map_err(Failure::WrongCall)?;
    if let Some(note) = note {
        warn(note);
    }
    if values.is_empty() {
        return Err(wrong_call(
            "No numbers were given.",
            "Give some, such as 3 4.5 -2.",
        ));
    }
    let around = Range::around(&[&values[..], &[HEIGHT as f64]].concat());
    let range = Range {
        low: args.min.unwrap_or(around.low),
        high: args.max.unwrap_or(around.high),
    };
    let bands = if args.bands {
        TRAFFIC_LIGHT
    } else {
        [args.color.unwrap_or(Colour::RED); HEIGHT]
    };
    let graph = Graph::new(
        &values,
        range.check().map_err(Failure::WrongCall)?,
        bands,
        args.clear,
    );
    if values.len() > WIDTH {
        warn(format!(
            "Only the last {WIDTH} of {} values fit.",
            values.len()
        ));
    }
    reach_in_colour(&args.target, args.bands || args.color.is_some(), out)?
        .show_one(Content::Graph(graph), out)
}
