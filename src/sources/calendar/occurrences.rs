//! A whole calendar, and its busy times within a range.

use std::{
    collections::{BTreeMap, HashMap, HashSet},
    ops::Range,
    sync::Arc,
};

use jiff::{
    SignedDuration, Timestamp,
    civil::{Date, DateTime},
    tz::TimeZone,
};
use serde::Serialize;

use super::{
    event::{BoundedRecurrence, CalendarEvent, title},
    lines::{self, Component},
    recurrence::{TooMuchWork, WorkBudget},
    time::{EventTime, Length, Reason, TimeForm, Zone, days, moved},
    zones::Zones,
};
use crate::problem::{Problem, Result};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub struct Occurrence {
    pub start: Timestamp,
    pub end: Timestamp,
    pub title: Arc<str>,
}

/// The events that share a UID.
#[derive(Debug, Default)]
struct Series {
    main: Option<CalendarEvent>,
    changes: Vec<CalendarEvent>,
}

#[derive(Debug)]
pub struct Calendar {
    series: Vec<Series>,
    /// One for each event that cannot be read. The others still count.
    pub left_out: Vec<Problem>,
}

/// The time of a series that an EXDATE or a RECURRENCE-ID refers to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Instance {
    At(DateTime),
    On(Date),
}

impl Instance {
    fn of(time: &EventTime, start: &EventTime) -> Self {
        let local = time.local_for(start);
        match (time.form, start.form) {
            (TimeForm::Date, _) | (_, TimeForm::Date) => Self::On(local.date()),
            _ => Self::at(local, &start.zone),
        }
    }

    /// A time that the clocks skip is known by the one that it becomes.
    fn at(local: DateTime, zone: &Zone) -> Self {
        Self::At(zone.local(zone.instant(local)))
    }
}

/// Gathers the events of a file into series.
#[derive(Default)]
struct CalendarBuilder<'a> {
    series: Vec<Series>,
    /// Where each UID is in `series`.
    index_of_uid: HashMap<&'a str, usize>,
    left_out: Vec<Problem>,
}

impl<'a> CalendarBuilder<'a> {
    fn add(&mut self, uid: Option<&'a str>, event: CalendarEvent) {
        let new_index = self.series.len();
        let index = match uid {
            Some(uid) => *self.index_of_uid.entry(uid).or_insert(new_index),
            None => new_index,
        };
        if index == new_index {
            self.series.push(Series::default());
        }
        self.series[index].add(event);
    }

    fn leave_out(&mut self, component: &Component<'_>, reason: Reason) {
        self.left_out.push(Problem::new(
            format!(
                "The event “{}” is left out, because {reason}.",
                title(component)
            ),
            "Correct it in the calendar, or export the calendar again.",
        ));
    }

    fn read(&mut self, calendar: &'a Component<'a>, own: &TimeZone, work: &mut WorkBudget) {
        let mut zones = Zones::of(calendar, own, work);
        let is_cancelled = calendar.says("METHOD", "CANCEL");
        for component in calendar.inside("VEVENT") {
            match CalendarEvent::read(component, &mut zones) {
                Ok(mut event) => {
                    event.is_busy &= !is_cancelled;
                    self.add(component.get("UID").map(|uid| uid.value), event);
                }
                Err(reason) => self.leave_out(component, reason),
            }
        }
        for component in calendar.inside("VFREEBUSY") {
            match CalendarEvent::read_free_busy(component, &mut zones) {
                Ok(events) => {
                    for event in events {
                        self.add(None, event);
                    }
                }
                Err(reason) => self.leave_out(component, reason),
            }
        }
    }
}

impl Calendar {
    /// `own` is the zone of whole days, and of times that state none.
    pub fn parse(bytes: &[u8], own: &TimeZone) -> Result<Self> {
        let text = lines::decode(bytes)?;
        let file = lines::parse(&text)?;

        let mut work = WorkBudget::new();
        let mut builder = CalendarBuilder::default();
        for calendar in file.inside("VCALENDAR") {
            builder.read(calendar, own, &mut work);
        }

        let CalendarBuilder {
            series, left_out, ..
        } = builder;
        if series.is_empty()
            && let Some(problem) = left_out.first()
        {
            return Err(problem.clone().about("No event can be read"));
        }
        Ok(Self { series, left_out })
    }

    /// The busy times that overlap `range`, unmerged and in order.
    pub fn busy(&self, range: Range<Timestamp>, all_day: bool) -> Result<Vec<Occurrence>> {
        let mut search = BusySearch {
            range,
            all_day,
            work: WorkBudget::new(),
            found: Vec::new(),
        };
        for series in &self.series {
            if search.add_series(series).is_err() {
                let title = series.main.as_ref().map_or("", |main| &main.title);
                return Err(Problem::new(
                    format!(
                        "The calendar repeats too often to work out: the limit was reached at “{title}”."
                    ),
                    "Make that event repeat less often, or ask for a shorter time.",
                ));
            }
        }
        search.found.sort_unstable();
        Ok(search.found)
    }
}

impl Series {
    fn add(&mut self, event: CalendarEvent) {
        if event.replaces.is_some() {
            self.changes.push(event);
        } else if self
            .main
            .as_ref()
            .is_none_or(|old| event.sequence > old.sequence)
        {
            self.main = Some(event);
        }
    }

    /// The newest change to each time.
    fn newest_changes(&self, start: &EventTime) -> HashMap<Instance, &CalendarEvent> {
        let mut newest = HashMap::new();
        for change in &self.changes {
            let Some(time) = &change.replaces else {
                continue;
            };
            let known = newest.entry(Instance::of(time, start)).or_insert(change);
            if change.sequence > known.sequence {
                *known = change;
            }
        }
        newest
    }
}

/// Collects the busy times that overlap a range.
struct BusySearch {
    range: Range<Timestamp>,
    all_day: bool,
    work: WorkBudget,
    found: Vec<Occurrence>,
}

impl BusySearch {
    fn counts(&self, event: &CalendarEvent) -> bool {
        event.is_busy && (self.all_day || !event.is_all_day)
    }

    fn add(&mut self, event: &CalendarEvent, time: Range<Timestamp>) {
        let Range { start, end } = time;
        // An event of no length counts if it is at the very start of the range.
        let overlaps =
            start < self.range.end && (end > self.range.start || start >= self.range.start);
        if overlaps && self.counts(event) {
            self.found.push(Occurrence {
                start,
                end,
                title: event.title.clone(),
            });
        }
    }

    fn add_series(&mut self, series: &Series) -> Result<(), TooMuchWork> {
        // Someone who is invited to one time of a series gets only that change.
        let Some(first) = series.main.as_ref().or(series.changes.first()) else {
            return Ok(());
        };
        // The times that are removed from the series, or that a change has taken the place of.
        let mut taken: HashSet<Instance> = series
            .main
            .iter()
            .flat_map(|main| &main.removed)
            .map(|time| Instance::of(time, &first.start))
            .collect();
        // From each of these times on, the series follows that event.
        let mut stretches = BTreeMap::from([(DateTime::MIN, first)]);

        for (instance, change) in series.newest_changes(&first.start) {
            if self.is_left_over(change, first)? {
                continue;
            }
            if taken.insert(instance) {
                let time = change
                    .length
                    .starting_at(change.start.local, &change.start.zone);
                self.add(change, time);
            }
            if change.replaces_later
                && let Some(from) = &change.replaces
            {
                stretches.insert(from.local_for(&first.start), change);
            }
        }

        let Some(main) = &series.main else {
            return Ok(());
        };
        let ends = stretches.keys().skip(1).copied().chain([DateTime::MAX]);
        for ((&from, event), until) in stretches.iter().zip(ends) {
            if self.counts(event) {
                self.add_stretch(main, event, from..until, &taken)?;
            }
        }
        Ok(())
    }

    /// When a series is cut short, some programs leave behind a copy of its older rule, at a time that it has no more.
    fn is_left_over(
        &mut self,
        change: &CalendarEvent,
        main: &CalendarEvent,
    ) -> Result<bool, TooMuchWork> {
        let Some(time) = &change.replaces else {
            return Ok(false);
        };
        let is_old_copy = !change.rules.is_empty() && change.sequence < main.sequence;
        if !is_old_copy {
            return Ok(false);
        }

        let time = time.local_for(&main.start);
        self.work.spend(main.rules.len())?;
        for BoundedRecurrence { rule, last } in &main.rules {
            let repeats = rule.repeats(main.start.local, time..=time.min(*last), &mut self.work)?;
            if !repeats.is_empty() {
                return Ok(false);
            }
        }
        Ok(time != main.start.local)
    }

    /// Adds the times of `main` within `stretch`, with the title and length of `event` and moved as far as it is.
    fn add_stretch(
        &mut self,
        main: &CalendarEvent,
        event: &CalendarEvent,
        stretch: Range<DateTime>,
        taken: &HashSet<Instance>,
    ) -> Result<(), TooMuchWork> {
        let zone = &main.start.zone;
        let shift = match event.replaces {
            Some(_) => event
                .start
                .local_for(&main.start)
                .duration_since(stretch.start),
            None => SignedDuration::ZERO,
        };

        // Look a day further each way, since clocks change by less than that. A length can be negative.
        let length = event.length.roughly();
        let from = moved(
            zone.local(self.range.start),
            -shift - length.abs() - days(1),
        );
        let until = moved(
            zone.local(self.range.end),
            -shift + days(1) - length.min(SignedDuration::ZERO),
        );
        let starts = self.starts_of(main, from, until)?;

        let mut seen = HashSet::new();
        for (&local, own_length) in starts.range(stretch) {
            let instance = Instance::at(local, zone);
            let is_taken = taken.contains(&instance) || taken.contains(&Instance::On(local.date()));
            if !is_taken && seen.insert(instance) {
                let length = own_length.unwrap_or(event.length);
                self.add(event, length.starting_at(moved(local, shift), zone));
            }
        }
        Ok(())
    }

    /// The series' first start, its repeats from `from` to `until`, and its added times, which can have lengths.
    fn starts_of(
        &mut self,
        main: &CalendarEvent,
        from: DateTime,
        until: DateTime,
    ) -> Result<BTreeMap<DateTime, Option<Length>>, TooMuchWork> {
        let mut starts = BTreeMap::from([(main.start.local, None)]);
        for BoundedRecurrence { rule, last } in &main.rules {
            let repeats =
                rule.repeats(main.start.local, from..=until.min(*last), &mut self.work)?;
            starts.extend(repeats.into_iter().map(|time| (time, None)));
        }

        self.work.spend(main.rules.len() + 4 * main.added.len())?;
        for slot in &main.added {
            let mut local = slot.start.local_for(&main.start);
            if slot.start.form == TimeForm::Date {
                local = local.date().to_datetime(main.start.local.time());
            }
            starts.insert(local, slot.length);
        }
        Ok(starts)
    }
}
