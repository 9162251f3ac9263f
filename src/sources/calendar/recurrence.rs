//! A recurrence rule, worked out on the wall clock.

use std::{num::NonZeroU32, ops::RangeInclusive};

use jiff::{
    SignedDuration,
    civil::{Date, DateTime, Time, Weekday},
};

use super::time::{Reason, WrittenTime, days, moved, unreadable};

const DAY_NAMES: [&str; 7] = ["MO", "TU", "WE", "TH", "FR", "SA", "SU"];
/// These three are in seconds.
const MINUTE: i64 = 60;
const HOUR: i64 = 3600;
const DAY: i64 = 86_400;

/// How many more days and times may be tried for one calendar, so that no rule can keep its thread busy for long.
pub(super) struct WorkBudget(usize);

#[derive(Debug)]
pub(super) struct TooMuchWork;

impl WorkBudget {
    const LIMIT: usize = 20_000_000;
    /// Starting a period or keeping a time costs about as much as trying this many days.
    const LARGE_STEP: usize = 20;

    pub fn new() -> Self {
        Self(Self::LIMIT)
    }

    pub fn spend(&mut self, steps: usize) -> Result<(), TooMuchWork> {
        self.0 = self.0.checked_sub(steps).ok_or(TooMuchWork)?;
        Ok(())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Period {
    /// From a second to a week.
    Seconds(i64),
    Months(i64),
}

impl Period {
    fn is_longer_than(self, seconds: i64) -> bool {
        match self {
            Self::Seconds(length) => length > seconds,
            Self::Months(_) => true,
        }
    }
}

const WEEK: Period = Period::Seconds(7 * DAY);
const MONTH: Period = Period::Months(1);
const YEAR: Period = Period::Months(12);

/// A day of the week, as BYDAY gives it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct NthWeekday {
    day: Weekday,
    /// Which of them in the month or the year, or 0 for all.
    nth: i16,
}

/// An RRULE. Of its lists, an empty one allows anything, and a negative number counts from the end.
#[derive(Clone, Debug)]
pub(super) struct Recurrence {
    period: Period,
    interval: i64,
    count: Option<u64>,
    /// The caller applies it, since it needs a zone.
    pub until: Option<WrittenTime>,
    week_start: Weekday,
    months: Vec<i16>,
    weeks: Vec<i16>,
    year_days: Vec<i16>,
    month_days: Vec<i16>,
    weekdays: Vec<NthWeekday>,
    hours: Vec<i16>,
    minutes: Vec<i16>,
    seconds: Vec<i16>,
    positions: Vec<i16>,
}

/// Reads a list of numbers, and sorts it. Zero is valid only where the range starts with it.
fn numbers(text: &str, range: RangeInclusive<i16>) -> Option<Vec<i16>> {
    let is_valid = |number: &i16| range.contains(number) && (*number != 0 || *range.start() == 0);
    let mut numbers = text
        .split(',')
        .map(|it| it.trim().parse().ok().filter(is_valid))
        .collect::<Option<Vec<_>>>()?;
    numbers.sort_unstable();
    numbers.dedup();
    Some(numbers)
}

/// Reads `MO`, `2TU` or `-1FR`.
fn weekday(text: &str) -> Option<NthWeekday> {
    let (nth, name) = text.split_at_checked(text.len().checked_sub(2)?)?;
    let from_monday = DAY_NAMES.iter().position(|known| *known == name)?;
    let day = Weekday::from_monday_zero_offset(from_monday as i8).ok()?;
    let nth = if nth.is_empty() {
        0
    } else {
        *numbers(nth, -53..=53)?.first()?
    };
    Some(NthWeekday { day, nth })
}

/// The `NAME=value` parts of a rule that have not been read yet.
struct RuleParts<'a>(Vec<(&'a str, &'a str)>);

impl<'a> RuleParts<'a> {
    fn split(text: &'a str) -> Option<Self> {
        let parts = text
            .split(';')
            .filter(|part| !part.trim().is_empty() && !part.starts_with("X-"))
            .map(|part| part.trim().split_once('='));
        Some(Self(parts.collect::<Option<_>>()?))
    }

    fn take(&mut self, name: &str) -> Option<&'a str> {
        let index = self.0.iter().position(|(key, _)| *key == name)?;
        let (_, value) = self.0.remove(index);
        Some(value)
    }

    /// A part that is missing gives an empty list, and one that cannot be read gives `None`.
    fn take_numbers(&mut self, name: &str, range: RangeInclusive<i16>) -> Option<Vec<i16>> {
        match self.take(name) {
            Some(text) => numbers(text, range),
            None => Some(Vec::new()),
        }
    }

    fn take_weekdays(&mut self) -> Option<Vec<NthWeekday>> {
        let Some(text) = self.take("BYDAY") else {
            return Some(Vec::new());
        };
        let mut weekdays: Vec<NthWeekday> = text
            .split(',')
            .map(str::trim)
            .map(weekday)
            .collect::<Option<_>>()?;
        weekdays.sort_unstable_by_key(|weekday| (weekday.day.to_monday_zero_offset(), weekday.nth));
        weekdays.dedup();
        Some(weekdays)
    }

    fn take_period(&mut self) -> Option<Period> {
        match self.take("FREQ")? {
            "SECONDLY" => Some(Period::Seconds(1)),
            "MINUTELY" => Some(Period::Seconds(MINUTE)),
            "HOURLY" => Some(Period::Seconds(HOUR)),
            "DAILY" => Some(Period::Seconds(DAY)),
            "WEEKLY" => Some(WEEK),
            "MONTHLY" => Some(MONTH),
            "YEARLY" => Some(YEAR),
            _ => None,
        }
    }

    /// Whether the parts that are left only say what is assumed anyway.
    fn can_be_ignored(&self) -> bool {
        self.0
            .iter()
            .all(|part| matches!(part, ("RSCALE", "GREGORIAN") | ("SKIP", "OMIT")))
    }
}

/// Whether `list` allows the one that is `place` of `count`, counting from 1.
fn allows(list: &[i16], place: i16, count: i16) -> bool {
    list.is_empty()
        || list.binary_search(&place).is_ok()
        || list.binary_search(&(place - count - 1)).is_ok()
}

impl Recurrence {
    /// `start` supplies what the rule leaves out.
    pub fn parse(text: &str, start: DateTime) -> Result<Self, Reason> {
        Self::read(&text.to_ascii_uppercase(), start)
            .ok_or_else(|| unreadable("a rule for repeating", text))
    }

    fn read(text: &str, start: DateTime) -> Option<Self> {
        let mut parts = RuleParts::split(text)?;
        let interval: NonZeroU32 = parts.take("INTERVAL").unwrap_or("1").parse().ok()?;
        let count: i64 = parts.take("COUNT").unwrap_or("0").parse().ok()?;
        let mut rule = Self {
            period: parts.take_period()?,
            interval: interval.get().into(),
            // Some programs write a count of 0 or -1 for none.
            count: if count > 0 {
                Some(count.unsigned_abs())
            } else {
                None
            },
            until: parts
                .take("UNTIL")
                .map(WrittenTime::parse)
                .transpose()
                .ok()?,
            week_start: weekday(parts.take("WKST").unwrap_or("MO"))?.day,
            months: parts.take_numbers("BYMONTH", 1..=12)?,
            weeks: parts.take_numbers("BYWEEKNO", -53..=53)?,
            year_days: parts.take_numbers("BYYEARDAY", -366..=366)?,
            month_days: parts.take_numbers("BYMONTHDAY", -31..=31)?,
            weekdays: parts.take_weekdays()?,
            hours: parts.take_numbers("BYHOUR", 0..=23)?,
            minutes: parts.take_numbers("BYMINUTE", 0..=59)?,
            seconds: parts.take_numbers("BYSECOND", 0..=59)?,
            positions: parts.take_numbers("BYSETPOS", -366..=366)?,
        };
        if !parts.can_be_ignored() {
            return None;
        }
        rule.fill_in(start);
        Some(rule)
    }

    /// Takes from `start` the day and the time that the rule does not give.
    fn fill_in(&mut self, start: DateTime) {
        if self.year_days.is_empty() && self.month_days.is_empty() && self.weekdays.is_empty() {
            if self.period == WEEK || !self.weeks.is_empty() {
                self.weekdays.push(NthWeekday {
                    day: start.weekday(),
                    nth: 0,
                });
            } else if let Period::Months(_) = self.period {
                self.month_days.push(start.day().into());
                if self.period == YEAR && self.months.is_empty() {
                    self.months.push(start.month().into());
                }
            }
        }
        if self.hours.is_empty() && self.period.is_longer_than(HOUR) {
            self.hours.push(start.hour().into());
        }
        if self.minutes.is_empty() && self.period.is_longer_than(MINUTE) {
            self.minutes.push(start.minute().into());
        }
        if self.seconds.is_empty() && self.period.is_longer_than(1) {
            self.seconds.push(start.second().into());
        }
    }

    fn allows_day(&self, day: Date) -> bool {
        allows(&self.months, day.month().into(), 12)
            && (self.weekdays.is_empty()
                || self
                    .weekdays
                    .iter()
                    .any(|&weekday| self.falls_on(weekday, day)))
            && allows(
                &self.month_days,
                day.day().into(),
                day.days_in_month().into(),
            )
            && (self.year_days.is_empty()
                || allows(&self.year_days, day.day_of_year(), day.days_in_year()))
            && (self.weeks.is_empty() || self.allows_week_of(day))
    }

    fn falls_on(&self, weekday: NthWeekday, day: Date) -> bool {
        if weekday.day != day.weekday() {
            return false;
        }
        let (place, count) = match self.period {
            YEAR if self.months.is_empty() => (day.day_of_year(), day.days_in_year()),
            Period::Months(_) => (day.day().into(), day.days_in_month().into()),
            Period::Seconds(_) => return true,
        };
        let from_start = (place - 1) / 7 + 1;
        let from_end = (place - count) / 7 - 1;
        [0, from_start, from_end].contains(&weekday.nth)
    }

    /// A week belongs to the year that its fourth day is in.
    fn allows_week_of(&self, day: Date) -> bool {
        let days_into_week = i64::from(day.weekday().since(self.week_start));
        let fourth = moved(day.into(), days(3 - days_into_week));
        let week = (fourth.day_of_year() - 1) / 7 + 1;
        let weeks_in_year = week + (fourth.days_in_year() - fourth.day_of_year()) / 7;
        allows(&self.weeks, week, weeks_in_year)
    }

    /// The start of the period that is `number` periods after the one with `start` in it.
    fn period_start(&self, start: DateTime, number: i64) -> Option<DateTime> {
        match self.period {
            Period::Months(length) => {
                let month = (month_number(start) / length)
                    .checked_add(number)?
                    .checked_mul(length)?;
                Date::new((month / 12).try_into().ok()?, (month % 12 + 1) as i8, 1)
                    .ok()
                    .map(Into::into)
            }
            Period::Seconds(length) => {
                let into_week = DAY * i64::from(start.weekday().since(self.week_start));
                let into_period =
                    (into_week + start.time().duration_since(Time::midnight()).as_secs()) % length;
                start
                    .checked_add(SignedDuration::from_secs(
                        number.checked_mul(length)? - into_period,
                    ))
                    .ok()
            }
        }
    }

    /// Fills `found` with the times in the period that starts at `first`, in order.
    fn in_period(
        &self,
        first: DateTime,
        work: &mut WorkBudget,
        found: &mut Vec<DateTime>,
    ) -> Result<(), TooMuchWork> {
        let day_count = match self.period {
            YEAR => first.days_in_year() as usize,
            Period::Months(_) => first.days_in_month() as usize,
            Period::Seconds(length) => (length / DAY).max(1) as usize,
        };
        let own_hour = i16::from(first.hour());
        let own_minute = i16::from(first.minute());
        let own_second = i16::from(first.second());
        let hours = self.choices(&self.hours, HOUR, &own_hour);
        let minutes = self.choices(&self.minutes, MINUTE, &own_minute);
        let seconds = self.choices(&self.seconds, 1, &own_second);

        found.clear();
        let cost_of_days = day_count * (1 + self.weekdays.len() / 8);
        work.spend(WorkBudget::LARGE_STEP + cost_of_days + self.positions.len())?;
        let all_days =
            std::iter::successors(Some(first.date()), |day| day.tomorrow().ok()).take(day_count);
        for day in all_days.filter(|&day| self.allows_day(day)) {
            work.spend(hours.len() * minutes.len() * seconds.len())?;
            for &hour in hours {
                for &minute in minutes {
                    for &second in seconds {
                        found.push(day.at(hour as i8, minute as i8, second as i8, 0));
                    }
                }
            }
        }
        if !self.positions.is_empty() {
            *found = self.at_positions(found);
        }
        Ok(())
    }

    /// The hours that a period can have, or its minutes or seconds, as `unit` says. A period of an hour or less has
    /// only its own hour, if the list allows that.
    fn choices<'a>(&self, list: &'a [i16], unit: i64, own: &'a i16) -> &'a [i16] {
        if self.period.is_longer_than(unit) {
            list
        } else if list.is_empty() || list.contains(own) {
            std::slice::from_ref(own)
        } else {
            &[]
        }
    }

    /// The times of a period that BYSETPOS picks, in order.
    fn at_positions(&self, times: &[DateTime]) -> Vec<DateTime> {
        let time_at = |position: i16| {
            let count = usize::from(position.unsigned_abs());
            let index = if position > 0 {
                count - 1
            } else {
                times.len().checked_sub(count)?
            };
            times.get(index).copied()
        };
        let mut picked: Vec<DateTime> =
            self.positions.iter().copied().filter_map(time_at).collect();
        picked.sort_unstable();
        picked.dedup();
        picked
    }

    /// The times in `range` after `start`, which itself always counts as the first.
    pub fn repeats(
        &self,
        start: DateTime,
        range: RangeInclusive<DateTime>,
        work: &mut WorkBudget,
    ) -> Result<Vec<DateTime>, TooMuchWork> {
        // With nothing to count, the periods before the range need not be tried.
        let skipped = match self.period {
            _ if self.count.is_some() => 0,
            Period::Months(length) => (month_number(*range.start()) - month_number(start)) / length,
            Period::Seconds(length) => range.start().duration_since(start).as_secs() / length,
        };
        let mut number = skipped.max(0) / self.interval * self.interval;
        let mut left = self.count.unwrap_or(u64::MAX) - 1;
        let mut found = Vec::new();
        let mut repeats = Vec::new();

        while left > 0
            && let Some(first) = self.period_start(start, number)
            && first <= *range.end()
        {
            self.in_period(first, work, &mut found)?;
            for &time in found.iter().filter(|&&time| time > start) {
                if left == 0 {
                    break;
                }
                left -= 1;
                if range.contains(&time) {
                    repeats.push(time);
                }
            }
            let in_range = found.iter().filter(|time| range.contains(time)).count();
            work.spend(WorkBudget::LARGE_STEP * in_range)?;
            number += self.interval;
        }
        Ok(repeats)
    }
}

fn month_number(time: DateTime) -> i64 {
    12 * i64::from(time.year()) + i64::from(time.month()) - 1
}
