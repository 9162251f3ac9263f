//! Says whether a rule holds and where it shows, or why it does not.

use std::{collections::BTreeMap, time::Duration};

use super::{outlets_of, phase::RulePhase};
use crate::{
    engine::{
        claims::{OutletId, Rank},
        live::LiveState,
        moment::Moment,
        orders::Owner,
    },
    ids::{DeviceId, RuleId},
    project::{Project, Rule},
    values::value::ValueKey,
};

#[derive(Clone, Debug, PartialEq)]
pub enum RuleState {
    Off,
    /// It has no target, nothing to show, or no device that can show it.
    Unfinished,
    DoesNotHold,
    /// It does not hold, because the value of this name is unknown.
    Unknown(String),
    /// It does not hold, because the value of this name is not the number, weight or time that a condition needs.
    CannotCompare(String),
    Starting {
        at: Duration,
    },
    Holds {
        wins_on: Vec<DeviceId>,
        beaten_on: Vec<BeatenDevice>,
        /// Set while it waits to end.
        ends_at: Option<Duration>,
    },
}

/// A device of a rule that holds, which shows something else.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BeatenDevice {
    pub device: DeviceId,
    pub rival: Rival,
}

/// What a device shows in place of a rule that holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rival {
    Rule(RuleId),
    /// A hold or an alert.
    Claim(Rank),
}

impl RuleState {
    pub fn of(rule: &Rule, project: &Project, live: &LiveState, moment: Moment) -> Self {
        if !rule.enabled {
            return Self::Off;
        }
        let outlets = outlets_of(rule, project);
        if !rule.is_finished() || (outlets.is_empty() && rule.sound.is_none()) {
            return Self::Unfinished;
        }

        let phase = live
            .rules
            .iter()
            .find(|(id, _)| *id == rule.id)
            .map_or(RulePhase::DoesNotHold, |(_, phase)| *phase);
        match phase {
            RulePhase::DoesNotHold => Self::DoesNotHold,
            RulePhase::Unknown(condition) => Self::undecided(rule, condition, live, moment),
            RulePhase::Starting(since) => Self::Starting {
                at: since + rule.start_wait(),
            },
            RulePhase::Holds | RulePhase::Ending(_) => Self::holding(rule, phase, &outlets, live),
        }
    }

    /// Says why the condition at this index is neither true nor false.
    fn undecided(rule: &Rule, index: usize, live: &LiveState, moment: Moment) -> Self {
        let names = match rule.conditions.get(index) {
            Some(condition) => condition.reads(),
            None => Vec::new(),
        };
        let is_unknown = |name: &str| live.values.get(&ValueKey::of(name), moment).is_none();
        match names.iter().find(|name| is_unknown(name)) {
            Some(name) => Self::Unknown(name.to_string()),
            None => Self::CannotCompare(names.join(" or ")),
        }
    }

    fn holding(rule: &Rule, phase: RulePhase, outlets: &[OutletId], live: &LiveState) -> Self {
        let mut wins_on = Vec::new();
        let mut beaten_on = Vec::new();
        for &outlet in outlets {
            let (device, _) = outlet;
            match Rival::on(outlet, rule.id, live) {
                Some(rival) => beaten_on.push(BeatenDevice { device, rival }),
                None => wins_on.push(device),
            }
        }
        Self::Holds {
            wins_on,
            beaten_on,
            ends_at: phase.due(rule),
        }
    }

    /// As in “Showing on Desk light” or “Beaten by rule 2 on Desk light”. Rules are numbered from 1.
    pub fn words(&self, project: &Project, now: Duration) -> String {
        match self {
            Self::Off => "Turned off".into(),
            Self::Unfinished => "Needs a device, and something that it can show".into(),
            Self::DoesNotHold => "Not now".into(),
            Self::Unknown(name) => format!("“{name}” is unknown"),
            Self::CannotCompare(name) => format!("“{name}” cannot be compared with that"),
            Self::Starting { at } => format!("Starts in {}", time_until(*at, now)),
            Self::Holds {
                wins_on,
                beaten_on,
                ends_at,
            } => {
                let mut sentences = where_it_shows(wins_on, beaten_on, project);
                if let Some(at) = ends_at {
                    sentences.push(format!("Ends in {}", time_until(*at, now)));
                }
                if sentences.is_empty() {
                    "True now".into()
                } else {
                    sentences.join(". ")
                }
            }
        }
    }
}

impl Rival {
    /// What `outlet` shows, if that stands above `rule`.
    fn on(outlet: OutletId, rule: RuleId, live: &LiveState) -> Option<Self> {
        let top = live.claims_on(outlet).first()?;
        match top.owner {
            Owner::Rule(other) if other != rule => Some(Self::Rule(other)),
            _ if top.slot.rank > Rank::Rule => Some(Self::Claim(top.slot.rank)),
            _ => None,
        }
    }

    fn words(self, project: &Project) -> String {
        match self {
            Self::Rule(id) => {
                let earlier = project
                    .rules
                    .iter()
                    .take_while(|rule| rule.id != id)
                    .count();
                format!("rule {}", earlier + 1)
            }
            Self::Claim(Rank::Alert) => "an urgent message".into(),
            Self::Claim(_) => "a hold".into(),
        }
    }
}

/// One sentence for the devices that show a rule, and one for each of its rivals.
fn where_it_shows(
    wins_on: &[DeviceId],
    beaten_on: &[BeatenDevice],
    project: &Project,
) -> Vec<String> {
    let mut sentences = Vec::new();
    if !wins_on.is_empty() {
        sentences.push(format!("Showing on {}", device_names(wins_on, project)));
    }

    let mut by_rival: BTreeMap<Rival, Vec<DeviceId>> = BTreeMap::new();
    for &BeatenDevice { device, rival } in beaten_on {
        by_rival.entry(rival).or_default().push(device);
    }
    for (rival, devices) in by_rival {
        let names = device_names(&devices, project);
        sentences.push(format!("Beaten by {} on {names}", rival.words(project)));
    }
    sentences
}

fn device_names(devices: &[DeviceId], project: &Project) -> String {
    let names: Vec<&str> = devices
        .iter()
        .filter_map(|&id| project.device(id))
        .map(|device| device.name.as_str())
        .collect();
    names.join(", ")
}

/// As in “90 s” or “5 min”, rounded up.
fn time_until(at: Duration, now: Duration) -> String {
    let seconds = at.saturating_sub(now).as_secs_f64().ceil() as u64;
    if seconds < 120 {
        format!("{seconds} s")
    } else {
        format!("{} min", seconds.div_ceil(60))
    }
}
