//! Keeps a calendar's last good copy, and says what it means now.

use std::{
    ops::Range,
    path::PathBuf,
    time::{Duration, SystemTime},
};

use jiff::{SignedDuration, Timestamp, tz::TimeZone};

use super::{
    super::{
        download::download,
        watcher::{Feed, Watcher},
    },
    occurrences::{Calendar, Occurrence},
};
use crate::{
    bus::Clock,
    engine::{SourceState, SourceStatus},
    files,
    problem::{Problem, Result},
    project::{
        Url,
        sources::{CalendarSettings, CalendarValues, SourceValues},
    },
};

const SIZE_LIMIT: u64 = 32 << 20;
const TIME_LIMIT: Duration = Duration::from_secs(30);
/// An event that is further off is not yet the next.
pub const LOOK_AHEAD: SignedDuration = SignedDuration::from_hours(14 * 24);
/// How long a list of busy times serves before it is worked out again.
const LIST_LIFE: SignedDuration = SignedDuration::from_hours(6);
/// The wall clock can jump and a file can change, so no wait is longer.
const LONGEST_WAIT: Duration = Duration::from_secs(2);
const RETRY_AFTER: Duration = Duration::from_secs(60);

/// Where a calendar is read from: a file's whole path, or an address with its private part.
#[derive(Clone, Debug, PartialEq)]
pub enum CalendarLocation {
    File(PathBuf),
    Address(Url),
}

impl CalendarLocation {
    /// As `load`, but refuses a pipe or a device, which could take for ever to read.
    pub fn load_unless_endless(&self) -> Result<Calendar> {
        if let Self::File(path) = self
            && path.metadata().is_ok_and(|metadata| !metadata.is_file())
        {
            let what = format!("{} is not a file.", path.display());
            return Err(Problem::new(what, "Choose an .ics file."));
        }
        self.load()
    }

    pub fn load(&self) -> Result<Calendar> {
        let (bytes, name) = match self {
            Self::File(path) => (files::read(path, SIZE_LIMIT)?, files::name(path)),
            Self::Address(url) => (download(url, SIZE_LIMIT, TIME_LIMIT)?, url.to_string()),
        };
        Calendar::parse(&bytes, &TimeZone::system()).map_err(|problem| problem.about(name))
    }
}

/// `busy` is in order. Of events that overlap, the last to start gives the title.
pub fn values_at(busy: &[Occurrence], now: Timestamp) -> CalendarValues {
    let (started, coming) = busy.split_at(busy.partition_point(|event| event.start <= now));
    let current = started.iter().rfind(|event| event.end > now);
    let next = coming.iter().find(|event| event.end > event.start);

    let title = |event: Option<&Occurrence>| event.map_or("", |event| &event.title).to_owned();
    let minutes_to = |event: &Occurrence| {
        let wait = event.start.duration_since(now).unsigned_abs();
        wait.as_nanos().div_ceil(Duration::from_mins(1).as_nanos()) as u64
    };
    CalendarValues {
        is_busy: current.is_some(),
        title: title(current),
        next_title: title(next),
        minutes_to_next: next.map(minutes_to),
    }
}

/// A calendar with its busy times worked out for the days to come.
struct ListedCalendar {
    calendar: Calendar,
    busy: Vec<Occurrence>,
    /// The times for which `busy` can be used.
    valid: Range<Timestamp>,
}

/// The last calendar that could be read, and how the latest try went. It uses no clock, file or network.
struct LastGoodCopy {
    all_day: bool,
    copy: Option<ListedCalendar>,
    state: SourceState,
}

impl LastGoodCopy {
    fn new(all_day: bool) -> Self {
        Self {
            all_day,
            copy: None,
            state: SourceState {
                status: SourceStatus::Starting,
                last_good: None,
            },
        }
    }

    fn list(&self, calendar: Calendar, now: Timestamp) -> Result<ListedCalendar> {
        let later = |by| now.checked_add(by).unwrap_or(Timestamp::MAX);
        let busy = calendar.busy(now..later(LOOK_AHEAD), self.all_day)?;
        Ok(ListedCalendar {
            calendar,
            busy,
            valid: now..later(LIST_LIFE),
        })
    }

    /// Keeps what was loaded if it is good, and returns whether it was. `at` is the engine's time.
    fn update(&mut self, loaded: Result<Calendar>, now: Timestamp, at: Duration) -> bool {
        let copy = match loaded.and_then(|calendar| self.list(calendar, now)) {
            Ok(copy) => copy,
            Err(problem) => {
                self.state.status = SourceStatus::Failing(problem);
                return false;
            }
        };
        self.state.status = match copy.calendar.left_out.first() {
            Some(problem) => SourceStatus::Failing(problem.clone()),
            None => SourceStatus::Working,
        };
        self.state.last_good = Some(at);
        self.copy = Some(copy);
        true
    }

    fn values(&mut self, now: Timestamp) -> Option<CalendarValues> {
        if let Some(old) = self.copy.take_if(|copy| !copy.valid.contains(&now)) {
            match self.list(old.calendar, now) {
                Ok(copy) => self.copy = Some(copy),
                Err(problem) => self.state.status = SourceStatus::Failing(problem),
            }
        }
        Some(values_at(&self.copy.as_ref()?.busy, now))
    }
}

/// Enough about a file to tell that it has changed.
#[derive(Clone, Copy, PartialEq)]
struct FileStamp {
    modified: SystemTime,
    size: u64,
}

pub struct CalendarWatcher {
    place: CalendarLocation,
    interval: Duration,
    last_good: LastGoodCopy,
    /// When the calendar need not be loaded again. It is on the wall clock, which goes on while the computer sleeps.
    fresh: Range<Timestamp>,
    /// The file as it was when it was last read.
    stamp: Option<FileStamp>,
}

impl CalendarWatcher {
    pub fn new(settings: CalendarSettings, place: CalendarLocation) -> Self {
        Self {
            place,
            interval: settings.interval(),
            last_good: LastGoodCopy::new(settings.all_day),
            fresh: Range::default(),
            stamp: None,
        }
    }

    fn file_stamp(&self) -> Option<FileStamp> {
        let CalendarLocation::File(path) = &self.place else {
            return None;
        };
        let metadata = path.metadata().ok()?;
        Some(FileStamp {
            modified: metadata.modified().ok()?,
            size: metadata.len(),
        })
    }

    #[expect(
        clippy::disallowed_methods,
        reason = "A calendar is read in real time."
    )]
    fn reload(&mut self) {
        let loaded = self.place.load_unless_endless();
        let now = Timestamp::now();
        let is_good = self.last_good.update(loaded, now, Clock::Real.now());
        let wait = if is_good { self.interval } else { RETRY_AFTER };
        self.fresh = now..now.checked_add(wait).unwrap_or(Timestamp::MAX);
    }
}

impl Watcher for CalendarWatcher {
    #[expect(
        clippy::disallowed_methods,
        reason = "A calendar is read in real time."
    )]
    fn look(&mut self, feed: &Feed) -> Duration {
        let stamp = self.file_stamp();
        if stamp != self.stamp || !self.fresh.contains(&Timestamp::now()) {
            self.stamp = stamp;
            self.reload();
        }

        let now = Timestamp::now();
        let values = self.last_good.values(now);
        feed.change(|reading| {
            reading.values = values.map(SourceValues::Calendar);
            reading.state = self.last_good.state.clone();
        });

        // Waking on the even second catches the start of each minute.
        let past_even_second = now
            .as_millisecond()
            .rem_euclid(LONGEST_WAIT.as_millis() as i64);
        LONGEST_WAIT - Duration::from_millis(past_even_second as u64)
    }

    fn refresh(&mut self) {
        self.fresh = Range::default();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_last_good_copy_goes_on_serving_for_months_while_refreshes_fail() {
        let text = "BEGIN:VCALENDAR\nBEGIN:VEVENT\nSUMMARY:Stand-up\nDTSTART:20270104T090000Z\nDURATION:PT15M\n\
                    RRULE:FREQ=WEEKLY\nEND:VEVENT\nEND:VCALENDAR";
        let parse = |text: &str| Calendar::parse(text.as_bytes(), &TimeZone::UTC);
        let at = |time: &str| time.parse::<Timestamp>().unwrap();
        let mut last_good = LastGoodCopy::new(false);
        assert_eq!(last_good.values(at("2027-01-04T08:00Z")), None);
        assert!(last_good.update(parse(text), at("2027-01-04T08:00Z"), Duration::from_secs(1)));
        assert!(!last_good.update(
            parse("<html>Sign in</html>"),
            at("2027-01-04T08:05Z"),
            Duration::from_secs(2)
        ));
        assert!(
            matches!(&last_good.state.status, SourceStatus::Failing(problem) if problem.what.contains("sign-in"))
        );
        assert_eq!(last_good.state.last_good, Some(Duration::from_secs(1)));
        for (time, title, minutes) in [
            ("2027-01-04T08:58:30Z", "", 2),
            ("2027-06-07T09:00Z", "Stand-up", 10080),
            ("2027-06-07T09:15Z", "", 10065),
            ("2027-01-04T09:14:59Z", "Stand-up", 10066),
        ] {
            let expected = CalendarValues {
                is_busy: !title.is_empty(),
                title: title.into(),
                next_title: "Stand-up".into(),
                minutes_to_next: Some(minutes),
            };
            assert_eq!(last_good.values(at(time)), Some(expected), "{time}");
        }
    }
}
