//! What a changed value costs, and how soon it reaches the line.

use std::{
    hint::black_box,
    sync::Arc,
    time::{Duration, Instant},
};

use signalbox::{
    bus::{Clock, Event, Wiring, port::SIMULATED, traffic::Direction},
    engine::{Engine, Instruction, Order, Origin, Report},
    project::{Project, RuleCondition, RuleEffect, Target, ValueTest},
    protocol::{Model, readerboard::Board},
    runtime::{EngineThread, Runtime, real_moment},
    values::value::{Value, ValueKey},
};

use crate::{median, milliseconds, row};

const RULES: usize = 1000;
const LIGHTS: usize = 20;

fn name(number: usize) -> String {
    format!("value {}", number % RULES)
}

/// Each rule reads two values, and the lights share the rules.
fn project() -> Arc<Project> {
    let mut project = Project::default();
    for light in 0..LIGHTS {
        let bus = project.add_bus("Cable", SIMULATED, Wiring::Direct);
        let target = Target::Device(
            project
                .add_device("Light", bus, Model::Board(Board::Busylight2024), None)
                .id,
        );
        for rule in (light..RULES).step_by(LIGHTS) {
            let unless = RuleCondition::value(&name(rule + 1), ValueTest::Is, Value::YesNo(false));
            let preset = RuleEffect::Preset(project.presets[rule % 3].id);
            project.add_rule(
                vec![RuleCondition::is_yes(&name(rule)), unless],
                Some(preset),
                Some(target),
            );
        }
    }
    Arc::new(project)
}

fn set(numbers: impl IntoIterator<Item = usize>, yes: bool) -> Order {
    let values = numbers
        .into_iter()
        .map(|number| (name(number), Some(Value::YesNo(yes))));
    Order::SetValues {
        origin: Origin::Pushed,
        values: values.collect(),
        life: None,
    }
}

/// Every change gives a light to another rule. The baseline only tests every condition again.
fn cost() {
    let (project, moment) = (project(), real_moment());
    let mut engine = Engine::new(project.clone(), moment);
    engine.order(set(0..RULES, false), moment);
    engine.tick(moment);
    let (mut plain, mut ours) = (Vec::new(), Vec::new());
    for turn in 0..2 * RULES {
        let start = Instant::now();
        engine.order(set([turn / 2], turn % 2 == 0), moment);
        engine.tick(moment);
        let has_claims = engine.instructions().iter().any(
            |it| matches!(it, Instruction::Tell(told) if matches!(told.report, Report::Claims(_))),
        );
        ours.push(milliseconds(start.elapsed()));
        assert!(has_claims);

        let (start, values) = (Instant::now(), &engine.live().values);
        for condition in project.rules.iter().flat_map(|rule| &rule.conditions) {
            black_box(condition.holds(|name| values.get(&ValueKey::of(name), moment)));
        }
        plain.push(milliseconds(start.elapsed()));
    }
    row(
        "One change among 1,000 rules and 1,000 values",
        median(plain),
        median(ours),
        "ms",
    );
}

/// From the order to the first byte, on real threads. The baseline is the 10 ms that it may take.
fn delay() {
    let project = project();
    let engine = EngineThread::start(project.clone(), || {});
    engine.order(Order::Connect(project.buses[0].id));
    engine.order(set(0..RULES, false));
    let mut delays = Vec::new();
    for turn in 0..40 {
        std::thread::sleep(Duration::from_millis(if turn == 0 { 3000 } else { 400 }));
        engine.reports();
        let changed = Clock::Real.now();
        engine.order(set([0], turn % 2 == 0));
        let mut reports = (0..50).flat_map(|_| engine.await_reports(Duration::from_millis(100)));
        let sent = reports.find_map(|report| match report {
            Report::Bus(_, Event::Traffic(entry))
                if entry.direction == Direction::Sent && !entry.routine =>
            {
                Some(entry.at)
            }
            _ => None,
        });
        delays.push(milliseconds(sent.expect("nothing was sent") - changed));
    }
    row(
        "A changed value reaches an idle line",
        10.0,
        median(delays),
        "ms",
    );
}

pub fn run() {
    cost();
    delay();
}
