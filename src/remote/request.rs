//! What can be asked of the running Signalbox, and what it replies.
//!
//! These types are the socket's released form, so their names and fields are only added to. What
//! they carry of the engine's and the workers' types goes in the forms of `runtime::stored` and `socket::forms`.

use std::{path::PathBuf, sync::Arc, time::Duration};

use serde::{Deserialize, Serialize};

use super::{
    sending::{Key, Receipt},
    socket::forms::{self, AnswerForm, JobForm},
    status::{DeviceStatus, ValueStatus},
};
use crate::{
    bus::{Answer, BoardState, Job, Presence, Recipients},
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
    Send(SendRequest),
    /// With no key, every hold and alert.
    Release {
        from: Place,
        key: Option<Key>,
    },
    Job(BusId, #[serde(with = "JobForm")] Job),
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
pub struct SendRequest {
    pub to: Place,
    pub what: SendContent,
    #[serde(rename = "terms", with = "forms::options")]
    pub options: ClaimOptions,
    pub wait: Wait,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Reply {
    Done,
    Ports(Vec<Bus>),
    Devices(Vec<DeviceStatus>),
    /// The most capable first.
    Found(Vec<FoundDevice>),
    Picture(Box<Picture>),
    Sent(Receipt),
    /// How many claims ended.
    Released(usize),
    Answer(#[serde(with = "AnswerForm")] Answer),
    State(UnitState),
    Values(Vec<ValueStatus>),
}

/// Which devices are meant.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Place {
    /// A device, or those of a group that are of this kind.
    Named(String, DeviceFilter),
    Wired(Wired),
    Device(DeviceId),
    /// The devices that are chosen in the window.
    Chosen(Recipients),
}

/// Devices as `signalctl` names them on a port.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Wired {
    pub bus: BusId,
    pub kind: DeviceFilter,
    pub addresses: Vec<u8>,
    pub switch: Option<u8>,
    /// How to drive those that the project lacks. With none, they are left out.
    #[serde(rename = "guest")]
    pub described: Option<ScriptUnit>,
}

/// What a script says of a device that the project lacks.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct ScriptUnit {
    pub model: Model,
    /// With none, the bus's.
    pub line: Option<LineSettings>,
    pub paced: bool,
    /// It is not asked `Q` when it is first driven.
    #[serde(default)]
    pub skips_identity: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum DeviceFilter {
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
pub struct FoundDevice {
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
pub enum SendContent {
    Given(#[serde(with = "forms::playable")] Playable),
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
    /// The same, once Signalbox has finished playing it. A loop never finishes.
    Pass,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Awaited {
    /// It has said what it is, or seems to be starting.
    Contact,
    /// It has said what it is.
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
        let is_busy = matches!(state.presence, Presence::Busy { .. });
        let has_answered = state.is_listening && (is_busy || state.presence == Presence::Answering);
        let is_known = is_mute || has_answered || state.identity.is_some();
        match self {
            Self::Contact => is_known || matches!(state.presence, Presence::Starting { .. }),
            Self::Identity => is_known,
            Self::LightReport => is_mute || state.report.is_some(),
            Self::Reading => !is_busy,
            Self::Recovery => {
                !is_busy && !state.content.is_pending() && !state.lights_delivery.is_pending()
            }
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
    /// The model that it has turned out to be.
    #[serde(default)]
    pub model: Option<Model>,
}

impl From<&BoardState> for UnitState {
    fn from(state: &BoardState) -> Self {
        let trouble = match &state.presence {
            Presence::Trouble(problem) => Some(problem.clone()),
            _ => None,
        };
        Self {
            trouble,
            identity: state.identity.clone(),
            report: state.report.clone(),
            signals_error: state.signals_error,
            model: state.board.map(Model::Board),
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
    /// The engine keeps what was sent, and shows it when it can.
    #[serde(skip)]
    pub is_kept: bool,
}

impl Refusal {
    pub fn kept(self) -> Self {
        Self {
            is_kept: true,
            ..self
        }
    }

    /// Adds to the advice that the send is kept, for a sender whose Signalbox goes on running.
    pub fn with_advice_on_keeping(mut self) -> Self {
        if self.is_kept {
            let advice = format!(
                "{} Signalbox keeps what was sent, and shows it when it can.",
                self.problem.advice
            );
            self.problem.advice = advice.trim_start().into();
        }
        self
    }
}

impl Cause {
    pub fn because(self, what: impl Into<String>, advice: impl Into<String>) -> Refusal {
        self.of(Problem::new(what, advice))
    }

    pub fn of(self, problem: Problem) -> Refusal {
        Refusal {
            cause: self,
            problem,
            is_kept: false,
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
