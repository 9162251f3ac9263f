//! What the engine is asked, and what it reports.

use std::{collections::BTreeMap, sync::Arc, time::Duration};

use super::{
    claims::{ClaimId, OutletId, Rank, Slot},
    playable::Playable,
    rules::phase::RulePhase,
    values::{Origin, Values},
};
use crate::{
    bus::{Event, Queued, Recipients, Request, port::Transport},
    content::sound::Sound,
    ids::{BusId, DeviceId, RuleId, ShowId, SourceId},
    problem::Problem,
    project::{LogRequest, Permissions, Project},
    values::value::Value,
};

#[derive(Clone, Debug)]
pub enum Order {
    /// The project was edited.
    Project(Arc<Project>),
    Connect(BusId),
    /// Connects with a port that is open already, so that its sign does not restart.
    TakeOver(BusId, Transport),
    Disconnect(BusId),
    DisconnectAll,
    /// A base claim, which takes the devices from their show.
    Send(Recipients, Playable),

    Hold(Recipients, Playable, ClaimOptions),
    /// Gives outlets that have no base claim this one, as what they showed before anything claimed them.
    Restore(Recipients, Playable),
    Release(Vec<OutletId>, Slot),
    /// Ends shows, animations and live fields on these devices, and leaves what they show.
    Freeze(Vec<DeviceId>),
    Sound(Recipients, Sound),
    Play(ShowId),
    PlayWith(ShowStart),
    Pause(ShowId, bool),
    Skip(ShowId),
    Stop(ShowId),
    Ask(BusId, Request),
    /// `None` is unknown, as each becomes after `life`. A text that is too long is cut.
    SetValues {
        origin: Origin,
        values: Vec<(String, Option<Value>)>,
        life: Option<Duration>,
    },
    /// Ends "Try it" for the value of this name, or for all.
    StopTrying(Option<String>),
    /// Starts or stops logging a scale's weight.
    Log(DeviceId, Option<LogRequest>),
    /// Goes on with a log even if its file is locked or out of reach for now.
    ResumeLog(DeviceId, LogRequest),
    /// What the project may open. Until this comes, no source runs.
    Permit(Arc<Permissions>),
    /// Has a source look again now.
    Refresh(SourceId),
}

/// How a show is to be played.
#[derive(Clone, Debug, PartialEq)]
pub struct ShowStart {
    pub show: ShowId,
    /// With none, its own target.
    pub to: Option<Recipients>,
    pub options: ClaimOptions,
    pub step: usize,
    pub paused: bool,
}

impl ShowStart {
    pub fn plain(show: ShowId) -> Self {
        Self {
            show,
            to: None,
            options: ClaimOptions::PLAIN,
            step: 0,
            paused: false,
        }
    }
}

/// How high a claim stands, and for how long.
#[derive(Clone, Debug, PartialEq)]
pub struct ClaimOptions {
    pub slot: Slot,
    /// With none, it stays until it is replaced or released.
    pub stay: Option<Duration>,
    /// Still content is read back once, unless its device is set not to be.
    pub read_back: bool,
}

impl ClaimOptions {
    pub const PLAIN: Self = Self::new(Rank::Base, None);

    pub const fn new(rank: Rank, stay: Option<Duration>) -> Self {
        Self {
            slot: Slot::of(rank),
            stay,
            read_back: true,
        }
    }

    /// Whether it is a base claim, which is neither held nor urgent.
    pub fn is_plain(&self) -> bool {
        self.slot == Slot::BASE
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Owner {
    /// What the outlet showed before anything claimed it.
    Found,
    /// A value that is kept in the project, as a display's is.
    Project,
    Sent,
    Show(ShowId),
    /// The link of this scale.
    Link(DeviceId),
    Rule(RuleId),
}

#[derive(Clone, Debug, PartialEq)]
pub struct ClaimInfo {
    pub id: ClaimId,
    /// The ticket with which it went to its outlet's worker. `None` while it is covered.
    pub ticket: Option<u64>,
    pub slot: Slot,
    pub owner: Owner,
    pub title: String,
    pub until: Option<Duration>,
    /// It is an alert that has not played one whole pass yet.
    pub is_unseen: bool,
    /// The whole stay of such an alert.
    pub unseen_stay: Option<Duration>,
    pub playable: Playable,
    /// It stops when Signalbox does.
    pub goes_on: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Playing {
    pub show: ShowId,
    pub devices: Vec<DeviceId>,
    /// `None` while it waits for the hours of any step.
    pub step: Option<usize>,
    pub paused: bool,
    /// Where its steps claim, and until when.
    pub slot: Slot,
    pub until: Option<Duration>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct LogState {
    pub request: LogRequest,
    /// Written since it was started.
    pub rows: u64,
    /// Why the last row could not be written.
    pub trouble: Option<Problem>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum SourceStatus {
    /// This user has not agreed to what it opens.
    NotAllowed,
    Starting,
    Working,
    Failing(Problem),
    /// This system has no such thing to ask.
    Unavailable(Problem),
}

#[derive(Clone, Debug, PartialEq)]
pub struct SourceState {
    pub status: SourceStatus,
    /// When its last good copy, answer or message came, or a sensor last changed.
    pub last_good: Option<Duration>,
}

#[derive(Clone, Debug)]
pub enum Report {
    Bus(BusId, Event),
    /// Each outlet's claims, the highest first.
    Claims(Arc<BTreeMap<OutletId, Vec<ClaimInfo>>>),
    /// Those that are left after one has gone.
    Devices(Vec<DeviceId>),
    Playing(Vec<Playing>),
    Values(Arc<Values>),
    /// Of the rules that are in force.
    Rules(Arc<Vec<(RuleId, RulePhase)>>),
    Logging(DeviceId, Option<LogState>),
    /// `None` once it is removed or simulated.
    Source(SourceId, Option<SourceState>),
    Trouble(Problem),
}

#[derive(Clone, Debug)]
pub struct QueuedReport {
    pub report: Report,
    /// A person would see the difference, so the window is woken for it.
    pub is_news: bool,
}

impl QueuedReport {
    pub fn news(report: Report) -> Self {
        Self {
            report,
            is_news: true,
        }
    }
}

impl Queued for Report {
    fn supersedes(&self, older: &Self) -> bool {
        match (self, older) {
            (Self::Bus(bus, event), Self::Bus(other, older)) => {
                bus == other && event.supersedes(older)
            }
            (Self::Playing(_), Self::Playing(_)) | (Self::Claims(_), Self::Claims(_)) => true,
            (Self::Values(_), Self::Values(_)) | (Self::Rules(_), Self::Rules(_)) => true,
            (Self::Devices(_), Self::Devices(_)) => true,
            (Self::Logging(scale, _), Self::Logging(other, _)) => scale == other,
            (Self::Source(source, _), Self::Source(other, _)) => source == other,
            (Self::Trouble(problem), Self::Trouble(other)) => problem == other,
            _ => false,
        }
    }

    fn is_expendable(&self) -> bool {
        matches!(self, Self::Bus(_, event) if event.is_expendable())
    }
}
