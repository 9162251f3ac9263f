//! Pictures turned into loops.

use signalbox::{
    content::{
        Picture, Speed,
        pixels::{draw::Area, motion::Motion},
    },
    protocol::readerboard::{Board, Colour},
};

use crate::common::samples::*;

fn pictures(motion: Motion, picture: &Picture, area: Area) -> Vec<Picture> {
    motion
        .frames(picture, area, Speed::USUAL)
        .unwrap()
        .iter()
        .map(|frame| *frame.picture)
        .collect()
}

/// Each frame with the next, and the last with the first.
fn steps(frames: &[Picture]) -> impl Iterator<Item = (&Picture, &Picture)> {
    frames.iter().zip(frames.iter().cycle().skip(1))
}

fn left_edge(picture: &Picture) -> usize {
    picture
        .0
        .iter()
        .position(|stripe| stripe.lit() != 0)
        .unwrap()
}

#[test]
fn travel_moves_by_exactly_one_and_comes_round() {
    for (motion, dx, dy) in [
        (Motion::Left, -1, 0),
        (Motion::Right, 1, 0),
        (Motion::Up, 0, -1),
        (Motion::Down, 0, 1),
    ] {
        let frames = pictures(motion, &noise(1), Area::WHOLE);
        assert_eq!(
            (frames[0], frames.len()),
            (noise(1), if dy == 0 { 64 } else { 8 })
        );
        for (before, after) in steps(&frames) {
            assert_eq!(
                *after,
                Picture::from_fn(|x, y| before.get((x - dx).rem_euclid(64), (y - dy).rem_euclid(8)))
            );
        }
    }
}

#[test]
fn a_selection_moves_over_the_rest() {
    let picture = |red: i32| {
        Picture::from_fn(|x, y| match x {
            _ if (x, y) == (red, 3) => Colour::RED,
            5 => Colour::BLUE,
            _ => Colour::OFF,
        })
    };
    let frames = pictures(Motion::Left, &picture(8), Area::between((6, -2), (99, 5)));
    assert_eq!(
        [frames[2], frames[3], frames[4], frames[9]],
        [6, 5, 4, 63].map(picture)
    );
}

#[test]
fn a_bounce_touches_both_edges_without_a_jump() {
    for start in [0, 20, 60] {
        let block = Picture::from_fn(|x, _| {
            if (start..start + 4).contains(&x) {
                Colour::RED
            } else {
                Colour::OFF
            }
        });
        let frames = pictures(Motion::Bounce, &block, Area::WHOLE);
        assert_eq!(
            (frames[0], frames.len(), frames.iter().map(left_edge).max()),
            (block, 120, Some(60))
        );
        assert!(
            steps(&frames).all(|(before, after)| left_edge(before).abs_diff(left_edge(after)) == 1)
        );
    }
    assert_eq!(pictures(Motion::Bounce, &noise(1), Area::WHOLE).len(), 16);
}

#[test]
fn blinking_colours_and_typing() {
    let word = |text, color| {
        let mut message = message(text);
        message.spans[0].style.color = color;
        typeset(&message, Board::Rgb2024)
    };
    let flashing = |colour: Colour| word("HEY", colour.with_flash(true));
    let frames = |motion| pictures(motion, &flashing(Colour::RED), Area::WHOLE);
    assert_eq!(
        frames(Motion::Blink),
        [flashing(Colour::RED), Picture::BLANK]
    );
    assert_eq!(frames(Motion::CycleColours), Colour::LIT.map(flashing));
    assert_eq!(
        frames(Motion::TypeOn),
        ["", "H", "HE", "HEY"].map(|text| word(text, Colour::RED.with_flash(true)))
    );
}

#[test]
fn the_speed_sets_the_time_and_a_dark_picture_is_refused() {
    let ms = |motion: Motion, speed| {
        motion
            .frames(&noise(1), Area::WHOLE, Speed::clamped(speed))
            .unwrap()[0]
            .ms
    };
    assert_eq!(
        [
            ms(Motion::Left, 40),
            ms(Motion::Left, 1),
            ms(Motion::Blink, 20)
        ],
        [25, 1000, 500]
    );
    assert!(Motion::all().all(|motion| {
        motion
            .frames(&Picture::BLANK, Area::WHOLE, Speed::USUAL)
            .is_err()
    }));
}
