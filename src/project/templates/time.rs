//! Templates that follow the clock.

use super::{Asked, Template, parts::*};
use crate::{
    content::text::message::{Align, Field},
    protocol::readerboard::Colour,
    values::{clock::MomentFormat, format::ShownAs, moments::TimeUnit},
};

pub const TEMPLATES: &[Template] = &[
    Template {
        name: "Clock and date",
        questions: &[],
        regions: |_| {
            vec![
                centred(
                    0..35,
                    vec![moment(
                        Field::Time,
                        ShownAs::Calendar(MomentFormat::Time),
                        narrow(Colour::YELLOW),
                    )],
                ),
                centred(
                    36..64,
                    vec![moment(
                        Field::Date,
                        ShownAs::Calendar(MomentFormat::Date),
                        small(Colour::CYAN),
                    )],
                ),
            ]
        },
    },
    Template {
        name: "Clock with seconds",
        questions: &[],
        regions: |_| {
            vec![
                icon(1..10, "clock"),
                centred(
                    12..64,
                    vec![moment(
                        Field::TimeWithSeconds,
                        ShownAs::Calendar(MomentFormat::TimeWithSeconds),
                        narrow(Colour::RED),
                    )],
                ),
            ]
        },
    },
    Template {
        name: "Today",
        questions: &[],
        regions: |_| {
            vec![
                icon(2..11, "calendar"),
                centred(
                    13..36,
                    vec![moment(
                        Field::Weekday,
                        ShownAs::Calendar(MomentFormat::Weekday),
                        narrow(Colour::YELLOW),
                    )],
                ),
                centred(
                    37..64,
                    vec![moment(
                        Field::Date,
                        ShownAs::Calendar(MomentFormat::Date),
                        small(Colour::WHITE),
                    )],
                ),
            ]
        },
    },
    Template {
        name: "Countdown",
        questions: &[ask("Day", Asked::Day(30)), ask_words("Words", "DAYS TO GO")],
        regions: |answers| {
            vec![
                icon(0..7, "rocket"),
                centred(
                    8..64,
                    vec![
                        moment(
                            Field::Countdown(answers[0].moment),
                            ShownAs::Until(TimeUnit::Days),
                            standard(Colour::YELLOW),
                        ),
                        gap(),
                        words(&answers[1].words, small(Colour::CYAN)),
                    ],
                ),
            ]
        },
    },
    Template {
        name: "Starts in",
        questions: &[
            ask("Start", Asked::Moment(2)),
            ask_words("Words", "LIVE IN"),
        ],
        regions: |answers| {
            vec![
                icon(0..7, "hourglass"),
                text(
                    10..37,
                    Align::Left,
                    vec![words(&answers[1].words, small(Colour::WHITE))],
                ),
                text(
                    38..64,
                    Align::Right,
                    vec![moment(
                        Field::Countdown(answers[0].moment),
                        ShownAs::Until(TimeUnit::Time),
                        small(Colour::YELLOW),
                    )],
                ),
            ]
        },
    },
    Template {
        name: "Days since",
        questions: &[ask("Day", Asked::Day(-42)), ask_words("Words", "DAYS SAFE")],
        regions: |answers| {
            vec![
                icon(0..9, "tick"),
                centred(
                    11..64,
                    vec![
                        moment(
                            Field::Countdown(answers[0].moment),
                            ShownAs::Since(TimeUnit::Days),
                            standard(Colour::GREEN),
                        ),
                        gap(),
                        words(&answers[1].words, small(Colour::WHITE)),
                    ],
                ),
            ]
        },
    },
];
