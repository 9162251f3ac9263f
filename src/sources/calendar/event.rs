//! One VEVENT: a single event, a series, or a change to one time of a series.

use std::sync::Arc;

use jiff::{civil::DateTime, tz::TimeZone};

use super::{
    lines::{Component, Property},
    recurrence::Rule,
    time::{Form, Length, Reason, Time, Zone},
    zones::Zones,
};
use crate::values::value::LONGEST_TEXT;

#[derive(Debug)]
pub(super) struct Event {
    pub title: Arc<str>,
    /// Neither free nor cancelled.
    pub is_busy: bool,
    pub is_all_day: bool,
    pub start: Time,
    pub length: Length,
    /// Of two copies, the higher is the newer.
    pub sequence: i64,
    /// Each with the last time that it may give.
    pub rules: Vec<(Rule, DateTime)>,
    pub added: Vec<(Time, Option<Length>)>,
    pub removed: Vec<Time>,
    /// The time of the series that this takes the place of.
    pub replaces: Option<Time>,
    /// The later ones move with it.
    pub replaces_later: bool,
}

pub(super) fn title(component: &Component<'_>) -> Arc<str> {
    let title = component
        .get("SUMMARY")
        .map(|summary| summary.text())
        .unwrap_or_default();
    title.chars().take(LONGEST_TEXT).collect::<String>().into()
}

fn each_of<'a>(
    component: &Component<'a>,
    name: &'static str,
) -> impl Iterator<Item = (Property<'a>, &'a str)> {
    let items = component
        .all(name)
        .flat_map(|list| list.value.split(',').map(move |item| (list, item)));
    items.filter(|(_, item)| !item.trim().is_empty())
}

/// A time, or a time with an end or a length after a slash.
fn period<'a>(
    zones: &mut Zones<'a>,
    property: Property<'a>,
    text: &str,
) -> Result<(Time, Option<Length>), Reason> {
    let Some((start, end)) = text.split_once('/') else {
        return Ok((zones.time(property, text)?, None));
    };
    let start = zones.time(property, start)?;
    let length = Length::parse(end).or_else(|_| {
        zones
            .time(property, end)
            .map(|end| Length::between(&start, &end))
    })?;
    Ok((start, Some(length)))
}

fn rule(text: &str, start: &Time) -> Result<(Rule, DateTime), Reason> {
    let rule = Rule::parse(text, start.local)?;
    let last = rule.until.map_or(DateTime::MAX, |until| match until.form {
        Form::Date => until.local.date().at(23, 59, 59, 0),
        form => Time {
            local: until.local,
            form,
            zone: Zone::Known(TimeZone::UTC),
        }
        .local_for(start),
    });
    Ok((rule, last))
}

impl Event {
    fn at(start: Time, length: Length) -> Self {
        Self {
            title: "".into(),
            is_busy: true,
            is_all_day: start.form == Form::Date,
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
        let mut time = |name| {
            event
                .get(name)
                .map(|property| zones.time(property, property.value))
                .transpose()
        };
        let replaces = time("RECURRENCE-ID")?;
        // A cancellation need not repeat the start.
        let start = time("DTSTART")?
            .or(replaces.clone())
            .ok_or("it has no start")?;
        let is_date = start.form == Form::Date;
        let mut length = match (time("DTEND")?, event.get("DURATION")) {
            (Some(end), _) => Length::between(&start, &end),
            (None, Some(duration)) => Length::parse(duration.value)?,
            (None, None) => Length::default(),
        };
        if is_date && length.roughly().is_zero() {
            length.days = 1;
        }
        if event.get("EXRULE").is_some() {
            return Err("it has an EXRULE, which the standard has withdrawn".into());
        }
        let not_busy = [
            ("STATUS", "CANCELLED"),
            ("TRANSP", "TRANSPARENT"),
            ("X-MICROSOFT-CDO-BUSYSTATUS", "FREE"),
        ];
        let range = event
            .get("RECURRENCE-ID")
            .and_then(|id| id.parameter("RANGE"));
        Ok(Self {
            title: title(event),
            is_busy: !not_busy.iter().any(|(name, value)| event.says(name, value)),
            is_all_day: is_date || event.says("X-MICROSOFT-CDO-ALLDAYEVENT", "TRUE"),
            sequence: event
                .get("SEQUENCE")
                .and_then(|it| it.value.parse().ok())
                .unwrap_or(0),
            rules: event
                .all("RRULE")
                .map(|it| rule(it.value, &start))
                .collect::<Result<_, _>>()?,
            added: each_of(event, "RDATE")
                .map(|(list, it)| period(zones, list, it))
                .collect::<Result<_, _>>()?,
            removed: each_of(event, "EXDATE")
                .map(|(list, it)| zones.time(list, it))
                .collect::<Result<_, _>>()?,
            replaces,
            replaces_later: range.is_some_and(|range| range.eq_ignore_ascii_case("THISANDFUTURE")),
            ..Self::at(start, length)
        })
    }

    /// The busy times of a VFREEBUSY, which is all that some servers publish.
    pub fn read_free_busy<'a>(
        list: &Component<'a>,
        zones: &mut Zones<'a>,
    ) -> Result<Vec<Self>, Reason> {
        let is_free = |it: &Property<'_>| {
            it.parameter("FBTYPE")
                .is_some_and(|kind| kind.eq_ignore_ascii_case("FREE"))
        };
        let periods = each_of(list, "FREEBUSY")
            .filter(|(it, _)| !is_free(it))
            .map(|(it, text)| period(zones, it, text));
        periods
            .map(|period| period.map(|(start, length)| Self::at(start, length.unwrap_or_default())))
            .collect()
    }
}
