//! Sending only what changed.

use std::time::Duration;

use proptest::{collection::vec, prelude::*, sample::select};
use signalbox::{
    content::{
        Content, Picture, Placing, import,
        pixels::{draw, export},
        sign::delta,
    },
    engine::Playable,
    protocol::readerboard::{Board, Colour, Command, Transition, usb_frame},
    sim::SimBoard,
};

use crate::common::{cases, cheapest, rig::Rig, samples::*};

fn bytes(old: &Picture, new: &Picture, board: Board) -> Vec<u8> {
    let images = delta::changes(old, new, board, 1).into_iter();
    images
        .flat_map(|image| usb_frame(&Command::Image(image).encode(board).unwrap()))
        .collect()
}

#[test]
fn one_pixel_costs_8_bytes_on_a_2023_sign_and_at_most_17_in_colour() {
    for (seed, bits) in (0..).zip(0..16) {
        let (old, colour) = (noise(seed), Colour::from_bits(bits));
        let mut new = old;
        new.set(20, 3, colour);
        assert!(bytes(&old, &new, Board::Rgb2024).len() <= 17);
        new.set(
            20,
            3,
            if old.get(20, 3).is_lit() {
                Colour::OFF
            } else {
                Colour::RED
            },
        );
        assert_eq!(bytes(&old, &new, Board::Sign2023).len(), 8);
    }
}

#[test]
fn no_change_hangs_a_sign_that_shows_something_else() {
    let steady = Picture::from_fn(|x, _| if x < 9 { Colour::GREEN } else { Colour::OFF });
    let flashing = Picture::from_fn(|x, y| steady.get(x, y).with_flash(true));
    let mut restarted = SimBoard::new(Board::Rgb2024);
    restarted.exchange(&bytes(&steady, &flashing, Board::Rgb2024), Duration::ZERO);
    assert_eq!(
        restarted.picture(Duration::from_secs(1)).get(0, 0),
        Colour::GREEN.with_flash(true)
    );
}

#[test]
fn an_export_with_a_transition_is_read_back() {
    let placing = Placing {
        transition: Transition::WipeUp,
        ..Placing::default()
    };
    let exported = export::commands([&noise(1)], Board::Rgb2024, placing, None).unwrap();
    assert!(exported.starts_with(b"TM..\x1b\x04I.0U"));
    let source = import::Source::read(&exported).unwrap();
    let import::Pixels::Frames(frames) = source.convert(&Default::default()).unwrap().pixels else {
        panic!()
    };
    assert_eq!(*frames[0].picture, noise(1));
}

#[test]
fn no_mix_of_replacing_commands_is_cheaper() {
    for seed in 0..24 {
        for (board, columns) in [(Board::Sign2023, 9), (Board::Rgb2024, 3)] {
            let (old, new) = cheapest::case(seed, columns);
            assert_eq!(
                bytes(&old, &new, board).len(),
                cheapest::bytes(&old, &new, board, columns),
                "{board:?}{old:?}{new:?}"
            );
        }
    }
}

fn strokes() -> impl Strategy<Value = Vec<(draw::Point, draw::Point, Colour, u64)>> {
    let point = || (-2..66, -1..9);
    let colours = Colour::LIT
        .into_iter()
        .flat_map(|it| [it, it.with_flash(true), Colour::OFF])
        .collect::<Vec<_>>();
    vec((point(), point(), select(colours), 0..900u64), 1..14)
}

proptest! {
    #![proptest_config(cases(40))]

    #[test]
    fn changes_turn_any_picture_into_any_other(board in select(Board::SIGNS), seed: u64, strokes in strokes()) {
        let (mut sign, mut picture) = (SimBoard::new(board), Picture::BLANK);
        let mut next = noise(seed);
        for (from, to, colour, _) in strokes {
            sign.exchange(&bytes(&picture, &next, board), Duration::ZERO);
            prop_assert_eq!((sign.picture(Duration::ZERO), sign.errors), (next.on(board), 0));
            picture = next;
            next.paint(draw::line(from, to), colour);
        }
    }

    #[test]
    fn any_run_of_live_edits_leaves_the_sign_equal_to_the_canvas(board in select(Board::SIGNS), strokes in strokes()) {
        let (project, _, sign) = on_usb(board);
        let (mut rig, mut canvas) = (Rig::new(project), Picture::BLANK);
        rig.unit(sign, |unit| unit.limits.small_buffer = board.is_2024());
        for (from, to, colour, pause) in strokes {
            canvas.paint(draw::line(from, to), colour);
            rig.send(sign, Playable::Stroke(Content::picture(canvas)));
            rig.run(pause as f64 / 1000.0);
        }
        prop_assert_eq!(rig.settle(sign), NOT_READ_BACK);
        rig.run(0.2);
        prop_assert_eq!(rig.picture(sign), canvas.on(board));
        prop_assert_eq!(rig.unit(sign, |unit| (unit.errors, unit.bytes_lost)), (0, 0));
    }
}

#[test]
fn only_the_newest_waiting_picture_is_sent() {
    let (project, _, sign) = on_usb(Board::Rgb2024);
    let mut rig = Rig::new(project);
    rig.run(2.0);
    rig.sent();
    for seed in 0..100 {
        rig.send(sign, Playable::Stroke(Content::picture(noise(seed))));
        rig.run(0.01);
    }
    rig.settle(sign);
    assert_eq!(rig.picture(sign), noise(99));
    assert!(rig.sent().iter().filter(|frame| frame[0] == b'I').count() <= 4);
}
