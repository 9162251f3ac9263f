//! How a connection, a device or a send stands, in a word and an icon.

use lucide_icons::Icon;

use super::{app_state::now, widgets::Tone};
use crate::{
    bus::{Delivery, Link, Presence},
    engine::LiveState,
    ids::BusId,
    problem::Problem,
    project::Device,
    protocol::Model,
};

#[derive(Clone, Debug)]
pub struct Status {
    pub tone: Tone,
    pub icon: Icon,
    pub word: &'static str,
    pub problem: Option<Problem>,
}

impl Status {
    pub fn new(tone: Tone, icon: Icon, word: &'static str) -> Self {
        Self { tone, icon, word, problem: None }
    }

    fn well(word: &'static str) -> Self {
        Self::new(Tone::Good, Icon::CircleCheck, word)
    }

    fn waiting(word: &'static str) -> Self {
        Self::new(Tone::Plain, Icon::Hourglass, word)
    }

    fn trouble(word: &'static str, problem: Problem) -> Self {
        Self { problem: Some(problem), ..Self::new(Tone::Bad, Icon::CircleAlert, word) }
    }

    fn one_way() -> Self {
        Self::new(Tone::Good, Icon::CircleArrowRight, "Connected, one way")
    }

    pub fn of_bus(live: &LiveState, bus: BusId) -> Self {
        match live.link(bus) {
            Link::Closed => Self::new(Tone::Plain, Icon::CircleDashed, "Not connected"),
            Link::Opening => Self::waiting("Connecting"),
            Link::Open => Self::well("Connected"),
            Link::Retrying(problem) => Self::trouble("Reconnecting", problem.clone()),
        }
    }

    pub fn of_device(live: &LiveState, device: &Device) -> Self {
        if !live.is_open(device.bus) {
            return Self::of_bus(live, device.bus);
        }
        let silent = |advice| Self::trouble("No answer", Problem::new("The device does not answer.", advice));
        match (device.model, live.board(device.id), live.weighing(device.id)) {
            (Model::Board(_), Some(state), _) => match &state.presence {
                Presence::Unknown => Self::waiting("Asking"),
                Presence::Starting { .. } => Self::waiting("Starting"),
                Presence::Busy { with, .. } => Self::waiting(with.title()),
                Presence::Trouble(problem) => Self::trouble("No answer", problem.clone()),
                _ if state.signals_error => Self::trouble(
                    "Signalling an error",
                    Problem::new(
                        "The unit is signalling an error: it did not understand a command.",
                        "Set its lights to clear it.",
                    ),
                ),
                Presence::Answering => Self::well("Connected"),
                Presence::OneWay => Self::one_way(),
            },
            (Model::Scale, ..) if !device.polled => Self::well("Connected"),
            (Model::Scale, _, Some(weighing)) => match &weighing.reading {
                Err(problem) => Self::trouble("No weight", problem.clone()),
                Ok(_) if weighing.fresh(now()).is_none() => Self::waiting("Waiting for the line"),
                Ok(_) => Self::well("Connected"),
            },
            (Model::Switch, ..) => {
                match device.address.and_then(|address| live.switches(device.bus)?.seen.get(&address)) {
                    Some(Some(status)) if status.cts => Self::new(Tone::Warning, Icon::Hand, "Asking for access"),
                    Some(Some(_)) => Self::well("Connected"),
                    Some(None) => silent("Check its power and its DIP switches, then ask for its status."),
                    None => Self::waiting("Asking"),
                }
            }
            (Model::Digits, ..) => Self::one_way(),
            _ => Self::waiting("Asking"),
        }
    }

    pub fn of_delivery(delivery: &Delivery) -> Option<Self> {
        Some(match delivery {
            Delivery::Nothing => return None,
            Delivery::Waiting => Self::waiting("Waiting to send"),
            Delivery::Checking => Self::new(Tone::Plain, Icon::Check, "Sent, to be read back"),
            Delivery::Confirmed => Self::new(Tone::Good, Icon::CheckCheck, "Confirmed by read-back"),
            Delivery::Sent(why) => {
                Self { problem: Some(Problem::new(*why, "")), ..Self::new(Tone::Plain, Icon::Check, "As last sent") }
            }
            Delivery::Failed(problem) => Self::trouble("Failed", problem.clone()),
        })
    }
}

pub fn model_icon(model: Model) -> Icon {
    match model {
        Model::Board(board) if board.is_sign() => Icon::RectangleEllipsis,
        Model::Board(_) => Icon::Lightbulb,
        Model::Switch => Icon::Split,
        Model::Scale => Icon::Weight,
        Model::Digits => Icon::Hash,
    }
}
