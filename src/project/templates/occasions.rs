//! Templates for the seasons and for special days.

use super::{Template, parts::*, scenes};
use crate::protocol::readerboard::Colour;

pub const TEMPLATES: &[Template] = &[
    Template {
        name: "Spring",
        questions: &[ask_words("Words", "Spring")],
        regions: |answers| {
            vec![
                icon(2..9, "flower"),
                centred(
                    12..52,
                    vec![words(
                        &answers[0].words,
                        two_tone(standard(Colour::MAGENTA), Colour::GREEN),
                    )],
                ),
                scene(53..64, scenes::butterfly()),
            ]
        },
    },
    Template {
        name: "Summer",
        questions: &[ask_words("Words", "Summer")],
        regions: |answers| {
            vec![
                icon(1..10, "sun"),
                centred(
                    12..52,
                    vec![words(&answers[0].words, standard(Colour::YELLOW))],
                ),
                scene(53..64, scenes::waves()),
            ]
        },
    },
    Template {
        name: "Autumn",
        questions: &[ask_words("Words", "Autumn")],
        regions: |answers| {
            vec![
                scene(0..11, scenes::autumn_tree()),
                centred(
                    12..52,
                    vec![words(
                        &answers[0].words,
                        two_tone(standard(Colour::YELLOW), Colour::RED),
                    )],
                ),
                scene(53..64, scenes::mirrored(scenes::autumn_tree())),
            ]
        },
    },
    Template {
        name: "Winter",
        questions: &[ask_words("Words", "Winter")],
        regions: |answers| {
            vec![
                scene(0..11, scenes::falling("christmas tree", &[Colour::WHITE])),
                centred(
                    12..52,
                    vec![words(
                        &answers[0].words,
                        two_tone(standard(Colour::WHITE), Colour::CYAN),
                    )],
                ),
                scene(
                    53..64,
                    scenes::mirrored(scenes::falling("christmas tree", &[Colour::WHITE])),
                ),
            ]
        },
    },
    Template {
        name: "Birthday",
        questions: &[ask_words("Name", "Alex!")],
        regions: |answers| {
            vec![
                icon(1..10, "cake"),
                centred(
                    12..52,
                    vec![words(&answers[0].words, rainbow(bold(Colour::RED)))],
                ),
                scene(
                    53..64,
                    scenes::falling(
                        "balloon",
                        &[Colour::YELLOW, Colour::CYAN, Colour::MAGENTA, Colour::GREEN],
                    ),
                ),
            ]
        },
    },
    Template {
        name: "Thank you",
        questions: &[ask_words("Words", "Thanks")],
        regions: |answers| {
            vec![
                scene(1..10, scenes::beating_heart()),
                centred(
                    12..52,
                    vec![words(&answers[0].words, standard(Colour::WHITE))],
                ),
                scene(54..63, scenes::beating_heart()),
            ]
        },
    },
];
