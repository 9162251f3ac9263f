//! The time, as the engine is told it.

use std::{
    sync::{Mutex, PoisonError},
    time::Duration,
};

use jiff::{Timestamp, ZonedDateTime, civil::DateTime, tz::TimeZone};

/// One instant, on the engine's steady clock and on the wall clock.
#[derive(Clone, Copy, Debug)]
pub struct Moment {
    /// The steady clock, for waits and deadlines. It never jumps.
    pub now: Duration,
    /// The wall clock, which jumps when somebody sets it.
    pub wall: Timestamp,
    /// The wall clock in the moment's time zone, for schedules and live fields.
    pub local: DateTime,
    zone: &'static TimeZone,
}

impl Moment {
    /// The moment at which the steady clock reads `now` and the wall clock reads `wall`.
    pub fn new(now: Duration, wall: &ZonedDateTime) -> Self {
        Self {
            now,
            wall: wall.timestamp(),
            local: wall.datetime(),
            zone: interned(wall.time_zone()),
        }
    }

    pub fn zone(self) -> &'static TimeZone {
        self.zone
    }

    pub fn zoned(self) -> ZonedDateTime {
        ZonedDateTime::new(self.wall, self.zone.clone())
    }

    /// The earlier or later moment at which the steady clock reads `now`, if nobody sets the wall clock in between.
    pub fn at(self, now: Duration) -> Self {
        let wall = if now >= self.now {
            let later = self.wall.checked_add(now - self.now);
            later.unwrap_or(Timestamp::MAX)
        } else {
            let earlier = self.wall.checked_sub(self.now - now);
            earlier.unwrap_or(Timestamp::MIN)
        };
        Self {
            now,
            wall,
            local: self.zone.to_datetime(wall),
            zone: self.zone,
        }
    }

    /// When the clock on the wall next shows another second.
    pub fn next_second(self) -> Duration {
        let into_second = Duration::new(0, self.local.subsec_nanosecond().unsigned_abs());
        self.now + Duration::from_secs(1) - into_second
    }
}

/// Keeps one copy of each zone for as long as the program runs, so that a [`Moment`] can be `Copy`. A program meets
/// only the computer's zone, and another each time that its owner changes that.
fn interned(zone: &TimeZone) -> &'static TimeZone {
    static ZONES: Mutex<Vec<&'static TimeZone>> = Mutex::new(Vec::new());

    let mut zones = ZONES.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(known) = zones.iter().find(|known| **known == zone) {
        return known;
    }
    let new: &'static TimeZone = Box::leak(Box::new(zone.clone()));
    zones.push(new);
    new
}
