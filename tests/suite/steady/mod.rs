//! What a passer-by sees: a sign that stays lit, comes back by itself, does not flicker, and is never stale.

mod brightness;
mod coming_back;
mod command_line;
mod stale;
mod staying_lit;
mod urgent;

use signalbox::{
    content::{
        lights::{Lights, Mode},
        text::message::{Field, Message, Part},
    },
    engine::{Order, Origin, Playable},
    ids::{DeviceId, ShowId},
    project::{ItemContent, Project, Step, StepContent, Target},
    protocol::readerboard::Transition,
    values::value::Value,
};

use crate::common::{rig::Rig, samples::message};

fn steady(letters: &str) -> Playable {
    Playable::Lights(Lights::new(Mode::Steady, letters, "").unwrap())
}

/// A message that is only the value "x".
fn live() -> Message {
    let mut live = message("");
    live.spans[0].part = Part::Field(Field::Value("x".into()));
    live
}

fn set_x(rig: &mut Rig, text: &str) {
    let values = vec![("x".into(), Some(Value::parse(text)))];
    rig.order(Order::SetValues {
        origin: Origin::Pushed,
        values,
        life: None,
    });
}

fn add_show(project: &mut Project, sign: DeviceId, items: Vec<ItemContent>, ms: u32) -> ShowId {
    let step = |item| {
        Step::new(
            StepContent::Item(project.add_item("Item", item)),
            ms,
            Transition::None,
        )
    };
    let steps = items.into_iter().map(step).collect();
    let show = project.add_show("Show", Some(Target::Device(sign)));
    show.steps = steps;
    show.id
}
