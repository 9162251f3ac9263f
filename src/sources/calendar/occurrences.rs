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
    event::{Event, title},
    lines,
    recurrence::{TooMuchWork, Work},
    time::{Form, Length, Time, Zone, days, moved},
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
    main: Option<Event>,
    changes: Vec<Event>,
}

#[derive(Debug)]
pub struct Calendar {
    series: Vec<Series>,
    /// One for each event that cannot be read. The others still count.
    pub left_out: Vec<Problem>,
}

/// Which time of a series an EXDATE or a RECURRENCE-ID means.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Which {
    At(DateTime),
    On(Date),
}

impl Which {
    fn of(time: &Time, start: &Time) -> Self {
        let local = time.local_for(start);
        match (time.form, start.form) {
            (Form::Date, _) | (_, Form::Date) => Self::On(local.date()),
            _ => Self::at(local, &start.zone),
        }
    }

    /// A time that the clocks skip is known by the one that it becomes.
    fn at(local: DateTime, zone: &Zone) -> Self {
        Self::At(zone.local(zone.instant(local)))
    }
}

impl Calendar {
    /// `own` is the zone of whole days, and of times that state none.
    pub fn parse(bytes: &[u8], own: &TimeZone) -> Result<Self> {
        let text = lines::decode(bytes)?;
        let (file, mut work) = (lines::parse(&text)?, Work::new());
        let (mut series, mut left_out, mut places) =
            (Vec::<Series>::new(), Vec::new(), HashMap::new());
        for calendar in file.inside("VCALENDAR") {
            let (mut zones, is_cancelled) = (
                Zones::of(calendar, own, &mut work),
                calendar.says("METHOD", "CANCEL"),
            );
            let mut leave_out = |component, reason| {
                let what = format!(
                    "The event “{}” is left out, because {reason}.",
                    title(component)
                );
                left_out.push(Problem::new(
                    what,
                    "Correct it in the calendar, or export the calendar again.",
                ));
            };
            for component in calendar.inside("VEVENT") {
                match Event::read(component, &mut zones) {
                    Ok(event) => {
                        let (uid, new) = (component.get("UID"), series.len());
                        let place = uid.map_or(new, |uid| *places.entry(uid.value).or_insert(new));
                        series.resize_with(new.max(place + 1), Series::default);
                        series[place].add(Event {
                            is_busy: event.is_busy && !is_cancelled,
                            ..event
                        });
                    }
                    Err(reason) => leave_out(component, reason),
                }
            }
            for component in calendar.inside("VFREEBUSY") {
                match Event::read_free_busy(component, &mut zones) {
                    Ok(events) => series.extend(events.into_iter().map(|it| Series {
                        main: Some(it),
                        changes: vec![],
                    })),
                    Err(reason) => leave_out(component, reason),
                }
            }
        }
        match left_out.first() {
            Some(problem) if series.is_empty() => {
                Err(problem.clone().about("No event can be read"))
            }
            _ => Ok(Self { series, left_out }),
        }
    }

    /// Those that overlap `range`, unmerged and in order.
    pub fn busy(&self, range: Range<Timestamp>, all_day: bool) -> Result<Vec<Occurrence>> {
        let mut search = Search {
            range,
            all_day,
            work: Work::new(),
            found: Vec::new(),
        };
        for series in &self.series {
            search.series(series).map_err(|TooMuchWork| {
                let title = series.main.as_ref().map_or("", |main| &main.title);
                let what = format!("The calendar repeats too often to work out: the limit was reached at “{title}”.");
                Problem::new(what, "Make that event repeat less often, or ask for a shorter time.")
            })?;
        }
        search.found.sort_unstable();
        Ok(search.found)
    }
}

impl Series {
    fn add(&mut self, event: Event) {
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
    fn newest_changes(&self, start: &Time) -> HashMap<Which, &Event> {
        let mut newest = HashMap::new();
        for (change, time) in self
            .changes
            .iter()
            .filter_map(|change| Some((change, change.replaces.as_ref()?)))
        {
            let known = newest.entry(Which::of(time, start)).or_insert(change);
            if change.sequence > known.sequence {
                *known = change;
            }
        }
        newest
    }
}

struct Search {
    range: Range<Timestamp>,
    all_day: bool,
    work: Work,
    found: Vec<Occurrence>,
}

impl Search {
    fn counts(&self, event: &Event) -> bool {
        event.is_busy && (self.all_day || !event.is_all_day)
    }

    fn add(&mut self, event: &Event, (start, end): (Timestamp, Timestamp)) {
        if self.counts(event)
            && start < self.range.end
            && (end > self.range.start || start >= self.range.start)
        {
            self.found.push(Occurrence {
                start,
                end,
                title: event.title.clone(),
            });
        }
    }

    fn series(&mut self, series: &Series) -> Result<(), TooMuchWork> {
        // Someone who is invited to one time of a series gets only that change.
        let Some(first) = series.main.as_ref().or(series.changes.first()) else {
            return Ok(());
        };
        let mut taken: HashSet<_> = series
            .main
            .iter()
            .flat_map(|main| &main.removed)
            .map(|time| Which::of(time, &first.start))
            .collect();
        // From each of these times on, the series follows that event.
        let mut stretches = BTreeMap::from([(DateTime::MIN, first)]);
        for (which, change) in series.newest_changes(&first.start) {
            if self.is_left_over(change, first)? {
                continue;
            }
            if taken.insert(which) {
                self.add(
                    change,
                    change
                        .length
                        .start_and_end(change.start.local, &change.start.zone),
                );
            }
            if let Some(from) = change.replaces.as_ref().filter(|_| change.replaces_later) {
                stretches.insert(from.local_for(&first.start), change);
            }
        }
        let Some(main) = &series.main else {
            return Ok(());
        };
        let ends = stretches.keys().skip(1).copied().chain([DateTime::MAX]);
        for ((&from, event), until) in stretches.iter().zip(ends) {
            if self.counts(event) {
                self.stretch(main, event, from..until, &taken)?;
            }
        }
        Ok(())
    }

    /// When a series is cut short, some programs leave behind a copy of its older rule, at a time that it has no more.
    fn is_left_over(&mut self, change: &Event, main: &Event) -> Result<bool, TooMuchWork> {
        let is_old_copy = !change.rules.is_empty() && change.sequence < main.sequence;
        let Some(time) = change.replaces.as_ref().filter(|_| is_old_copy) else {
            return Ok(false);
        };
        let time = time.local_for(&main.start);
        self.work.spend(main.rules.len())?;
        for (rule, last) in &main.rules {
            if !rule
                .repeats(main.start.local, time..=time.min(*last), &mut self.work)?
                .is_empty()
            {
                return Ok(false);
            }
        }
        Ok(time != main.start.local)
    }

    /// The times of `main` within `stretch`, with the title and length of `event` and moved as it is.
    fn stretch(
        &mut self,
        main: &Event,
        event: &Event,
        stretch: Range<DateTime>,
        taken: &HashSet<Which>,
    ) -> Result<(), TooMuchWork> {
        let zone = &main.start.zone;
        let shift = match event.replaces {
            Some(_) => event
                .start
                .local_for(&main.start)
                .duration_since(stretch.start),
            None => SignedDuration::ZERO,
        };
        // Clocks change by less than a day.
        let margin = event.length.roughly().abs() + days(1);
        let from = moved(zone.local(self.range.start), -shift - margin);
        let until = moved(
            zone.local(self.range.end),
            -shift + days(1) - event.length.roughly().min(SignedDuration::ZERO),
        );
        let mut times: BTreeMap<DateTime, Option<Length>> =
            BTreeMap::from([(main.start.local, None)]);
        for (rule, last) in &main.rules {
            let repeats =
                rule.repeats(main.start.local, from..=until.min(*last), &mut self.work)?;
            times.extend(repeats.into_iter().map(|time| (time, None)));
        }
        self.work.spend(main.rules.len() + 4 * main.added.len())?;
        for (time, length) in &main.added {
            let local = time.local_for(&main.start);
            times.insert(
                if time.form == Form::Date {
                    local.date().to_datetime(main.start.local.time())
                } else {
                    local
                },
                *length,
            );
        }
        let mut seen = HashSet::new();
        for (&local, length) in times.range(stretch) {
            let which = Which::at(local, zone);
            if !taken.contains(&which)
                && !taken.contains(&Which::On(local.date()))
                && seen.insert(which)
            {
                self.add(
                    event,
                    length
                        .unwrap_or(event.length)
                        .start_and_end(moved(local, shift), zone),
                );
            }
        }
        Ok(())
    }
}
