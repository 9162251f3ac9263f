//! Finds the zone that a calendar means by a name.

use std::collections::HashMap;

use jiff::{
    civil::{DateTime, date},
    tz::{Offset, TimeZone},
};

use super::{
    lines::{Component, Property},
    recurrence::{Rule, Work},
    time::{Change, Form, Reason, Time, Written, Zone, unreadable},
};

/// Each line is a Windows name, a tab and the IANA name.
const WINDOWS_ZONES: &str = include_str!("../../../assets/windows-zones.tsv");
/// A calendar's own zone is worked out this far.
const HORIZON: DateTime = date(2200, 1, 1).at(0, 0, 0, 0);
const MOST_ZONES: usize = 1000;

pub(super) struct Zones<'a> {
    described: HashMap<String, &'a Component<'a>>,
    found: HashMap<&'a str, Result<Zone, Reason>>,
    /// Whole days are the user's own.
    own: TimeZone,
    /// Of the whole calendar, as Google and Apple state it.
    stated: Option<Zone>,
    work: &'a mut Work,
}

impl<'a> Zones<'a> {
    pub fn of(calendar: &'a Component<'a>, own: &TimeZone, work: &'a mut Work) -> Self {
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
    pub fn time(&mut self, property: Property<'a>, text: &str) -> Result<Time, Reason> {
        let (Written { local, form }, own) = (Written::parse(text)?, Zone::Known(self.own.clone()));
        let utc = Zone::Known(TimeZone::UTC);
        Ok(
            match (
                form,
                property.parameter("TZID").filter(|name| !name.is_empty()),
                self.stated.clone(),
            ) {
                (Form::Date, ..) => Time {
                    local,
                    form,
                    zone: own,
                },
                // It then repeats by that zone's clocks, unless they show its time twice.
                (Form::Utc, _, Some(zone))
                    if zone.instant(zone.local(utc.instant(local))) == utc.instant(local) =>
                {
                    Time {
                        local: zone.local(utc.instant(local)),
                        form,
                        zone,
                    }
                }
                (Form::Utc, ..) => Time {
                    local,
                    form,
                    zone: utc,
                },
                (_, Some(name), _) => Time {
                    local,
                    form: Form::Zoned,
                    zone: self.named(name)?,
                },
                (_, None, stated) => Time {
                    local,
                    form,
                    zone: stated.unwrap_or(own),
                },
            },
        )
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
        let known = |name: &str| TimeZone::get(name).ok().map(Zone::Known);
        let windows = || {
            let mut pairs = WINDOWS_ZONES
                .lines()
                .filter_map(|line| line.split_once('\t'));
            known(
                pairs
                    .find(|(windows, _)| windows.eq_ignore_ascii_case(name))?
                    .1,
            )
        };
        // As in /mozilla.org/20050126_1/Europe/Berlin.
        let prefixed = || {
            name.rmatch_indices('/')
                .take(3)
                .find_map(|(at, _)| known(&name[at + 1..]))
        };
        // A name that differs from the system's in case can be a zone of the calendar's own.
        let exact = TimeZone::get(name)
            .ok()
            .filter(|zone| zone.iana_name() == Some(name))
            .map(Zone::Known);
        let zone = exact.or_else(|| described(self.described.get(name)?, self.work));
        zone.or_else(|| known(name))
            .or_else(windows)
            .or_else(prefixed)
    }
}

/// `+0100` or `-043000`.
fn offset(text: &str) -> Option<Offset> {
    let (sign, digits) = text.split_at_checked(1)?;
    let number: i32 = format!("{digits:0<6}")
        .parse()
        .ok()
        .filter(|_| [4, 6].contains(&digits.len()))?;
    let seconds = number / 10_000 * 3600 + number / 100 % 100 * 60 + number % 100;
    Offset::from_seconds(format!("{sign}{seconds}").parse().ok()?).ok()
}

fn described(zone: &Component<'_>, work: &mut Work) -> Option<Zone> {
    let mut changes = Vec::new();
    for part in zone.inside("STANDARD").chain(zone.inside("DAYLIGHT")) {
        let (before, after) = (
            offset(part.get("TZOFFSETFROM")?.value)?,
            offset(part.get("TZOFFSETTO")?.value)?,
        );
        let clock = Zone::Known(TimeZone::fixed(before));
        let local = |time: Written| match time.form {
            Form::Utc => clock.local(Zone::Known(TimeZone::UTC).instant(time.local)),
            _ => time.local,
        };
        let start = local(Written::parse(part.get("DTSTART")?.value).ok()?);
        let mut times = vec![start];
        for text in part.all("RDATE").flat_map(|dates| dates.value.split(',')) {
            times.push(local(Written::parse(text).ok()?));
        }
        for rule in part.all("RRULE") {
            let rule = Rule::parse(rule.value, start).ok()?;
            times.extend(
                rule.repeats(
                    start,
                    start..=rule.until.map_or(HORIZON, local).min(HORIZON),
                    work,
                )
                .ok()?,
            );
        }
        changes.extend(times.into_iter().map(|time| Change {
            at: clock.instant(time),
            before,
            after,
        }));
    }
    changes.sort_by_key(|change| change.at);
    (!changes.is_empty()).then(|| Zone::Described(changes.into()))
}
