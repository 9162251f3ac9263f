//! Shows, live fields and interruptions.

use signalbox::{
    bus::{Wiring, port::SIMULATED},
    content::{
        Content, Frame, Picture, Placing,
        text::message::{Field, Message, Part, Scroll},
    },
    engine::{ClaimOptions, Order, Playable, Rank, Slot},
    ids::{DeviceId, GroupId, ShowId},
    project::{Group, ItemContent, Outlet, Project, Schedule, Step, StepContent, Target},
    protocol::{
        Model,
        readerboard::{Board, Colour, Transition},
    },
};

use crate::common::{
    rig::{Rig, seconds},
    samples::*,
};

const BOARD: Board = Board::Sign2023;

fn mono(seed: u64) -> Picture {
    noise(seed).on(BOARD)
}

fn picture(seed: u64) -> ItemContent {
    ItemContent::Frames(vec![Frame::new(noise(seed))])
}

pub fn add_show(
    project: &mut Project,
    sign: DeviceId,
    steps: Vec<(ItemContent, u32, Transition)>,
) -> ShowId {
    let steps = steps
        .into_iter()
        .map(|(body, ms, how)| {
            Step::new(StepContent::Item(project.add_item("Item", body)), ms, how)
        })
        .collect();
    let show = project.add_show("Show", Some(Target::Device(sign)));
    show.steps = steps;
    show.id
}

fn playing(steps: Vec<(ItemContent, u32, Transition)>) -> (Rig, DeviceId, ShowId) {
    let (mut project, _, sign) = on_usb(BOARD);
    let show = add_show(&mut project, sign, steps);
    let mut rig = Rig::new(project);
    rig.run(1.0);
    rig.order(Order::Play(show));
    (rig, sign, show)
}

fn three() -> (Rig, DeviceId, ShowId) {
    playing(
        (0..3)
            .map(|seed| (picture(seed), 5000, Transition::None))
            .collect(),
    )
}

fn fire(sign: DeviceId, stay: Option<std::time::Duration>) -> Order {
    Order::Hold(
        sign.into(),
        Playable::Still(Content::Message(message("FIRE"))),
        ClaimOptions::new(Rank::Alert, stay),
    )
}

/// Seconds until the show is at `step`.
fn time_to(rig: &mut Rig, show: ShowId, step: usize) -> f64 {
    let start = rig.now;
    assert!(rig.until(
        100.0,
        |rig| rig.live().show(show).and_then(|playing| playing.step) == Some(step)
    ));
    (rig.now - start).as_secs_f64()
}

#[test]
fn a_step_waits_for_its_transition_or_scroll_and_the_show_loops() {
    let scroll = ItemContent::Message(Message {
        scroll: Some(Scroll::LOOP),
        ..message("1234567")
    });
    let (mut rig, sign, show) = playing(vec![
        (picture(0), 2000, Transition::WipeLeft),
        (scroll, 1000, Transition::None),
        (picture(1), 1000, Transition::None),
    ]);
    assert!(
        (8.4..8.8).contains(&time_to(&mut rig, show, 1)),
        "6.4 s of wipe, then 2 s"
    );
    assert!(
        (6.0..6.4).contains(&time_to(&mut rig, show, 2)),
        "one pass of 60 columns"
    );
    rig.run(0.6);
    assert_eq!(rig.picture(sign), mono(1));
    assert!(time_to(&mut rig, show, 0) < 1.0);
}

#[test]
fn pause_skip_and_the_end_of_a_show_that_does_not_loop() {
    let (mut rig, sign, show) = three();
    rig.run(2.0);
    rig.order(Order::Pause(show, true));
    rig.run(60.0);
    assert_eq!(rig.picture(sign), mono(0));
    rig.order(Order::Pause(show, false));
    assert!(
        (2.9..3.4).contains(&time_to(&mut rig, show, 1)),
        "the rest of its five seconds"
    );
    rig.order(Order::Skip(show));
    rig.edit(|project| project.shows[0].looping = false);
    rig.run(7.0);
    assert_eq!((rig.picture(sign), rig.live().show(show)), (mono(2), None));
}

#[test]
fn an_animation_keeps_its_timing() {
    let body = animation(10, 300);
    let ItemContent::Frames(frames) = body.clone() else {
        unreachable!()
    };
    let (mut rig, sign, _) = playing(vec![(body, 60_000, Transition::None)]);
    rig.run(0.25);
    for frame in frames.iter().cycle().take(25) {
        assert_eq!(
            rig.picture(sign),
            frame.picture.on(BOARD),
            "at {:?}",
            rig.now
        );
        rig.run(0.3);
    }
}

#[test]
fn steps_keep_to_their_days_and_hours() {
    let (mut rig, sign, show) = playing(vec![(picture(0), 600_000, Transition::None)]);
    let hours = Schedule {
        from: "8:02".parse().unwrap(),
        until: "8:04".parse().unwrap(),
        ..Schedule::OFFICE_HOURS
    };
    rig.edit(|project| project.shows[0].steps[0].schedule = Some(hours));
    rig.order(Order::Play(show));
    let mut at = |minutes: f64| {
        rig.run(minutes * 60.0 - rig.now.as_secs_f64());
        rig.picture(sign)
    };
    assert_eq!(
        [at(1.9), at(2.1), at(3.9), at(4.1)],
        [Picture::BLANK, mono(0), mono(0), Picture::BLANK]
    );
}

#[test]
fn a_clock_ticks_without_ever_going_blank() {
    let mut clock = message("");
    clock.spans[0].part = Part::Field(Field::TimeWithSeconds);
    let (mut rig, sign, _) = playing(vec![(
        ItemContent::Message(clock),
        3_600_000,
        Transition::None,
    )]);
    rig.run(0.6);
    rig.sent();
    for _ in 0..70 {
        assert_eq!(
            rig.picture(sign),
            typeset(
                &message(&rig.local().strftime("%H:%M:%S").to_string()),
                BOARD
            )
        );
        rig.run(1.0);
    }
    assert!(!rig.sent().contains(&b"C\x04".to_vec()));
}

#[test]
fn an_interruption_ends_by_time_or_by_hand_and_all_resumes() {
    let (mut rig, sign, show) = three();
    rig.run(6.0);
    rig.order(fire(sign, Some(seconds(30.0))));
    rig.run(29.0);
    assert_eq!(rig.picture(sign), typeset(&message("FIRE"), BOARD));
    rig.run(2.5);
    assert_eq!(rig.picture(sign), mono(1));

    rig.send(sign, Playable::Still(Content::Message(message("Hello"))));
    assert_eq!(
        rig.live().show(show),
        None,
        "a send takes the sign from its show"
    );
    rig.order(fire(sign, None));
    rig.run(600.0);
    rig.order(Order::Release(
        vec![(sign, Outlet::Display)],
        Slot::of(Rank::Alert),
    ));
    rig.run(1.0);
    assert_eq!(rig.picture(sign), typeset(&message("Hello"), BOARD));
}

#[test]
fn a_show_resumes_after_a_reconnect_and_after_a_disconnect() {
    let (mut rig, sign, show) = three();
    let bus = rig.project.buses[0].id;
    rig.wire(bus).unplugged = true;
    rig.run(60.0);
    rig.unit(sign, |unit| unit.restart(rig.now));
    rig.wire(bus).unplugged = false;
    assert!(rig.until(5.0, |rig| rig.picture(sign) != Picture::BLANK));
    time_to(&mut rig, show, 2);
    rig.order(Order::Disconnect(bus));
    rig.run(60.0);
    rig.order(Order::Connect(bus));
    assert!(rig.until(15.0, |rig| rig.picture(sign) == mono(1)));
}

#[test]
fn signs_run_different_shows_at_once_with_light_presets() {
    let mut project = Project::default();
    let bus = project.add_bus("Bus", SIMULATED, Wiring::Rs485);
    let signs = [1, 2].map(|address| {
        project
            .add_device("Sign", bus, Model::Board(BOARD), Some(address))
            .id
    });
    let shows = [0, 1].map(|at| {
        add_show(
            &mut project,
            signs[at],
            vec![
                (picture(at as u64), 1000, Transition::None),
                (picture(9), 9000, Transition::None),
            ],
        )
    });
    let busy = Step::new(
        StepContent::Preset(project.presets[1].id),
        0,
        Transition::None,
    );
    project.shows[1].steps.insert(0, busy);
    let mut rig = Rig::new(project);
    shows
        .into_iter()
        .for_each(|show| rig.order(Order::Play(show)));
    rig.run(0.8);
    assert_eq!(
        signs.map(|sign| (rig.picture(sign), rig.lit(sign))),
        [(mono(0), "".into()), (mono(1), "Y".into())]
    );
}

#[test]
fn a_merge_during_an_interruption_waits_and_lands_on_the_old_picture() {
    let (project, _, sign) = on_usb(BOARD);
    let mut rig = Rig::new(project);
    rig.send(sign, Playable::Still(Content::picture(noise(0))));
    rig.run(2.0);
    rig.order(fire(sign, Some(seconds(10.0))));
    rig.send(
        sign,
        Playable::Still(Content::Picture(
            noise(1).into(),
            Placing {
                merge: true,
                ..Placing::default()
            },
        )),
    );
    rig.run(5.0);
    assert_eq!(rig.picture(sign), typeset(&message("FIRE"), BOARD));
    rig.run(10.0);
    let lit = |seed, x, y| mono(seed).get(x, y) != Colour::OFF;
    let both = Picture::from_fn(|x, y| {
        if lit(0, x, y) {
            mono(0).get(x, y)
        } else {
            mono(1).get(x, y)
        }
    });
    assert_eq!(rig.picture(sign), both);
}

#[test]
fn a_playing_show_follows_its_group() {
    let mut project = Project::default();
    let bus = project.add_bus("Bus", SIMULATED, Wiring::Rs485);
    let signs = [1, 2, 3].map(|address| {
        project
            .add_device("Sign", bus, Model::Board(BOARD), Some(address))
            .id
    });
    let show = add_show(
        &mut project,
        signs[0],
        (0..2)
            .map(|seed| (picture(seed), 9000, Transition::None))
            .collect(),
    );
    let id = GroupId(project.new_id());
    project.groups.push(Group {
        id,
        name: "Doors".into(),
        devices: signs[..2].into(),
    });
    project.shows[0].target = Some(Target::Group(id));
    let mut rig = Rig::new(project);
    rig.order(Order::Play(show));
    rig.run(3.0);
    rig.edit(|project| project.groups[0].devices = signs[1..].into());
    rig.run(3.0);
    assert_eq!(
        signs.map(|sign| rig.picture(sign)),
        [mono(0), mono(0), mono(0)]
    );
    rig.run(9.0);
    assert_eq!(
        signs.map(|sign| rig.picture(sign)),
        [mono(0), mono(1), mono(1)]
    );
}

#[test]
fn an_urgent_message_goes_away_whatever_became_of_the_show() {
    let interrupt = |rig: &mut Rig, sign: DeviceId, meanwhile: Option<Order>| {
        rig.run(2.0);
        rig.order(fire(sign, Some(seconds(5.0))));
        rig.run(1.0);
        meanwhile.into_iter().for_each(|order| rig.order(order));
        rig.run(6.0);
    };
    let (mut rig, sign, show) = three();
    interrupt(&mut rig, sign, Some(Order::Stop(show)));
    assert_eq!(rig.picture(sign), mono(0), "stopped meanwhile");

    let lights = Step::new(
        StepContent::Preset(rig.project.presets[0].id),
        60_000,
        Transition::None,
    );
    rig.edit(|project| project.shows[0].steps = vec![lights]);
    rig.order(Order::Play(show));
    interrupt(&mut rig, sign, None);
    assert_eq!(rig.picture(sign), mono(0), "a show of lights alone");

    rig.send(
        sign,
        Playable::Still(Content::Message(Message {
            scroll: Some(Scroll::LOOP),
            ..message("Welcome")
        })),
    );
    rig.order(Order::Freeze(vec![sign]));
    interrupt(&mut rig, sign, None);
    assert!(
        rig.unit(sign, |unit| unit.screen.still_from().is_none()),
        "a scroll that nothing plays any more"
    );
}

#[test]
fn a_long_unplug_piles_up_no_stale_scrolls() {
    let mut clock = Message {
        scroll: Some(Scroll::LOOP),
        ..message("")
    };
    clock.spans[0].part = Part::Field(Field::TimeWithSeconds);
    let (mut rig, ..) = playing(vec![(
        ItemContent::Message(clock),
        3_600_000,
        Transition::None,
    )]);
    let bus = rig.project.buses[0].id;
    rig.run(20.0);
    rig.wire(bus).unplugged = true;
    rig.run(600.0);
    rig.sent();
    rig.wire(bus).unplugged = false;
    rig.run(6.0);
    let scrolls = rig
        .sent()
        .iter()
        .filter(|frame| frame.starts_with(b"<"))
        .count();
    assert!((1..=3).contains(&scrolls), "{scrolls}");
}

#[test]
fn an_otherwise_step_fills_every_hour_that_the_others_leave() {
    let (mut rig, sign, _) = playing(
        (0..2)
            .map(|seed| (picture(seed), 600_000, Transition::None))
            .collect(),
    );
    rig.edit(|project| {
        let hours = Schedule {
            from: "8:02".parse().unwrap(),
            until: "8:04".parse().unwrap(),
            ..Schedule::OFFICE_HOURS
        };
        (
            project.shows[0].steps[0].schedule,
            project.shows[0].steps[1].otherwise,
        ) = (Some(hours), true);
    });
    rig.order(Order::Play(rig.project.shows[0].id));
    let mut at = |minutes: f64| {
        rig.run(minutes * 60.0 - rig.now.as_secs_f64());
        rig.picture(sign)
    };
    assert_eq!(
        [at(1.9), at(2.1), at(3.9), at(4.1)],
        [mono(1), mono(0), mono(0), mono(1)]
    );
}
