//! What must hold in a project read from a file, which anyone may have edited.

use std::collections::HashSet;

use super::{Device, ItemContent, Project, sources::MOST_SOURCES};
use crate::{content::Frame, protocol::Model};

/// Of each kind of thing.
const MOST: usize = 10_000;
/// Leaves room for more ids than anyone can make.
const HIGHEST_ID: u32 = 1 << 30;

impl Project {
    /// Says what is wrong, without a full stop.
    pub(super) fn checked(mut self) -> Result<Self, String> {
        let lists: [(&str, Vec<u32>); _] = [
            (
                "sounds",
                self.sounds.iter().map(|sound| sound.id.0).collect(),
            ),
            (
                "sources",
                self.sources.iter().map(|source| source.id.0).collect(),
            ),
            ("buses", self.buses.iter().map(|bus| bus.id.0).collect()),
            (
                "devices",
                self.devices.iter().map(|device| device.id.0).collect(),
            ),
            (
                "groups",
                self.groups.iter().map(|group| group.id.0).collect(),
            ),
            (
                "presets",
                self.presets.iter().map(|preset| preset.id.0).collect(),
            ),
            ("shows", self.shows.iter().map(|show| show.id.0).collect()),
            ("rules", self.rules.iter().map(|rule| rule.id.0).collect()),
            (
                "library items",
                self.library.iter().map(|item| item.id.0).collect(),
            ),
        ];
        for (what, ids) in &lists {
            let mut seen = HashSet::new();
            if let Some(id) = ids.iter().find(|&id| !seen.insert(id)) {
                return Err(format!("two {what} have the id {id}"));
            }
            self.next_id = ids
                .iter()
                .map(|id| id.saturating_add(1))
                .fold(self.next_id, u32::max);
        }
        let sizes = lists.iter().map(|(what, ids)| (*what, ids.len())).chain([
            ("links", self.links.len()),
            (
                "steps",
                self.shows.iter().map(|show| show.steps.len()).sum(),
            ),
            (
                "conditions",
                self.rules.iter().map(|rule| rule.conditions.len()).sum(),
            ),
            (
                "group members",
                self.groups.iter().map(|group| group.devices.len()).sum(),
            ),
        ]);
        if let Some((what, _)) = sizes.into_iter().find(|(_, size)| *size > MOST) {
            return Err(format!("it has more than {MOST} {what}"));
        }
        if self.sources.len() > MOST_SOURCES {
            return Err(format!("it has more than {MOST_SOURCES} sources"));
        }
        if self.next_id > HIGHEST_ID {
            return Err(format!("an id is above {HIGHEST_ID}"));
        }
        for device in &self.devices {
            self.check_device(device)
                .map_err(|what| format!("the device “{}” {what}", device.name))?;
        }
        for item in &self.library {
            if matches!(&item.content, ItemContent::Banner(banner) if banner.columns.width() == 0) {
                return Err(format!("the banner “{}” has no columns", item.name));
            }
            if matches!(&item.content, ItemContent::Frames(frames) if !(1..=Frame::LIMIT).contains(&frames.len()))
            {
                return Err(format!(
                    "“{}” must have from 1 to {} frames",
                    item.name,
                    Frame::LIMIT
                ));
            }
        }
        let mut tidy = self.clone();
        tidy.drop_loose_ends();
        let parts = [
            (
                "a device is behind something that is not a switch on its bus",
                tidy.devices == self.devices,
            ),
            (
                "a group names a device that is not there",
                tidy.groups == self.groups,
            ),
            (
                "a link does not join a scale to a device that suits it",
                tidy.links == self.links,
            ),
            (
                "a show names something that is not there",
                tidy.shows == self.shows,
            ),
            (
                "a rule names something that is not there",
                tidy.rules == self.rules,
            ),
        ];
        parts
            .into_iter()
            .find(|(_, whole)| !whole)
            .map_or(Ok(self), |(what, _)| Err(what.into()))
    }

    fn check_device(&self, device: &Device) -> Result<(), &'static str> {
        let bus = self
            .bus(device.bus)
            .ok_or("is on a bus that is not there")?;

        match () {
            _ if device.address > device.model.max_address() => {
                Err("has an address that its model cannot have")
            }
            _ if device.needs_address(bus) && device.address.is_none() => Err("needs an address"),
            _ if device.model == Model::Switch && device.behind.is_some() => {
                Err("is a switch behind a switch")
            }
            _ if device
                .lamps
                .iter()
                .any(|lamp| !lamp.letter.is_ascii_alphabetic()) =>
            {
                Err("has a light whose letter is not from A to Z")
            }
            _ => Ok(()),
        }
    }
}
