//! Pictures turned into loops.

use signalbox::{
    content::{
        Picture, Speed,
        pixels::{
            draw::Area,
            motion::{Motion, MovingPart},
        },
    },
    protocol::readerboard::{Board, Colour},
};

use crate::common::samples::*;

fn pictures(motion: Motion, picture: &Picture, part: impl Into<MovingPart>) -> Vec<Picture> {
    motion
        .frames(picture, part, Speed::USUAL)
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
fn a_selection_that_is_given_the_whole_sign_moves_over_the_rest() {
    let picture = |red: i32| {
        Picture::from_fn(|x, y| match x {
            _ if (x, y) == (red, 3) => Colour::RED,
            5 => Colour::BLUE,
            _ => Colour::OFF,
        })
    };
    let part = MovingPart {
        area: Area::between((6, -2), (99, 5)),
        room: Area::WHOLE,
    };
    let frames = pictures(Motion::Left, &picture(8), part);
    assert_eq!(
        [frames[2], frames[3], frames[4], frames[9]],
        [6, 5, 4, 63].map(picture)
    );
}

#[test]
fn a_selection_comes_round_within_itself() {
    let area = Area::between((10, 2), (19, 5));
    let before = noise(1);
    let left = pictures(Motion::Left, &before, area);
    let down = pictures(Motion::Down, &before, area);
    assert_eq!([left.len(), down.len()], [10, 4]);
    assert!((2..=5).all(|y| left[1].get(19, y) == before.get(10, y)));
    assert!((10..=19).all(|x| down[1].get(x, 2) == before.get(x, 5)));
}

#[test]
fn no_motion_changes_anything_outside_the_selection() {
    let before = Picture::from_fn(|x, y| Colour::LIT[(x + y) as usize % 7]);
    let one_pixel = Area::between((5, 5), (5, 5));
    let over_the_edge = Area::between((58, -3), (70, 4));
    for area in [Area::between((10, 2), (19, 5)), one_pixel, over_the_edge] {
        for motion in Motion::all() {
            let frames = pictures(motion, &before, area);
            assert!(!frames.is_empty(), "{motion:?} in {area:?}");
            for (x, y) in Picture::points().filter(|&point| !area.contains(point)) {
                let is_kept = frames.iter().all(|it| it.get(x, y) == before.get(x, y));
                assert!(is_kept, "{motion:?} in {area:?}");
            }
        }
    }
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
