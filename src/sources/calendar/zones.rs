//! Finds the zone that a calendar means by a name.

use std::collections::HashMap;

use jiff::{
    civil::{DateTime, date},
    tz::{Offset, TimeZone},
};

use super::{
    lines::{Component, Property},
    recurrence::{Recurrence, WorkBudget},
    time::{ClockChange, EventTime, Reason, TimeForm, WrittenTime, Zone, unreadable},
};

/// Each line is a Windows name, a tab and the IANA name.
const WINDOWS_ZONES: &str = include_str!("../../../assets/windows-zones.tsv");
/// A calendar's own zone is worked out this far.
const HORIZON: DateTime = date(2200, 1, 1).at(0, 0, 0, 0);
const MOST_ZONES: usize = 1000;

pub(super) struct Zones<'a> {
    described: HashMap<String, &'a Component<'a>>,
    found: HashMap<&'a str, Result<Zone, Reason>>,
    /// The user's zone, which whole days are in.
    own: TimeZone,
    /// The zone of the whole calendar, which Google and Apple state.
    stated: Option<Zone>,
    work: &'a mut WorkBudget,
}

impl<'a> Zones<'a> {
    pub fn of(calendar: &'a Component<'a>, own: &TimeZone, work: &'a mut WorkBudget) -> Self {
        let described = calendar
            .inside("VTIMEZONE")
            .filter_map(|zone| Some((zone.get("TZID")?.text(), zone)))
            .collect();
        let mut zones = Self {
            described,
            found: HashMap::new(),
            own: own.clone(),
            stated: None,
            work,
        };
        zones.stated = calendar
            .get("X-WR-TIMEZONE")
            .and_then(|name| zones.named(name.value).ok());
        zones
    }

    /// `text` is the property's value, or one of its list.
    pub fn time(&mut self, property: Property<'a>, text: &str) -> Result<EventTime, Reason> {
        let WrittenTime { local, form } = WrittenTime::parse(text)?;
        let own = Zone::Known(self.own.clone());
        let zone_name = property.parameter("TZID").filter(|name| !name.is_empty());
        let time = match (form, zone_name) {
            (TimeForm::Date, _) => EventTime {
                local,
                form,
                zone: own,
            },
            (TimeForm::Utc, _) => self.utc_time(local),
            (_, Some(name)) => EventTime {
                local,
                form: TimeForm::Zoned,
                zone: self.named(name)?,
            },
            (_, None) => EventTime {
                local,
                form,
                zone: self.stated.clone().unwrap_or(own),
            },
        };
        Ok(time)
    }

    /// If the calendar states a zone, a time in UTC repeats by that zone's clocks, unless they show it twice.
    fn utc_time(&self, in_utc: DateTime) -> EventTime {
        let time = EventTime {
            local: in_utc,
            form: TimeForm::Utc,
            zone: Zone::Known(TimeZone::UTC),
        };
        if let Some(zone) = &self.stated {
            let local = zone.local(time.instant());
            if zone.instant(local) == time.instant() {
                return EventTime {
                    local,
                    form: TimeForm::Utc,
                    zone: zone.clone(),
                };
            }
        }
        time
    }

    fn named(&mut self, name: &'a str) -> Result<Zone, Reason> {
        if let Some(zone) = self.found.get(name) {
            return zone.clone();
        }
        if self.found.len() >= MOST_ZONES {
            return Err(format!(
                "the calendar has more than {MOST_ZONES} time zones"
            ));
        }
        let zone = self
            .look_up(name)
            .ok_or_else(|| unreadable("a time zone that is known or described", name));
        self.found.entry(name).or_insert(zone).clone()
    }

    /// The system's rules come first, since a calendar's copy of them is often cut short or out of date.
    fn look_up(&mut self, name: &str) -> Option<Zone> {
        // A name that differs from the system's in case can be a zone of the calendar's own.
        if let Ok(zone) = TimeZone::get(name)
            && zone.iana_name() == Some(name)
        {
            return Some(Zone::Known(zone));
        }
        if let Some(description) = self.described.get(name)
            && let Some(zone) = described_zone(description, self.work)
        {
            return Some(zone);
        }
        known_zone(name)
            .or_else(|| windows_zone(name))
            .or_else(|| prefixed_zone(name))
    }
}

fn known_zone(name: &str) -> Option<Zone> {
    TimeZone::get(name).ok().map(Zone::Known)
}

fn windows_zone(name: &str) -> Option<Zone> {
    let (_, iana_name) = WINDOWS_ZONES
        .lines()
        .filter_map(|line| line.split_once('\t'))
        .find(|(windows_name, _)| windows_name.eq_ignore_ascii_case(name))?;
    known_zone(iana_name)
}

/// Finds the zone at the end of a name such as /mozilla.org/20050126_1/Europe/Berlin.
fn prefixed_zone(name: &str) -> Option<Zone> {
    name.rmatch_indices('/')
        .take(3)
        .find_map(|(at, _)| known_zone(&name[at + 1..]))
}

/// Reads `+0100` or `-043000`.
fn read_offset(text: &str) -> Option<Offset> {
    let (sign, digits) = text.split_at_checked(1)?;
    if ![4, 6].contains(&digits.len()) {
        return None;
    }
    let number: i32 = format!("{digits:0<6}").parse().ok()?;
    let seconds = number / 10_000 * 3600 + number / 100 % 100 * 60 + number % 100;
    Offset::from_seconds(format!("{sign}{seconds}").parse().ok()?).ok()
}

/// Works out a zone from a VTIMEZONE.
fn described_zone(zone: &Component<'_>, work: &mut WorkBudget) -> Option<Zone> {
    let mut changes = Vec::new();
    for part in zone.inside("STANDARD").chain(zone.inside("DAYLIGHT")) {
        changes.extend(clock_changes(part, work)?);
    }
    if changes.is_empty() {
        return None;
    }
    changes.sort_by_key(|change| change.at);
    Some(Zone::Described(changes.into()))
}

/// Every change that one STANDARD or DAYLIGHT part describes.
fn clock_changes(part: &Component<'_>, work: &mut WorkBudget) -> Option<Vec<ClockChange>> {
    let before = read_offset(part.get("TZOFFSETFROM")?.value)?;
    let after = read_offset(part.get("TZOFFSETTO")?.value)?;
    // Its times are those that the clocks show before they change.
    let clock = Zone::Known(TimeZone::fixed(before));
    let local = |time: WrittenTime| match time.form {
        TimeForm::Utc => clock.local(Zone::Known(TimeZone::UTC).instant(time.local)),
        _ => time.local,
    };

    let start = local(WrittenTime::parse(part.get("DTSTART")?.value).ok()?);
    let mut times = vec![start];
    for text in part.all("RDATE").flat_map(|dates| dates.value.split(',')) {
        times.push(local(WrittenTime::parse(text).ok()?));
    }
    for rule in part.all("RRULE") {
        let rule = Recurrence::parse(rule.value, start).ok()?;
        let last = rule.until.map_or(HORIZON, local).min(HORIZON);
        times.extend(rule.repeats(start, start..=last, work).ok()?);
    }

    let changes = times.into_iter().map(|time| ClockChange {
        at: clock.instant(time),
        before,
        after,
    });
    Some(changes.collect())
}
