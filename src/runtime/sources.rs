//! Starts and stops sources as the project and the user's permissions change, and passes on what they read.

use std::{collections::BTreeMap, sync::Arc};

use super::host::{Host, Workers};
use crate::{
    engine::{Moment, Order, Origin, QueuedReport, Report, SourceStatus},
    ids::SourceId,
    project::{Permissions, Project, Source},
    sources::{SourcePlan, SourceReading, SourceThread},
    values::value::Value,
};

/// Tells a source's thread from an earlier one that is still finishing a look.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Run {
    source: SourceId,
    number: u64,
}

/// A source that is not simulated, whether or not it could be started.
struct Entry {
    run: Run,
    source: Source,
    plan: Result<SourcePlan, SourceStatus>,
    thread: Option<SourceThread>,
    reading: SourceReading,
    has_had_values: bool,
}

pub(super) struct Sources {
    project: Arc<Project>,
    /// Nothing starts or is reported before the first [`Order::Permit`].
    permissions: Option<Arc<Permissions>>,
    entries: BTreeMap<SourceId, Entry>,
    sink: Arc<dyn Fn(Run, SourceReading) + Send + Sync>,
    /// How many runs have been started.
    started: u64,
}

impl Entry {
    /// Gives the engine the source's values. One that has never had any leaves a pushed value of the same name alone.
    fn set_values(&self, host: &mut Host<impl Workers>, moment: Moment) {
        if !self.has_had_values {
            return;
        }
        let order = Order::SetValues {
            origin: Origin::Source(self.source.id),
            values: self.named_values(),
            life: self
                .reading
                .until
                .map(|until| until.saturating_sub(moment.now)),
        };
        host.order(order, moment);
    }

    fn named_values(&self) -> Vec<(String, Option<Value>)> {
        match self.reading.values.clone() {
            Some(values) => {
                let named = values.named(&self.source.name).into_iter();
                named.map(|named| (named.name, named.value)).collect()
            }
            None => {
                let names = self.source.value_names().into_iter();
                names.map(|name| (name, None)).collect()
            }
        }
    }

    fn has_names_of(&self, source: &Source) -> bool {
        self.source.value_names() == source.value_names()
    }
}

impl Sources {
    /// `sink` is called on the sources' threads, and must bring each reading back to [`Self::take`].
    pub fn new(
        project: Arc<Project>,
        sink: impl Fn(Run, SourceReading) + Send + Sync + 'static,
    ) -> Self {
        Self {
            project,
            permissions: None,
            entries: BTreeMap::new(),
            sink: Arc::new(sink),
            started: 0,
        }
    }

    /// Takes what is for the sources, and gives the rest to the host.
    pub fn order(&mut self, order: Order, host: &mut Host<impl Workers>, moment: Moment) {
        match order {
            Order::Project(project) => {
                // The engine drops the values of a source that is removed, renamed or simulated.
                host.order(Order::Project(project.clone()), moment);
                let old = std::mem::replace(&mut self.project, project.clone());
                if old.sources != project.sources || old.broker != project.broker {
                    self.follow(host, moment);
                }
            }
            Order::Permit(permissions) => {
                self.permissions = Some(permissions);
                self.follow(host, moment);
            }
            Order::Refresh(id) => {
                if let Some(entry) = self.entries.get(&id)
                    && let Some(thread) = &entry.thread
                {
                    thread.refresh();
                }
            }
            order => host.order(order, moment),
        }
    }

    /// Starts, restarts and stops sources, so that they match the project and the permissions.
    fn follow(&mut self, host: &mut Host<impl Workers>, moment: Moment) {
        let Some(permissions) = self.permissions.clone() else {
            return;
        };
        let project = self.project.clone();
        let mut old_entries = std::mem::take(&mut self.entries);

        for source in project.sources.iter().filter(|source| !source.simulated) {
            let plan = SourcePlan::of(source, &project, &permissions);
            let entry = match old_entries.remove(&source.id) {
                Some(mut entry) if entry.plan == plan => {
                    let is_renamed = !entry.has_names_of(source);
                    entry.source = source.clone();
                    if is_renamed {
                        entry.set_values(host, moment);
                    }
                    entry
                }
                old => {
                    let mut entry = self.start(source, plan);
                    // What it read under its old settings becomes unknown.
                    entry.has_had_values =
                        old.is_some_and(|old| old.has_had_values && old.has_names_of(source));
                    entry.set_values(host, moment);
                    let state = entry.reading.state.clone();
                    host.report(QueuedReport::news(Report::Source(source.id, Some(state))));
                    entry
                }
            };
            self.entries.insert(source.id, entry);
        }

        for removed in old_entries.into_keys() {
            host.report(QueuedReport::news(Report::Source(removed, None)));
        }
    }

    fn start(&mut self, source: &Source, plan: Result<SourcePlan, SourceStatus>) -> Entry {
        self.started += 1;
        let run = Run {
            source: source.id,
            number: self.started,
        };
        let sink = self.sink.clone();
        let thread = plan.clone().and_then(|plan| {
            let thread = plan.start(move |reading| sink(run, reading));
            thread.map_err(SourceStatus::Failing)
        });
        let status = match &thread {
            Ok(_) => SourceStatus::Starting,
            Err(status) => status.clone(),
        };
        Entry {
            run,
            source: source.clone(),
            plan,
            thread: thread.ok(),
            reading: SourceReading::unknown(status),
            has_had_values: false,
        }
    }

    /// Passes on a reading from a source's thread, unless that thread has been replaced.
    pub fn take(
        &mut self,
        run: Run,
        reading: SourceReading,
        host: &mut Host<impl Workers>,
        moment: Moment,
    ) {
        let Some(entry) = self.entries.get_mut(&run.source) else {
            return;
        };
        if entry.run != run {
            return;
        }
        entry.has_had_values |= reading.values.is_some();
        let old = std::mem::replace(&mut entry.reading, reading);
        let new = &entry.reading;

        // Values that were read again are set again, so that their age starts afresh.
        let is_read_again = old.state.last_good != new.state.last_good;
        if is_read_again || old.values != new.values || old.until != new.until {
            entry.set_values(host, moment);
        }
        if old.state != new.state {
            let is_news = old.state.status != new.state.status;
            let report = Report::Source(run.source, Some(new.state.clone()));
            host.report(QueuedReport { report, is_news });
        }
    }
}
