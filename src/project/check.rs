//! What must hold in a project read from a file, which anyone may have edited.

use std::collections::HashSet;

use super::{Device, Item, ItemContent, Project, sources::MOST_SOURCES};
use crate::{content::Frame, protocol::Model};

/// The most things of each kind that a project may have.
const MOST_OF_A_KIND: usize = 10_000;
/// Leaves room for more ids than anyone can make.
const HIGHEST_ID: u32 = 1 << 30;

/// The ids in one of the project's lists.
struct IdList {
    /// What the list holds, in the plural.
    what: &'static str,
    ids: Vec<u32>,
}

impl IdList {
    fn of<T>(what: &'static str, list: &[T], id: impl Fn(&T) -> u32) -> Self {
        Self {
            what,
            ids: list.iter().map(id).collect(),
        }
    }

    fn check_unique(&self) -> Result<(), String> {
        let mut seen = HashSet::new();
        for id in &self.ids {
            if !seen.insert(id) {
                return Err(format!("two {} have the id {id}", self.what));
            }
        }
        Ok(())
    }
}

impl Project {
    /// Also raises `next_id` above every id in use. An error says what is wrong, without a full stop.
    pub(super) fn checked(mut self) -> Result<Self, String> {
        let lists = self.id_lists();
        for list in &lists {
            list.check_unique()?;
            for id in &list.ids {
                self.next_id = self.next_id.max(id.saturating_add(1));
            }
        }
        self.check_counts(&lists)?;
        if self.next_id > HIGHEST_ID {
            return Err(format!("an id is above {HIGHEST_ID}"));
        }
        for device in &self.devices {
            self.check_device(device)
                .map_err(|what| format!("the device “{}” {what}", device.name))?;
        }
        for item in &self.library {
            check_item(item)?;
        }
        for font in &self.fonts {
            if let Some(letter) = font.too_wide_letter() {
                return Err(format!(
                    "“{letter}” in the font “{}” is wider than a sign",
                    font.name
                ));
            }
        }
        self.check_references()?;
        Ok(self)
    }

    fn id_lists(&self) -> Vec<IdList> {
        vec![
            IdList::of("fonts", &self.fonts, |font| font.id.0),
            IdList::of("sounds", &self.sounds, |sound| sound.id.0),
            IdList::of("sources", &self.sources, |source| source.id.0),
            IdList::of("buses", &self.buses, |bus| bus.id.0),
            IdList::of("devices", &self.devices, |device| device.id.0),
            IdList::of("groups", &self.groups, |group| group.id.0),
            IdList::of("presets", &self.presets, |preset| preset.id.0),
            IdList::of("shows", &self.shows, |show| show.id.0),
            IdList::of("rules", &self.rules, |rule| rule.id.0),
            IdList::of("library items", &self.library, |item| item.id.0),
        ]
    }

    fn check_counts(&self, lists: &[IdList]) -> Result<(), String> {
        for list in lists {
            check_count(list.what, list.ids.len(), MOST_OF_A_KIND)?;
        }
        let steps = self.shows.iter().map(|show| show.steps.len()).sum();
        let conditions = self.rules.iter().map(|rule| rule.conditions.len()).sum();
        let members = self.groups.iter().map(|group| group.devices.len()).sum();
        check_count("links", self.links.len(), MOST_OF_A_KIND)?;
        check_count("steps", steps, MOST_OF_A_KIND)?;
        check_count("conditions", conditions, MOST_OF_A_KIND)?;
        check_count("group members", members, MOST_OF_A_KIND)?;
        check_count("sources", self.sources.len(), MOST_SOURCES)
    }

    fn check_device(&self, device: &Device) -> Result<(), &'static str> {
        let bus = self
            .bus(device.bus)
            .ok_or("is on a bus that is not there")?;
        if device.address > device.model.max_address() {
            return Err("has an address that its model cannot have");
        }
        if device.needs_address(bus) && device.address.is_none() {
            return Err("needs an address");
        }
        if device.model == Model::Switch && device.behind.is_some() {
            return Err("is a switch behind a switch");
        }
        let mut letters = device.lamps.iter().map(|lamp| lamp.letter);
        if !letters.all(|letter| letter.is_ascii_alphabetic()) {
            return Err("has a light whose letter is not from A to Z");
        }
        Ok(())
    }

    /// A reference is wrong if [`Self::drop_loose_ends`] would change it.
    fn check_references(&self) -> Result<(), &'static str> {
        let mut tidy = self.clone();
        tidy.drop_loose_ends();
        if tidy.devices != self.devices {
            return Err("a device is behind something that is not a switch on its bus");
        }
        if tidy.groups != self.groups {
            return Err("a group names a device that is not there");
        }
        if tidy.links != self.links {
            return Err("a link does not join a scale to a device that suits it");
        }
        if tidy.shows != self.shows {
            return Err("a show names something that is not there");
        }
        if tidy.rules != self.rules {
            return Err("a rule names something that is not there");
        }
        Ok(())
    }
}

fn check_count(what: &str, count: usize, most: usize) -> Result<(), String> {
    if count > most {
        return Err(format!("it has more than {most} {what}"));
    }
    Ok(())
}

fn check_item(item: &Item) -> Result<(), String> {
    let name = &item.name;
    match &item.content {
        ItemContent::Banner(banner) if banner.columns.width() == 0 => {
            Err(format!("the banner “{name}” has no columns"))
        }
        ItemContent::Frames(frames) if !(1..=Frame::LIMIT).contains(&frames.len()) => Err(format!(
            "“{name}” must have from 1 to {} frames",
            Frame::LIMIT
        )),
        ItemContent::Layout(layout) => layout
            .check()
            .map_err(|what| format!("the layout “{name}” {what}")),
        ItemContent::Banner(_) | ItemContent::Frames(_) | ItemContent::Message(_) => Ok(()),
    }
}
