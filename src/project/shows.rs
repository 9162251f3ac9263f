//! Lists of content that play by themselves.

use std::{collections::BTreeSet, fmt, ops::Range, str::FromStr, time::Duration};

use jiff::civil::{Date, DateTime, date};
use serde::{Deserialize, Serialize};

use super::{Target, is_default};
use crate::{
    ids::{ItemId, PresetId, ShowId, SoundId},
    protocol::{readerboard::Transition, serde_as_text},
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
    pub fn is_due(&self, step: &Step, local: DateTime) -> bool {
        let mut schedules = self.steps.iter().filter_map(|other| other.schedule);
        match step.schedule {
            Some(schedule) => schedule.includes(local),
            None => !step.otherwise || !schedules.any(|schedule| schedule.includes(local)),
        }
    }

    /// The stretches of one day of the week, from 0 for Monday: the minutes of each, and the steps that are due in it.
    pub fn day_plan(&self, day: usize) -> Vec<(Range<u16>, Vec<usize>)> {
        let times = self
            .steps
            .iter()
            .filter_map(|step| step.schedule)
            .flat_map(|schedule| [schedule.from, schedule.until]);
        let edges: BTreeSet<u16> = times
            .map(|time| u16::from(time.hour) * 60 + u16::from(time.minute))
            .chain([0, 24 * 60])
            .collect();
        let mut plan: Vec<(Range<u16>, Vec<usize>)> = Vec::new();
        for (&from, &until) in edges.iter().zip(edges.iter().skip(1)) {
            let local = Days::any(day).at((from / 60) as i8, (from % 60) as i8, 0, 0);
            let due: Vec<_> = (0..self.steps.len())
                .filter(|&index| self.is_due(&self.steps[index], local))
                .collect();
            match plan.last_mut().filter(|(_, before)| *before == due) {
                Some((minutes, _)) => minutes.end = until,
                None => plan.push((from..until, due)),
            }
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
        from: TimeOfDay { hour: 9, minute: 0 },
        until: TimeOfDay {
            hour: 17,
            minute: 0,
        },
    };

    pub const ALL_DAY: Self = Self {
        from: TimeOfDay { hour: 0, minute: 0 },
        until: TimeOfDay { hour: 0, minute: 0 },
        ..Self::OFFICE_HOURS
    };

    pub fn is_all_day(self) -> bool {
        (self.from, self.until) == (Self::ALL_DAY.from, Self::ALL_DAY.until)
    }

    /// For a person.
    pub fn hours(self) -> String {
        if self.is_all_day() {
            "All day".into()
        } else {
            format!("{}–{}", self.from, self.until)
        }
    }

    pub fn includes(self, local: DateTime) -> bool {
        let time = TimeOfDay {
            hour: local.hour() as u8,
            minute: local.minute() as u8,
        };
        let day = local.weekday().to_monday_zero_offset() as usize;
        let (today, yesterday) = (self.days.0[day], self.days.0[(day + 6) % 7]);
        match self.from < self.until {
            true => today && (self.from..self.until).contains(&time),
            false => (today && time >= self.from) || (yesterday && time < self.until),
        }
    }
}

/// From Monday; stored as `Mon Tue`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Days(pub [bool; 7]);

impl Days {
    pub const NAMES: [&str; 7] = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];

    /// A date that falls on this day of the week, from 0 for Monday.
    pub(super) fn any(day: usize) -> Date {
        date(2024, 1, 1 + day as i8)
    }

    /// For a person: three or more days in a row are a range.
    pub fn summary(self) -> String {
        let days: Vec<_> = Self::NAMES.into_iter().zip(self.0).collect();
        let runs = days
            .split(|(_, chosen)| !chosen)
            .filter_map(|run| match run {
                [] => None,
                [(only, _)] => Some(only.to_string()),
                [(first, _), (last, _)] => Some(format!("{first}, {last}")),
                [(first, _), .., (last, _)] => Some(format!("{first}–{last}")),
            });
        Some(runs.collect::<Vec<_>>().join(", "))
            .filter(|words| !words.is_empty())
            .unwrap_or("No day".into())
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
                .position(|name| name.eq_ignore_ascii_case(word));
            days[day.ok_or("days are written like Mon Tue Sun")?] = true;
        }
        Ok(Self(days))
    }
}

serde_as_text!(Days);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct TimeOfDay {
    hour: u8,
    minute: u8,
}

impl fmt::Display for TimeOfDay {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:02}:{:02}", self.hour, self.minute)
    }
}

impl FromStr for TimeOfDay {
    type Err = &'static str;

    /// Also reads `9`, `9.30` and `5:30 pm`.
    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let text = text.trim().to_ascii_lowercase();
        let half = [("am", 0), ("pm", 12)]
            .into_iter()
            .find_map(|(word, hours)| Some((text.strip_suffix(word)?, hours)));
        let clock = half.map_or(text.as_str(), |(clock, _)| clock).trim();
        let (hour, minute) = clock.split_once([':', '.']).unwrap_or((clock, "0"));
        match (hour.parse::<u8>(), minute.parse::<u8>(), half) {
            (Ok(hour @ 1..=12), Ok(minute @ 0..60), Some((_, hours))) => Ok(Self {
                hour: hour % 12 + hours,
                minute,
            }),
            (Ok(hour @ 0..24), Ok(minute @ 0..60), None) => Ok(Self { hour, minute }),
            (Ok(24), Ok(0), None) => Ok(Self { hour: 0, minute: 0 }),
            _ => Err("a time of day is written like 17:30"),
        }
    }
}

serde_as_text!(TimeOfDay);

#[cfg(test)]
mod tests {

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

    #[test]
    fn times_read_as_people_type_them() {
        let read = |text: &str| text.parse::<TimeOfDay>().map(|time| time.to_string()).ok();
        for (typed, meant) in [
            ("9", "09:00"),
            ("9.30", "09:30"),
            ("12 AM", "00:00"),
            ("12:15pm", "12:15"),
            ("24:00", "00:00"),
        ] {
            assert_eq!(read(typed).as_deref(), Some(meant));
        }
        assert_eq!(
            [read("25"), read("13 pm"), read("9:60"), read("")],
            [None, None, None, None]
        );
    }
}
