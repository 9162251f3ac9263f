//! Whatever a project file holds must also save and play. Every port is simulated, and no source runs.

use std::{sync::Arc, time::Duration};

use signalbox::{
    content::Content,
    engine::Order,
    project::{Project, file, hazards},
    runtime::Simulation,
};

use super::{Target, content::show};

const FORMAT_1: &[u8] = include_bytes!("../../tests/fixtures/format-1.signalbox");
pub const FORMAT_2: &[u8] = include_bytes!("../../tests/fixtures/format-2.signalbox");

pub const TARGETS: &[Target] =
    &[Target { name: "project", seeds: || vec![FORMAT_1.into(), FORMAT_2.into()], run: project }];

pub fn connected(project: &Arc<Project>) -> Simulation {
    let mut simulation = Simulation::new(project.clone());
    for bus in &project.buses {
        simulation.order(Order::Connect(bus.id));
    }
    simulation
}

pub fn run_a_while(simulation: &mut Simulation) {
    let end = simulation.moment().now + Duration::from_millis(400);
    assert!((0..100_000).any(|_| !simulation.step(end)), "something spins");
}

fn project(bytes: &[u8]) {
    let Ok(project) = file::parse(bytes).map(Arc::new) else { return };
    file::parse(&file::to_bytes(&project).unwrap()).unwrap();
    for bus in &project.buses {
        for device in project.devices_on(bus.id) {
            _ = hazards::of(&project, bus, device);
        }
    }
    for rule in &project.rules {
        _ = project.rule_sentence(rule);
    }
    let mut simulation = connected(&project);
    for show in project.shows.iter().take(4) {
        _ = show.day_plan(0);
        simulation.order(Order::Play(show.id));
        for _ in show.steps.iter().take(8) {
            run_a_while(&mut simulation);
            simulation.order(Order::Skip(show.id));
        }
    }
    for message in project.library.iter().filter_map(|item| item.message()) {
        let content = Content::Message(message.filled(simulation.moment().local, |_| None));
        for (board, sign) in project.devices.iter().filter_map(|it| Some((it.model.sign()?, it))).take(2) {
            show(&content, board, &sign.fonts());
        }
    }
}
