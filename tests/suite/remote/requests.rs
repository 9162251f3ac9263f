//! The typed requests, on the virtual clock.

use std::sync::Arc;

use signalbox::{
    bus::{Answer, Job},
    content::{
        Picture,
        lights::{Lights, Mode},
    },
    engine::{Animation, ClaimOptions, Order, Playable},
    ids::DeviceId,
    project::Outlet,
    protocol::Model,
    remote::{
        Cause, DeviceFilter, Place, Reply, Request, ScriptUnit, SendContent, SendRequest,
        SendStatus, Wait, Wired,
    },
    runtime::stored::StoredOptions,
};

use super::office::*;
use crate::common::samples::{animation, still};

fn steady(codes: &str) -> Playable {
    Playable::Lights(Lights::new(Mode::Steady, codes, "").unwrap())
}

#[test]
fn a_send_is_confirmed_only_once_the_device_has_it() {
    let office = Office::new();
    for codes in ["G", "R", "R", "Y"] {
        assert_eq!(
            office
                .send("light", steady(codes), ClaimOptions::PLAIN)
                .unwrap()
                .status,
            SendStatus::Confirmed
        );
        assert_eq!(office.lit(), codes);
    }
    assert_eq!(
        office
            .send("Signs", still(mono(3)), ClaimOptions::PLAIN)
            .unwrap()
            .status,
        SendStatus::Confirmed
    );
    assert_eq!(
        [office.picture(office.hall), office.picture(office.door)],
        [mono(3); 2]
    );

    let signalbox::project::ItemContent::Frames(frames) = animation(20, 100) else {
        unreachable!()
    };
    let endless = Playable::Animation(Animation::unsaved(frames, Default::default(), false));
    assert_eq!(
        office
            .send("Hall", endless, ClaimOptions::PLAIN)
            .unwrap()
            .note,
        "Sent. Signalbox keeps it going."
    );
}

#[test]
fn holds_cover_end_and_are_released_by_key() {
    let office = Office::new();
    office
        .send("Hall", still(mono(4)), terms("", "door", false))
        .unwrap();
    let under = office
        .send("Hall", still(mono(3)), ClaimOptions::PLAIN)
        .unwrap();
    assert_eq!(
        (under.status, under.covered_by.unwrap().key),
        (SendStatus::Covered, Some("door".into()))
    );
    office
        .send("Hall", still(mono(5)), terms("10s", "", true))
        .unwrap();
    assert_eq!(office.watch(office.hall, 600), [5, 4]);

    // A key names one claim, whatever its rank.
    office
        .send("Hall", still(mono(6)), terms("", "door", true))
        .unwrap();
    office
        .send("Hall", still(mono(7)), terms("", "door", false))
        .unwrap();
    assert_eq!(office.picture(office.hall), mono(7));
    assert_eq!(
        [
            office.release("Hall", "other"),
            office.release("Hall", "door"),
            office.release("Hall", "")
        ],
        [0, 1, 0]
    );
    office.run(2.0);
    assert_eq!(office.picture(office.hall), mono(3));
}

#[test]
fn a_held_show_plays_over_the_rest_and_under_a_newer_hold() {
    let office = Office::new();
    let show = |to, terms| {
        office
            .send_subject(named(to), SendContent::Named("loop".into()), terms)
            .unwrap()
    };
    office
        .send("Signs", still(mono(3)), ClaimOptions::PLAIN)
        .unwrap();
    show("Door", terms("15s", "", false));
    assert_eq!(office.watch(office.door, 30), [1, 2, 1, 3]);
    assert_eq!(office.picture(office.hall), mono(3));

    show("Signs", terms("", "loop", false));
    office
        .send("Door", still(mono(4)), terms("1h", "", false))
        .unwrap();
    assert_eq!(office.watch(office.door, 20), [4]);
    assert!(office.watch(office.hall, 20).len() >= 3);
    assert_eq!(office.release("Signs", "loop"), 1);
    office.run(2.0);
    assert_eq!(office.watch(office.hall, 20), [3]);
    assert!(office.simulation.borrow().live().playing.is_empty());
}

#[test]
fn an_outlet_takes_sixteen_claims_and_then_only_their_keys() {
    let office = Office::new();
    let hold = |key: usize| office.send("Light", steady("G"), terms("", &key.to_string(), false));
    assert!((0..16).all(|key| hold(key).is_ok()));
    assert_eq!(hold(16).unwrap_err().cause, Cause::TooMany);
    assert!(
        hold(3).is_ok()
            && office
                .send("Light", steady("R"), ClaimOptions::PLAIN)
                .is_ok()
    );
    assert_eq!(office.release("Light", ""), 16);
}

#[test]
fn under_a_flood_only_the_newest_reaches_the_line_and_nobody_is_kept_waiting() {
    let office = Office::new();
    let (before, mut waiting) = (office.bytes_written(office.cable), Vec::new());
    for seed in 0..2000 {
        let what = SendContent::Given(still(mono(seed)));
        waiting.push(office.start(Request::Send(SendRequest {
            to: named("Hall"),
            what,
            options: ClaimOptions::PLAIN,
            wait: Wait::Outcome,
        })));
        office.run(0.001);
        waiting.retain_mut(|reply| reply().map(Result::unwrap).is_none());
        assert_eq!(waiting.len(), 1);
    }
    office.run(3.0);
    assert!(
        matches!(waiting[0](), Some(Ok(Reply::Sent(receipt))) if receipt.status == SendStatus::Confirmed)
    );
    assert_eq!(office.picture(office.hall), mono(1999));
    assert!(office.bytes_written(office.cable) - before < 2500);
}

#[test]
fn a_show_that_plays_twice_is_named_on_both_signs() {
    let office = Office::new();
    for sign in ["Hall", "Door"] {
        office
            .send_subject(
                named(sign),
                SendContent::Named("Loop".into()),
                ClaimOptions::PLAIN,
            )
            .unwrap();
    }
    let simulation = office.simulation.borrow();
    for sign in [office.hall, office.door] {
        let claim = &simulation.live().claims_on((sign, Outlet::Display))[0];
        assert_eq!(
            claim.why(
                sign,
                &office.project,
                simulation.live(),
                simulation.moment()
            ),
            "Loop, step 1"
        );
    }
}

#[test]
fn an_endless_stay_from_another_program_is_only_long() {
    let office = Office::new();
    let endless = ClaimOptions {
        stay: Some(std::time::Duration::MAX),
        ..terms("1m", "", true)
    };
    let line = serde_json::to_string(&StoredOptions::from(endless)).unwrap();
    let endless: ClaimOptions = serde_json::from_str::<StoredOptions>(&line).unwrap().into();
    office
        .send_subject(
            named("Hall"),
            SendContent::Named("Loop".into()),
            endless.clone(),
        )
        .unwrap();
    office.send("Door", still(mono(3)), endless).unwrap();
    assert_eq!(office.watch(office.door, 120), [3]);
}

#[test]
fn a_wrong_name_lists_the_right_ones() {
    let office = Office::new();
    let refusal = office
        .send("Porch", steady("G"), ClaimOptions::PLAIN)
        .unwrap_err();
    assert_eq!(refusal.cause, Cause::Unknown);
    assert_eq!(
        refusal.problem.advice,
        "There are: “Hall”, “Door”, “Light”, “Scale”, “Signs”, “Bus”."
    );
    assert_eq!(
        office
            .send("Light", still(mono(1)), ClaimOptions::PLAIN)
            .unwrap_err()
            .cause,
        Cause::Wrong
    );

    let mut project = office.project.clone();
    Arc::make_mut(&mut project)
        .device_mut(office.door)
        .unwrap()
        .name = "HALL".into();
    office.order(Order::Project(project));
    let refusal = office
        .send("hall", steady("G"), ClaimOptions::PLAIN)
        .unwrap_err();
    assert!(refusal.cause == Cause::Ambiguous && refusal.problem.what.contains("“Hall”, “HALL”"));
    office
        .send("HALL", still(mono(1)), ClaimOptions::PLAIN)
        .unwrap();
    assert_eq!(office.picture(office.door), mono(1));
}

#[test]
fn a_bus_s_name_means_its_signs_unless_a_device_has_it_too() {
    let office = Office::new();
    office
        .send("bus", still(mono(1)), ClaimOptions::PLAIN)
        .unwrap();
    assert_eq!(
        [office.picture(office.hall), office.picture(office.door)],
        [Picture::BLANK, mono(1)]
    );

    let mut project = office.project.clone();
    Arc::make_mut(&mut project)
        .device_mut(office.hall)
        .unwrap()
        .name = "BUS".into();
    office.order(Order::Project(project));
    office
        .send("Bus", still(mono(2)), ClaimOptions::PLAIN)
        .unwrap();
    assert_eq!(
        [office.picture(office.hall), office.picture(office.door)],
        [mono(2), mono(1)]
    );
}

#[test]
fn a_port_that_is_not_connected_is_not_opened_and_keeps_nothing() {
    let office = Office::new();
    office.order(Order::Disconnect(office.bus));
    let refusal = office
        .send("Door", still(mono(1)), ClaimOptions::PLAIN)
        .unwrap_err();
    assert_eq!(
        refusal.problem.what,
        "“Bus” is not connected, so nothing was sent."
    );
    assert_eq!(
        office
            .ask(Request::Job(office.bus, Job::Weigh(office.scale)))
            .unwrap_err(),
        refusal
    );
    let receipt = office
        .send("Signs", still(mono(2)), ClaimOptions::PLAIN)
        .unwrap();
    assert!(
        receipt.status == SendStatus::Confirmed
            && receipt.warnings[0].starts_with("Door was left out.")
    );
    assert!(!office.simulation.borrow().live().is_open(office.bus));
    office.connect();
    assert_eq!(office.watch(office.door, 5), [0; 0]);
}

#[test]
fn two_who_ask_the_same_get_an_answer_each() {
    let office = Office::new();
    let mut replies =
        [(); 2].map(|()| office.start(Request::Job(office.bus, Job::Weigh(office.scale))));
    office.run(2.0);
    let [first, second] = replies.each_mut().map(|reply| match reply() {
        Some(Ok(Reply::Answer(Answer::Weight(weighing)))) => weighing.at,
        other => panic!("{other:?}"),
    });
    assert!(first < second);
}

#[test]
fn an_address_that_the_project_lacks_is_driven_while_it_is_held() {
    let office = Office::new();
    let at = |bus, addresses: &[u8]| {
        let guest = Some(ScriptUnit {
            model: Model::Board(BOARD),
            line: None,
            paced: true,
            skips_identity: false,
        });
        Place::Wired(Wired {
            bus,
            kind: DeviceFilter::Sign,
            addresses: addresses.into(),
            switch: None,
            described: guest,
        })
    };
    let send = |to, terms| office.send_subject(to, SendContent::Given(still(mono(1))), terms);
    let devices = || match office.ask(Request::Devices) {
        Ok(Reply::Devices(devices)) => devices.len(),
        other => panic!("{other:?}"),
    };
    assert_eq!(
        send(at(office.bus, &[3, 9]), terms("5m", "", false))
            .unwrap()
            .status,
        SendStatus::Confirmed
    );
    office.run(290.0);
    assert_eq!((devices(), office.picture(office.door)), (5, mono(1)));
    let is_known = || {
        office
            .simulation
            .borrow()
            .live()
            .board(DeviceId(u32::MAX - 1))
            .is_some()
    };
    assert!(is_known());
    office.run(75.0);
    assert_eq!((devices(), is_known()), (4, false));

    for wrong in [at(office.bus, &[]), at(office.cable, &[3])] {
        assert_eq!(
            send(wrong, ClaimOptions::PLAIN).unwrap_err().cause,
            Cause::Wrong
        );
    }
}
