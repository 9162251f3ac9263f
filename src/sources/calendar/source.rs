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
    project::{Url, sources::CalendarSettings},
    values::value::Value,
};

const SIZE_LIMIT: u64 = 32 << 20;
const TIME_LIMIT: Duration = Duration::from_secs(30);
/// An event that is further off is not yet the next.
const LOOK_AHEAD: SignedDuration = SignedDuration::from_hours(14 * 24);
/// How long a list of busy times serves before it is worked out again.
const LIST_LIFE: SignedDuration = SignedDuration::from_hours(6);
/// The wall clock can jump and a file can change, so no wait is longer.
const LONGEST_WAIT: Duration = Duration::from_secs(2);
const RETRY_AFTER: Duration = Duration::from_secs(60);

#[derive(Clone, Debug, PartialEq)]
pub enum Place {
    File(PathBuf),
    Address(Url),
}

impl Place {
    pub fn load(&self) -> Result<Calendar> {
        let (bytes, name) = match self {
            Self::File(path) => (files::read(path, SIZE_LIMIT)?, files::name(path)),
            Self::Address(url) => (download(url, SIZE_LIMIT, TIME_LIMIT)?, url.to_string()),
        };
        Calendar::parse(&bytes, &TimeZone::system()).map_err(|problem| problem.about(name))
    }
}

/// Busy, the title, the next title and the minutes to it. Of events that overlap, the last to start gives the title.
pub fn values_at(busy: &[Occurrence], now: Timestamp) -> Vec<Option<Value>> {
    let (started, coming) = busy.split_at(busy.partition_point(|it| it.start <= now));
    let (current, next) = (
        started.iter().rfind(|it| it.end > now),
        coming.iter().find(|it| it.end > it.start),
    );
    let title =
        |event: Option<&Occurrence>| Some(Value::from_text(event.map_or("", |event| &event.title)));
    let minutes = |next: &Occurrence| {
        (next.start.duration_since(now).unsigned_abs().as_nanos()).div_ceil(60_000_000_000)
    };
    let minutes = next.map(|next| Value::number(minutes(next) as u64));
    vec![
        Some(Value::YesNo(current.is_some())),
        title(current),
        title(next),
        minutes,
    ]
}

struct GoodCopy {
    calendar: Calendar,
    busy: Vec<Occurrence>,
    /// When `busy` can be used.
    serves: Range<Timestamp>,
}

/// Apart from any clock, file or network.
struct Keeper {
    all_day: bool,
    copy: Option<GoodCopy>,
    state: SourceState,
}

impl Keeper {
    fn list(&self, calendar: Calendar, now: Timestamp) -> Result<GoodCopy> {
        let later = |by| now.checked_add(by).unwrap_or(Timestamp::MAX);
        let busy = calendar.busy(now..later(LOOK_AHEAD), self.all_day)?;
        Ok(GoodCopy {
            calendar,
            busy,
            serves: now..later(LIST_LIFE),
        })
    }

    /// Returns whether it is a good copy. `at` is the engine's time.
    fn take(&mut self, loaded: Result<Calendar>, now: Timestamp, at: Duration) -> bool {
        let copy = loaded.and_then(|calendar| self.list(calendar, now));
        let trouble = copy
            .as_ref()
            .map_or_else(Some, |copy| copy.calendar.left_out.first());
        self.state.status = trouble
            .cloned()
            .map_or(SourceStatus::Working, SourceStatus::Failing);
        let Ok(copy) = copy else { return false };
        (self.copy, self.state.last_good) = (Some(copy), Some(at));
        true
    }

    fn values(&mut self, now: Timestamp) -> Vec<Option<Value>> {
        if let Some(old) = self.copy.take_if(|copy| !copy.serves.contains(&now)) {
            match self.list(old.calendar, now) {
                Ok(copy) => self.copy = Some(copy),
                Err(problem) => self.state.status = SourceStatus::Failing(problem),
            }
        }
        self.copy
            .as_ref()
            .map(|copy| values_at(&copy.busy, now))
            .unwrap_or_default()
    }
}

pub struct CalendarWatcher {
    place: Place,
    interval: Duration,
    keeper: Keeper,
    /// On the wall clock, which goes on while the computer sleeps.
    fresh: Range<Timestamp>,
    /// A file's time and size when it was last read.
    stamp: Option<(SystemTime, u64)>,
}

impl CalendarWatcher {
    pub fn new(settings: CalendarSettings, place: Place) -> Self {
        let state = SourceState {
            status: SourceStatus::Starting,
            last_good: None,
        };
        let keeper = Keeper {
            all_day: settings.all_day,
            copy: None,
            state,
        };
        Self {
            place,
            interval: settings.interval(),
            keeper,
            fresh: Range::default(),
            stamp: None,
        }
    }

    fn load(&self) -> Result<Calendar> {
        match &self.place {
            // Reading a pipe or a device could take for ever.
            Place::File(path) if path.metadata().is_ok_and(|about| !about.is_file()) => {
                Err(Problem::new(
                    format!("{} is not a file.", path.display()),
                    "Choose an .ics file.",
                ))
            }
            place => place.load(),
        }
    }
}

impl Watcher for CalendarWatcher {
    fn look(&mut self, feed: &Feed) -> Duration {
        let stamp = match &self.place {
            Place::File(path) => path
                .metadata()
                .and_then(|about| Ok((about.modified()?, about.len())))
                .ok(),
            Place::Address(_) => None,
        };
        if std::mem::replace(&mut self.stamp, stamp) != stamp
            || !self.fresh.contains(&Timestamp::now())
        {
            let (loaded, now) = (self.load(), Timestamp::now());
            let wait = if self.keeper.take(loaded, now, Clock::Real.now()) {
                self.interval
            } else {
                RETRY_AFTER
            };
            self.fresh = now..now.checked_add(wait).unwrap_or(Timestamp::MAX);
        }
        let now = Timestamp::now();
        let values = self.keeper.values(now);
        feed.change(|reading| {
            (reading.values, reading.state) = (values, self.keeper.state.clone())
        });
        // Waking on the even second catches the start of each minute.
        LONGEST_WAIT
            - Duration::from_millis(
                now.as_millisecond()
                    .rem_euclid(LONGEST_WAIT.as_millis() as i64) as u64,
            )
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
        let state = SourceState {
            status: SourceStatus::Starting,
            last_good: None,
        };
        let mut keeper = Keeper {
            all_day: false,
            copy: None,
            state,
        };
        assert_eq!(keeper.values(at("2027-01-04T08:00Z")), []);
        assert!(keeper.take(parse(text), at("2027-01-04T08:00Z"), Duration::from_secs(1)));
        assert!(!keeper.take(
            parse("<html>Sign in</html>"),
            at("2027-01-04T08:05Z"),
            Duration::from_secs(2)
        ));
        assert!(
            matches!(&keeper.state.status, SourceStatus::Failing(problem) if problem.what.contains("sign-in"))
        );
        assert_eq!(keeper.state.last_good, Some(Duration::from_secs(1)));
        let expected = [
            ("2027-01-04T08:58:30Z", ["no", "", "Stand-up", "2"]),
            (
                "2027-06-07T09:00Z",
                ["yes", "Stand-up", "Stand-up", "10080"],
            ),
            ("2027-06-07T09:15Z", ["no", "", "Stand-up", "10065"]),
            (
                "2027-01-04T09:14:59Z",
                ["yes", "Stand-up", "Stand-up", "10066"],
            ),
        ];
        for (time, values) in expected {
            assert_eq!(
                keeper.values(at(time)),
                values.map(|text| Some(Value::parse(text))),
                "{time}"
            );
        }
    }
}
