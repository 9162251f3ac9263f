//! Whatever content a user can make, the unit ends up showing the preview.

use std::sync::Arc;

use fastrand::Rng;
use signalbox::{
    bus::{Delivery, Wiring, port::SIMULATED},
    content::{
        Bitmap, Content, Picture, PixelScroll, Placing, Speed, Stripe,
        lights::{Lights, Mode},
        pixels::graph::Graph,
        render,
        text::message::{Align, Message, Move, Part, Scroll, Span, Style},
    },
    engine::{Order, Playable},
    project::Project,
    protocol::{
        Model,
        readerboard::{BarHeight, Board, BusFirmware, Colour, Column, Font, Transition, WIDTH},
    },
};

use crate::common::rig::Rig;

/// Colour 8, which hangs a sign, is as likely as all the others together.
fn colour(random: &mut Rng) -> Colour {
    Colour::from_bits(if random.bool() { 8 } else { random.u8(..16) })
}

fn column(random: &mut Rng) -> Column {
    Column::clamped(random.usize(..WIDTH))
}

fn transition(random: &mut Rng) -> Transition {
    if random.u8(..3) > 0 {
        Transition::None
    } else {
        random
            .choice(Transition::all().collect::<Vec<_>>())
            .unwrap()
    }
}

fn pixels(random: &mut Rng, width: usize) -> Bitmap {
    let one_in = random.choice([1, 3, 40, 300]).unwrap();
    Bitmap::from_fn(width, |_, _| {
        if random.u32(..one_in) == 0 {
            colour(random)
        } else {
            Colour::OFF
        }
    })
}

fn message(random: &mut Rng) -> Message {
    const TEXTS: [&str; 9] = [
        "Hi",
        "OK ✓ done",
        " ",
        "12:05",
        "~é$",
        "Привет",
        "☕",
        "WWWWWWWWWWWWWW",
        "",
    ];
    let span = |random: &mut Rng| {
        let part = match random.u8(..12) {
            0 => Part::Move(Move::To(column(random))),
            1 => Part::Move(Move::Left(column(random))),
            2 => Part::Move(Move::Right(column(random))),
            3 => Part::Text("i".repeat(random.usize(200..260))),
            _ => Part::Text(random.choice(TEXTS).unwrap().into()),
        };
        Span::new(
            part,
            Style::new(Font::clamped(random.usize(..3)), colour(random)),
        )
    };
    Message {
        spans: (0..random.u8(1..4)).map(|_| span(random)).collect(),
        align: [
            Align::Left,
            Align::Center,
            Align::Right,
            Align::Column(column(random)),
        ][random.usize(..4)],
        fit: Default::default(),
        merge: random.u8(..4) == 0,
        transition: transition(random),
        scroll: (random.u8(..4) == 0).then_some(Scroll::ONCE),
    }
}

fn content(random: &mut Rng, before: &Picture) -> Content {
    match random.u8(..13) {
        0 => Content::Clear,
        1..=4 => Content::Message(message(random)),
        5..=6 => {
            let column = if random.bool() {
                column(random)
            } else {
                Column::default()
            };
            let placing = Placing {
                column,
                merge: random.bool(),
                transition: transition(random),
            };
            Content::Picture(pixels(random, WIDTH).window(0).into(), placing)
        }
        7..=8 => {
            let (by, mut wide) = (
                random.usize(..5),
                Bitmap([&before.0[..], &pixels(random, 4).0].concat()),
            );
            for _ in 0..random.choice([0, 1, 30]).unwrap() {
                wide.0[random.usize(..WIDTH)] = Stripe::of(random.u8(..), colour(random));
            }
            Content::picture(wide.window(by as i32))
        }
        9..=10 => Content::Graph(Graph {
            bars: (0..random.choice([1, 7, WIDTH]).unwrap())
                .map(|_| BarHeight::clamped(random.usize(..9)))
                .collect(),
            bands: if random.bool() {
                [colour(random); 8]
            } else {
                std::array::from_fn(|_| colour(random))
            },
            clear_first: random.bool(),
        }),
        _ => {
            let width = random.usize(1..140);
            let (columns, speed) = (
                Arc::new(pixels(random, width)),
                Speed::clamped(random.u32(10..=60)),
            );
            Content::Scroll(PixelScroll {
                columns,
                speed,
                looping: false,
            })
        }
    }
}

fn play(seed: u64, board: Board, firmware: Option<BusFirmware>) {
    let (mut project, random) = (Project::default(), &mut Rng::with_seed(seed));
    let bus = project.add_bus(
        "Line",
        SIMULATED,
        if firmware.is_some() {
            Wiring::Rs485
        } else {
            Wiring::Direct
        },
    );
    project.buses[0].firmware = firmware.unwrap_or_default();
    let sign = project
        .add_device("Sign", bus, Model::Board(board), firmware.map(|_| 3))
        .id;
    let bystander = firmware.map(|_| {
        project
            .add_device("Other", bus, Model::Board(Board::Rgb2024), Some(4))
            .id
    });
    if firmware.is_some() && seed.is_multiple_of(3) {
        project.add_device("Scale", bus, Model::Scale, Some(65));
    }
    let profile = project.sign_profile(project.device(sign).unwrap(), board);
    let mut rig = Rig::new(project);
    rig.traffic = None;
    let other = Picture::from_fn(|_, _| Colour::WHITE.with_flash(true));
    if let Some(bystander) = bystander {
        rig.send(bystander, Playable::Still(Content::picture(other)));
    }
    rig.send(sign, Playable::Still(Content::Clear));
    rig.run(5.0);

    let (mut expected, mut was_cut_short) = (Picture::BLANK, false);
    for step in 0..12 {
        let mut content = content(random, &expected);
        // What lies under a merge is not known to this test if the last content was still moving.
        while was_cut_short && !content.replaces_everything() {
            content = self::content(random, &expected);
        }
        let preview = render(&content, &profile)
            .unwrap()
            .preview(expected)
            .unwrap();
        let moves_for = preview.still_from().unwrap().as_secs_f64();
        expected = preview.settled();
        let is_change = matches!(content, Content::Picture(..)) && random.bool();
        rig.send(
            sign,
            if is_change {
                Playable::Stroke(content.clone())
            } else {
                Playable::Still(content.clone())
            },
        );
        if random.u8(..4) == 0 {
            rig.order(Order::Send(
                sign.into(),
                Playable::Lights(Lights::new(Mode::Flash, "GY", "").unwrap()),
            ));
        }
        if step < 11 && (random.u8(..3) == 0 || moves_for > 30.0) {
            rig.run(random.f64() * random.f64() * 2.0);
            was_cut_short = true;
            continue;
        }
        was_cut_short = false;
        let case = format!("seed {seed}, step {step}, {board:?}, {firmware:?}: {content:?}");
        rig.settle(sign);
        rig.run(moves_for);
        let is_right = rig.until(30.0 + 5.0 * moves_for, |rig| {
            rig.state(sign)
                .screen
                .is_some_and(|screen| !screen.is_moving(rig.now) && screen.settled() == expected)
        });
        rig.run(2.0);
        let delivery = rig.settle(sign);
        assert_eq!((rig.picture(sign), is_right), (expected, true), "{case}");
        let can_answer =
            firmware.is_none_or(|firmware| firmware == BusFirmware::Repaired && board.is_2024());
        assert!(
            matches!(delivery, Delivery::Sent(_))
                || (can_answer && delivery == Delivery::Confirmed),
            "{case}"
        );
        rig.check_units();
    }
    assert!(bystander.is_none_or(|id| rig.picture(id) == other));
}

/// `SIGNALBOX_SEEDS` asks for a longer run.
fn on_every_sign(firmware: Option<BusFirmware>) {
    let seeds = std::env::var("SIGNALBOX_SEEDS").map_or(8, |seeds| seeds.parse().unwrap());
    for &board in Board::SIGNS
        .iter()
        .filter(|board| board.is_2024() || firmware != Some(BusFirmware::Published))
    {
        for seed in 0..seeds {
            play(seed, board, firmware);
        }
    }
}

#[test]
fn over_usb() {
    on_every_sign(None);
}

#[test]
fn on_a_bus_with_repaired_firmware() {
    on_every_sign(Some(BusFirmware::Repaired));
}

#[test]
fn on_a_bus_with_published_firmware() {
    on_every_sign(Some(BusFirmware::Published));
}
