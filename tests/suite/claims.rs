//! What a device shows when several things ask for it.

use signalbox::{
    bus::{Job, Wiring, port::SIMULATED},
    content::{
        Content, Frame, Picture,
        lights::{Lights, Mode},
        text::message::{Align, Message, NO_VALUE, Style},
    },
    engine::{ClaimOptions, Order, Owner, Playable, Rank, Slot},
    ids::{BusId, DeviceId},
    project::{
        ItemContent, LinkOutput, Outlet, Project, ScaleLink, Step, StepContent, Target, WeightRange,
    },
    protocol::{
        Model,
        readerboard::{Board, Transition},
        ricelake::Unit,
    },
};

use crate::common::{
    rig::{Rig, seconds},
    samples::*,
};

const BOARD: Board = Board::Rgb2024;

/// A scale whose 12.50 lb show on a sign and as green on a light, all on one bus.
fn dock() -> (Rig, BusId, DeviceId, DeviceId) {
    let mut project = Project::default();
    let bus = project.add_bus("Bus", SIMULATED, Wiring::Rs485);
    let sign = project
        .add_device("Sign", bus, Model::Board(BOARD), Some(1))
        .id;
    let light = project
        .add_device("Light", bus, Model::Board(Board::Busylight2024), Some(2))
        .id;
    let scale = project.add_device("Scale", bus, Model::Scale, Some(65)).id;
    let range = WeightRange {
        low: 10.into(),
        high: 50.into(),
        unit: Unit::Pound,
    };
    let outputs = [
        (sign, LinkOutput::Text(Style::default())),
        (light, LinkOutput::traffic_light(range)),
    ];
    project.links = outputs
        .map(|(to, output)| ScaleLink {
            scale,
            to,
            output,
            enabled: true,
        })
        .into();
    let mut rig = Rig::new(project);
    rig.run(3.0);
    assert_eq!(
        (rig.picture(sign), rig.lit(light)),
        (weight("12.50 lb"), "G".into())
    );
    (rig, bus, sign, light)
}

fn weight(text: &str) -> Picture {
    typeset(
        &Message {
            align: Align::Right,
            ..message(text)
        },
        BOARD,
    )
}

#[test]
fn linked_devices_come_back_after_all_off() {
    let (mut rig, bus, sign, light) = dock();
    rig.job(bus, Job::AllOff).unwrap();
    rig.run(2.0);
    assert_eq!(
        (rig.picture(sign), rig.lit(light)),
        (weight("12.50 lb"), "G".into())
    );
}

#[test]
fn a_link_that_is_paused_or_disconnected_leaves_no_weight() {
    let (mut rig, _, sign, light) = dock();
    rig.edit(|project| project.links.clear());
    rig.run(2.0);
    assert_eq!(
        (rig.picture(sign), rig.lit(light)),
        (weight(NO_VALUE), "".into())
    );

    let (mut rig, _, sign, light) = dock();
    rig.order(Order::DisconnectAll);
    rig.run(2.0);
    assert_eq!(
        (rig.picture(sign), rig.lit(light)),
        (weight(NO_VALUE), "".into())
    );
}

#[test]
fn a_hold_covers_a_link_and_a_plain_send_waits_under_it() {
    let (mut rig, _, sign, light) = dock();
    let red = Playable::Lights(Lights::new(Mode::Steady, "R", "").unwrap());
    rig.order(Order::Hold(
        light.into(),
        red,
        ClaimOptions::new(Rank::Hold, Some(seconds(60.0))),
    ));
    rig.send(sign, still(noise(1)));
    rig.run(59.0);
    assert_eq!(
        (rig.picture(sign), rig.lit(light)),
        (weight("12.50 lb"), "R".into())
    );
    let owners = rig
        .live()
        .claims_on((sign, Outlet::Display))
        .iter()
        .map(|claim| claim.owner);
    assert!(matches!(
        owners.collect::<Vec<_>>()[..],
        [Owner::Link(_), Owner::Sent]
    ));
    rig.edit(|project| project.links[0].enabled = false);
    rig.run(4.0);
    assert_eq!((rig.picture(sign), rig.lit(light)), (noise(1), "G".into()));
}

#[test]
fn a_hold_on_an_unclaimed_sign_gives_way_to_what_it_showed() {
    let (project, _, sign) = on_usb(BOARD);
    let mut rig = Rig::new(project);
    rig.unit(sign, |unit| unit.screen.replace(noise(7)));
    rig.run(3.0);
    rig.order(Order::Hold(
        sign.into(),
        still(noise(1)),
        ClaimOptions::new(Rank::Hold, Some(seconds(5.0))),
    ));
    rig.run(3.0);
    assert_eq!(rig.picture(sign), noise(1));
    rig.run(5.0);
    assert_eq!(rig.picture(sign), noise(7));
}

#[test]
fn a_sign_that_is_removed_or_disconnected_in_mid_animation_keeps_a_whole_frame() {
    for turn in 0..12 {
        let (mut rig, bus, sign, _) = dock();
        let frames: Vec<_> = (0..4).map(|seed| Frame::new(noise(seed))).collect();
        rig.edit(|project| {
            project.links.clear();
            project.add_item("Film", ItemContent::Frames(frames.clone()));
        });
        rig.send(
            sign,
            Playable::of(&rig.project.library[0], Transition::None),
        );
        rig.run(3.0 + 0.13 * f64::from(turn));
        // A real unit stays on the wire when it leaves the project.
        rig.wire(bus).keeps_units = true;
        match turn % 2 {
            0 => rig.order(Order::Disconnect(bus)),
            _ => rig.edit(|project| project.remove_device(sign)),
        }
        rig.run(3.0);
        let left = rig.wire(bus).board(sign.0).unwrap().picture(rig.now);
        assert!(
            frames.iter().any(|frame| *frame.picture == left),
            "turn {turn}: {left:?}"
        );
    }
}

/// Whatever happens, each sign ends up showing the claim that a plain list says is its highest.
#[test]
fn signs_show_their_highest_claim_through_releases_expiries_reconnections_and_edits() {
    for seed in 0..6 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut project = Project::default();
        let bus = project.add_bus("Bus", SIMULATED, Wiring::Rs485);
        let signs = [1, 2].map(|address| {
            project
                .add_device("Sign", bus, Model::Board(BOARD), Some(address))
                .id
        });
        let item = project.add_item("Logo", ItemContent::Frames(vec![Frame::new(noise(1000))]));
        let show = project.add_show("Show", Some(Target::Everyone(bus)));
        show.steps
            .push(Step::new(StepContent::Item(item), 1000, Transition::None));
        let (show, mut rig) = (show.id, Rig::new(project));
        let mut list: Vec<(DeviceId, Slot, Option<u64>, u64)> = Vec::new();
        for turn in 0..40 {
            let (sign, rank) = (
                signs[random.usize(..2)],
                [Rank::Base, Rank::Hold, Rank::Alert][random.usize(..3)],
            );
            let slot = Slot {
                rank,
                key: "k".repeat(if rank == Rank::Base {
                    0
                } else {
                    random.usize(..2)
                }),
            };
            let mut put = |sign, slot: &Slot, until, picture| {
                list.retain(|(on, its, ..)| (*on, its) != (sign, slot));
                list.push((sign, slot.clone(), until, picture));
            };
            match if turn == 0 { 0 } else { random.u8(..9) } {
                0 => {
                    rig.order(Order::Play(show));
                    put(signs[0], &Slot::BASE, None, 1000);
                    put(signs[1], &Slot::BASE, None, 1000);
                }
                1 | 2 if rank != Rank::Base => {
                    rig.order(Order::Release(vec![(sign, Outlet::Display)], slot.clone()));
                    list.retain(|(on, its, ..)| (*on, its) != (sign, &slot));
                }
                3 => {
                    rig.order(Order::Disconnect(bus));
                    rig.run(1.0);
                    rig.unit(sign, |unit| unit.screen.reset());
                    rig.order(Order::Connect(bus));
                }
                4 => rig.edit(|project| {
                    project.device_mut(sign).unwrap().name = format!("Sign {turn}")
                }),
                _ => {
                    // A turn takes 20 s, so these end a second or so into a later one.
                    let turns =
                        Some(random.u64(1..4)).filter(|_| rank != Rank::Base && random.bool());
                    let terms = ClaimOptions {
                        slot: slot.clone(),
                        stay: turns.map(|turns| seconds(20.0 * turns as f64 + 1.0)),
                        read_back: true,
                    };
                    rig.order(Order::Hold(
                        sign.into(),
                        Playable::Still(Content::picture(noise(turn))),
                        terms,
                    ));
                    put(sign, &slot, turns.map(|turns| turn + turns), turn);
                }
            }
            rig.run(20.0 * (turn + 1) as f64 - rig.now.as_secs_f64());
            list.retain(|(_, _, until, _)| until.is_none_or(|until| until > turn));
            for sign in signs {
                let highest = list
                    .iter()
                    .filter(|it| it.0 == sign)
                    .max_by_key(|it| it.1.rank)
                    .unwrap();
                assert_eq!(
                    rig.picture(sign),
                    noise(highest.3),
                    "seed {seed}, turn {turn}"
                );
            }
        }
    }
}
