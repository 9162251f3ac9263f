//! Templates that show values from a source or a script.

use super::{Answer, Asked, Template, parts::*};
use crate::{
    content::{
        layout::{Bar, Chart, ChartData, ChartStyle, Quantity, Region, RegionContent},
        text::message::Align,
    },
    protocol::readerboard::Colour,
};

pub const TEMPLATES: &[Template] = &[
    Template {
        name: "Weather",
        questions: &[
            ask_value("Temperature", "temperature", "21.3"),
            ask_value("Humidity", "humidity", "64"),
        ],
        regions: |answers| {
            vec![
                icon(0..10, "partly cloudy"),
                centred(
                    11..35,
                    vec![figure(&answers[0], "°", standard(Colour::YELLOW))],
                ),
                icon(36..43, "drop"),
                centred(
                    44..64,
                    vec![figure(&answers[1], "%", standard(Colour::CYAN))],
                ),
            ]
        },
    },
    Template {
        name: "Temperature trend",
        questions: &[ask_value("Temperature", "temperature", "21.3")],
        regions: |answers| {
            vec![
                icon(0..6, "thermometer"),
                centred(
                    7..30,
                    vec![figure(&answers[0], "°", standard(Colour::WHITE))],
                ),
                trend(&answers[0]),
            ]
        },
    },
    Template {
        name: "Now serving",
        questions: &[
            ask_words("Words", "NOW SERVING"),
            ask_value("Number", "ticket", "42"),
        ],
        regions: |answers| {
            vec![
                text(
                    0..47,
                    Align::Left,
                    vec![words(&answers[0].words, small(Colour::CYAN))],
                ),
                text(
                    49..64,
                    Align::Right,
                    vec![figure(&answers[1], "", standard(Colour::YELLOW))],
                ),
            ]
        },
    },
    Template {
        name: "Progress to a goal",
        questions: &[
            ask_value("So far", "progress", "136"),
            ask("Goal", Asked::Number(200)),
        ],
        regions: |answers| {
            vec![
                icon(0..9, "trophy"),
                progress(&answers[0], answers[1].number),
                text(
                    44..64,
                    Align::Right,
                    vec![figure(&answers[0], "", standard(Colour::WHITE))],
                ),
            ]
        },
    },
    Template {
        name: "Free spaces",
        questions: &[
            ask_value("Number", "free spaces", "17"),
            ask_words("Word", "FREE"),
        ],
        regions: |answers| {
            vec![
                icon(5..16, "car"),
                stepped(
                    text(
                        18..35,
                        Align::Right,
                        vec![figure(&answers[0], "", standard(Colour::GREEN))],
                    ),
                    Colour::RED,
                    [(1.0, Colour::YELLOW), (5.0, Colour::GREEN)],
                ),
                text(
                    38..64,
                    Align::Left,
                    vec![words(&answers[1].words, narrow(Colour::WHITE))],
                ),
            ]
        },
    },
    Template {
        name: "Score",
        questions: &[
            ask_words("Home", "HOME"),
            ask_value("Home score", "home score", "2"),
            ask_words("Away", "AWAY"),
            ask_value("Away score", "away score", "1"),
        ],
        regions: |answers| {
            vec![
                text(
                    0..21,
                    Align::Left,
                    vec![words(&answers[0].words, small(Colour::CYAN))],
                ),
                centred(
                    22..42,
                    vec![
                        figure(&answers[1], "", standard(Colour::WHITE)),
                        words("-", narrow(Colour::YELLOW)),
                        figure(&answers[3], "", standard(Colour::WHITE)),
                    ],
                ),
                text(
                    43..64,
                    Align::Right,
                    vec![words(&answers[2].words, small(Colour::RED))],
                ),
            ]
        },
    },
];

/// The last three hours.
fn trend(value: &Answer) -> Region {
    let history = ChartData::History {
        value: value.words.clone(),
        seconds: 3 * 3600,
    };
    let line = Chart {
        style: ChartStyle::Line,
        ..Chart::of(history)
    };
    let chart = region(31..64, RegionContent::Chart(line));
    stepped(
        chart,
        Colour::CYAN,
        [(18.0, Colour::GREEN), (24.0, Colour::RED)],
    )
}

fn progress(value: &Answer, goal: f64) -> Region {
    let bar = Bar {
        high: Quantity::Number(goal),
        outline: true,
        ..Bar::of(&value.words)
    };
    let mut bar = region(11..42, RegionContent::Bar(bar));
    bar.row = 1;
    bar.height = 6;
    stepped(
        bar,
        Colour::CYAN,
        [(goal / 2.0, Colour::YELLOW), (goal, Colour::GREEN)],
    )
}
