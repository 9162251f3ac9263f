//! Whatever a project file holds must also save and play. Every port is simulated, and no source runs.

use std::{
    sync::{Arc, LazyLock},
    time::Duration,
};

use signalbox::{
    content::{Content, fonts::font::Fonts, text::message::Message},
    engine::{Order, Origin},
    project::{Project, Rule, file, hazards},
    protocol::readerboard::Board,
    runtime::Simulation,
    values::{format::FormatContext, language::Language, value::Value},
};

use super::{Target, content::show};

const FORMAT_1: &[u8] = include_bytes!("../../tests/fixtures/format-1.signalbox");
const FORMAT_2: &[u8] = include_bytes!("../../tests/fixtures/format-2.signalbox");
const FORMAT_3: &[u8] = include_bytes!("../../tests/fixtures/format-3.signalbox");

pub const TARGETS: &[Target] = &[
    Target {
        name: "project",
        seeds: || vec![FORMAT_1.into(), FORMAT_2.into(), FORMAT_3.into()],
        run: project,
    },
    Target {
        name: "rule",
        seeds: rules,
        run: rule,
    },
    Target {
        name: "message",
        seeds: messages,
        run: message,
    },
];

/// It has one of everything.
pub static SHOP: LazyLock<Arc<Project>> =
    LazyLock::new(|| Arc::new(file::parse(FORMAT_2).unwrap()));

pub fn connected(project: &Arc<Project>) -> Simulation {
    let mut simulation = Simulation::new(project.clone());
    for bus in &project.buses {
        simulation.order(Order::Connect(bus.id));
    }
    simulation
}

pub fn run_a_while(simulation: &mut Simulation) {
    let end = simulation.moment().now + Duration::from_millis(400);
    assert!(
        (0..100_000).any(|_| !simulation.step(end)),
        "something spins"
    );
}

fn project(bytes: &[u8]) {
    let Ok(project) = file::parse(bytes).map(Arc::new) else {
        return;
    };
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
        let content = Content::Message(simulation.live().values.fill(message, simulation.moment()));
        for (board, sign) in project
            .devices
            .iter()
            .filter_map(|it| Some((it.model.sign()?, it)))
            .take(2)
        {
            show(&content, board, &sign.fonts());
        }
    }
}

/// A rule, and the value that everything it reads is given.
fn rules() -> Vec<Vec<u8>> {
    let values = ["yes", "501.5 kg", "no", "Réunion", "2", "12:30"].map(Value::parse);
    SHOP.rules
        .iter()
        .zip(values)
        .map(|seed| serde_json::to_vec_pretty(&seed).unwrap())
        .collect()
}

fn rule(bytes: &[u8]) {
    let Ok((rule, value)) = serde_json::from_slice::<(Rule, Value)>(bytes) else {
        return;
    };
    _ = SHOP.rule_sentence(&rule);
    let names: Vec<String> = rule
        .conditions
        .iter()
        .flat_map(|it| it.reads())
        .map(String::from)
        .collect();
    let mut project = Project::clone(&SHOP);
    project.rules = vec![rule];
    let Ok(saved) = file::to_bytes(&project) else {
        return;
    };
    let mut simulation = connected(&Arc::new(file::parse(&saved).unwrap()));
    let values = names
        .into_iter()
        .map(|name| (name, Some(value.clone())))
        .collect();
    simulation.order(Order::SetValues {
        origin: Origin::Tried,
        values,
        life: None,
    });
    run_a_while(&mut simulation);
    // Past the rule's waits.
    simulation.sleep(Duration::from_secs(60));
    run_a_while(&mut simulation);
}

/// A message, and the value of each of its fields.
fn messages() -> Vec<Vec<u8>> {
    let values = ["", "", "-12.50 kg", "Größe ☕"].map(Value::parse);
    let messages = SHOP.library.iter().filter_map(|item| item.message());
    messages
        .zip(values)
        .map(|seed| serde_json::to_vec_pretty(&seed).unwrap())
        .collect()
}

fn message(bytes: &[u8]) {
    let Ok((message, value)) = serde_json::from_slice::<(Message, Value)>(bytes) else {
        return;
    };
    _ = message.plain_text();
    let now = jiff::Timestamp::constant(1_799_049_600, 0);
    let now = jiff::ZonedDateTime::new(now, jiff::tz::TimeZone::UTC);
    let context = FormatContext {
        now,
        language: Language::UNSET,
    };
    let filled = message.filled(&context, |_| Some(value.clone()));
    assert_eq!(filled.fields().count(), 0);
    show(
        &Content::Message(filled),
        Board::SIGNS[bytes.len() % 3],
        &Fonts::built_in(),
    );
}
