//! Templates for a shop, a counter or an office door.

use super::{Template, parts::*, scenes};
use crate::{content::text::message::Align, protocol::readerboard::Colour};

pub const TEMPLATES: &[Template] = &[
    Template {
        name: "Opening hours",
        questions: &[ask_words("Word", "OPEN"), ask_words("Hours", "9-18")],
        regions: |answers| {
            vec![
                centred(0..36, vec![words(&answers[0].words, bold(Colour::GREEN))]),
                centred(
                    37..64,
                    vec![words(&answers[1].words, narrow(Colour::YELLOW))],
                ),
            ]
        },
    },
    Template {
        name: "Closed",
        questions: &[ask_words("Word", "CLOSED")],
        regions: |answers| {
            vec![
                icon(1..9, "no entry"),
                centred(11..64, vec![words(&answers[0].words, bold(Colour::RED))]),
            ]
        },
    },
    Template {
        name: "Back soon",
        questions: &[ask_words("Words", "BACK AT"), ask_words("Time", "14:30")],
        regions: |answers| {
            vec![
                icon(0..9, "clock"),
                centred(
                    11..64,
                    vec![
                        words(&answers[0].words, small(Colour::WHITE)),
                        gap(),
                        words(&answers[1].words, small(Colour::YELLOW)),
                    ],
                ),
            ]
        },
    },
    Template {
        name: "Price",
        questions: &[ask_words("Item", "LATTE"), ask_words("Price", "3.50")],
        regions: |answers| {
            vec![
                icon(0..9, "coffee"),
                centred(11..37, vec![words(&answers[0].words, small(Colour::WHITE))]),
                centred(
                    38..64,
                    vec![words(&answers[1].words, narrow(Colour::YELLOW))],
                ),
            ]
        },
    },
    Template {
        name: "Sale",
        questions: &[ask_words("Word", "SALE"), ask_words("Offer", "-30%")],
        regions: |answers| {
            vec![
                centred(
                    0..36,
                    vec![words(
                        &answers[0].words,
                        two_tone(bold(Colour::YELLOW), Colour::RED),
                    )],
                ),
                centred(
                    38..64,
                    vec![words(&answers[1].words, standard(Colour::WHITE))],
                ),
            ]
        },
    },
    Template {
        name: "Welcome",
        questions: &[ask_words("Words", "Welcome")],
        regions: |answers| {
            vec![
                scene(0..7, scenes::sparkles()),
                centred(
                    8..56,
                    vec![words(&answers[0].words, rainbow(standard(Colour::RED)))],
                ),
                scene(57..64, scenes::sparkles()),
            ]
        },
    },
    Template {
        name: "This way",
        questions: &[ask_words("Words", "Entrance")],
        regions: |answers| {
            vec![
                centred(
                    0..51,
                    vec![words(&answers[0].words, standard(Colour::WHITE))],
                ),
                scene(53..64, scenes::chevrons(Colour::GREEN)),
            ]
        },
    },
    Template {
        name: "Meeting room",
        questions: &[ask_words("Room", "ROOM 2"), ask_words("State", "FREE")],
        regions: |answers| {
            vec![
                icon(0..11, "meeting"),
                centred(13..38, vec![words(&answers[0].words, small(Colour::WHITE))]),
                text(
                    40..64,
                    Align::Right,
                    vec![words(&answers[1].words, standard(Colour::GREEN))],
                ),
            ]
        },
    },
    Template {
        name: "On air",
        questions: &[ask_words("Words", "ON AIR")],
        regions: |answers| {
            vec![
                icon(1..8, "microphone"),
                centred(10..64, vec![words(&answers[0].words, bold(Colour::RED))]),
            ]
        },
    },
];
