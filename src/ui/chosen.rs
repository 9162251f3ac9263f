//! Who is spoken to.

use std::{sync::Arc, time::Duration};

use crate::{
    bus::Recipients,
    content::font::Fonts,
    ids::{BusId, DeviceId, GroupId},
    project::{Bus, Device, Project, Target},
    protocol::readerboard::{Address, Board, Command, Header},
};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Selection {
    #[default]
    Nothing,
    Devices(Vec<DeviceId>),
    Group(GroupId),
    /// Everyone on it.
    Bus(BusId),
}

impl From<DeviceId> for Selection {
    fn from(device: DeviceId) -> Self {
        Self::Devices(vec![device])
    }
}

impl Selection {
    /// `None` for nothing, and for several devices that are no group.
    pub fn target(&self) -> Option<Target> {
        match *self {
            Self::Devices(ref devices) if devices.len() == 1 => Some(Target::Device(devices[0])),
            Self::Group(group) => Some(Target::Group(group)),
            Self::Bus(bus) => Some(Target::Everyone(bus)),
            _ => None,
        }
    }
}

/// The selection, looked up in the project for one frame.
pub struct ChosenDevices<'a> {
    pub project: &'a Project,
    pub devices: Vec<&'a Device>,
    /// The device, if just one was chosen by itself.
    pub device: Option<&'a Device>,
    /// The bus that was chosen, or that all the devices are on.
    pub bus: Option<&'a Bus>,
    /// The sign that previews are made for: one with colours, if there is any.
    pub sign: Option<&'a Device>,
    pub recipients: Recipients,
}

impl<'a> ChosenDevices<'a> {
    pub fn new(project: &'a Project, selection: &Selection) -> Self {
        let recipients = match (selection, selection.target()) {
            (Selection::Devices(devices), _) => Recipients { devices: devices.clone(), everyone: false },
            (_, target) => target.map(|target| project.recipients(target)).unwrap_or_default(),
        };
        let devices: Vec<_> = recipients.devices.iter().filter_map(|&id| project.device(id)).collect();
        let shared = devices.first().map(|first| first.bus).filter(|&bus| devices.iter().all(|other| other.bus == bus));
        let bus = if let Selection::Bus(bus) = *selection { Some(bus) } else { shared };
        let signs = devices.iter().copied().filter_map(|device| Some((device, device.model.sign()?)));
        Self {
            project,
            device: devices.first().copied().filter(|_| matches!(selection.target(), Some(Target::Device(_)))),
            bus: bus.and_then(|bus| project.bus(bus)),
            sign: signs.min_by_key(|(_, board)| !board.is_rgb()).map(|(device, _)| device),
            devices,
            recipients,
        }
    }

    /// With no sign chosen, content is made for one that has everything.
    pub fn board(&self) -> Board {
        self.sign.and_then(|sign| sign.model.sign()).unwrap_or(Board::Rgb2024)
    }

    pub fn fonts(&self) -> Arc<Fonts> {
        self.sign.map_or_else(Fonts::built_in, Device::fonts)
    }

    pub fn boards(&self) -> impl Iterator<Item = (&'a Device, Board)> + Clone {
        self.devices.iter().filter_map(|&device| Some((device, device.model.board()?)))
    }

    /// The sign's RS-485 address, if it is spoken to by one.
    pub fn address(&self) -> Option<Address> {
        Address::new(self.project.address_in_use(self.sign?)?).ok()
    }

    /// The bytes that `commands` take to the sign, and how long they are on the line.
    pub fn cost(&self, commands: &[Command]) -> (usize, Duration) {
        let bus = self.sign.and_then(|sign| self.project.bus(sign.bus));
        let headers = Header::reaching(self.address().as_slice(), bus.map(|bus| bus.global).unwrap_or_default());
        let frames = commands.iter().flat_map(|command| crate::bus::frames(command, self.board(), &headers)).flatten();
        let bytes = frames.map(|frame| frame.len()).sum();
        let line = self.sign.and_then(|sign| sign.line).or(bus.map(|bus| bus.line)).unwrap_or_default();
        let on_bus = bus.into_iter().flat_map(|bus| self.project.devices_on(bus.id));
        let pace = on_bus.filter(|device| device.paced).find_map(|device| device.model.board()?.spec().pace);
        (bytes, line.wire_time(bytes).max(pace.map_or(Duration::ZERO, |pace| pace.time_for(bytes))))
    }
}
