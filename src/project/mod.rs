//! The saved document: devices and content. Nothing here is connected to anything.

mod address;
mod check;
pub mod demo;
mod devices;
mod document;
pub mod file;
mod library;
mod links;
mod rules;
mod shows;
pub mod sources;
pub mod templates;
mod user;
mod weight_log;

use std::{collections::HashSet, sync::Arc};

use serde::{Deserialize, Serialize};

use crate::{
    bus::{Recipients, Wiring},
    content::fonts::project_font::ProjectFont,
    ids::{BusId, DeviceId, GroupId, ItemId, PresetId, RuleId, ShowId, SoundId, SourceId},
    protocol::Model,
    values::language::Language,
};

pub use address::{Address, PrivatePart, Url};
pub use devices::hazards;
pub use devices::lamps::{Lamp, Tint};
pub use devices::targets::Target;
pub use devices::{Bus, Device, Group, Outlet, ScriptDevice};
pub use document::{Document, SaveOutcome};
pub use library::{Item, ItemContent, NamedSound, Preset};
pub use links::{LinkOutput, ScaleLink, WeightRange};
pub use rules::{
    Comparison, ConditionJoin, OfferedValue, Rule, RuleCondition, RuleEffect, RuleSet, Setter,
    ValueTest,
};
pub use shows::{Days, Schedule, Show, Step, StepContent};
pub use sources::{Broker, Source, SourceKind};
pub use user::home::{Home, HttpSettings, Preferences, SavedView, Theme};
pub use user::permissions::{Access, Permissions};
pub use user::recovery;
pub use user::secrets::Secret;
pub use weight_log::{LogRate, LogRequest};

pub use crate::values::clock::TimeOfDay;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Project {
    #[serde(rename = "signalbox")]
    format: u32,
    /// Ids are never used twice, so a field that names a removed scale cannot come to mean another.
    #[serde(default)]
    next_id: u32,
    /// How fields write numbers, times and dates.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub language: Option<Language>,
    #[serde(default)]
    pub buses: Vec<Bus>,
    #[serde(default)]
    pub devices: Vec<Device>,
    #[serde(default)]
    pub groups: Vec<Group>,
    #[serde(default)]
    pub links: Vec<ScaleLink>,
    #[serde(default)]
    pub presets: Vec<Preset>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub sounds: Vec<NamedSound>,
    #[serde(default)]
    pub shows: Vec<Show>,
    /// In order of priority: a device follows the first rule that holds.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub rules: Vec<Rule>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub sources: Vec<Source>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub broker: Option<Broker>,
    /// Only formats 1 and 2 have it. Reading the file turns it into a layout.
    #[serde(default, skip_serializing)]
    graph: Option<library::graph_draft::GraphDraft>,
    #[serde(default)]
    pub library: Vec<Arc<Item>>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub fonts: Vec<Arc<ProjectFont>>,
}

impl Default for Project {
    /// A project with nothing but the usual light presets.
    fn default() -> Self {
        let mut project = Self {
            format: file::FORMAT,
            next_id: 1,
            language: None,
            buses: Vec::new(),
            devices: Vec::new(),
            groups: Vec::new(),
            links: Vec::new(),
            presets: Vec::new(),
            sounds: Vec::new(),
            shows: Vec::new(),
            rules: Vec::new(),
            sources: Vec::new(),
            broker: None,
            graph: None,
            library: Vec::new(),
            fonts: Vec::new(),
        };
        for usual in Preset::usual() {
            project.add_usual_preset(usual);
        }
        project
    }
}

/// Defines the two methods that find an entry of a list by its id.
macro_rules! lookups {
    ($($list:ident: $get:ident, $get_mut:ident($id:ty) -> $kind:ty;)*) => {$(
        pub fn $get(&self, id: $id) -> Option<&$kind> {
            self.$list.iter().find(|entry| entry.id == id)
        }

        pub fn $get_mut(&mut self, id: $id) -> Option<&mut $kind> {
            self.$list.iter_mut().find(|entry| entry.id == id)
        }
    )*};
}

impl Project {
    lookups! {
        buses: bus, bus_mut(BusId) -> Bus;
        devices: device, device_mut(DeviceId) -> Device;
        groups: group, group_mut(GroupId) -> Group;
        presets: preset, preset_mut(PresetId) -> Preset;
        sounds: sound, sound_mut(SoundId) -> NamedSound;
        shows: show, show_mut(ShowId) -> Show;
        rules: rule, rule_mut(RuleId) -> Rule;
        sources: source, source_mut(SourceId) -> Source;
    }

    /// A new project.
    pub fn in_language(language: Option<Language>) -> Self {
        Self {
            language,
            ..Self::default()
        }
    }

    pub fn item(&self, id: ItemId) -> Option<&Arc<Item>> {
        self.library.iter().find(|item| item.id == id)
    }

    pub fn item_mut(&mut self, id: ItemId) -> Option<&mut Item> {
        self.library
            .iter_mut()
            .find(|item| item.id == id)
            .map(Arc::make_mut)
    }

    pub fn new_id(&mut self) -> u32 {
        let id = self.next_id;
        self.next_id += 1;
        id
    }

    pub fn add_bus(&mut self, name: &str, port: &str, wiring: Wiring) -> BusId {
        let id = BusId(self.new_id());
        self.buses.push(Bus::new(id, name, port, wiring));
        id
    }

    pub fn add_device(
        &mut self,
        name: &str,
        bus: BusId,
        model: Model,
        address: Option<u8>,
    ) -> &mut Device {
        let id = DeviceId(self.new_id());
        self.devices
            .push_mut(Device::new(id, name, bus, model, address))
    }

    pub fn add_show(&mut self, name: &str, target: Option<Target>) -> &mut Show {
        let id = ShowId(self.new_id());
        let name = unused_name(name, self.shows.iter().map(|show| show.name.as_str()));
        self.shows.push_mut(Show {
            id,
            name,
            target,
            looping: true,
            steps: Vec::new(),
        })
    }

    pub fn add_source(&mut self, kind: SourceKind) -> &mut Source {
        let id = SourceId(self.new_id());
        let name = unused_name(
            kind.title(),
            self.sources.iter().map(|source| source.name.as_str()),
        );
        self.sources.push_mut(Source {
            id,
            name,
            kind,
            simulated: false,
        })
    }

    pub fn devices_on(&self, bus: BusId) -> impl Iterator<Item = &Device> + Clone {
        self.devices.iter().filter(move |device| device.bus == bus)
    }

    /// Also removes its devices.
    pub fn remove_bus(&mut self, id: BusId) {
        self.buses.retain(|bus| bus.id != id);
        self.devices.retain(|device| device.bus != id);
        self.drop_loose_ends();
    }

    /// Also removes what is behind it.
    pub fn remove_device(&mut self, id: DeviceId) {
        self.devices
            .retain(|device| device.id != id && device.behind != Some(id));
        self.drop_loose_ends();
    }

    /// Replaces the device that has the same id. If that leaves its old cable empty, the cable is removed, since it
    /// would otherwise wait for the device for ever.
    pub fn replace_device(&mut self, device: Device) {
        let Some(stored) = self.device_mut(device.id) else {
            return;
        };
        let old = std::mem::replace(stored, device);
        self.drop_loose_ends();

        let was_on_cable = self.bus(old.bus).is_some_and(|bus| !bus.wiring.is_shared());
        if was_on_cable && self.devices_on(old.bus).next().is_none() {
            self.retarget(Target::Everyone(old.bus), Target::Device(old.id));
            self.remove_bus(old.bus);
        }
    }

    /// Points the shows and rules that have the target `old` at `new`.
    fn retarget(&mut self, old: Target, new: Target) {
        let of_shows = self.shows.iter_mut().map(|show| &mut show.target);
        let of_rules = self.rules.iter_mut().map(|rule| &mut rule.target);
        for target in of_shows.chain(of_rules) {
            if *target == Some(old) {
                *target = Some(new);
            }
        }
    }

    /// Removes every reference to something that has been removed, or whose model no longer suits the reference.
    pub fn drop_loose_ends(&mut self) {
        let before = self.clone();
        for device in &mut self.devices {
            match device.behind.and_then(|id| before.device(id)) {
                Some(switch) if switch.model == Model::Switch => device.bus = switch.bus,
                _ => device.behind = None,
            }
        }
        for group in &mut self.groups {
            group.devices.retain(|&id| before.device(id).is_some());
        }
        self.links.retain(|link| before.can_link(link));
        for show in &mut self.shows {
            show.target
                .take_if(|target| before.target_name(*target).is_none());
            show.steps
                .retain(|step| before.subject_name(step.subject).is_some());
        }
        self.drop_loose_ends_of_rules(&before);
    }

    fn can_link(&self, link: &ScaleLink) -> bool {
        let model = |id| self.device(id).map(|device| device.model);
        model(link.scale) == Some(Model::Scale)
            && model(link.to).is_some_and(|model| link.output.suits(model))
    }

    pub fn subject_name(&self, subject: StepContent) -> Option<&str> {
        match subject {
            StepContent::Item(id) => self.item(id).map(|item| item.name.as_str()),
            StepContent::Preset(id) => self.preset(id).map(|preset| preset.name.as_str()),
            StepContent::Sound(id) => self.sound(id).map(|sound| sound.name.as_str()),
        }
    }

    /// The devices that a show plays on. There are none if it has no target.
    pub fn cast(&self, show: &Show) -> Recipients {
        show.target
            .map(|target| self.recipients(target))
            .unwrap_or_default()
    }
}

/// `wanted`, with a number after it if it is taken.
pub fn unused_name<'a>(wanted: &str, taken: impl Iterator<Item = &'a str>) -> String {
    let taken: HashSet<&str> = taken.collect();
    let mut name = wanted.to_owned();
    let mut number: usize = 1;
    while taken.contains(name.as_str()) {
        number += 1;
        name = format!("{wanted} {number}");
    }
    name
}

/// For serde, which leaves such a field out.
fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

/// For serde, as the default of a field.
fn yes() -> bool {
    true
}
