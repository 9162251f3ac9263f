//! What a worker is asked, and what it reports.

use std::{collections::BTreeMap, sync::Arc, time::Duration};

use super::{Configured, Plan, Queued, traffic::TrafficEntry};
use crate::{
    content::{Content, Picture, Screen, fonts::font::Fonts, lights::Lights, sound::Sound},
    ids::DeviceId,
    problem::{Problem, Result},
    protocol::{
        dss,
        readerboard::{Command, Identity, LightReport, SerialNumber, Settings},
        ricelake::{self, Condition, Decimal, Reading},
        seven_segment::Digits,
    },
};

#[derive(Clone, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Recipients {
    pub devices: Vec<DeviceId>,
    /// Allows the global address, which also reaches units that are not in the plan.
    pub everyone: bool,
}

impl Recipients {
    /// The global address would still reach those left out, so it is given up with them.
    pub fn leave_out(&mut self, devices: &[DeviceId]) {
        let before = self.devices.len();
        self.devices.retain(|id| !devices.contains(id));
        self.everyone &= self.devices.len() == before;
    }
}

impl From<DeviceId> for Recipients {
    fn from(device: DeviceId) -> Self {
        Self {
            devices: vec![device],
            everyone: false,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Update {
    /// All of it, read back at once.
    Whole,
    /// Only what changed, read back once the changes stop.
    Changes,
}

/// What a device is to show is kept until it shows it, across reconnections. Only the newest for a device counts.
#[derive(Clone, Debug)]
pub enum Request {
    Replan(Plan),
    /// `ticket` comes back in [`BoardState::shown`] once the content has gone out.
    Show {
        to: Recipients,
        content: Content,
        update: Update,
        ticket: u64,
    },
    Lights {
        to: Recipients,
        lights: Lights,
    },
    Digits(DeviceId, Digits),
    Job(Job),
    /// Stops reading fonts and scanning.
    Cancel,
    /// Stops waiting for the next attempt to connect.
    RetryNow,
    Tamper(DeviceId, Tamper),
    /// Comes back as [`Event::Mark`] once what is reported takes account of every earlier request.
    Mark(u64),
}

/// Done once or not at all: never retried, and never kept for after a reconnection.
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub enum Job {
    AllOff,
    /// A dimmer or the lamp test.
    #[serde(skip)]
    Command(DeviceId, Command),
    /// Done once it is sent. It then plays for [`Sound::duration`].
    Sound(DeviceId, Sound),
    /// Stops the speaker.
    Silence(DeviceId),
    /// Runs through the unit's lights for [`BLINK`], and then puts them back.
    Blink(DeviceId),
    /// Answers with the identity that was read back.
    SetSerial(DeviceId, SerialNumber),
    Identify(DeviceId),
    ReadPicture(DeviceId),
    ReadFonts(DeviceId),
    Configure(DeviceId, Settings),
    Switch(dss::Command),
    Scale(DeviceId, ricelake::Command),
    Weigh(DeviceId),
    /// Bytes as they are, by a device's route or on the bare bus.
    Raw(Option<DeviceId>, Vec<u8>),
    /// Bytes for an unknown device behind a switch, which stays on to let it answer.
    #[serde(skip)]
    Terminal(super::Route, Vec<u8>),
}

pub const BLINK: Duration = Duration::from_secs(4);

impl Job {
    pub fn device(&self) -> Option<DeviceId> {
        match self {
            Self::Command(device, _)
            | Self::Sound(device, _)
            | Self::Silence(device)
            | Self::Blink(device)
            | Self::SetSerial(device, _)
            | Self::Identify(device)
            | Self::ReadPicture(device)
            | Self::ReadFonts(device)
            | Self::Configure(device, _)
            | Self::Scale(device, _)
            | Self::Weigh(device) => Some(*device),
            Self::Raw(device, _) => *device,
            Self::AllOff | Self::Switch(_) | Self::Terminal(..) => None,
        }
    }
}

/// A hand reaching into the simulator.
#[derive(Clone, Copy, Debug)]
pub enum Tamper {
    Load { pounds: Decimal },
    AskForAccess(bool),
}

impl Queued for Request {
    fn supersedes(&self, older: &Self) -> bool {
        match (self, older) {
            (
                Self::Show {
                    to,
                    content,
                    update,
                    ..
                },
                Self::Show {
                    to: before,
                    update: older,
                    ..
                },
            ) => to == before && update == older && content.replaces_everything(),
            (Self::Lights { to, .. }, Self::Lights { to: before, .. }) => to == before,
            (Self::Digits(device, _), Self::Digits(before, _)) => device == before,
            (Self::Mark(_), Self::Mark(_)) => true,
            _ => false,
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Link {
    #[default]
    Closed,
    Opening,
    Open,
    /// The port could not be opened, or was lost. It is tried again by itself.
    Retrying(Problem),
}

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Presence {
    #[default]
    Unknown,
    /// Silent, as a sign is while it starts.
    Starting {
        since: Duration,
    },
    /// It reads nothing for a known time, so nothing is sent to it.
    Busy {
        with: Activity,
        since: Duration,
        until: Duration,
    },
    Answering,
    /// It cannot answer on this line.
    OneWay,
    Trouble(Problem),
}

/// What keeps a unit from reading.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Activity {
    LampTest,
    Morse,
    Storing,
}

impl Activity {
    pub fn title(self) -> &'static str {
        match self {
            Self::LampTest => "Testing its lamps",
            Self::Morse => "Sending Morse",
            Self::Storing => "Storing its settings",
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Delivery {
    #[default]
    Nothing,
    Waiting,
    /// Sent, and to be read back.
    Checking,
    Confirmed,
    /// Sent, with the reason why it is not confirmed.
    Sent(&'static str),
    Failed(Problem),
}

impl Delivery {
    pub fn is_pending(&self) -> bool {
        matches!(self, Self::Waiting | Self::Checking)
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct BoardState {
    pub presence: Presence,
    pub identity: Option<Arc<Identity>>,
    /// What the matrix shows, as read back or as last sent.
    pub screen: Option<Screen>,
    pub content: Delivery,
    /// The ticket of the last content that went out or was refused.
    pub shown: u64,
    /// The complete passes of the scroll that Signalbox drives. Other content sets it back to zero as it is shown.
    pub passes: u32,
    /// What the lights do, and since when.
    pub lights: (Lights, Duration),
    pub lights_delivery: Delivery,
    /// The last report that said something new.
    pub report: Option<LightReport>,
    pub signals_error: bool,
    /// Errors that it signalled while being driven, and that were put right.
    pub errors_mended: u32,
    /// Pages of glyphs read so far.
    pub font_pages: Option<usize>,
}

/// A weight older than this is not passed on.
pub const STALE_AFTER: Duration = Duration::from_millis(1500);

#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Weighing {
    pub at: Duration,
    pub reading: Result<Reading>,
    pub tare: Option<Reading>,
    /// The indicator gives no stream frames, so motion and net weight are not known.
    pub gross_only: bool,
    /// The pounds that were last put on a simulated scale.
    pub simulated_load: Option<Decimal>,
}

impl Weighing {
    /// There is a weight, and it may or may not be moving.
    pub fn is_motion_unknown(&self) -> bool {
        self.gross_only
            && self
                .reading
                .as_ref()
                .is_ok_and(|reading| reading.weight.is_some())
    }

    /// There is a weight, and the indicator itself says that it is at rest.
    pub fn is_settled(&self) -> bool {
        let at_rest = |reading: &Reading| {
            matches!(
                reading.condition,
                Condition::Valid | Condition::CentreOfZero
            )
        };
        !self.gross_only && self.reading.as_ref().is_ok_and(at_rest)
    }

    /// The reading, unless it is stale or was not understood.
    pub fn fresh(&self, now: Duration) -> Option<Reading> {
        self.reading
            .as_ref()
            .ok()
            .copied()
            .filter(|_| now < self.at + STALE_AFTER)
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct SwitchBoard {
    /// `None` for an address that was asked and did not answer.
    pub seen: BTreeMap<u8, Option<dss::Status>>,
    /// Addresses scanned so far, out of 256.
    pub scanning: Option<u16>,
}

#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub enum Answer {
    Done,
    Identity(Arc<Identity>),
    Picture(Arc<Picture>),
    Fonts(Arc<Fonts>),
    Configured(Configured),
    Switches(Vec<dss::Status>),
    Text(String),
    Weight(Weighing),
    Bytes(Vec<u8>),
}

#[derive(Clone, Debug)]
pub enum Event {
    Link(Link),
    Board(DeviceId, Arc<BoardState>),
    Scale(DeviceId, Weighing),
    Digits(DeviceId, Digits),
    /// The port cannot take the speed that the device needs, so nothing is sent to it.
    Unreachable(DeviceId, Problem),
    Switches(SwitchBoard),
    Finished(Job, Result<Answer>),
    Traffic(TrafficEntry),
    Mark(u64),
}

impl Queued for Event {
    fn supersedes(&self, older: &Self) -> bool {
        match (self, older) {
            (Self::Link(_), Self::Link(_)) | (Self::Switches(_), Self::Switches(_)) => true,
            (Self::Board(a, _), Self::Board(b, _)) | (Self::Digits(a, _), Self::Digits(b, _)) => {
                a == b
            }
            (Self::Mark(_), Self::Mark(_)) => true,
            _ => false,
        }
    }

    fn is_expendable(&self) -> bool {
        matches!(self, Self::Traffic(_) | Self::Scale(..))
    }
}

pub type Sink = Arc<dyn Fn(Event) + Send + Sync>;
