//! `text` and `graph`.

use std::{
    io::{self, Read},
    path::Path,
    sync::Arc,
};

use super::sign::{Sign, check_colour, is_unknown, needs_model};
use crate::{
    cli::{
        Failure, Outcome, args,
        output::{Output, note, warn},
        wrong_call,
    },
    content::{
        Content,
        fonts::font::Fonts,
        pixels::graph::{Graph, Range, TRAFFIC_LIGHT},
        render::{Obstacle, Rendered, SignProfile, render},
        simplify::simplified,
        text::message::{Align, Fit, Message},
    },
    engine::Playable,
    files::{self, decode_any_text},
    problem::Problem,
    protocol::readerboard::{Board, Colour, HEIGHT, Transition, WIDTH},
    remote::TextOptions,
    values::numbers,
};

/// Far more than the longest message takes in any encoding.
const FILE_LIMIT: u64 = 1 << 20;

const ONE_COLOUR: &str = "This sign has one colour, so the colour is left out.";

pub fn text(args: &args::TextArgs, out: Output) -> Outcome {
    let fonts = fonts(args)?;
    let message = options(args).message(&typed_text(args)?);
    // Text that is too long is refused before a port is opened, which restarts a sign.
    let any_sign = SignProfile {
        fonts: fonts.clone(),
        ..SignProfile::of(Board::Rgb2024)
    };
    render(&Content::Message(message.clone()), &any_sign)?;

    check_colour(&args.target, args.color.is_some(), out)?;
    let sign = Sign::reach(&args.target, fonts, message.scroll.is_some(), out)?;
    let flashes_in_red =
        args.color == Some(Colour::RED.with_flash(true)) && sign.profile.board.is_2024();
    if args.color.is_some() && !sign.profile.board.is_rgb() && !flashes_in_red {
        warn(ONE_COLOUR);
    }

    let message = simplified_if_needed(message, args, &sign, out)?;
    if message.scroll.is_some()
        && (message.transition != Transition::None || message.align != Align::Left)
    {
        warn("Scrolling text has no alignment and no transition.");
    }
    let content = Content::Message(message);
    if sign.drives_scrolls() {
        explain_wait(&render(&content, &sign.profile)?);
    }
    sign.show(Playable::Still(content), out)
}

fn fonts(args: &args::TextArgs) -> Outcome<Arc<Fonts>> {
    let given = args.fonts.as_deref().map(files::read_fonts).transpose()?;
    if args.target.port.held.is_none() {
        return Ok(given.map_or_else(Fonts::built_in, Arc::new));
    }
    if given.is_some() {
        warn(
            "--fonts is left out: the running Signalbox uses the fonts that its project has for the sign.",
        );
    }
    let own = args.target.unit().and_then(|unit| unit.fonts.clone());
    Ok(own.unwrap_or_else(Fonts::built_in))
}

/// Rewrites the message in the sign's own characters where pixels cannot be sent, or would keep a
/// script waiting.
fn simplified_if_needed(
    message: Message,
    args: &args::TextArgs,
    sign: &Sign,
    out: Output,
) -> Outcome<Message> {
    let rendered = render(&Content::Message(message.clone()), &sign.profile)?;
    if rendered.is_own_text() {
        return Ok(message);
    }
    let is_fitted = matches!(rendered.obstacle, Some(Obstacle::Fitted | Obstacle::Pages));
    let is_model_unknown = is_unknown(&args.target, out);
    let simple = match simplified(&message, &sign.profile) {
        Some(simple) if args.speed.is_none() && !is_fitted => simple,
        _ if is_model_unknown => {
            return Err(needs_model("Pixels are sent differently to each model"));
        }
        _ => return Ok(message),
    };
    let advice = if is_model_unknown {
        "To have them drawn as pixels, add --model."
    } else if args.scroll && simple.readable && args.target.device.is_none() {
        "To have them scrolled as pixels, add --speed; signalctl then runs for as long as they move."
    } else {
        return Ok(message);
    };
    warn(format!("{} {advice}", simple.note.unwrap_or_default()));
    Ok(simple.message)
}

fn options(args: &args::TextArgs) -> TextOptions {
    TextOptions {
        font: args.font,
        color: args.color,
        align: match args.align {
            args::AlignArg::Left => Align::Left,
            args::AlignArg::Center => Align::Center,
            args::AlignArg::Right => Align::Right,
        },
        column: args.column,
        transition: args.transition,
        merge: args.merge,
        fit: args.fit.map(|fit| match fit {
            args::TextFit::Auto => Fit::Auto,
            args::TextFit::Shrink => Fit::Shrink,
            args::TextFit::Scroll => Fit::Scroll,
            args::TextFit::Pages => Fit::Pages,
            args::TextFit::Cut => Fit::Cut,
        }),
        scroll: args.scroll,
        speed: args.speed,
        looping: args.looping,
        gap: args.gap,
    }
}

fn typed_text(args: &args::TextArgs) -> Outcome<String> {
    match (&args.text, &args.file) {
        (Some(text), _) if is_mistyped_flag(text) => Err(wrong_call(
            format!("There is no flag {text}."),
            "To show it as text, put -- before it.",
        )),
        (_, Some(path)) => read_text(path),
        (text, None) => Ok(text.clone().unwrap_or_default()),
    }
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
    let (name, bytes) = if path == "-" {
        ("Standard input".into(), read_standard_input()?)
    } else {
        (files::name(path), files::read(path, FILE_LIMIT)?)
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

/// Says why the command does not return at once, if it will not.
fn explain_wait(rendered: &Rendered) {
    if rendered.pages().is_some_and(|pages| pages.looping) {
        note("Turning pages until Ctrl-C.");
    }
    let (Some(scroll), Some(why)) = (rendered.driven_scroll(), &rendered.obstacle) else {
        return;
    };
    let length = if scroll.looping {
        "until Ctrl-C".into()
    } else {
        format!(
            "for one pass, about {} s",
            scroll.pass_time().as_secs_f64().ceil()
        )
    };
    note(format!("Scrolling as pixels {length}, because {why}."));
}

pub fn graph(args: &args::GraphArgs, out: Output) -> Outcome {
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
    let is_coloured = args.bands || args.color.is_some();
    check_colour(&args.target, is_coloured, out)?;
    let sign = Sign::reach(&args.target, Fonts::built_in(), false, out)?;
    if is_coloured && !sign.profile.board.is_rgb() {
        warn(ONE_COLOUR);
    }
    sign.show(Playable::Still(Content::Graph(graph)), out)
}
