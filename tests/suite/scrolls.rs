//! Scrolls that Signalbox drives, and changes that are mostly a move to the left.

use std::sync::Arc;

use signalbox::{
    bus::{Delivery, Presence, Wiring, port::SIMULATED},
    content::{
        Bitmap, Content, Picture, PixelScroll, Prior, Progress, Stripe,
        lights::{Lights, Mode},
        pixels::export,
    },
    engine::{Order, Playable},
    ids::DeviceId,
    project::Project,
    protocol::{
        Model,
        readerboard::{Board, Colour, Command, WIDTH},
    },
    sim::{START_UP, SimBoard},
};

use crate::common::{
    rig::{Rig, seconds},
    samples::*,
    scrolling::{self, Film, banner},
};

const END: Progress = Progress {
    passes: 1,
    column: 0,
};

fn playing(board: Board, scroll: &PixelScroll) -> (Rig, DeviceId) {
    let (project, _, sign) = on_usb(board);
    let mut rig = Rig::new(project);
    rig.run(2.0);
    rig.send(sign, Playable::Still(Content::Scroll(scroll.clone())));
    (rig, sign)
}

/// How many columns have entered, if the sign shows a part of `scroll`.
fn position(rig: &Rig, sign: DeviceId, scroll: &PixelScroll) -> Option<usize> {
    (1..scroll.columns.width())
        .find(|&column| scroll.window(Progress { passes: 0, column }) == rig.picture(sign))
}

#[test]
fn a_paced_colour_sign_moves_40_columns_a_second_in_even_steps_of_at_most_12_bytes() {
    let (ours, own) = (
        scrolling::by_signalbox(Board::Rgb2024, 40),
        scrolling::by_firmware(Board::Rgb2024),
    );
    let (plain_bytes, plain_speed) = scrolling::without_shifts(Board::Rgb2024);
    let figures = (
        ours.columns_a_second(),
        ours.bytes_a_column(),
        ours.spread(),
    );
    assert!(
        (ours.columns_a_second() - 40.0).abs() < 0.05 && ours.bytes_a_column() <= 12.0,
        "{figures:?}"
    );
    assert!(
        ours.spread().0 >= 22 && ours.spread().1 <= 28,
        "{figures:?}"
    );
    assert_eq!((ours.tears, ours.bytes_lost), (0, 0));
    assert!(own.columns_a_second() < 10.0 && plain_speed < 2.0 && plain_bytes > 400.0);
}

#[test]
fn a_scroll_that_is_too_fast_slows_to_the_stated_speed_and_skips_nothing() {
    for &board in Board::SIGNS {
        let (project, bus, sign) = on_usb(board);
        let stated = f64::from(
            project
                .plan(project.bus(bus).unwrap())
                .fastest_scroll(sign)
                .unwrap()
                .get(),
        );
        let film = scrolling::by_signalbox(board, 60);
        assert!(
            (film.columns_a_second() - stated).abs() < 1.5,
            "{board:?}: {} of {stated}",
            film.columns_a_second()
        );
        assert!(
            film.tears == 0 && film.bytes_a_column() < 12.5 && stated >= 40.0,
            "{board:?}"
        );
    }
}

#[test]
fn a_single_pass_is_counted_and_ends_on_its_last_columns() {
    for (&board, width) in Board::SIGNS
        .iter()
        .flat_map(|board| [0, 10, 150].map(|width| (board, width)))
    {
        let scroll = banner(width, 30, false);
        let (mut rig, sign) = playing(board, &scroll);
        let start = rig.now;
        assert!(rig.until(20.0, |rig| rig.state(sign).passes == 1));
        assert!(
            (rig.now - start).abs_diff(scroll.pass_time()) < seconds(0.1),
            "{:?}",
            rig.now - start
        );
        assert_eq!(
            (rig.settle(sign), rig.picture(sign)),
            (NOT_READ_BACK, scroll.window(END).on(board))
        );
        rig.send(sign, still(noise(1)));
        rig.settle(sign);
        assert_eq!(rig.state(sign).passes, 0);
    }
}

#[test]
fn a_loop_counts_its_passes_and_is_never_called_confirmed() {
    let (mut rig, sign) = playing(Board::Rgb2024, &banner(40, 20, true));
    rig.run(9.0);
    assert!(matches!(rig.state(sign).content, Delivery::Sent(_)));
    assert_eq!(rig.state(sign).passes, 4);
}

#[test]
fn a_replacement_keeps_the_position_and_ends_as_its_own_preview() {
    let old = banner(200, 20, false);
    let mut columns = Bitmap::clone(&old.columns);
    for x in [100, 140, 190] {
        columns.0[x] = Stripe::of(0xFF, Colour::WHITE);
    }
    let new = PixelScroll {
        columns: Arc::new(columns),
        ..old.clone()
    };
    let (mut rig, sign) = playing(Board::Rgb2024, &old);
    rig.run(7.5);
    rig.send(sign, Playable::Stroke(Content::Scroll(new.clone())));
    let film = Film::of(&mut rig, sign, 2.3);
    assert!(
        film.tears == 0 && film.spread().0 >= 48 && film.spread().1 <= 52,
        "{film:?}"
    );
    assert!(rig.until(1.0, |rig| rig.state(sign).passes == 1));
    assert_eq!(
        (rig.settle(sign), rig.picture(sign)),
        (NOT_READ_BACK, new.window(END))
    );
}

#[test]
fn it_goes_on_from_where_it_was_after_an_unplug_and_after_a_restart() {
    let scroll = banner(2000, 40, true);
    let (mut rig, sign) = playing(Board::Rgb2024, &scroll);
    rig.run(5.0);
    let before = position(&rig, sign, &scroll).unwrap();
    rig.wire_of(sign).unplugged = true;
    rig.run(10.0);
    rig.unit(sign, |unit| unit.limits.start_up = START_UP);
    rig.wire_of(sign).unplugged = false;
    rig.run(5.0);
    assert!(rig.until(30.0, |rig| rig.picture(sign) != Picture::BLANK));
    assert!((before..before + 4).contains(&position(&rig, sign, &scroll).unwrap()));

    rig.run(5.0);
    rig.unit(sign, |unit| unit.restart(rig.now));
    assert!(rig.until(6.0, |rig| matches!(
        rig.state(sign).presence,
        Presence::Starting { .. }
    )));
    // The steps held it in its boot loader for nine seconds more.
    rig.run(34.0);
    // It woke to the middle of a step.
    rig.forgive();
    let film = Film::of(&mut rig, sign, 2.0);
    assert!(film.tears == 0 && film.gaps.len() > 75 && position(&rig, sign, &scroll).is_some());
}

fn on_bus(units: &[(Model, u8)]) -> (Rig, Vec<DeviceId>) {
    let mut project = Project::default();
    let bus = project.add_bus("Bus", SIMULATED, Wiring::Rs485);
    let ids = units
        .iter()
        .map(|&(model, address)| project.add_device("Unit", bus, model, Some(address)).id)
        .collect();
    let mut rig = Rig::new(project);
    rig.run(5.0);
    (rig, ids)
}

const SIGN: Model = Model::Board(Board::Rgb2024);

#[test]
fn on_a_bus_questions_wait_unless_they_fit_between_two_steps() {
    let (mut rig, ids) = on_bus(&[(SIGN, 1), (Model::Board(Board::Busylight2024), 2)]);
    // At 40 columns a second, each of the two units is asked twice in this time.
    for (speed, questions) in [(10, 0), (40, 4)] {
        rig.send(
            ids[0],
            Playable::Still(Content::Scroll(banner(500, speed, true))),
        );
        rig.run(7.0);
        let film = Film::of(&mut rig, ids[0], 40.0);
        let late = film
            .gaps
            .iter()
            .map(|gap| gap.saturating_sub(seconds(1.002 / f64::from(speed))));
        let lost: std::time::Duration = late.filter(|late| late.as_millis() > 1).sum();
        assert!(
            lost <= seconds(0.05) * questions && film.tears == 0,
            "{lost:?} lost at {speed}"
        );
    }
}

#[test]
fn a_scale_and_another_sign_slow_it_only_by_their_own_turns() {
    let (mut rig, ids) = on_bus(&[(SIGN, 1), (SIGN, 2), (Model::Scale, 65)]);
    rig.send(
        ids[0],
        Playable::Still(Content::Scroll(banner(500, 40, true))),
    );
    rig.run(3.0);
    let film = Film::of(&mut rig, ids[0], 10.0);
    assert!(
        film.tears == 0 && film.columns_a_second() > 28.0 && film.spread().1 < 100,
        "{:?}",
        film.spread()
    );
    rig.send(ids[1], still(noise(1)));
    rig.order(Order::Send(
        ids[0].into(),
        Playable::Lights(Lights::new(Mode::Steady, "G", "").unwrap()),
    ));
    let film = Film::of(&mut rig, ids[0], 3.0);
    assert!(
        film.tears == 0 && film.spread().1 < 250,
        "{:?}",
        film.spread()
    );
    assert_eq!(
        (rig.picture(ids[1]), rig.lit(ids[0])),
        (noise(1), "G".into())
    );
    assert!(rig.live().good_reading(ids[2], rig.now).is_some());
    assert_eq!(
        rig.settle(ids[1]),
        Delivery::Sent("A read-back would have stopped another sign's scroll.")
    );
}

#[test]
fn a_group_shares_each_step() {
    let (mut rig, ids) = on_bus(&[(SIGN, 1), (SIGN, 2)]);
    let to = signalbox::bus::Recipients {
        devices: ids.clone(),
        everyone: false,
    };
    rig.order(Order::Send(
        to,
        Playable::Still(Content::Scroll(banner(500, 30, true))),
    ));
    rig.run(3.0);
    let film = Film::of(&mut rig, ids[1], 5.0);
    assert!(film.columns_a_second() > 29.9 && film.bytes_a_column() < 14.5);
    assert_eq!(rig.picture(ids[0]), rig.picture(ids[1]));
}

#[test]
fn a_change_that_is_mostly_a_move_is_sent_as_one() {
    let wide = banner(100, 20, false).columns;
    for (board, most_bytes) in [
        (Board::Rgb2024, 11),
        (Board::Mono2024, 12),
        (Board::Sign2023, 11),
    ] {
        let (project, bus, sign) = on_usb(board);
        let plan = project.plan(project.bus(bus).unwrap());
        let commands = |new: Picture| {
            plan.commands(
                sign,
                &rendered(&Content::picture(new), board),
                &Prior::Picture(Arc::new(wide.window(0).on(board))),
            )
            .unwrap()
        };
        for by in 1..=3 {
            assert!(
                plan.cost(sign, &commands(wide.window(by))).unwrap().bytes
                    <= most_bytes * by as usize
            );
        }
        let mut mended = wide.window(1);
        mended.0[20] = Stripe::default();
        assert!(plan.cost(sign, &commands(mended)).unwrap().bytes <= most_bytes + 12);
        // Half of it stands still, and would jump.
        let half = Picture(std::array::from_fn(|x| {
            wide.0[x + usize::from(x >= WIDTH / 2)]
        }));
        assert!(
            commands(half)
                .iter()
                .all(|command| matches!(command, Command::Image(_)))
        );
    }
}

#[test]
fn an_animation_that_moves_left_is_never_held_up_by_a_whole_picture() {
    let (project, _, sign) = on_usb(Board::Rgb2024);
    let (mut rig, wide) = (Rig::new(project), banner(400, 20, false).columns);
    rig.send(sign, still(wide.window(0)));
    rig.settle(sign);
    rig.sent();
    for left in 1..300 {
        rig.send(sign, Playable::Stroke(Content::picture(wide.window(left))));
        rig.run(0.05);
    }
    assert!(rig.sent().iter().all(|frame| frame.starts_with(b"HK")));
    assert_eq!(
        (rig.settle(sign), rig.picture(sign)),
        (NOT_READ_BACK, wide.window(299))
    );
}

#[test]
fn the_export_and_the_preview_end_as_the_scroll_does() {
    let scroll = banner(90, 25, false);
    for &board in Board::SIGNS {
        let (mut sign, bytes) = (
            SimBoard::new(board),
            export::scroll(&scroll, board, None).unwrap(),
        );
        sign.exchange(&bytes, seconds(0.0));
        let preview = rendered(&Content::Scroll(scroll.clone()), board)
            .preview(noise(3))
            .unwrap();
        assert_eq!(
            [sign.picture(seconds(60.0)), preview.settled()],
            [scroll.window(END).on(board); 2]
        );
        assert_eq!(
            preview.picture_at(seconds(1.01)),
            scroll
                .window(Progress {
                    passes: 0,
                    column: 26
                })
                .on(board)
        );
        assert!(bytes.len() <= 2 + 12 * 90);
    }
}
