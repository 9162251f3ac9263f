//! iCalendar's times and lengths, and the zones that they are in.

use std::{ops::Range, sync::Arc};

use jiff::{
    SignedDuration, Timestamp,
    civil::{Date, DateTime},
    tz::{Offset, TimeZone},
};

/// What cannot be read, as words that follow "because".
pub(super) type Reason = String;

pub(super) fn unreadable(what: &str, text: &str) -> Reason {
    format!(
        "“{}” is not {what}",
        text.chars().take(80).collect::<String>()
    )
}

/// A change of the clocks.
#[derive(Clone, Copy, Debug)]
pub(super) struct ClockChange {
    pub at: Timestamp,
    pub before: Offset,
    pub after: Offset,
}

#[derive(Clone, Debug)]
pub(super) enum Zone {
    Known(TimeZone),
    /// A zone that the calendar describes itself. The changes are in order.
    Described(Arc<[ClockChange]>),
}

/// The offset after the last change that is past.
fn offset_after(changes: &[ClockChange], is_past: impl Fn(&ClockChange) -> bool) -> Offset {
    let last = changes[..changes.partition_point(is_past)].last();
    last.map(|last| last.after)
        .or(changes.first().map(|first| first.before))
        .unwrap_or(Offset::UTC)
}

impl Zone {
    /// A time that the clocks skip or repeat has the offset from before the change, as the standard says.
    pub fn instant(&self, local: DateTime) -> Timestamp {
        let instant = match self {
            Self::Known(zone) => zone.to_timestamp(local),
            Self::Described(changes) => {
                let is_past = |change: &ClockChange| {
                    let larger_offset = change.before.max(change.after);
                    larger_offset.to_datetime(change.at) <= local
                };
                offset_after(changes, is_past).to_timestamp(local)
            }
        };
        instant.unwrap_or(if local.year() < 0 {
            Timestamp::MIN
        } else {
            Timestamp::MAX
        })
    }

    pub fn local(&self, instant: Timestamp) -> DateTime {
        match self {
            Self::Known(zone) => zone.to_datetime(instant),
            Self::Described(changes) => {
                offset_after(changes, |change| change.at <= instant).to_datetime(instant)
            }
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum TimeForm {
    Date,
    /// In no stated zone.
    Floating,
    Utc,
    Zoned,
}

/// A time as it is written, before its zone is looked up.
#[derive(Clone, Copy, Debug)]
pub(super) struct WrittenTime {
    pub local: DateTime,
    pub form: TimeForm,
}

impl WrittenTime {
    /// `20270322`, `20270322T083000` or `20270322T083000Z`.
    pub fn parse(text: &str) -> Result<Self, Reason> {
        Self::read(text.trim()).ok_or_else(|| unreadable("a date or a time", text))
    }

    fn read(text: &str) -> Option<Self> {
        let (text, form) = match text.strip_suffix(['Z', 'z']) {
            Some(rest) => (rest, TimeForm::Utc),
            None => (text, TimeForm::Floating),
        };
        let (date, time) = text.split_once(['T', 't']).unwrap_or((text, ""));

        let date = fixed_digits(date, 8)?;
        let year = (date / 10_000) as i16;
        let month = (date / 100 % 100) as i8;
        let day = (date % 100) as i8;
        let date = Date::new(year, month, day).ok()?;
        if time.is_empty() {
            return Some(Self {
                local: date.into(),
                form: TimeForm::Date,
            });
        }

        let time = fixed_digits(time, 6)?;
        let hour = (time / 10_000) as i8;
        let minute = (time / 100 % 100) as i8;
        // A leap second is written as 60.
        let second = (time % 100).min(59) as i8;
        let time = jiff::civil::Time::new(hour, minute, second, 0).ok()?;
        Some(Self {
            local: date.to_datetime(time),
            form,
        })
    }
}

/// Reads a number of exactly `count` digits.
fn fixed_digits(digits: &str, count: usize) -> Option<i32> {
    if digits.len() != count || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    digits.parse().ok()
}

/// A time with the zone that it is in.
#[derive(Clone, Debug)]
pub(super) struct EventTime {
    pub local: DateTime,
    pub form: TimeForm,
    pub zone: Zone,
}

impl EventTime {
    pub fn instant(&self) -> Timestamp {
        self.zone.instant(self.local)
    }

    /// This time as the clocks of `other`'s zone show it. A time with no zone of its own is taken to be in that one.
    pub fn local_for(&self, other: &Self) -> DateTime {
        let there = other.zone.local(self.instant());
        match (self.form, other.form) {
            (TimeForm::Date | TimeForm::Floating, _) => self.local,
            // Outlook names a whole day by its midnight in UTC; others, by any time on that date.
            (_, TimeForm::Date) if there.time() == jiff::civil::Time::midnight() => there,
            (_, TimeForm::Date) => self.local.date().into(),
            _ => there,
        }
    }
}

/// How long an event lasts. Its days follow the clocks, and so can have 23 or 25 hours.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Length {
    pub days: i32,
    pub exact: SignedDuration,
}

pub(super) fn days(count: i64) -> SignedDuration {
    SignedDuration::from_hours(24 * count)
}

pub(super) fn moved(local: DateTime, by: SignedDuration) -> DateTime {
    local.checked_add(by).unwrap_or(if by.is_negative() {
        DateTime::MIN
    } else {
        DateTime::MAX
    })
}

impl Length {
    /// Such as `PT1H30M` or `P2W`.
    pub fn parse(text: &str) -> Result<Self, Reason> {
        let wrong = || unreadable("a duration", text);
        let span = text
            .trim()
            .parse::<jiff::Span>()
            .ok()
            .filter(|it| it.get_years() == 0 && it.get_months() == 0);
        let span = span.ok_or_else(wrong)?;
        let exact = span.weeks(0).days(0).try_into().map_err(|_| wrong())?;
        Ok(Self {
            days: 7 * span.get_weeks() + span.get_days(),
            exact,
        })
    }

    pub fn between(start: &EventTime, end: &EventTime) -> Self {
        match (start.form, end.form) {
            (TimeForm::Date, TimeForm::Date) => Self {
                days: (end.local.duration_since(start.local).as_hours() / 24) as i32,
                ..Self::default()
            },
            (_, TimeForm::Date | TimeForm::Floating) => {
                Self::exactly(start.instant(), start.zone.instant(end.local))
            }
            _ => Self::exactly(start.instant(), end.instant()),
        }
    }

    fn exactly(start: Timestamp, end: Timestamp) -> Self {
        Self {
            days: 0,
            exact: end.duration_since(start),
        }
    }

    pub fn roughly(self) -> SignedDuration {
        days(self.days.into()) + self.exact
    }

    /// The time that an event of this length takes up. It runs forwards even if the length is negative, since some
    /// programs write the start and the end the wrong way round.
    pub fn starting_at(self, local: DateTime, zone: &Zone) -> Range<Timestamp> {
        let start = zone.instant(local);
        let last_day = if self.days == 0 {
            start
        } else {
            zone.instant(moved(local, days(self.days.into())))
        };
        let end = last_day.checked_add(self.exact).unwrap_or(Timestamp::MAX);
        start.min(end)..start.max(end)
    }
}
