//! A project file: whatever opens must also save, and play.
#![no_main]

use std::{sync::Arc, time::Duration};

use signalbox::{
    engine::{Engine, Moment, Order},
    project::{file, hazards},
};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(project) = file::parse(bytes).map(Arc::new) else { return };
    assert!(file::parse(&file::to_bytes(&project).unwrap()).is_ok());
    let moment = |seconds| Moment { now: Duration::from_secs(seconds), local: "2027-01-01T23:00".parse().unwrap() };
    let mut engine = Engine::new(project.clone(), moment(0));
    for bus in &project.buses {
        project.devices_on(bus.id).for_each(|device| _ = hazards::of(&project, bus, device));
        engine.order(Order::Connect(bus.id));
    }
    for show in &project.shows {
        engine.order(Order::Play(show.id));
        for step in 0..show.steps.len().min(8) {
            engine.tick(moment(step as u64));
            engine.order(Order::Skip(show.id));
        }
    }
    for message in project.library.iter().filter_map(|item| item.message()) {
        let content = signalbox::content::Content::Message(message.filled(moment(0).local, |_| None));
        for sign in project.devices.iter().take(2) {
            _ = sign
                .model
                .sign()
                .map(|board| content.preview(board, &sign.fonts(), Default::default()).map(|it| it.settled()));
        }
    }
});
