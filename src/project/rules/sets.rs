//! Ready-made rules, with the sources, presets and messages that they need.

use std::mem::discriminant;

use super::{
    condition::{Comparison, RuleCondition, ValueTest},
    rule::{ConditionJoin, RuleEffect},
};
use crate::{
    content::text::message::{Align, Field, Message, Part, Scroll, Span, Style},
    ids::{DeviceId, RuleId},
    problem::{Problem, Result},
    project::{
        Device, ItemContent, LinkOutput, Outlet, Preset, Project, ScaleLink, Schedule, Source,
        SourceKind, Target,
        sources::{CalendarNames, CalendarSettings, InUse, MOST_SOURCES},
        unused_name,
    },
    protocol::{
        Model,
        readerboard::{Colour, Font},
    },
    values::value::{Value, ValueKind},
};

/// An app may let go of the microphone for a moment as it changes devices.
const CALL_END_SECONDS: u32 = 2;
/// How long before a meeting a room's sign announces it.
const NOTICE_MINUTES: u32 = 10;
const USUAL_LIMIT_KG: u32 = 500;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RuleSet {
    StatusLight,
    MeetingRoom,
    WeightWarning,
}

impl RuleSet {
    pub const ALL: [Self; 3] = [Self::StatusLight, Self::MeetingRoom, Self::WeightWarning];

    pub fn title(self) -> &'static str {
        match self {
            Self::StatusLight => "Status light",
            Self::MeetingRoom => "Meeting-room sign",
            Self::WeightWarning => "Weight warning",
        }
    }

    pub fn summary(self) -> &'static str {
        match self {
            Self::StatusLight => {
                "Red in a call, yellow while your calendar is busy, else green. Off when locked or out of hours."
            }
            Self::MeetingRoom => {
                "Shows whether the room is free, and which meeting is on or about to start."
            }
            Self::WeightWarning => {
                "Shows a scale's weight on a sign, and turns it red over a limit."
            }
        }
    }

    /// What to say while no device suits it.
    pub fn needs(self) -> &'static str {
        match self {
            Self::StatusLight => "Add a light or a sign first.",
            Self::MeetingRoom => "Add a sign first.",
            Self::WeightWarning => "Add a scale and a colour sign first.",
        }
    }

    pub fn suits(self, project: &Project, device: &Device) -> bool {
        let board = match device.model {
            Model::Board(board) => board,
            Model::Switch | Model::Scale | Model::Digits => return false,
        };
        match self {
            Self::StatusLight => true,
            Self::MeetingRoom => board.is_sign(),
            Self::WeightWarning => {
                board.is_rgb() && project.devices.iter().any(|it| it.model == Model::Scale)
            }
        }
    }

    pub fn devices(self, project: &Project) -> impl Iterator<Item = &Device> {
        project
            .devices
            .iter()
            .filter(move |device| self.suits(project, device))
    }
}

impl Project {
    /// Adds its rules at the end of the list, and returns them. A new calendar has no address yet.
    pub fn add_rule_set(&mut self, set: RuleSet, device: DeviceId) -> Result<Vec<RuleId>> {
        if self
            .device(device)
            .is_none_or(|device| !set.suits(self, device))
        {
            return Err(Problem::new(
                format!("That device cannot be a {}.", set.title().to_lowercase()),
                "Choose another.",
            ));
        }

        // Work on a copy, so that a set that does not fit leaves nothing behind.
        let mut with_set = self.clone();
        let first = self.rules.len();
        match set {
            RuleSet::StatusLight => with_set.add_status_light(Some(Target::Device(device))),
            RuleSet::MeetingRoom => with_set.add_meeting_room(Some(Target::Device(device))),
            RuleSet::WeightWarning => with_set.add_weight_warning(device),
        }
        if with_set.sources.len() > MOST_SOURCES {
            return Err(Problem::new(
                format!("A project can have {MOST_SOURCES} sources."),
                "Remove some first.",
            ));
        }
        *self = with_set;
        Ok(self.rules[first..].iter().map(|rule| rule.id).collect())
    }

    fn add_status_light(&mut self, light: Option<Target>) {
        let locked = self.main_value_is_yes(SourceKind::ScreenLock);
        let microphone = self.main_value_is_yes(SourceKind::Microphone(InUse::default()));
        let camera = self.main_value_is_yes(SourceKind::Camera(InUse::default()));
        let busy = self.main_value_is_yes(SourceKind::Calendar(CalendarSettings::default()));

        let in_a_call = self.usual_preset("In a call");
        let in_a_meeting = self.usual_preset("Busy");
        let free = self.usual_preset("Free");

        self.add_rule(vec![locked], Some(RuleEffect::LightsOff), light);
        self.add_rule(
            vec![RuleCondition::Outside(Schedule::OFFICE_HOURS)],
            Some(RuleEffect::LightsOff),
            light,
        );
        let call = self.add_rule(vec![microphone, camera], in_a_call, light);
        call.join = ConditionJoin::Or;
        call.end_after_seconds = CALL_END_SECONDS;
        self.add_rule(vec![busy], in_a_meeting, light);
        self.add_rule(Vec::new(), free, light);
    }

    fn add_meeting_room(&mut self, sign: Option<Target>) {
        let room = unused_name(
            "Room",
            self.sources.iter().map(|source| source.name.as_str()),
        );
        let calendar = self.add_source(SourceKind::Calendar(CalendarSettings::default()));
        calendar.name.clone_from(&room);
        let names = CalendarNames::of(&room);

        let span = |part, font, color| Span::new(part, Style::new(font, color));
        let words = |text: &str, color| span(Part::Text(text.into()), Font::FIXED, color);
        let field =
            |name: &str, color| span(Part::Field(Field::Value(name.into())), Font::FIXED, color);
        let scrolling = |spans| Message {
            spans,
            scroll: Some(Scroll::LOOP),
            ..Message::default()
        };
        let in_use = scrolling(vec![
            words("IN USE ", Colour::RED),
            field(&names.title, Colour::WHITE),
        ]);
        let soon = scrolling(vec![
            field(&names.next_title, Colour::WHITE),
            words(" in ", Colour::YELLOW),
            field(&names.minutes_to_next, Colour::YELLOW),
            words(" min", Colour::YELLOW),
        ]);
        let free = vec![span(Part::Text("FREE".into()), Font::BOLD, Colour::GREEN)];
        let free = Message {
            spans: free,
            align: Align::Center,
            ..Message::default()
        };

        let mut add = |condition: RuleCondition, state: &str, message: Message| {
            let item = self.add_item(&format!("{room} {state}"), ItemContent::Message(message));
            self.add_rule(vec![condition], Some(RuleEffect::Item(item)), sign);
        };
        let is_soon = RuleCondition::value(
            &names.minutes_to_next,
            ValueTest::AtMost,
            Value::number(NOTICE_MINUTES),
        );
        let is_free = RuleCondition::value(&names.busy, ValueTest::Is, Value::YesNo(false));
        add(RuleCondition::is_yes(&names.busy), "in use", in_use);
        add(is_soon, "soon in use", soon);
        add(is_free, "free", free);
    }

    /// The sign's link shows the weight, and the rule covers it over the limit.
    fn add_weight_warning(&mut self, sign: DeviceId) {
        let is_own = |link: &ScaleLink| link.to == sign && link.output.outlet() == Outlet::Display;
        let old = self
            .links
            .iter()
            .position(is_own)
            .map(|at| self.links.remove(at));
        // Keep to the scale that the sign was linked to, or else take the first.
        let is_wanted = |scale: DeviceId| old.as_ref().is_none_or(|link| link.scale == scale);
        let mut scales = self.weight_names().into_iter();
        let Some((scale, weight)) = scales.find(|(scale, _)| is_wanted(*scale)) else {
            return;
        };
        let mut style = match old.map(|link| link.output) {
            Some(LinkOutput::Text(style)) => style,
            _ => Style::default(),
        };
        if style.color == Colour::RED {
            style.color = Colour::GREEN;
        }
        self.link(scale, sign, LinkOutput::Text(style));

        let spans = vec![Span::new(
            Part::Field(Field::Weight(scale)),
            Style {
                color: Colour::RED,
                ..style
            },
        )];
        let message = Message {
            spans,
            align: Align::Right,
            ..Message::default()
        };
        let item = self.add_item("Weight in red", ItemContent::Message(message));
        let over = Comparison {
            value: Value::number(USUAL_LIMIT_KG),
            ..Comparison::usual(&weight, ValueKind::Weight)
        };
        self.add_rule(
            vec![RuleCondition::Value(over)],
            Some(RuleEffect::Item(item)),
            Some(Target::Device(sign)),
        );
    }

    /// A condition that the main value of a source of this kind is yes. The source is added if the project has none.
    /// Where the user names the sources, as with calendars, only one that still has its usual name is reused.
    fn main_value_is_yes(&mut self, kind: SourceKind) -> RuleCondition {
        let facts = kind.facts();
        let suits = |source: &&Source| {
            discriminant(&source.kind) == discriminant(&kind)
                && (facts.is_sensor || source.name == facts.title)
        };
        let names = match self.sources.iter().find(suits) {
            Some(source) => source.value_names(),
            None => self.add_source(kind).value_names(),
        };
        RuleCondition::is_yes(&names[0])
    }

    /// One of the presets that a new project has. It is put back if it has been removed.
    fn usual_preset(&mut self, name: &str) -> Option<RuleEffect> {
        if let Some(preset) = self.presets.iter().find(|preset| preset.name == name) {
            return Some(RuleEffect::Preset(preset.id));
        }
        let usual = Preset::usual().find(|usual| usual.name == name)?;
        Some(RuleEffect::Preset(self.add_usual_preset(usual)))
    }
}
