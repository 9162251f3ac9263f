//! The saved document: devices and content. Nothing here is connected to anything.

mod address;
mod check;
pub mod demo;
mod devices;
mod document;
pub mod file;
pub mod hazards;
mod home;
mod lamps;
mod library;
mod links;
mod permissions;
pub mod recovery;
mod rules;
mod secrets;
mod shows;
pub mod sources;
mod weight_log;

use std::sync::Arc;

pub use address::{Address, Private, Url};
pub use devices::{Bus, Device, Group, Outlet, Target};
pub use document::Document;
pub use home::{Home, HttpSettings, Preferences, Theme, View};
pub use lamps::{Lamp, Tint};
pub use library::{Body, GraphDraft, Item, NamedSound, Preset};
pub use links::{Output, ScaleLink, WeightRange};
pub use permissions::{Access, Permissions};
pub use rules::{Comparison, Condition, Effect, Join, OfferedValue, Rule, RuleSet, Setter, Test};
pub use secrets::Secret;
use serde::{Deserialize, Serialize};
pub use shows::{Days, Schedule, Show, Step, Subject, TimeOfDay};
pub use sources::{Broker, Source, SourceKind};
pub use weight_log::{LogRate, LogRequest};

use crate::{
    bus::{Feature, Plan, Recipients, Route, UnitPlan, Wiring},
    content::{
        message::{Field, Message, Part},
        sound::{Pattern, Sound},
    },
    ids::{BusId, DeviceId, GroupId, ItemId, PresetId, RuleId, ShowId, SoundId, SourceId},
    problem::Result,
    protocol::Model,
};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Project {
    #[serde(rename = "signalbox")]
    format: u32,
    /// Ids are never used twice, so a field that names a removed scale cannot come to mean another.
    #[serde(default)]
    next_id: u32,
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
    /// The first that holds wins.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub rules: Vec<Rule>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub sources: Vec<Source>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub broker: Option<Broker>,
    #[serde(default)]
    pub graph: GraphDraft,
    #[serde(default)]
    pub library: Vec<Arc<Item>>,
}

impl Default for Project {
    /// Nothing but the usual light presets.
    fn default() -> Self {
        let mut project = Self {
            format: file::FORMAT,
            next_id: 1,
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
            graph: GraphDraft::default(),
            library: Vec::new(),
        };
        for (name, lights) in Preset::usual() {
            let id = PresetId(project.new_id());
            project.presets.push(Preset { id, name: name.into(), lights });
        }
        project
    }
}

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

    pub fn item(&self, id: ItemId) -> Option<&Arc<Item>> {
        self.library.iter().find(|item| item.id == id)
    }

    pub fn item_mut(&mut self, id: ItemId) -> Option<&mut Item> {
        self.library.iter_mut().find(|item| item.id == id).map(Arc::make_mut)
    }

    pub fn new_id(&mut self) -> u32 {
        self.next_id += 1;
        self.next_id - 1
    }

    pub fn add_bus(&mut self, name: &str, port: &str, wiring: Wiring) -> BusId {
        let id = BusId(self.new_id());
        self.buses.push(Bus::new(id, name, port, wiring));
        id
    }

    pub fn add_device(&mut self, name: &str, bus: BusId, model: Model, address: Option<u8>) -> &mut Device {
        let id = DeviceId(self.new_id());
        self.devices.push_mut(Device::new(id, name, bus, model, address))
    }

    pub fn add_item(&mut self, name: &str, content: Body) -> ItemId {
        let id = ItemId(self.new_id());
        let name = unused_name(name, self.library.iter().map(|item| item.name.as_str()));
        self.library.push(Arc::new(Item { id, name, content }));
        id
    }

    /// An item of another project. Its weights come from this project's first scale, since ids mean nothing here.
    pub fn import_item(&mut self, item: &Item) -> ItemId {
        let mut content = item.content.clone();
        if let Body::Message(message) = &mut content {
            let own = self.devices.iter().find(|device| device.model == Model::Scale).map(|scale| scale.id);
            for span in &mut message.spans {
                if let Part::Field(Field::Weight(scale)) = &mut span.part {
                    *scale = own.unwrap_or_else(|| DeviceId(self.new_id()));
                }
            }
        }
        self.add_item(&item.name, content)
    }

    /// A message is named from its text until it is given another name.
    pub fn set_message(&mut self, id: ItemId, message: Message) {
        let Some(item) = self.item(id) else { return };
        let follows = item.message().map(name_from_text).is_some_and(|old| {
            item.name.strip_prefix(&old).is_some_and(|rest| rest.is_empty() || rest.trim_start().parse::<u32>().is_ok())
        });
        let others = self.library.iter().filter(|other| other.id != id).map(|other| other.name.as_str());
        let name = if follows { unused_name(&name_from_text(&message), others) } else { item.name.clone() };
        if let Some(item) = self.item_mut(id) {
            (item.name, item.content) = (name, Body::Message(message));
        }
    }

    /// The ready patterns, then the project's own sounds.
    pub fn sound_choices(&self) -> Vec<(String, Sound)> {
        let ready = Pattern::ready().map(|(_, title, pattern)| (title.to_owned(), Sound::Beeps(pattern)));
        let ready = ready.filter(|(title, _)| self.sounds.iter().all(|own| own.name != *title));
        ready.chain(self.sounds.iter().map(|own| (own.name.clone(), own.sound.clone()))).collect()
    }

    /// Adds it, unless the project has it already.
    pub fn keep_sound(&mut self, name: &str, sound: Sound) -> SoundId {
        if let Some(own) = self.sounds.iter().find(|own| own.name == name && own.sound == sound) {
            return own.id;
        }
        let (id, name) = (SoundId(self.new_id()), unused_name(name, self.sounds.iter().map(|own| own.name.as_str())));
        self.sounds.push_mut(NamedSound { id, name, sound }).id
    }

    pub fn add_show(&mut self, name: &str, target: Option<Target>) -> &mut Show {
        let id = ShowId(self.new_id());
        let name = unused_name(name, self.shows.iter().map(|show| show.name.as_str()));
        self.shows.push_mut(Show { id, name, target, looping: true, steps: Vec::new() })
    }

    pub fn add_source(&mut self, kind: SourceKind) -> &mut Source {
        let id = SourceId(self.new_id());
        let name = unused_name(kind.title(), self.sources.iter().map(|source| source.name.as_str()));
        self.sources.push_mut(Source { id, name, kind, simulated: false })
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
        self.devices.retain(|device| device.id != id && device.behind != Some(id));
        self.drop_loose_ends();
    }

    /// Takes out every mention of what is no longer there, or can no longer play its part.
    pub fn drop_loose_ends(&mut self) {
        let before = self.clone();
        for device in &mut self.devices {
            match device.behind.and_then(|id| before.device(id)).filter(|switch| switch.model == Model::Switch) {
                Some(switch) => device.bus = switch.bus,
                None => device.behind = None,
            }
        }
        for group in &mut self.groups {
            group.devices.retain(|&id| before.device(id).is_some());
        }
        self.links.retain(|link| before.can_link(link));
        for show in &mut self.shows {
            show.target.take_if(|target| before.target_name(*target).is_none());
            show.steps.retain(|step| before.subject_name(step.subject).is_some());
        }
        self.drop_loose_ends_of_rules(&before);
    }

    fn can_link(&self, link: &ScaleLink) -> bool {
        let model = |id| self.device(id).map(|device| device.model);
        model(link.scale) == Some(Model::Scale) && model(link.to).is_some_and(|model| link.output.suits(model))
    }

    pub fn target_name(&self, target: Target) -> Option<String> {
        match target {
            Target::Device(id) => self.device(id).map(|device| device.name.clone()),
            Target::Group(id) => self.group(id).map(|group| group.name.clone()),
            Target::Everyone(id) => self.bus(id).map(|bus| format!("Everyone on {}", bus.name)),
        }
    }

    /// Where a show or a rule can be shown, with the name of each.
    pub fn board_targets(&self) -> impl Iterator<Item = (Target, String)> {
        let devices = self.devices.iter().filter(|it| it.model.board().is_some()).map(|it| Target::Device(it.id));
        let buses = self.buses.iter().filter(|bus| bus.wiring.is_shared()).map(|bus| Target::Everyone(bus.id));
        let all = devices.chain(self.groups.iter().map(|group| Target::Group(group.id))).chain(buses);
        all.filter_map(|target| Some((target, self.target_name(target)?)))
    }

    pub fn subject_name(&self, subject: Subject) -> Option<&str> {
        match subject {
            Subject::Item(id) => self.item(id).map(|item| item.name.as_str()),
            Subject::Preset(id) => self.preset(id).map(|preset| preset.name.as_str()),
            Subject::Sound(id) => self.sound(id).map(|sound| sound.name.as_str()),
        }
    }

    pub fn recipients(&self, target: Target) -> Recipients {
        let devices = match target {
            Target::Device(id) => vec![id],
            Target::Group(id) => self.group(id).map(|group| group.devices.clone()).unwrap_or_default(),
            Target::Everyone(bus) => self.devices_on(bus).map(|device| device.id).collect(),
        };
        Recipients { devices, everyone: matches!(target, Target::Everyone(_)) }
    }

    /// Who a show plays on: nobody, if it has no target.
    pub fn cast(&self, show: &Show) -> Recipients {
        show.target.map(|target| self.recipients(target)).unwrap_or_default()
    }

    /// The address that a device is spoken to by.
    pub fn address_in_use(&self, device: &Device) -> Option<u8> {
        device.address.filter(|_| self.bus(device.bus).is_some_and(|bus| device.needs_address(bus)))
    }

    /// Says why a sign or light cannot do something on its line.
    pub fn check(&self, unit: &Device, feature: Feature) -> Result<()> {
        self.bus(unit.bus).map_or(Ok(()), |bus| self.plan(bus).check(unit.id, feature))
    }

    pub fn plan(&self, bus: &Bus) -> Plan {
        let unit = |device: &Device| {
            let switch = device.behind.and_then(|switch| self.device(switch)?.address);
            let line = device.model.fixed_line().or(device.line).unwrap_or(bus.line);
            let factory = UnitPlan::new(device.id, device.model, self.address_in_use(device), Route { switch, line });
            UnitPlan {
                letters: device.letters(),
                fonts: device.fonts(),
                pace: factory.pace.filter(|_| device.paced),
                polled: device.polled,
                ..factory
            }
        };
        Plan {
            wiring: bus.wiring,
            line: bus.line,
            global: bus.global,
            firmware: bus.firmware,
            units: self.devices_on(bus.id).map(unit).collect(),
        }
    }
}

fn name_from_text(message: &Message) -> String {
    const LONGEST: usize = 28;
    let words = message.plain_text().split_whitespace().collect::<Vec<_>>().join(" ");
    match words.char_indices().nth(LONGEST) {
        _ if words.is_empty() => "Message".into(),
        Some((end, _)) => format!("{}…", words[..end].trim_end()),
        None => words,
    }
}

/// `wanted`, with a number after it if it is taken.
pub fn unused_name<'a>(wanted: &str, taken: impl Iterator<Item = &'a str>) -> String {
    let taken: std::collections::HashSet<_> = taken.collect();
    let numbered = (2..).map(|number: usize| format!("{wanted} {number}"));
    [wanted.to_owned()].into_iter().chain(numbered).find(|name| !taken.contains(name.as_str())).unwrap_or_default()
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

fn yes() -> bool {
    true
}
