//! What the engine is asked, and what it reports.

use std::{path::PathBuf, sync::Arc, time::Duration};

use super::{LogRequest, Playable};
use crate::{
    bus::{Event, Queued, Recipients, Request},
    content::{lights::Lights, message::Message},
    ids::{BusId, DeviceId, ShowId},
    problem::Problem,
    project::Project,
};

#[derive(Clone, Debug)]
pub enum Order {
    /// The project was edited.
    Project(Arc<Project>),
    Connect(BusId),
    Disconnect(BusId),
    /// Takes the signs from whatever they were playing.
    Send(Recipients, Playable),
    Lights(Recipients, Lights),
    Play(ShowId),
    Pause(ShowId, bool),
    Skip(ShowId),
    Stop(ShowId),
    /// Ends shows and animations on these devices, and leaves what they show.
    Release(Vec<DeviceId>),
    /// An urgent message, for a time or until [`Order::Resume`].
    Interrupt(Recipients, Message, Option<Duration>),
    Resume,
    Ask(BusId, Request),
    /// Starts or stops logging a scale's weight.
    Log(DeviceId, Option<LogRequest>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Show(ShowId),
    /// A single picture, animation or message.
    Sent,
    Urgent,
}

/// Something that goes on by itself.
#[derive(Clone, Debug, PartialEq)]
pub struct Playing {
    pub origin: Origin,
    pub devices: Vec<DeviceId>,
    /// `None` while a show waits for the hours of any step.
    pub step: Option<usize>,
    pub paused: bool,
}

impl Playing {
    pub fn has_any(&self, devices: &[DeviceId]) -> bool {
        self.devices.iter().any(|id| devices.contains(id))
    }
}

#[derive(Clone, Debug)]
pub enum Report {
    Bus(BusId, Event),
    Playing(Vec<Playing>),
    /// A scale's last reading has become too old.
    Stale(DeviceId),
    Logging(DeviceId, Option<PathBuf>),
    Trouble(Problem),
}

impl Queued for Report {
    fn supersedes(&self, older: &Self) -> bool {
        match (self, older) {
            (Self::Bus(bus, event), Self::Bus(other, older)) => bus == other && event.supersedes(older),
            (Self::Playing(_), Self::Playing(_)) => true,
            (Self::Stale(scale), Self::Stale(other)) => scale == other,
            (Self::Trouble(problem), Self::Trouble(other)) => problem == other,
            _ => false,
        }
    }

    fn is_expendable(&self) -> bool {
        matches!(self, Self::Bus(_, event) if event.is_expendable())
    }
}
