//! A calendar in iCalendar's format (RFC 5545), and when it is busy.

mod event;
mod lines;
mod occurrences;
mod recurrence;
mod source;
mod time;
mod zones;

pub use occurrences::{Calendar, Occurrence};
pub(super) use source::CalendarWatcher;
pub use source::{CalendarLocation, LOOK_AHEAD, values_at};
