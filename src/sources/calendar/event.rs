//! One VEVENT: a single event, a series, or a change to one time of a series.

use std::sync::Arc;

use jiff::{civil::DateTime, tz::TimeZone};

use super::{
    lines::{Component, Property},
    recurrence::Recurrence,
    time::{EventTime, Length, Reason, TimeForm, Zone},
    zones::Zones,
};
use crate::values::value::LONGEST_TEXT;

#[derive(Debug)]
pub(super) struct CalendarEvent {
    pub title: Arc<str>,
    /// Neither free nor cancelled.
    pub is_busy: bool,
    pub is_all_day: bool,
    pub start: EventTime,
    pub length: Length,
    /// Of two copies, the higher is the newer.
    pub sequence: i64,
    pub rules: Vec<BoundedRecurrence>,
    /// Times of the series beside those that its rules give (RDATE).
    pub added: Vec<TimeSlot>,
    /// Times that the series leaves out (EXDATE).
    pub removed: Vec<EventTime>,
    /// The time of the series that this takes the place of.
    pub replaces: Option<EventTime>,
    /// The later times of the series move with it.
    pub replaces_later: bool,
}

#[derive(Debug)]
pub(super) struct BoundedRecurrence {
    pub rule: Recurrence,
    /// The last time that it may give, on the clocks of the event's zone.
    pub last: DateTime,
}

#[derive(Debug)]
pub(super) struct TimeSlot {
    pub start: EventTime,
    /// With none, it is as long as the event.
    pub length: Option<Length>,
}

pub(super) fn title(component: &Component<'_>) -> Arc<str> {
    let title = component
        .get("SUMMARY")
        .map(|summary| summary.text())
        .unwrap_or_default();
    title.chars().take(LONGEST_TEXT).collect::<String>().into()
}

/// Each item of the comma-separated lists of this name, with the property that it is in.
fn each_of<'a>(
    component: &Component<'a>,
    name: &'static str,
) -> impl Iterator<Item = (Property<'a>, &'a str)> {
    let items = component
        .all(name)
        .flat_map(|list| list.value.split(',').map(move |item| (list, item)));
    items.filter(|(_, item)| !item.trim().is_empty())
}

/// Reads a time, or a time with an end or a length after a slash.
fn read_slot<'a>(
    zones: &mut Zones<'a>,
    property: Property<'a>,
    text: &str,
) -> Result<TimeSlot, Reason> {
    let Some((start, end)) = text.split_once('/') else {
        let start = zones.time(property, text)?;
        return Ok(TimeSlot {
            start,
            length: None,
        });
    };
    let start = zones.time(property, start)?;
    let length = match Length::parse(end) {
        Ok(length) => length,
        Err(_) => Length::between(&start, &zones.time(property, end)?),
    };
    Ok(TimeSlot {
        start,
        length: Some(length),
    })
}

fn read_rule(text: &str, start: &EventTime) -> Result<BoundedRecurrence, Reason> {
    let rule = Recurrence::parse(text, start.local)?;
    let last = match rule.until {
        None => DateTime::MAX,
        Some(until) if until.form == TimeForm::Date => until.local.date().at(23, 59, 59, 0),
        Some(until) => {
            let until = EventTime {
                local: until.local,
                form: until.form,
                zone: Zone::Known(TimeZone::UTC),
            };
            until.local_for(start)
        }
    };
    Ok(BoundedRecurrence { rule, last })
}

fn read_time<'a>(
    event: &Component<'a>,
    name: &'static str,
    zones: &mut Zones<'a>,
) -> Result<Option<EventTime>, Reason> {
    let property = event.get(name);
    property
        .map(|property| zones.time(property, property.value))
        .transpose()
}

fn read_length<'a>(
    event: &Component<'a>,
    start: &EventTime,
    zones: &mut Zones<'a>,
) -> Result<Length, Reason> {
    let mut length = if let Some(end) = read_time(event, "DTEND", zones)? {
        Length::between(start, &end)
    } else if let Some(duration) = event.get("DURATION") {
        Length::parse(duration.value)?
    } else {
        Length::default()
    };
    if start.form == TimeForm::Date && length.roughly().is_zero() {
        length.days = 1;
    }
    Ok(length)
}

impl CalendarEvent {
    fn at(start: EventTime, length: Length) -> Self {
        Self {
            title: "".into(),
            is_busy: true,
            is_all_day: start.form == TimeForm::Date,
            start,
            length,
            sequence: 0,
            rules: Vec::new(),
            added: Vec::new(),
            removed: Vec::new(),
            replaces: None,
            replaces_later: false,
        }
    }

    pub fn read<'a>(event: &Component<'a>, zones: &mut Zones<'a>) -> Result<Self, Reason> {
        let replaces = read_time(event, "RECURRENCE-ID", zones)?;
        // A cancellation need not repeat the start.
        let start = read_time(event, "DTSTART", zones)?
            .or(replaces.clone())
            .ok_or("it has no start")?;
        let length = read_length(event, &start, zones)?;
        if event.get("EXRULE").is_some() {
            return Err("it has an EXRULE, which the standard has withdrawn".into());
        }

        let rules = event
            .all("RRULE")
            .map(|rule| read_rule(rule.value, &start))
            .collect::<Result<_, _>>()?;
        let added = each_of(event, "RDATE")
            .map(|(list, text)| read_slot(zones, list, text))
            .collect::<Result<_, _>>()?;
        let removed = each_of(event, "EXDATE")
            .map(|(list, text)| zones.time(list, text))
            .collect::<Result<_, _>>()?;

        let is_free = event.says("STATUS", "CANCELLED")
            || event.says("TRANSP", "TRANSPARENT")
            || event.says("X-MICROSOFT-CDO-BUSYSTATUS", "FREE");
        let is_all_day =
            start.form == TimeForm::Date || event.says("X-MICROSOFT-CDO-ALLDAYEVENT", "TRUE");
        let sequence = event
            .get("SEQUENCE")
            .and_then(|number| number.value.parse().ok());
        let range = event
            .get("RECURRENCE-ID")
            .and_then(|id| id.parameter("RANGE"));
        Ok(Self {
            title: title(event),
            is_busy: !is_free,
            is_all_day,
            start,
            length,
            sequence: sequence.unwrap_or(0),
            rules,
            added,
            removed,
            replaces,
            replaces_later: range.is_some_and(|range| range.eq_ignore_ascii_case("THISANDFUTURE")),
        })
    }

    /// The busy times of a VFREEBUSY, which is all that some servers publish.
    pub fn read_free_busy<'a>(
        list: &Component<'a>,
        zones: &mut Zones<'a>,
    ) -> Result<Vec<Self>, Reason> {
        let mut events = Vec::new();
        for (property, text) in each_of(list, "FREEBUSY") {
            let kind = property.parameter("FBTYPE");
            if kind.is_some_and(|kind| kind.eq_ignore_ascii_case("FREE")) {
                continue;
            }
            let slot = read_slot(zones, property, text)?;
            events.push(Self::at(slot.start, slot.length.unwrap_or_default()));
        }
        Ok(events)
    }
}
