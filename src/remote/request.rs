//! What can be asked of the running Signalbox, and what it replies.

use std::{path::PathBuf, sync::Arc, time::Duration};

use serde::{Deserialize, Serialize};

use super::{
    receipt::Receipt,
    status::{DeviceStatus, ValueStatus},
    terms::Key,
};
use crate::{
    bus::{Answer, BoardState, Job, Presence},
    content::{Picture, fonts::font::Fonts},
    engine::{ClaimOptions, Playable},
    ids::{BusId, DeviceId},
    problem::Problem,
    project::Bus,
    protocol::{
        LineSettings, Model,
        readerboard::{Identity, LightReport},
    },
    values::value::Value,
};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Request {
    /// The ports that are held.
    Ports,
    Devices,
    Find(Place),
    /// What the sign of this name shows.
    Picture(String),
    Send {
        to: Place,
        what: Subject,
        terms: ClaimOptions,
        wait: Wait,
    },
    /// With no key, every hold and alert.
    Release {
        from: Place,
        key: Option<Key>,
    },
    Job(BusId, Job),
    /// Replies once this is so of the sign or light.
    Await(DeviceId, Awaited),
    Values,
    SetValue {
        name: String,
        value: Option<Value>,
        life: Option<Duration>,
    },
    /// Brings the window to the front, with this project.
    Raise(Option<PathBuf>),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Reply {
    Done,
    Ports(Vec<Bus>),
    Devices(Vec<DeviceStatus>),
    /// The most capable first.
    Found(Vec<Unit>),
    Picture(Box<Picture>),
    Sent(Receipt),
    /// How many claims ended.
    Released(usize),
    Answer(Answer),
    State(UnitState),
    Values(Vec<ValueStatus>),
}

/// Which devices are meant.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Place {
    /// A device, or those of a group that are of this kind.
    Named(String, Kind),
    Wired(Wired),
    Device(DeviceId),
}

/// Devices as `signalctl` names them on a port.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Wired {
    pub bus: BusId,
    pub kind: Kind,
    pub addresses: Vec<u8>,
    pub switch: Option<u8>,
    /// How to drive those that the project lacks. With none, they are left out.
    pub guest: Option<Guest>,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Guest {
    pub model: Model,
    /// With none, the bus's.
    pub line: Option<LineSettings>,
    pub paced: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Kind {
    Any,
    Sign,
    /// A sign or a light.
    Board,
    Speaker,
    Scale,
    Digits,
}

/// A device, with what a sender needs to know of it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Unit {
    pub id: DeviceId,
    pub name: String,
    /// As it says itself, or else as the project does.
    pub model: Model,
    pub bus: Bus,
    pub address: Option<u8>,
    pub switch: Option<u8>,
    pub letters: String,
    /// With none, the built-in ones.
    pub fonts: Option<Arc<Fonts>>,
    pub text_limit: usize,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Subject {
    Given(Playable),
    /// A library item, a preset or a show.
    Named(String),
}

/// When a send replies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Wait {
    No,
    /// Once it has gone out, as for a frame that another follows.
    Sent,
    /// Once it is read back, where that can be done.
    Outcome,
    /// The same, after one pass of a scroll that Signalbox drives.
    Pass,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Awaited {
    /// It has answered, or seems to be starting.
    Contact,
    Identity,
    LightReport,
    /// It reads again after a job.
    Reading,
    /// It reads again, and has back what a job disturbed.
    Recovery,
}

impl Awaited {
    /// A unit that cannot answer is not waited for.
    pub fn is_so(self, state: &BoardState) -> bool {
        let is_mute = matches!(state.presence, Presence::Trouble(_) | Presence::OneWay);
        let is_pending = state.content.is_pending() || state.lights_delivery.is_pending();
        match self {
            Self::Contact => {
                state.identity.is_some()
                    || is_mute
                    || matches!(state.presence, Presence::Starting { .. })
            }
            Self::Identity => state.identity.is_some() || is_mute,
            Self::LightReport => state.report.is_some() || is_mute,
            Self::Reading => !matches!(state.presence, Presence::Busy { .. }),
            Self::Recovery => !is_pending && Self::Reading.is_so(state),
        }
    }
}

/// What a sign or light has said.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct UnitState {
    pub trouble: Option<Problem>,
    pub identity: Option<Arc<Identity>>,
    pub report: Option<LightReport>,
    pub signals_error: bool,
}

impl From<&BoardState> for UnitState {
    fn from(state: &BoardState) -> Self {
        let trouble = if let Presence::Trouble(problem) = &state.presence {
            Some(problem.clone())
        } else {
            None
        };
        let (identity, report) = (state.identity.clone(), state.report.clone());
        Self {
            trouble,
            identity,
            report,
            signals_error: state.signals_error,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Cause {
    /// It could never work as it was asked.
    Wrong,
    Unknown,
    Ambiguous,
    TooMany,
    /// The port, or Signalbox itself, is not there for it now.
    Unavailable,
    /// The device did not do it.
    Failed,
    TimedOut,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Refusal {
    pub cause: Cause,
    pub problem: Problem,
}

impl Cause {
    pub fn because(self, what: impl Into<String>, advice: impl Into<String>) -> Refusal {
        self.of(Problem::new(what, advice))
    }

    pub fn of(self, problem: Problem) -> Refusal {
        Refusal {
            cause: self,
            problem,
        }
    }
}

pub type Outcome<T = Reply> = Result<T, Refusal>;

/// For a reply of another kind than its request has.
pub fn misunderstood() -> Refusal {
    Cause::Failed.because(
        "The running Signalbox is of another release.",
        "Restart it, so that both are the same.",
    )
}
