//! Lists of content that play by themselves.

use std::{collections::BTreeSet, fmt, ops::Range, str::FromStr, time::Duration};

use jiff::civil::Weekday;
use serde::{Deserialize, Serialize};

use super::{Target, is_default};
use crate::{
    ids::{ItemId, PresetId, ShowId, SoundId},
    protocol::{readerboard::Transition, serde_as_text},
    values::clock::{DAY_NAMES, TimeOfDay, TimeOfWeek},
};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Show {
    pub id: ShowId,
    pub name: String,
    pub target: Option<Target>,
    #[serde(rename = "loop")]
    pub looping: bool,
    pub steps: Vec<Step>,
}

impl Show {
    /// Whether `step` may play at this local time.
    pub fn is_due(&self, step: &Step, at: impl Into<TimeOfWeek>) -> bool {
        let at: TimeOfWeek = at.into();
        match step.schedule {
            Some(schedule) => schedule.includes(at),
            None if step.otherwise => !self.schedules().any(|schedule| schedule.includes(at)),
            None => true,
        }
    }

    fn schedules(&self) -> impl Iterator<Item = Schedule> {
        self.steps.iter().filter_map(|step| step.schedule)
    }

    /// Splits a day of the week, from 0 for Monday, wherever the steps that are due change. Each part is its minutes
    /// since midnight, and the indices of those steps.
    pub fn day_plan(&self, day: usize) -> Vec<(Range<u16>, Vec<usize>)> {
        let day = Weekday::Monday.wrapping_add(day as i64);
        let starts: BTreeSet<TimeOfDay> = self
            .schedules()
            .flat_map(|schedule| [schedule.from, schedule.until])
            .chain([TimeOfDay::MIDNIGHT])
            .collect();

        let mut plan: Vec<(Range<u16>, Vec<usize>)> = Vec::new();
        for time in starts {
            let due: Vec<usize> = (0..self.steps.len())
                .filter(|&index| self.is_due(&self.steps[index], TimeOfWeek { day, time }))
                .collect();
            let start = time.minutes_since_midnight();
            if let Some((minutes, due_before)) = plan.last_mut() {
                if *due_before == due {
                    continue;
                }
                minutes.end = start;
            }
            plan.push((start..24 * 60, due));
        }
        plan
    }

    pub fn has(&self, item: ItemId) -> bool {
        self.steps
            .iter()
            .any(|step| step.subject == StepContent::Item(item))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum StepContent {
    Item(ItemId),
    Preset(PresetId),
    Sound(SoundId),
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Step {
    pub subject: StepContent,
    /// Counted from the end of its transition.
    pub ms: u32,
    #[serde(default)]
    pub transition: Transition,
    /// The transition to a blank sign, before the next step.
    #[serde(default, skip_serializing_if = "is_default")]
    pub leave: Transition,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub schedule: Option<Schedule>,
    /// With no schedule: it plays only while no step that has one is due.
    #[serde(default, skip_serializing_if = "is_default")]
    pub otherwise: bool,
}

impl Step {
    pub fn new(subject: StepContent, ms: u32, transition: Transition) -> Self {
        Self {
            subject,
            ms,
            transition,
            leave: Transition::None,
            schedule: None,
            otherwise: false,
        }
    }

    pub fn duration(&self) -> Duration {
        Duration::from_millis(self.ms.into())
    }

    pub fn is_scheduled(&self) -> bool {
        self.schedule.is_some() || self.otherwise
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Schedule {
    pub days: Days,
    pub from: TimeOfDay,
    /// At or before `from`, it falls on the next day.
    pub until: TimeOfDay,
}

impl Schedule {
    pub const OFFICE_HOURS: Self = Self {
        days: Days([true, true, true, true, true, false, false]),
        from: TimeOfDay::on_the_hour(9),
        until: TimeOfDay::on_the_hour(17),
    };

    pub const ALL_DAY: Self = Self {
        from: TimeOfDay::MIDNIGHT,
        until: TimeOfDay::MIDNIGHT,
        ..Self::OFFICE_HOURS
    };

    pub fn is_all_day(self) -> bool {
        self.from == TimeOfDay::MIDNIGHT && self.until == TimeOfDay::MIDNIGHT
    }

    /// As in “09:00–17:00” or “All day”.
    pub fn hours(self) -> String {
        if self.is_all_day() {
            "All day".into()
        } else {
            format!("{}–{}", self.from, self.until)
        }
    }

    /// Whether this local time is within it.
    pub fn includes(self, at: impl Into<TimeOfWeek>) -> bool {
        let TimeOfWeek { day, time } = at.into();
        let starts_today = self.days.includes(day);
        if self.from < self.until {
            return starts_today && (self.from..self.until).contains(&time);
        }
        let started_yesterday = self.days.includes(day.previous());
        (starts_today && time >= self.from) || (started_yesterday && time < self.until)
    }
}

/// Which days of the week are chosen, from Monday. It is stored as `Mon Tue`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Days(pub [bool; 7]);

impl Days {
    pub const NAMES: [&str; 7] = DAY_NAMES;

    fn includes(self, day: Weekday) -> bool {
        self.0[day.to_monday_zero_offset() as usize]
    }

    /// As in “Mon, Wed–Fri”. Three or more days in a row are a range.
    pub fn summary(self) -> String {
        let week: Vec<usize> = (0..Self::NAMES.len()).collect();
        let mut parts: Vec<String> = Vec::new();
        for run in week.split(|&day| !self.0[day]) {
            match *run {
                [first, _, .., last] => {
                    parts.push(format!("{}–{}", Self::NAMES[first], Self::NAMES[last]))
                }
                _ => parts.extend(run.iter().map(|&day| Self::NAMES[day].to_owned())),
            }
        }
        if parts.is_empty() {
            return "No day".into();
        }
        parts.join(", ")
    }
}

impl fmt::Display for Days {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let chosen = Self::NAMES
            .into_iter()
            .zip(self.0)
            .filter_map(|(name, chosen)| chosen.then_some(name));
        f.write_str(&chosen.collect::<Vec<_>>().join(" "))
    }
}

impl FromStr for Days {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let mut days = [false; 7];
        for word in text.split_whitespace() {
            let day = Self::NAMES
                .iter()
                .position(|name| name.eq_ignore_ascii_case(word))
                .ok_or("days are written like Mon Tue Sun")?;
            days[day] = true;
        }
        Ok(Self(days))
    }
}

serde_as_text!(Days);

#[cfg(test)]
mod tests {
    use jiff::civil::date;

    use super::*;

    #[test]
    fn a_night_belongs_to_the_day_that_it_starts_on() {
        let friday_night = Schedule {
            days: "Fri".parse().unwrap(),
            from: "10 pm".parse().unwrap(),
            until: "6".parse().unwrap(),
        };
        let on = |day, hour| friday_night.includes(date(2027, 1, day).at(hour, 0, 0, 0));
        assert_eq!(
            [
                on(1, 5),
                on(1, 21),
                on(1, 22),
                on(2, 5),
                on(2, 6),
                on(2, 22)
            ],
            [false, false, true, true, false, false]
        );
    }

    #[test]
    fn days_in_a_row_are_summed_up() {
        let summaries = ["Mon Tue Wed Thu Fri", "Mon Wed Thu Fri Sun", "Sat Sun", ""]
            .map(|days| days.parse::<Days>().unwrap().summary());
        assert_eq!(
            summaries,
            ["Mon–Fri", "Mon, Wed–Fri, Sun", "Sat, Sun", "No day"]
        );
    }
}
