//! A rule as it is saved, and in words.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::condition::RuleCondition;
use crate::{
    ids::{ItemId, PresetId, RuleId, SoundId},
    project::{Project, Target, is_default, yes},
};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Rule {
    pub id: RuleId,
    #[serde(default = "yes")]
    pub enabled: bool,
    /// With none, it always holds.
    #[serde(default)]
    pub conditions: Vec<RuleCondition>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub join: ConditionJoin,
    pub target: Option<Target>,
    pub show: Option<RuleEffect>,
    /// How long the conditions must be true before it starts, and not true before it ends.
    #[serde(default, skip_serializing_if = "is_default")]
    pub start_after_seconds: u32,
    #[serde(default, skip_serializing_if = "is_default")]
    pub end_after_seconds: u32,
    /// Played as it starts, except on devices where it is beaten.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sound: Option<SoundId>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum ConditionJoin {
    #[default]
    And,
    Or,
}

impl ConditionJoin {
    pub fn word(self) -> &'static str {
        if self == Self::And { "and" } else { "or" }
    }
}

/// What a rule shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum RuleEffect {
    Item(ItemId),
    Preset(PresetId),
    /// Nothing lit on a sign's matrix.
    Blank,
    LightsOff,
}

impl Rule {
    pub fn start_wait(&self) -> Duration {
        Duration::from_secs(self.start_after_seconds.into())
    }

    pub fn end_wait(&self) -> Duration {
        Duration::from_secs(self.end_after_seconds.into())
    }

    /// Whether it has a target, and something to show or play there.
    pub fn is_finished(&self) -> bool {
        self.target.is_some() && (self.show.is_some() || self.sound.is_some())
    }

    pub fn is_in_force(&self) -> bool {
        self.enabled && self.is_finished()
    }

    /// The start of its sentence, as in “While microphone in use is yes”.
    pub fn when(&self) -> String {
        let conditions: Vec<_> = self
            .conditions
            .iter()
            .map(RuleCondition::to_string)
            .collect();
        match conditions.is_empty() {
            true => "At any time".into(),
            false => format!(
                "While {}",
                conditions.join(&format!(" {} ", self.join.word()))
            ),
        }
    }
}

impl Project {
    /// At the end of the list, where every other rule beats it.
    pub fn add_rule(
        &mut self,
        conditions: Vec<RuleCondition>,
        show: Option<RuleEffect>,
        target: Option<Target>,
    ) -> &mut Rule {
        let (id, join) = (RuleId(self.new_id()), ConditionJoin::And);
        let (start_after_seconds, end_after_seconds, sound) = Default::default();
        let rule = Rule {
            id,
            enabled: true,
            conditions,
            join,
            target,
            show,
            start_after_seconds,
            end_after_seconds,
            sound,
        };
        self.rules.push_mut(rule)
    }

    /// `None` if it has been removed.
    pub fn effect_name(&self, effect: RuleEffect) -> Option<&str> {
        match effect {
            RuleEffect::Item(id) => self.item(id).map(|item| item.name.as_str()),
            RuleEffect::Preset(id) => self.preset(id).map(|preset| preset.name.as_str()),
            RuleEffect::Blank => Some("Blank"),
            RuleEffect::LightsOff => Some("Lights off"),
        }
    }

    /// As in “While microphone in use is yes, show “In a call” on Desk light.”
    pub fn rule_sentence(&self, rule: &Rule) -> String {
        let target = rule
            .target
            .and_then(|target| self.target_name(target))
            .unwrap_or("(no device)".into());
        let sound = rule
            .sound
            .and_then(|id| self.sound(id))
            .map(|sound| &sound.name);
        let deed = match (
            rule.show
                .and_then(|effect| Some((effect, self.effect_name(effect)?))),
            sound,
        ) {
            (None, Some(sound)) => format!("play “{sound}” once on {target}"),
            (None, None) => format!("show (nothing chosen) on {target}"),
            (Some((RuleEffect::Blank, _)), _) => format!("keep {target} blank"),
            (Some((RuleEffect::LightsOff, _)), _) => format!("keep the lights of {target} off"),
            (Some((_, name)), _) => format!("show “{name}” on {target}"),
        };
        let mut sentence = format!("{}, {deed}", rule.when());
        if let (Some(sound), Some(_)) = (sound, rule.show) {
            sentence += &format!(", starting with “{sound}”");
        }
        let waits = [
            (rule.start_after_seconds, "starting"),
            (rule.end_after_seconds, "ending"),
        ];
        let waits = waits
            .iter()
            .filter(|(wait, _)| *wait > 0)
            .map(|(wait, what)| format!("{} before {what}", length(*wait)));
        match Vec::from_iter(waits).join(" and ") {
            waits if waits.is_empty() => format!("{sentence}."),
            waits => format!("{sentence}. Wait {waits}."),
        }
    }

    /// A rule stays, to be finished again.
    pub(in crate::project) fn drop_loose_ends_of_rules(&mut self, before: &Self) {
        for rule in &mut self.rules {
            rule.target
                .take_if(|target| before.target_name(*target).is_none());
            rule.show
                .take_if(|effect| before.effect_name(*effect).is_none());
            rule.sound.take_if(|id| before.sound(*id).is_none());
        }
    }
}

fn length(seconds: u32) -> String {
    if seconds.is_multiple_of(60) {
        format!("{} min", seconds / 60)
    } else {
        format!("{seconds} s")
    }
}
