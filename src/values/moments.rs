//! Moments that come from outside, and the time until or since them.

use jiff::{
    SignedDuration, Timestamp, ZonedDateTime,
    civil::{Date, DateTime, Time},
};
use rust_decimal::{Decimal, prelude::ToPrimitive};

/// A longer text is not read as a moment.
const LONGEST_MOMENT: usize = 100;
/// In seconds this is the year 5138, so a Unix time from here on is in a finer unit.
const FIRST_IN_FINER_UNIT: i64 = 100_000_000_000;

/// A moment as it was given. Only the first kind means the same in every time zone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GivenMoment {
    Instant(Timestamp),
    Local(DateTime),
    Today(Time),
}

impl GivenMoment {
    /// Reads ISO 8601, and the dates of mail and news feeds (RFC 2822).
    pub(super) fn read(text: &str) -> Option<Self> {
        let text = text.trim();
        // Digits alone are left to `from_number`.
        if text.len() > LONGEST_MOMENT || !text.contains(['-', ':', 'T']) {
            return None;
        }
        if let Ok(instant) = text.parse() {
            Some(Self::Instant(instant))
        } else if let Ok(local) = text.parse() {
            Some(Self::Local(local))
        } else if text.get(2..3) == Some(":") {
            text.parse().ok().map(Self::Today)
        } else {
            let mailed = jiff::fmt::rfc2822::parse(text).ok()?;
            Some(Self::Instant(mailed.timestamp()))
        }
    }

    /// Reads a date such as 20261225, or a Unix time in seconds, milliseconds, microseconds or nanoseconds.
    pub(super) fn from_number(number: Decimal) -> Option<Self> {
        let mut seconds = number.floor().to_i64()?;
        if (19_000_101..=29_991_231).contains(&seconds)
            && let Ok(date) = seconds.to_string().parse::<Date>()
        {
            return Some(Self::Local(date.into()));
        }
        while seconds >= FIRST_IN_FINER_UNIT {
            seconds /= 1000;
        }
        Timestamp::from_second(seconds).ok().map(Self::Instant)
    }

    /// What the clock on the wall shows at this moment, in the time zone of `now`.
    pub fn local(self, now: &ZonedDateTime) -> DateTime {
        match self {
            Self::Instant(instant) => now.time_zone().to_datetime(instant),
            Self::Local(local) => local,
            Self::Today(time) => now.date().to_datetime(time),
        }
    }

    /// The time that will really pass until then, whether or not the clocks change first. It is negative afterwards.
    pub fn time_left(self, now: &ZonedDateTime) -> SignedDuration {
        if let Self::Instant(instant) = self {
            return now.timestamp().duration_until(instant);
        }
        let local = self.local(now);
        match now.time_zone().to_timestamp(local) {
            Ok(instant) => now.timestamp().duration_until(instant),
            // The first and last days of the calendar have no timestamp.
            Err(_) => now.datetime().duration_until(local),
        }
    }

    /// Counts midnights, so any time tomorrow is one day away. It is negative from the day after.
    pub fn days_left(self, now: &ZonedDateTime) -> i64 {
        now.date().duration_until(self.local(now).date()).as_hours() / 24
    }
}

/// What the time until or since a moment is counted in.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, strum::Display, strum::EnumString, strum::VariantArray,
)]
#[strum(serialize_all = "kebab-case")]
pub enum TimeUnit {
    /// The units that suit its length: `3d 4h`, `4:05:09` or `5:09`.
    Time,
    Seconds,
    Minutes,
    Hours,
    Days,
    Weeks,
}

impl TimeUnit {
    /// How many are left, rounded up, so that 0 means that the moment has come. [`Self::Time`] counts seconds.
    pub fn until(self, moment: GivenMoment, now: &ZonedDateTime) -> u64 {
        match self {
            Self::Days | Self::Weeks => at_least_zero(moment.days_left(now)).div_ceil(self.size()),
            _ => {
                let left = moment.time_left(now);
                let seconds = left.as_secs() + i64::from(left.subsec_nanos() > 0);
                at_least_zero(seconds).div_ceil(self.size())
            }
        }
    }

    /// How many whole ones have passed. [`Self::Time`] counts seconds.
    pub fn since(self, moment: GivenMoment, now: &ZonedDateTime) -> u64 {
        let left = match self {
            Self::Days | Self::Weeks => moment.days_left(now),
            _ => moment.time_left(now).as_secs(),
        };
        at_least_zero(-left) / self.size()
    }

    /// In days for days and weeks, and otherwise in seconds.
    fn size(self) -> u64 {
        match self {
            Self::Time | Self::Seconds | Self::Days => 1,
            Self::Minutes => 60,
            Self::Hours => 3600,
            Self::Weeks => 7,
        }
    }
}

fn at_least_zero(count: i64) -> u64 {
    count.max(0).unsigned_abs()
}

/// A length of time as a countdown shows it.
pub(super) fn as_timer(all_seconds: u64) -> String {
    let days = all_seconds / 86_400;
    let hours = all_seconds / 3600 % 24;
    let minutes = all_seconds / 60 % 60;
    let seconds = all_seconds % 60;
    if days > 0 {
        format!("{days}d {hours}h")
    } else if hours > 0 {
        format!("{hours}:{minutes:02}:{seconds:02}")
    } else {
        format!("{minutes}:{seconds:02}")
    }
}
