//! What the user has chosen in the device tree, and what follows from that for sends and previews.

use std::{sync::Arc, time::Duration};

use crate::{
    bus::{Feature, Plan, Recipients, Route, UnitPlan, Wiring},
    content::{
        Content, Picture, Prior,
        fonts::font::Fonts,
        render::{Rendered, SignProfile, render},
    },
    ids::{BusId, DeviceId, GroupId},
    problem::Result,
    project::{Bus, Device, Project, Target},
    protocol::{
        LineSettings, Model,
        readerboard::{Address, Board},
    },
};

/// What is chosen in the device tree.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub enum Selection {
    #[default]
    Nothing,
    /// The overview.
    Everything,
    /// Rules, sources and servers, which belong to no device.
    Automation,
    Devices(Vec<DeviceId>),
    Group(GroupId),
    /// Every device on a connection.
    Bus(BusId),
}

impl From<DeviceId> for Selection {
    fn from(device: DeviceId) -> Self {
        Self::Devices(vec![device])
    }
}

impl From<Target> for Selection {
    fn from(target: Target) -> Self {
        match target {
            Target::Device(id) => id.into(),
            Target::Group(id) => Self::Group(id),
            Target::Everyone(id) => Self::Bus(id),
        }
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
    selection: Selection,
}

impl<'a> ChosenDevices<'a> {
    pub fn new(project: &'a Project, selection: &Selection) -> Self {
        let recipients = match (selection, selection.target()) {
            (Selection::Devices(devices), _) => Recipients {
                devices: devices.clone(),
                everyone: false,
            },
            (Selection::Everything, _) => Recipients {
                devices: project.devices.iter().map(|it| it.id).collect(),
                everyone: false,
            },
            (_, target) => target
                .map(|target| project.recipients(target))
                .unwrap_or_default(),
        };
        let devices: Vec<_> = match selection {
            Selection::Everything => project.devices.iter().collect(),
            _ => recipients
                .devices
                .iter()
                .filter_map(|&id| project.device(id))
                .collect(),
        };
        let shared = devices
            .first()
            .map(|first| first.bus)
            .filter(|&bus| devices.iter().all(|other| other.bus == bus));
        let bus = if let Selection::Bus(bus) = *selection {
            Some(bus)
        } else {
            shared
        };
        let is_one_device = matches!(selection.target(), Some(Target::Device(_)));
        let device = if is_one_device {
            devices.first().copied()
        } else {
            None
        };
        let signs = devices
            .iter()
            .copied()
            .filter_map(|device| Some((device, device.model.sign()?)));
        let sign = signs.min_by_key(|(_, board)| !board.is_rgb());

        Self {
            project,
            device,
            bus: bus.and_then(|bus| project.bus(bus)),
            sign: sign.map(|(device, _)| device),
            devices,
            recipients,
            selection: selection.clone(),
        }
    }

    pub fn is_everything(&self) -> bool {
        self.selection == Selection::Everything
    }

    pub fn is_automation(&self) -> bool {
        self.selection == Selection::Automation
    }

    /// The model that content is made for. With no sign chosen, it is the one that can do
    /// everything.
    pub fn board(&self) -> Board {
        self.sign
            .and_then(|sign| sign.model.sign())
            .unwrap_or(Board::Rgb2024)
    }

    pub fn model(&self) -> Option<Model> {
        self.device.map(|device| device.model)
    }

    /// Whether the tabs of signs and lights are on offer. They are with nothing chosen, so that
    /// content can be made.
    pub fn is_for_boards(&self) -> bool {
        !self.is_everything()
            && !self.is_automation()
            && self.model().is_none_or(|model| model.board().is_some())
    }

    pub fn is_for_signs(&self) -> bool {
        self.is_for_boards() && (self.sign.is_some() || self.boards().next().is_none())
    }

    pub fn fonts(&self) -> Arc<Fonts> {
        self.sign.map_or_else(Fonts::built_in, Device::fonts)
    }

    /// How content is rendered for the chosen sign, whatever look it has just now.
    pub fn profile(&self) -> SignProfile {
        match self.sign {
            Some(sign) => self.project.sign_profile(sign, self.board()),
            None => SignProfile {
                project_fonts: self.project.fonts.clone(),
                ..SignProfile::of(self.board())
            },
        }
    }

    pub fn render(&self, content: &Content) -> Result<Rendered> {
        render(content, &self.profile())
    }

    /// The chosen signs and lights.
    pub fn boards(&self) -> impl Iterator<Item = (&'a Device, Board)> + Clone {
        self.devices
            .iter()
            .filter_map(|&device| Some((device, device.model.board()?)))
    }

    /// The sign's RS-485 address, if it is spoken to by one.
    pub fn address(&self) -> Option<Address> {
        Address::new(self.project.address_in_use(self.sign?)?).ok()
    }

    /// Why none of the chosen signs and lights can do this.
    pub fn why_not(&self, feature: Feature) -> Option<String> {
        if self.boards().next().is_none() {
            return Some("Choose a sign or a light first.".into());
        }
        let mut first_refusal = None;
        for (unit, _) in self.boards() {
            match self.project.check(unit, feature) {
                Ok(()) => return None,
                Err(problem) => first_refusal.get_or_insert(problem),
            };
        }
        let problem = first_refusal?;
        let reason = format!("{} {}", problem.what, problem.advice);
        Some(reason.trim_end().into())
    }

    pub fn why_no_interrupt(&self) -> Option<&'static str> {
        self.project
            .devices
            .iter()
            .all(|device| device.model.sign().is_none())
            .then_some("Add a sign first.")
    }

    /// How long a sign's [`Self::line`] takes to turn one picture into another.
    pub fn change_time(
        plan: &Plan,
        sign: DeviceId,
        old: &Arc<Picture>,
        new: &Arc<Picture>,
    ) -> Duration {
        let board = plan.unit(sign).and_then(|unit| unit.model.board());
        let profile = SignProfile::of(board.unwrap_or(Board::Rgb2024));
        let rendered = render(&Content::Picture(new.clone(), Default::default()), &profile);
        let commands =
            rendered.and_then(|new| plan.commands(sign, &new, &Prior::Picture(old.clone())));
        commands
            .and_then(|commands| plan.cost(sign, &commands))
            .map_or(Duration::ZERO, |cost| cost.time)
    }

    /// The chosen sign's line, or a cable of its own if none is chosen.
    pub fn line(&self) -> (Plan, DeviceId) {
        if let Some(sign) = self.sign
            && let Some(bus) = self.project.bus(sign.bus)
        {
            return (self.project.plan(bus), sign.id);
        }
        let id = DeviceId(0);
        let line = LineSettings::default();
        let unit = UnitPlan::new(id, Model::Board(self.board()), None, Route::at(line));
        (Plan::new(Wiring::Direct, line, vec![unit]), id)
    }
}
