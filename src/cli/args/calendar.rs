//! The flags of `calendar`.

use std::ffi::OsString;

use clap::Args;
use jiff::{Timestamp, civil::DateTime, tz::TimeZone};

#[derive(Debug, Args)]
pub struct CalendarArgs {
    /// An .ics file, or an https or webcal address
    #[arg(value_name = "FILE|URL")]
    pub place: OsString,
    /// Such as 2027-03-22, 2027-03-22T08:30 or 2027-03-22T08:30:00Z [default: now]
    #[arg(long, value_name = "TIME", value_parser = time)]
    pub from: Option<Timestamp>,
    /// Events that start then or later are left out [default: a week after --from]
    #[arg(long, value_name = "TIME", value_parser = time)]
    pub until: Option<Timestamp>,
    /// Count all-day events as busy
    #[arg(long)]
    pub all_day: bool,
}

/// With no offset, it is on this computer's clock.
pub(super) fn time(text: &str) -> Result<Timestamp, &'static str> {
    let local = |_| TimeZone::system().to_timestamp(text.trim().parse::<DateTime>()?);
    text.trim()
        .parse()
        .or_else(local)
        .map_err(|_| "give a date or a time, such as 2027-03-22 or 2027-03-22T08:30:00Z")
}
