//! How a rule stands, for a person.

use std::{collections::BTreeMap, time::Duration};

use super::{
    claims::Rank, live::LiveState, moment::Moment, orders::Owner, phase::Phase, rules::outlets_of,
};
use crate::{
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
    /// The name of a value that is unknown, without which it cannot hold.
    Unknown(String),
    /// The name of a value that is not the number, weight or time that it is compared with.
    CannotCompare(String),
    Starting {
        at: Duration,
    },
    Holds {
        wins_on: Vec<DeviceId>,
        beaten_on: Vec<(DeviceId, Rival)>,
        /// While it waits to end.
        ends_at: Option<Duration>,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rival {
    Rule(RuleId),
    /// A hold or an alert.
    Claim(Rank),
}

impl RuleState {
    pub fn of(rule: &Rule, project: &Project, live: &LiveState, moment: Moment) -> Self {
        let outlets = outlets_of(rule, project);
        let phase = live
            .rules
            .iter()
            .find(|(id, _)| *id == rule.id)
            .map_or(Phase::DoesNotHold, |(_, phase)| *phase);
        match phase {
            _ if !rule.enabled => Self::Off,
            _ if !rule.is_finished() || (outlets.is_empty() && rule.sound.is_none()) => {
                Self::Unfinished
            }
            Phase::DoesNotHold => Self::DoesNotHold,
            Phase::Unknown(index) => {
                let names = rule
                    .conditions
                    .get(index)
                    .map(|condition| condition.reads())
                    .unwrap_or_default();
                match names
                    .iter()
                    .find(|name| live.values.get(&ValueKey::of(name), moment).is_none())
                {
                    Some(name) => Self::Unknown(name.to_string()),
                    None => Self::CannotCompare(names.join(" or ")),
                }
            }
            Phase::Starting(since) => Self::Starting {
                at: since + rule.start_wait(),
            },
            Phase::Holds | Phase::Ending(_) => {
                let (mut wins_on, mut beaten_on) = (Vec::new(), Vec::new());
                for outlet @ (device, _) in outlets {
                    match live
                        .claims_on(outlet)
                        .first()
                        .map(|top| (top.owner, top.slot.rank))
                    {
                        Some((Owner::Rule(id), _)) if id != rule.id => {
                            beaten_on.push((device, Rival::Rule(id)))
                        }
                        Some((_, rank)) if rank > Rank::Rule => {
                            beaten_on.push((device, Rival::Claim(rank)))
                        }
                        _ => wins_on.push(device),
                    }
                }
                Self::Holds {
                    wins_on,
                    beaten_on,
                    ends_at: phase.due(rule),
                }
            }
        }
    }

    /// As in “Showing on Desk light” or “Beaten by rule 2 on Desk light”. Rules are numbered from 1.
    pub fn words(&self, project: &Project, now: Duration) -> String {
        let left = |at: Duration| match at.saturating_sub(now).as_secs_f64().ceil() as u64 {
            seconds @ ..120 => format!("{seconds} s"),
            seconds => format!("{} min", seconds.div_ceil(60)),
        };
        let (wins_on, beaten_on, ends_at) = match self {
            Self::Off => return "Turned off".into(),
            Self::Unfinished => return "Needs a device, and something that it can show".into(),
            Self::DoesNotHold => return "Not now".into(),
            Self::Unknown(name) => return format!("“{name}” is unknown"),
            Self::CannotCompare(name) => return format!("“{name}” cannot be compared with that"),
            Self::Starting { at } => return format!("Starts in {}", left(*at)),
            Self::Holds {
                wins_on,
                beaten_on,
                ends_at,
            } => (wins_on, beaten_on, ends_at),
        };
        let names = |devices: &[DeviceId]| {
            Vec::from_iter(
                devices
                    .iter()
                    .filter_map(|&id| project.device(id))
                    .map(|it| it.name.as_str()),
            )
            .join(", ")
        };
        let mut rivals = BTreeMap::<Rival, Vec<DeviceId>>::new();
        for &(device, rival) in beaten_on {
            rivals.entry(rival).or_default().push(device);
        }
        let mut parts =
            Vec::from_iter((!wins_on.is_empty()).then(|| format!("Showing on {}", names(wins_on))));
        for (rival, devices) in rivals {
            let rival = match rival {
                Rival::Rule(id) => format!(
                    "rule {}",
                    project.rules.iter().take_while(|it| it.id != id).count() + 1
                ),
                Rival::Claim(Rank::Alert) => "an urgent message".into(),
                Rival::Claim(_) => "a hold".into(),
            };
            parts.push(format!("Beaten by {rival} on {}", names(&devices)));
        }
        parts.extend(ends_at.map(|at| format!("Ends in {}", left(at))));
        if parts.is_empty() {
            "True now".into()
        } else {
            parts.join(". ")
        }
    }
}
