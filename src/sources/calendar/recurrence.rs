//! A recurrence rule, worked out on the wall clock.

use std::ops::RangeInclusive;

use jiff::{
    SignedDuration,
    civil::{Date, DateTime, Time, Weekday},
};

use super::time::{Reason, Written, days, moved, unreadable};

const DAY_NAMES: [&str; 7] = ["MO", "TU", "WE", "TH", "FR", "SA", "SU"];
const DAY: i64 = 86_400;

/// What is left of the days and times that may be tried for one calendar.
pub(super) struct Work(usize);

#[derive(Debug)]
pub(super) struct TooMuchWork;

impl Work {
    const LIMIT: usize = 20_000_000;
    /// Starting a period or keeping a time costs about as much as trying this many days.
    const LARGE_STEP: usize = 20;

    pub fn new() -> Self {
        Self(Self::LIMIT)
    }

    pub fn spend(&mut self, steps: usize) -> Result<(), TooMuchWork> {
        self.0
            .checked_sub(steps)
            .map(|left| self.0 = left)
            .ok_or(TooMuchWork)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Period {
    /// From a second to a week.
    Seconds(i64),
    Months(i64),
}

const WEEK: Period = Period::Seconds(7 * DAY);
const MONTH: Period = Period::Months(1);
const YEAR: Period = Period::Months(12);

/// An empty list allows anything. A negative number counts from the end.
#[derive(Clone, Debug)]
pub(super) struct Rule {
    period: Period,
    interval: i64,
    count: Option<u64>,
    /// The caller applies it, since it needs a zone.
    pub until: Option<Written>,
    week_start: Weekday,
    months: Vec<i16>,
    weeks: Vec<i16>,
    year_days: Vec<i16>,
    month_days: Vec<i16>,
    /// Each with which one of the month or year it is, or 0 for all.
    weekdays: Vec<(Weekday, i16)>,
    hours: Vec<i16>,
    minutes: Vec<i16>,
    seconds: Vec<i16>,
    positions: Vec<i16>,
}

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

fn weekday(text: &str) -> Option<(Weekday, i16)> {
    let (which, name) = text.split_at_checked(text.len().checked_sub(2)?)?;
    let day = Weekday::from_monday_zero_offset(DAY_NAMES.iter().position(|it| *it == name)? as i8)
        .ok()?;
    Some((
        day,
        if which.is_empty() {
            0
        } else {
            *numbers(which, -53..=53)?.first()?
        },
    ))
}

/// Whether `list` allows the one that is `place` of `count`, counting from 1.
fn allows(list: &[i16], place: i16, count: i16) -> bool {
    list.is_empty()
        || list.binary_search(&place).is_ok()
        || list.binary_search(&(place - count - 1)).is_ok()
}

impl Rule {
    /// `start` supplies what the rule leaves out.
    pub fn parse(text: &str, start: DateTime) -> Result<Self, Reason> {
        Self::read(&text.to_ascii_uppercase(), start)
            .ok_or_else(|| unreadable("a rule for repeating", text))
    }

    fn read(text: &str, start: DateTime) -> Option<Self> {
        let parts = text
            .split(';')
            .filter(|part| !part.trim().is_empty() && !part.starts_with("X-"));
        let mut parts = parts
            .map(|part| part.trim().split_once('='))
            .collect::<Option<Vec<_>>>()?;
        let mut take = |name| {
            parts
                .iter()
                .position(|(key, _)| *key == name)
                .map(|at| parts.remove(at).1)
        };
        let mut list =
            |name, range| take(name).map_or(Some(Vec::new()), |text| numbers(text, range));
        let mut rule = Self {
            months: list("BYMONTH", 1..=12)?,
            weeks: list("BYWEEKNO", -53..=53)?,
            year_days: list("BYYEARDAY", -366..=366)?,
            month_days: list("BYMONTHDAY", -31..=31)?,
            hours: list("BYHOUR", 0..=23)?,
            minutes: list("BYMINUTE", 0..=59)?,
            seconds: list("BYSECOND", 0..=59)?,
            positions: list("BYSETPOS", -366..=366)?,
            weekdays: take("BYDAY").map_or(Some(Vec::new()), |it| {
                it.split(',').map(str::trim).map(weekday).collect()
            })?,
            week_start: weekday(take("WKST").unwrap_or("MO"))?.0,
            interval: take("INTERVAL")
                .unwrap_or("1")
                .parse::<u32>()
                .ok()
                .filter(|&it| it > 0)?
                .into(),
            // Some programs write a count of 0 or -1 for none.
            count: u64::try_from(take("COUNT").unwrap_or("0").parse::<i64>().ok()?)
                .ok()
                .filter(|&it| it > 0),
            until: take("UNTIL").map(Written::parse).transpose().ok()?,
            period: match take("FREQ")? {
                "SECONDLY" => Period::Seconds(1),
                "MINUTELY" => Period::Seconds(60),
                "HOURLY" => Period::Seconds(3600),
                "DAILY" => Period::Seconds(DAY),
                "WEEKLY" => WEEK,
                "MONTHLY" => MONTH,
                "YEARLY" => YEAR,
                _ => return None,
            },
        };
        rule.weekdays
            .sort_unstable_by_key(|(day, which)| (day.to_monday_zero_offset(), *which));
        rule.weekdays.dedup();
        rule.fill_in(start);
        parts
            .iter()
            .all(|part| matches!(part, ("RSCALE", "GREGORIAN") | ("SKIP", "OMIT")))
            .then_some(rule)
    }

    fn fill_in(&mut self, start: DateTime) {
        if self.year_days.is_empty() && self.month_days.is_empty() && self.weekdays.is_empty() {
            if self.period == WEEK || !self.weeks.is_empty() {
                self.weekdays.push((start.weekday(), 0));
            } else if let Period::Months(_) = self.period {
                self.month_days.push(start.day().into());
                if self.period == YEAR && self.months.is_empty() {
                    self.months.push(start.month().into());
                }
            }
        }
        let parts = [
            (&mut self.hours, 3600, start.hour()),
            (&mut self.minutes, 60, start.minute()),
            (&mut self.seconds, 1, start.second()),
        ];
        for (list, unit, own) in parts {
            if list.is_empty() && !matches!(self.period, Period::Seconds(length) if length <= unit)
            {
                list.push(own.into());
            }
        }
    }

    fn allows_day(&self, day: Date) -> bool {
        let in_month = || (day.day().into(), day.days_in_month().into());
        let is_weekday = |&(weekday, which): &(Weekday, i16)| {
            let (place, count) = match self.period {
                _ if weekday != day.weekday() => return false,
                YEAR if self.months.is_empty() => (day.day_of_year(), day.days_in_year()),
                Period::Months(_) => in_month(),
                Period::Seconds(_) => return true,
            };
            [0, (place - 1) / 7 + 1, (place - count) / 7 - 1].contains(&which)
        };
        // A week belongs to the year that its fourth day is in.
        let is_in_week = || {
            let fourth = moved(
                day.into(),
                days(3 - i64::from(day.weekday().since(self.week_start))),
            );
            let week = (fourth.day_of_year() - 1) / 7 + 1;
            allows(
                &self.weeks,
                week,
                week + (fourth.days_in_year() - fourth.day_of_year()) / 7,
            )
        };
        allows(&self.months, day.month().into(), 12)
            && (self.weekdays.is_empty() || self.weekdays.iter().any(is_weekday))
            && allows(&self.month_days, in_month().0, in_month().1)
            && (self.year_days.is_empty()
                || allows(&self.year_days, day.day_of_year(), day.days_in_year()))
            && (self.weeks.is_empty() || is_in_week())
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
        work: &mut Work,
        found: &mut Vec<DateTime>,
    ) -> Result<(), TooMuchWork> {
        let (day_count, length) = match self.period {
            YEAR => (first.days_in_year().into(), DAY),
            Period::Months(_) => (first.days_in_month().into(), DAY),
            Period::Seconds(length) => ((length / DAY).max(1), length),
        };
        // A period of an hour or less fixes the hour, and so on.
        let own = [first.hour(), first.minute(), first.second()].map(|part| [i16::from(part)]);
        let [hours, minutes, seconds] = [
            (&self.hours, 3600, &own[0]),
            (&self.minutes, 60, &own[1]),
            (&self.seconds, 1, &own[2]),
        ]
        .map(|(list, unit, own)| match length <= unit {
            true if list.is_empty() || list.contains(&own[0]) => &own[..],
            true => &[],
            false => list,
        });
        found.clear();
        work.spend(
            Work::LARGE_STEP
                + day_count as usize * (1 + self.weekdays.len() / 8)
                + self.positions.len(),
        )?;
        let all_days = std::iter::successors(Some(first.date()), |day| day.tomorrow().ok())
            .take(day_count as usize);
        for day in all_days.filter(|&day| self.allows_day(day)) {
            work.spend(hours.len() * minutes.len() * seconds.len())?;
            for &hour in hours {
                for &minute in minutes {
                    found.extend(
                        seconds
                            .iter()
                            .map(|&second| day.at(hour as i8, minute as i8, second as i8, 0)),
                    );
                }
            }
        }
        if !self.positions.is_empty() {
            let index = |&place: &i16| {
                usize::try_from(if place > 0 { -1 } else { found.len() as i64 } + i64::from(place))
            };
            *found = self
                .positions
                .iter()
                .filter_map(|place| found.get(index(place).ok()?).copied())
                .collect();
            found.sort_unstable();
            found.dedup();
        }
        Ok(())
    }

    /// The times in `range` after `start`, which itself always counts as the first.
    pub fn repeats(
        &self,
        start: DateTime,
        range: RangeInclusive<DateTime>,
        work: &mut Work,
    ) -> Result<Vec<DateTime>, TooMuchWork> {
        // With nothing to count, the periods before the range need not be tried.
        let skipped = match self.period {
            _ if self.count.is_some() => 0,
            Period::Months(length) => (month_number(*range.start()) - month_number(start)) / length,
            Period::Seconds(length) => range.start().duration_since(start).as_secs() / length,
        };
        let mut number = skipped.max(0) / self.interval * self.interval;
        let (mut left, mut found, mut repeats) =
            (self.count.unwrap_or(u64::MAX) - 1, Vec::new(), Vec::new());
        while let Some(first) = self
            .period_start(start, number)
            .filter(|first| left > 0 && first <= range.end())
        {
            self.in_period(first, work, &mut found)?;
            for &time in found
                .iter()
                .filter(|&&time| time > start)
                .take(left.try_into().unwrap_or(usize::MAX))
            {
                left -= 1;
                if range.contains(&time) {
                    repeats.push(time);
                }
            }
            work.spend(
                Work::LARGE_STEP * found.iter().filter(|time| range.contains(time)).count(),
            )?;
            number += self.interval;
        }
        Ok(repeats)
    }
}

fn month_number(time: DateTime) -> i64 {
    12 * i64::from(time.year()) + i64::from(time.month()) - 1
}
