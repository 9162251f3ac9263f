//! What a worker is asked, and what it reports.

use std::{sync::Arc, time::Duration};

use super::{
    BoardState, Configured, Link, Plan, Queued, SwitchBoard, Weighing, traffic::TrafficEntry,
};
use crate::{
    content::{
        Picture, brightness::Brightness, fonts::font::Fonts, lights::Lights, render::Rendered,
        sound::Sound,
    },
    ids::DeviceId,
    problem::{Problem, Result},
    protocol::{
        dss,
        readerboard::{Command, Identity, SerialNumber, Settings},
        ricelake::{self, Decimal},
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

/// How content is put on a sign.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Update {
    /// All of it, read back once. The sign is dark while it answers.
    Verified,
    /// All of it.
    Whole,
    /// Only what differs from the content before.
    Changes,
    /// The same, but never by moving the whole matrix, so that parts which stand still are not disturbed.
    InPlace,
}

/// What a sign or light is to show.
#[derive(Clone, Debug, PartialEq)]
pub enum Wanted {
    Content {
        rendered: Rendered,
        update: Update,
    },
    /// Content that could not be rendered for this sign. The problem becomes its delivery.
    Unshowable(Problem),
    Lights(Lights),
    Brightness(Brightness),
}

#[derive(Clone, Debug)]
pub struct ShowRequest {
    pub to: Recipients,
    pub what: Wanted,
    /// It comes back in the unit's [`BoardState`] once this has gone out. Later requests have higher tickets.
    pub ticket: u64,
    /// It goes before everything else that waits for the line.
    pub is_urgent: bool,
}

impl ShowRequest {
    /// What has waited longest is sent first.
    pub(super) fn waits_since(&self, now: Duration) -> Duration {
        if self.is_urgent { Duration::ZERO } else { now }
    }

    fn supersedes(&self, older: &Self) -> bool {
        if self.to != older.to {
            return false;
        }
        match (&self.what, &older.what) {
            (
                Wanted::Content { rendered, update },
                Wanted::Content {
                    update: older_update,
                    ..
                },
            ) => update == older_update && rendered.content().replaces_everything(),
            (Wanted::Lights(_), Wanted::Lights(_))
            | (Wanted::Brightness(_), Wanted::Brightness(_)) => true,
            _ => false,
        }
    }
}

/// What a device is to show is kept until it shows it, across reconnections. Only the newest for a device counts.
#[derive(Clone, Debug)]
pub enum Request {
    Replan(Plan),
    Show(ShowRequest),
    Digits(DeviceId, Digits),
    Job(Job),
    /// Stops reading fonts and scanning.
    Cancel,
    /// Stops waiting for the next attempt to connect.
    RetryNow,
    Tamper(DeviceId, Tamper),
}

/// Done once or not at all: never retried, and never kept for after a reconnection.
#[derive(Clone, Debug, PartialEq)]
pub enum Job {
    AllOff,
    /// The lamp test, or storing the dimmers.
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

/// A change to a simulated device, as a person beside a real one would make it.
#[derive(Clone, Copy, Debug)]
pub enum Tamper {
    Load { pounds: Decimal },
    AskForAccess(bool),
}

impl Queued for Request {
    fn supersedes(&self, older: &Self) -> bool {
        match (self, older) {
            (Self::Show(show), Self::Show(older)) => show.supersedes(older),
            (Self::Digits(device, _), Self::Digits(before, _)) => device == before,

            _ => false,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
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
}

impl Queued for Event {
    fn supersedes(&self, older: &Self) -> bool {
        match (self, older) {
            (Self::Link(_), Self::Link(_)) | (Self::Switches(_), Self::Switches(_)) => true,
            (Self::Board(a, _), Self::Board(b, _)) | (Self::Digits(a, _), Self::Digits(b, _)) => {
                a == b
            }

            _ => false,
        }
    }

    fn is_expendable(&self) -> bool {
        matches!(self, Self::Traffic(_) | Self::Scale(..))
    }
}

pub type Sink = Arc<dyn Fn(Event) + Send + Sync>;
