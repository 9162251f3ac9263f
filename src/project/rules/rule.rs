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
    /// Played as the rule starts, except on devices that show something else in its place.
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
        match self {
            Self::And => "and",
            Self::Or => "or",
        }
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
        if self.conditions.is_empty() {
            return "At any time".into();
        }
        let conditions: Vec<String> = self
            .conditions
            .iter()
            .map(RuleCondition::to_string)
            .collect();
        let joiner = format!(" {} ", self.join.word());
        format!("While {}", conditions.join(&joiner))
    }

    /// As in “2 s before ending”, or `None` if it has no waits.
    fn waits_in_words(&self) -> Option<String> {
        let start = seconds_in_words(self.start_after_seconds);
        let end = seconds_in_words(self.end_after_seconds);
        match (self.start_after_seconds, self.end_after_seconds) {
            (0, 0) => None,
            (_, 0) => Some(format!("{start} before starting")),
            (0, _) => Some(format!("{end} before ending")),
            (_, _) => Some(format!("{start} before starting and {end} before ending")),
        }
    }
}

impl Project {
    /// Adds it at the end of the list, where it has the lowest priority.
    pub fn add_rule(
        &mut self,
        conditions: Vec<RuleCondition>,
        show: Option<RuleEffect>,
        target: Option<Target>,
    ) -> &mut Rule {
        let rule = Rule {
            id: RuleId(self.new_id()),
            enabled: true,
            conditions,
            join: ConditionJoin::And,
            target,
            show,
            start_after_seconds: 0,
            end_after_seconds: 0,
            sound: None,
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
        let shown = rule
            .show
            .and_then(|effect| self.effect_in_words(effect, &target));
        let action = match (shown, sound) {
            (Some(shown), _) => shown,
            (None, Some(sound)) => format!("play “{sound}” once on {target}"),
            (None, None) => format!("show (nothing chosen) on {target}"),
        };

        let mut sentence = format!("{}, {action}", rule.when());
        if let Some(sound) = sound
            && rule.show.is_some()
        {
            sentence += &format!(", starting with “{sound}”");
        }
        match rule.waits_in_words() {
            Some(waits) => format!("{sentence}. Wait {waits}."),
            None => format!("{sentence}."),
        }
    }

    /// As in “keep Lobby sign blank”, or `None` if what it shows has been removed.
    fn effect_in_words(&self, effect: RuleEffect, target: &str) -> Option<String> {
        Some(match effect {
            RuleEffect::Blank => format!("keep {target} blank"),
            RuleEffect::LightsOff => format!("keep the lights of {target} off"),
            RuleEffect::Item(_) | RuleEffect::Preset(_) => {
                format!("show “{}” on {target}", self.effect_name(effect)?)
            }
        })
    }

    /// A rule that loses its target or content stays in the list, so that the user can finish it again.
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

fn seconds_in_words(seconds: u32) -> String {
    if seconds.is_multiple_of(60) {
        format!("{} min", seconds / 60)
    } else {
        format!("{seconds} s")
    }
}
