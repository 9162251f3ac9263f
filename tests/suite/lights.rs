//! Whole light states, on every model.

use proptest::{prelude::*, sample::select};
use signalbox::{
    bus::{Delivery, Job},
    content::lights::{Lights, Mode},
    engine::{Order, Playable},
    project::Project,
    protocol::readerboard::{Board, FlashTiming},
};

use crate::common::{
    cases,
    rig::{Rig, seconds},
    samples::*,
};

/// Which lights are lit, every 50 ms for a few seconds.
fn film(rig: &Rig, unit: signalbox::ids::DeviceId) -> std::collections::BTreeSet<String> {
    (0..90)
        .map(|tick| rig.unit(unit, |unit| unit.lights(rig.now + seconds(0.05) * tick).lit))
        .collect()
}

proptest! {
    #![proptest_config(cases(60))]

    #[test]
    fn a_preset_gives_the_same_result_whatever_was_showing(
        board in select(&BOARDS[..]),
        preset in select(Project::default().presets),
        (flash, strobe, timed) in ("[GYRB_]{0,5}", "[GYRB]{0,3}", any::<bool>()),
    ) {
        let (project, _, unit) = on_usb(board);
        let mut rig = Rig::new(project);
        let timing = FlashTiming::from_codes(*b"9999").filter(|_| timed);
        for lights in [Lights { timing, ..Lights::new(Mode::Flash, &flash, &strobe).unwrap() }, preset.lights.clone()] {
            rig.order(Order::Send(unit.into(), Playable::Lights(lights)));
            rig.settle(unit);
            prop_assert_eq!(rig.state(unit).lights_delivery, Delivery::Confirmed);
        }
        let lit: std::collections::BTreeSet<char> = film(&rig, unit).iter().flat_map(|lit| lit.chars()).filter(|&it| it != '_').collect();
        prop_assert_eq!(lit, format!("{}{}", preset.lights.steps, preset.lights.strobe).chars().collect());
        prop_assert_eq!(rig.unit(unit, |unit| unit.errors), 0);
    }
}

#[test]
fn a_steady_light_outlives_the_strobe_sent_with_it() {
    for board in BOARDS {
        let (project, _, unit) = on_usb(board);
        let mut rig = Rig::new(project);
        rig.order(Order::Send(
            unit.into(),
            Playable::Lights(Lights::new(Mode::Steady, "G", "B").unwrap()),
        ));
        rig.settle(unit);
        assert!(
            film(&rig, unit).iter().all(|lit| lit.contains('G')),
            "{board:?}"
        );
    }
}

#[test]
fn what_a_model_cannot_do_is_refused_before_it_is_sent() {
    for (steps, why) in [("GR", "more than one steady light"), ("W", "no light “W”")] {
        let (project, _, unit) = on_usb(Board::Busylight2023);
        let mut rig = Rig::new(project);
        rig.order(Order::Send(
            unit.into(),
            Playable::Lights(Lights::new(Mode::Steady, steps, "").unwrap()),
        ));
        rig.settle(unit);
        assert!(
            matches!(rig.state(unit).lights_delivery, Delivery::Failed(problem) if problem.what.contains(why))
        );
        assert_eq!(rig.unit(unit, |unit| (unit.errors, unit.obeyed)), (0, 0));
    }
}

#[test]
fn an_error_signal_is_reported() {
    let (project, bus, unit) = on_usb(Board::Busylight2024);
    let mut rig = Rig::new(project);
    rig.run(2.0);
    rig.job(bus, Job::Raw(Some(unit), b"!\x04".into())).unwrap();
    assert!(rig.until(5.0, |rig| rig.state(unit).signals_error));
    rig.order(Order::Send(
        unit.into(),
        Playable::Lights(Lights::default()),
    ));
    assert!(rig.until(5.0, |rig| !rig.state(unit).signals_error));
}
