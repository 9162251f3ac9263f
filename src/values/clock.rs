//! Times of day, and the values that a clock gives.

use std::{fmt, str::FromStr};

use jiff::civil::{DateTime, Time, Weekday};
use rust_decimal::Decimal;

use super::language::{Language, NameLength};
use crate::protocol::serde_as_text;

/// The short names of the days, from Monday.
pub const DAY_NAMES: [&str; 7] = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];

/// The days in the order of [`DAY_NAMES`].
pub fn weekdays() -> impl Iterator<Item = Weekday> {
    Weekday::Monday.cycle_forward().take(DAY_NAMES.len())
}

/// An hour and a minute on the 24-hour clock.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct TimeOfDay {
    hour: u8,
    minute: u8,
}

impl TimeOfDay {
    pub const MIDNIGHT: Self = Self::on_the_hour(0);

    /// Hours from 24 on start again at midnight.
    pub const fn on_the_hour(hour: u8) -> Self {
        Self {
            hour: hour % 24,
            minute: 0,
        }
    }

    pub fn of(local: DateTime) -> Self {
        Self {
            hour: local.hour().unsigned_abs(),
            minute: local.minute().unsigned_abs(),
        }
    }

    pub fn minutes_since_midnight(self) -> u16 {
        u16::from(self.hour) * 60 + u16::from(self.minute)
    }

    /// The time that someone means by a number such as 9 or 9.30.
    pub fn from_number(number: Decimal) -> Option<Self> {
        if number.is_sign_negative() {
            return None;
        }
        // The digits after the point are the minutes as they were written, so 9.30 is half past nine.
        let one = 10_i128.pow(number.scale());
        let hour = u8::try_from(number.mantissa() / one).ok()?;
        let minute = u8::try_from(number.mantissa() % one).ok()?;
        Self::on_24_hour_clock(hour, minute)
    }

    fn on_24_hour_clock(hour: u8, minute: u8) -> Option<Self> {
        match (hour, minute) {
            (0..24, 0..60) => Some(Self { hour, minute }),
            (24, 0) => Some(Self::MIDNIGHT),
            _ => None,
        }
    }

    fn read(text: &str) -> Option<Self> {
        let text = text.trim().to_ascii_lowercase();
        if let Some(clock) = text.strip_suffix("am") {
            Self::read_12_hour_clock(clock, 0)
        } else if let Some(clock) = text.strip_suffix("pm") {
            Self::read_12_hour_clock(clock, 12)
        } else {
            let (hour, minute) = hour_and_minute(&text)?;
            Self::on_24_hour_clock(hour, minute)
        }
    }

    fn read_12_hour_clock(clock: &str, first_hour: u8) -> Option<Self> {
        let (hour, minute) = hour_and_minute(clock)?;
        if !(1..=12).contains(&hour) {
            return None;
        }
        Self::on_24_hour_clock(first_hour + hour % 12, minute)
    }
}

fn hour_and_minute(clock: &str) -> Option<(u8, u8)> {
    let clock = clock.trim();
    let (hour, minute) = clock.split_once([':', '.']).unwrap_or((clock, "0"));
    Some((hour.parse().ok()?, minute.parse().ok()?))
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
        Self::read(text).ok_or("a time of day is written like 17:30")
    }
}

serde_as_text!(TimeOfDay);

/// A day of the week and a time on it, which is all that a weekly schedule needs to know.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TimeOfWeek {
    pub day: Weekday,
    pub time: TimeOfDay,
}

impl From<DateTime> for TimeOfWeek {
    fn from(local: DateTime) -> Self {
        Self {
            day: local.weekday(),
            time: TimeOfDay::of(local),
        }
    }
}

/// Which part of a moment is drawn, and how.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, strum::Display, strum::EnumString, strum::VariantArray,
)]
#[strum(serialize_all = "kebab-case")]
pub enum MomentFormat {
    /// On the 12-hour or the 24-hour clock, as the language has it.
    Time,
    TimeWithSeconds,
    #[strum(serialize = "time-12-hour")]
    Time12Hour,
    #[strum(serialize = "time-24-hour")]
    Time24Hour,
    Date,
    LongDate,
    NumericDate,
    Weekday,
    LongWeekday,
}

impl MomentFormat {
    pub fn write(self, local: DateTime, language: Language) -> String {
        match self {
            Self::Time | Self::TimeWithSeconds | Self::Time12Hour | Self::Time24Hour => {
                self.write_time(local.time(), language)
            }
            Self::Date => language.day_and_month(local.date(), NameLength::Short),
            Self::LongDate => language.day_and_month(local.date(), NameLength::Long),
            Self::NumericDate => language.numeric_date(local.date()),
            Self::Weekday => language.weekday(local.weekday(), NameLength::Short).into(),
            Self::LongWeekday => language.weekday(local.weekday(), NameLength::Long).into(),
        }
    }

    fn write_time(self, time: Time, language: Language) -> String {
        let mark = language.time_mark();
        let mut after_hour = format!("{mark}{:02}", time.minute());
        if self == Self::TimeWithSeconds {
            after_hour += &format!("{mark}{:02}", time.second());
        }
        let is_12_hour = match self {
            Self::Time12Hour => true,
            Self::Time24Hour => false,
            _ => language.has_12_hour_clock(),
        };
        if is_12_hour {
            let hour = (time.hour() + 11) % 12 + 1;
            language.with_half_of_day(&format!("{hour}{after_hour}"), time)
        } else {
            format!("{:02}{after_hour}", time.hour())
        }
    }
}

/// A local date and time as a value, with the way that it is drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MomentValue {
    local: DateTime,
    format: MomentFormat,
}

impl MomentValue {
    /// Drops what is finer than `format` draws, so that the value changes no more often than its text.
    pub fn new(local: DateTime, format: MomentFormat) -> Self {
        let date = local.date();
        let local = match format {
            MomentFormat::TimeWithSeconds => {
                date.at(local.hour(), local.minute(), local.second(), 0)
            }
            MomentFormat::Time | MomentFormat::Time12Hour | MomentFormat::Time24Hour => {
                date.at(local.hour(), local.minute(), 0, 0)
            }
            MomentFormat::Date
            | MomentFormat::LongDate
            | MomentFormat::NumericDate
            | MomentFormat::Weekday
            | MomentFormat::LongWeekday => date.into(),
        };
        Self { local, format }
    }

    pub fn local(self) -> DateTime {
        self.local
    }

    pub fn format(self) -> MomentFormat {
        self.format
    }
}

impl fmt::Display for MomentValue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.format.write(self.local, Language::UNSET))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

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
        for typed in ["25", "13 pm", "9:60", "12:60 am", ""] {
            assert_eq!(read(typed), None, "{typed}");
        }
    }

    #[test]
    fn a_number_is_the_same_time_as_its_digits() {
        for typed in [
            "9", "9.30", "9.3", "0.05", "24", "24.01", "9.60", "-9", "300",
        ] {
            let from_number = TimeOfDay::from_number(typed.parse().unwrap());
            assert_eq!(from_number, typed.parse().ok(), "{typed}");
        }
    }
}
