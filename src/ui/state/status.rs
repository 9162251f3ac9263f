//! How a connection, a device or a send stands, in a word and an icon.

use lucide_icons::Icon;

use crate::{
    bus::{Delivery, Link},
    engine::{LiveState, SourceStatus},
    ids::BusId,
    problem::Problem,
    project::{Access, Project, Source},
    ui::theme::Tone,
};

#[derive(Clone, Debug)]
pub struct StatusBadge {
    pub tone: Tone,
    pub icon: Icon,
    pub word: &'static str,
    pub problem: Option<Problem>,
}

impl StatusBadge {
    pub fn new(tone: Tone, icon: Icon, word: &'static str) -> Self {
        Self {
            tone,
            icon,
            word,
            problem: None,
        }
    }

    pub fn well(word: &'static str) -> Self {
        Self::new(Tone::Good, Icon::CircleCheck, word)
    }

    pub fn waiting(word: &'static str) -> Self {
        Self::new(Tone::Plain, Icon::Hourglass, word)
    }

    pub fn trouble(word: &'static str, problem: Problem) -> Self {
        Self {
            problem: Some(problem),
            ..Self::new(Tone::Bad, Icon::CircleAlert, word)
        }
    }

    pub fn one_way() -> Self {
        Self::new(Tone::Good, Icon::CircleArrowRight, "Connected, one way")
    }

    pub fn is_bad(&self) -> bool {
        self.tone == Tone::Bad
    }

    pub fn of_bus(live: &LiveState, bus: BusId) -> Self {
        match live.link(bus) {
            Link::Closed => Self::new(Tone::Plain, Icon::CircleDashed, "Not connected"),
            Link::Opening => Self::waiting("Connecting"),
            Link::Open => Self::well("Connected"),
            Link::Retrying(problem) => Self::trouble("Reconnecting", problem.clone()),
        }
    }

    pub fn of_source(status: &SourceStatus) -> Self {
        match status {
            SourceStatus::Starting => Self::waiting("Starting"),
            SourceStatus::NotAllowed => Self::new(Tone::Warning, Icon::ShieldAlert, "Not allowed"),
            SourceStatus::Working => Self::well("Working"),
            SourceStatus::Failing(problem) => Self::trouble("Failing", problem.clone()),
            SourceStatus::Unavailable(problem) => Self {
                tone: Tone::Warning,
                ..Self::trouble("Not on this system", problem.clone())
            },
        }
    }

    pub fn of_own_source(live: &LiveState, project: &Project, source: &Source) -> Self {
        if source.simulated {
            return Self::new(Tone::Accent, Icon::FlaskConical, "Simulated");
        }
        if Access::of(source, project.broker.as_ref()).is_none() {
            return Self::new(Tone::Warning, Icon::PencilLine, "Not filled in");
        }
        let state = live.sources.get(&source.id);
        Self::of_source(state.map_or(&SourceStatus::Starting, |state| &state.status))
    }

    pub fn of_delivery(delivery: &Delivery) -> Option<Self> {
        Some(match delivery {
            Delivery::Nothing => return None,
            Delivery::Waiting => Self::waiting("Waiting to send"),
            Delivery::Checking => Self::new(Tone::Plain, Icon::Check, "Sent, to be read back"),
            Delivery::Confirmed => {
                Self::new(Tone::Good, Icon::CheckCheck, "Confirmed by read-back")
            }
            Delivery::Sent(why) => Self {
                problem: Some(Problem::new(*why, "")),
                ..Self::new(Tone::Plain, Icon::Check, "As last sent")
            },
            Delivery::Failed(problem) => Self::trouble("Failed", problem.clone()),
        })
    }
}
