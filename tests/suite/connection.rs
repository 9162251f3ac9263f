//! One unit on its own cable: pacing, start-up, unplugging and noise.

use std::{sync::Arc, time::Duration};

use signalbox::{
    bus::{Answer, Delivery, Job, Link, Presence, Request},
    content::{
        Content, Picture, Placing,
        fonts::font::Fonts,
        lights::{Lights, Mode},
    },
    engine::{Order, Playable},
    protocol::{
        LineSettings, Model,
        readerboard::{BaudRate, Board, Column, Transition},
    },
    sim::START_UP,
};

use crate::common::{
    rig::{Rig, seconds},
    samples::*,
};

#[test]
fn a_picture_reaches_each_model_and_is_confirmed() {
    for &board in Board::SIGNS {
        let (project, _, sign) = on_usb(board);
        let mut rig = Rig::new(project);
        rig.send(sign, still(noise(1)));
        assert_eq!(rig.settle(sign), Delivery::Confirmed);
        assert_eq!(rig.picture(sign), noise(1).on(board));
    }
}

#[test]
fn a_full_colour_picture_survives_a_64_byte_buffer_only_when_paced() {
    let arrives = |paced| {
        let (mut project, bus, sign) = on_usb(Board::Rgb2024);
        project.device_mut(sign).unwrap().paced = paced;
        let mut rig = Rig::new(project);
        rig.damage.excused.insert(bus);
        rig.unit(sign, |unit| unit.limits.small_buffer = true);
        // Only a lit matrix slows the sign's reading.
        rig.unit(sign, |unit| unit.screen.replace(noise(1)));
        rig.send(sign, still(noise(2)));
        let delivery = rig.settle(sign);
        (
            rig.picture(sign) == noise(2),
            rig.unit(sign, |unit| unit.bytes_lost) == 0,
            delivery == Delivery::Confirmed,
        )
    };
    assert_eq!(arrives(true), (true, true, true));
    let (shown, whole, confirmed) = arrives(false);
    assert_eq!((whole, confirmed), (false, shown));
}

#[test]
fn a_starting_sign_is_waited_for_visibly() {
    let (project, _, sign) = on_usb(Board::Rgb2024);
    let mut rig = Rig::new(project);
    rig.unit(sign, |unit| {
        (unit.limits.start_up, unit.limits.small_buffer) = (START_UP, true)
    });
    rig.send(sign, still(noise(3)));
    rig.run(20.0);
    assert!(matches!(
        rig.state(sign).presence,
        Presence::Starting { .. }
    ));
    assert_eq!(rig.state(sign).content, Delivery::Waiting);
    assert!(
        rig.until(6.0, |rig| rig.picture(sign) == noise(3)),
        "within 5 s of being ready"
    );
    assert_eq!(
        (rig.settle(sign), rig.unit(sign, |unit| unit.errors)),
        (Delivery::Confirmed, 0)
    );
}

#[test]
fn after_an_unplug_it_backs_off_reconnects_and_restores() {
    let (project, bus, sign) = on_usb(Board::Mono2024);
    let mut rig = Rig::new(project);
    rig.send(sign, still(noise(4)));
    rig.order(Order::Send(
        sign.into(),
        Playable::Lights(Lights::new(Mode::Steady, "G", "").unwrap()),
    ));
    rig.settle(sign);
    rig.wire(bus).unplugged = true;
    assert!(rig.until(1.0, |rig| matches!(rig.live().link(bus), Link::Retrying(_))));
    rig.run(5.0);
    let wakes = rig.wakes;
    rig.run(60.0);
    assert_eq!(
        rig.wakes, wakes,
        "waiting for the cable must not keep the window busy"
    );
    rig.unit(sign, |unit| unit.restart(rig.now));
    rig.wire(bus).unplugged = false;
    assert!(
        rig.until(5.0, |rig| rig.picture(sign) == noise(4).on(Board::Mono2024)
            && rig.lit(sign) == "G")
    );
}

#[test]
fn no_answer_and_an_unreadable_answer_are_told_apart() {
    let trouble = |spoil: &dyn Fn(&Rig)| {
        let (project, _, light) = on_usb(Board::Busylight2024);
        let mut rig = Rig::new(project);
        spoil(&rig);
        assert!(rig.until(40.0, |rig| matches!(
            rig.state(light).presence,
            Presence::Trouble(_)
        )));
        let Presence::Trouble(problem) = rig.state(light).presence else {
            unreachable!()
        };
        assert!(problem.advice.contains("9600 baud"));
        problem.what
    };
    let wire = |rig: &Rig, change: &dyn Fn(&mut signalbox::sim::Wire)| {
        change(&mut rig.wire(rig.project.buses[0].id))
    };
    assert!(trouble(&|rig| wire(rig, &|wire| wire.units.clear())).contains("does not answer"));
    assert!(
        trouble(&|rig| wire(rig, &|wire| (_, wire.faults.echo) =
            (wire.units.pop(), true)))
        .contains("cannot be read")
    );
}

#[test]
fn noise_is_found_by_reading_back_and_mended() {
    let (project, bus, sign) = on_usb(Board::Rgb2024);
    let mut rig = Rig::new(project);
    rig.run(2.0);
    rig.wire(bus).faults.noise = 0.05;
    rig.send(sign, still(noise(5)));
    rig.run(0.7);
    assert_ne!(rig.picture(sign), noise(5));
    rig.wire(bus).faults.noise = 0.0;
    assert_eq!(
        (rig.settle(sign), rig.picture(sign)),
        (Delivery::Confirmed, noise(5))
    );
    rig.run(5.0);
    assert_eq!(rig.lit(sign), "", "the error signal is cleared too");
}

#[test]
fn a_send_that_failed_in_long_noise_is_made_good_afterwards() {
    let (project, bus, sign) = on_usb(Board::Sign2023);
    let mut rig = Rig::new(project);
    rig.run(2.0);
    for seed in 0..20 {
        let (text, lights) = (
            message(&format!("Gate {seed}")),
            if seed % 2 == 0 { "GR" } else { "BY" },
        );
        let content = if seed < 10 {
            Content::picture(noise(seed))
        } else {
            Content::Message(text)
        };
        let expected = rendered(&content, Board::Sign2023)
            .preview(Picture::BLANK)
            .unwrap()
            .settled();
        rig.wire(bus).faults.noise = 0.03;
        rig.send(sign, Playable::Still(content));
        rig.order(Order::Send(
            sign.into(),
            Playable::Lights(Lights::new(Mode::Flash, lights, "").unwrap()),
        ));
        rig.run(30.0);
        rig.wire(bus).faults.noise = 0.0;
        // Two lost questions in a row are followed by the ten silent seconds that a boot loader needs.
        rig.run(15.0);
        assert_eq!(
            (
                rig.picture(sign),
                rig.unit(sign, |unit| unit.lights(rig.now).flash.steps)
            ),
            (expected, lights.into())
        );
    }
}

#[test]
fn text_in_glyphs_that_are_not_known_is_confirmed_by_its_outline() {
    let (project, _, sign) = on_usb(Board::Mono2024);
    let (mut rig, mut own) = (Rig::new(project), Fonts::clone(&Fonts::built_in()));
    own.glyphs[0].get_mut(&b'H').unwrap().columns.fill(0x55);
    rig.unit(sign, |unit| unit.screen.set_fonts(Arc::new(own)));
    rig.send(sign, Playable::Still(Content::Message(message("Hi"))));
    assert_eq!(rig.settle(sign), Delivery::Confirmed);
    assert_eq!(
        rig.state(sign).screen.unwrap().settled().0[0].lit(),
        0x55,
        "the live view has the sign's own pixels"
    );
    let letters: String = rig
        .sent()
        .iter()
        .map(|frame| char::from(frame[0]))
        .filter(|it| "CT".contains(*it))
        .collect();
    assert_eq!(letters, "CT");
}

#[test]
fn the_units_own_word_on_its_model_wins() {
    let (mut project, bus, sign) = on_usb(Board::Rgb2024);
    project.device_mut(sign).unwrap().model = Model::Board(Board::Sign2023);
    let mut rig = Rig::new(project);
    rig.wire(bus).units[0].device =
        signalbox::sim::device(Model::Board(Board::Rgb2024), None, LineSettings::default());
    rig.unit(sign, |unit| unit.limits.small_buffer = true);
    rig.send(sign, still(noise(6)));
    assert_eq!(
        (rig.settle(sign), rig.picture(sign)),
        (Delivery::Confirmed, noise(6))
    );
}

#[test]
fn merge_start_column_and_transition_do_what_they_say() {
    let (project, bus, sign) = on_usb(Board::Rgb2024);
    let mut rig = Rig::new(project);
    rig.send(sign, still(noise(7)));
    rig.settle(sign);
    let placing = Placing {
        column: Column::clamped(60),
        merge: false,
        transition: Transition::WipeUp,
    };
    rig.send(
        sign,
        Playable::Still(Content::Picture(Arc::new(noise(8)), placing)),
    );
    let expected = Picture::from_fn(|x, y| {
        if x < 60 {
            noise(7).get(x, y)
        } else {
            noise(8).get(x - 60, y)
        }
    });
    assert_eq!(
        (rig.settle(sign), rig.picture(sign)),
        (Delivery::Confirmed, expected)
    );
    rig.send(
        sign,
        Playable::Still(Content::Picture(
            Arc::new(Picture::BLANK),
            Placing {
                merge: true,
                ..Placing::default()
            },
        )),
    );
    rig.settle(sign);
    assert_eq!(
        rig.job(bus, Job::ReadPicture(sign)),
        Ok(Answer::Picture(Arc::new(expected)))
    );
}

#[test]
fn an_idle_connection_wakes_nobody() {
    let mut rig = Rig::new(signalbox::project::demo::project());
    rig.run(10.0);
    let wakes = rig.wakes;
    rig.run(120.0);
    assert_eq!(rig.wakes, wakes);
}

#[test]
fn the_line_is_kept_busy_while_work_is_queued() {
    for (board, bytes_per_second) in [(Board::Sign2023, 960.0), (Board::Rgb2024, 750.0)] {
        assert!(
            crate::common::busy_share(board, bytes_per_second) >= 0.95,
            "{board:?}"
        );
    }
}

#[test]
fn reading_fonts_can_be_cancelled_and_puts_the_picture_back() {
    let (project, bus, sign) = on_usb(Board::Sign2023);
    let mut rig = Rig::new(project);
    rig.send(sign, still(noise(9)));
    rig.settle(sign);
    rig.order(Order::Ask(bus, Request::Job(Job::ReadFonts(sign))));
    assert!(rig.until(30.0, |rig| rig.state(sign).font_pages > Some(3)));
    rig.order(Order::Ask(bus, Request::Cancel));
    rig.run(3.0);
    assert_eq!(
        (rig.state(sign).font_pages, rig.picture(sign)),
        (None, noise(9).on(Board::Sign2023))
    );

    let Ok(Answer::Fonts(fonts)) = rig.job(bus, Job::ReadFonts(sign)) else {
        panic!("not read")
    };
    let text = Content::Message(message("Quiz 7%"));
    assert_eq!(
        rendered_in(&fonts, &text, Board::Sign2023)
            .preview(Picture::BLANK)
            .unwrap()
            .settled(),
        typeset(&message("Quiz 7%"), Board::Sign2023)
    );
    rig.run(3.0);
    assert_eq!(rig.picture(sign), noise(9).on(Board::Sign2023));
}

#[test]
fn find_opens_the_port_once_and_tries_every_speed() {
    use signalbox::bus::{Clock, find::probe, port::Transport};
    for (board, baud) in BOARDS.into_iter().zip([19_200, 2400, 115_200, 300, 57_600]) {
        let (wire, clock, mut tried) = (
            wire(&[(Model::Board(board), None)]),
            Clock::new_virtual(),
            Vec::new(),
        );
        let set_up = |unit: &mut signalbox::sim::SimBoard| {
            (unit.settings.usb_baud, unit.limits.start_up) =
                (BaudRate::new(baud).unwrap(), START_UP);
        };
        set_up(wire.lock().board(0).unwrap());
        let found = probe(
            Transport::Simulated(wire.clone()),
            clock.clone(),
            Arc::default(),
            |rate| tried.push(rate.get()),
        );
        let found = found.unwrap_or_else(|problem| panic!("{board:?} at {baud}: {problem}"));
        assert_eq!(
            (found.identity.board, found.line),
            (board, LineSettings::at(baud))
        );
        assert!(
            !tried.contains(&1200),
            "1200 baud would start a boot loader"
        );
        assert_eq!(
            wire.lock()
                .board(0)
                .unwrap()
                .lights(clock.now() + seconds(1.0))
                .lit
                .replace('_', ""),
            ""
        );
    }
    let clock = Clock::new_virtual();
    assert!(
        probe(
            Transport::Simulated(wire(&[])),
            clock.clone(),
            Arc::default(),
            drop
        )
        .is_err()
    );
    assert!(clock.now() >= Duration::from_secs(30));
}

#[test]
fn a_reconnection_ends_the_wait_between_tries() {
    let (mut project, bus, sign) = on_usb(Board::Rgb2024);
    project.device_mut(sign).unwrap().paced = false;
    let mut rig = Rig::new(project);
    rig.unit(sign, |unit| unit.limits.small_buffer = true);
    rig.send(sign, still(noise(2)));
    rig.run(1200.0);
    rig.wire(bus).unplugged = true;
    rig.run(5.0);
    rig.unit(sign, |unit| unit.limits.small_buffer = false);
    rig.wire(bus).unplugged = false;
    assert!(rig.until(8.0, |rig| rig.picture(sign) == noise(2)));
}

#[test]
fn a_picture_that_is_cut_off_is_sent_again_under_the_merge_that_followed_it() {
    let (project, bus, sign) = on_usb(Board::Rgb2024);
    let mut rig = Rig::new(project);
    rig.send(sign, still(noise(1)));
    rig.settle(sign);
    rig.wire(bus).unplugged = true;
    rig.send(sign, still(noise(2)));
    rig.send(
        sign,
        Playable::Still(Content::Picture(
            Picture::BLANK.into(),
            Placing {
                merge: true,
                ..Placing::default()
            },
        )),
    );
    rig.run(3.0);
    rig.wire(bus).unplugged = false;
    rig.run(10.0);
    assert_eq!(rig.picture(sign), noise(2));
}

#[test]
fn a_project_cannot_open_a_busylight_at_its_boot_loaders_speed() {
    let (mut project, bus, _) = on_usb(Board::Busylight2023);
    project.buses[0].line = BaudRate::BOOT_LOADER.line();
    let mut rig = Rig::new(project);
    rig.run(5.0);
    assert!(
        matches!(rig.live().link(bus), Link::Retrying(problem) if problem.what.contains("boot loader"))
    );
    assert_eq!(rig.wire(bus).bytes_written, 0);
}
