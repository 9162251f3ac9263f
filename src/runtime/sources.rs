//! Starts and stops sources as the project and the user's permissions change, and passes on what they read.

use std::{collections::BTreeMap, sync::Arc};

use super::host::{Host, Workers};
use crate::{
    engine::{Moment, Order, Origin, Report, SourceStatus},
    ids::SourceId,
    project::{Permissions, Project, Source},
    sources::{Plan, Reading, SourceThread},
};

/// Tells a source's thread from an earlier one that is still finishing a look.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Run(SourceId, u64);

struct Entry {
    run: Run,
    plan: Result<Plan, SourceStatus>,
    thread: Option<SourceThread>,
    names: Vec<String>,
    reading: Reading,
    has_had_values: bool,
}

pub(super) struct Sources {
    project: Arc<Project>,
    /// Nothing starts or is reported before the first [`Order::Permit`].
    permissions: Option<Arc<Permissions>>,
    entries: BTreeMap<SourceId, Entry>,
    sink: Arc<dyn Fn(Run, Reading) + Send + Sync>,
    started: u64,
}

fn value_names(source: &Source) -> Vec<String> {
    source.values().into_iter().map(|(name, _)| name).collect()
}

impl Entry {
    /// One that has had no values leaves a pushed value of the same name alone.
    fn set_values(&self, host: &mut Host<impl Workers>, moment: Moment) {
        if self.has_had_values {
            let values = self
                .reading
                .values
                .iter()
                .cloned()
                .chain(std::iter::repeat(None));
            let values = self.names.iter().cloned().zip(values).collect();
            let life = self
                .reading
                .until
                .map(|until| until.saturating_sub(moment.now));
            host.order(
                Order::SetValues {
                    origin: Origin::Source(self.run.0),
                    values,
                    life,
                },
                moment,
            );
        }
    }
}

impl Sources {
    /// `sink` is called on the sources' threads, and must bring each reading back to [`Self::take`].
    pub fn new(project: Arc<Project>, sink: impl Fn(Run, Reading) + Send + Sync + 'static) -> Self {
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
                if (&old.sources, &old.broker) != (&project.sources, &project.broker) {
                    self.follow(host, moment);
                }
            }
            Order::Permit(permissions) => {
                self.permissions = Some(permissions);
                self.follow(host, moment);
            }
            Order::Refresh(id) => {
                if let Some(thread) = self
                    .entries
                    .get(&id)
                    .and_then(|entry| entry.thread.as_ref())
                {
                    thread.refresh();
                }
            }
            order => host.order(order, moment),
        }
    }

    fn follow(&mut self, host: &mut Host<impl Workers>, moment: Moment) {
        let (project, Some(permissions)) = (self.project.clone(), self.permissions.clone()) else {
            return;
        };
        let mut old = std::mem::take(&mut self.entries);
        for source in project.sources.iter().filter(|source| !source.simulated) {
            let (plan, names) = (
                Plan::of(source, &project, &permissions),
                value_names(source),
            );
            let entry = match old.remove(&source.id) {
                Some(entry) if entry.plan == plan && entry.names == names => entry,
                Some(entry) if entry.plan == plan => {
                    let renamed = Entry { names, ..entry };
                    renamed.set_values(host, moment);
                    renamed
                }
                before => {
                    // What it read under its old settings becomes unknown.
                    let has_had_values =
                        before.is_some_and(|it| it.has_had_values && it.names == names);
                    let entry = Entry {
                        has_had_values,
                        ..self.start(source, plan)
                    };
                    entry.set_values(host, moment);
                    host.reports.push((
                        Report::Source(source.id, Some(entry.reading.state.clone())),
                        true,
                    ));
                    entry
                }
            };
            self.entries.insert(source.id, entry);
        }
        host.reports
            .extend(old.into_keys().map(|id| (Report::Source(id, None), true)));
    }

    fn start(&mut self, source: &Source, plan: Result<Plan, SourceStatus>) -> Entry {
        self.started += 1;
        let (run, sink) = (Run(source.id, self.started), self.sink.clone());
        let start = |plan: Plan| {
            plan.start(move |reading| sink(run, reading))
                .map_err(SourceStatus::Failing)
        };
        let (thread, status) = match plan.clone().and_then(start) {
            Ok(thread) => (Some(thread), SourceStatus::Starting),
            Err(status) => (None, status),
        };
        Entry {
            run,
            plan,
            thread,
            names: value_names(source),
            reading: Reading::unknown(status),
            has_had_values: false,
        }
    }

    pub fn take(
        &mut self,
        run: Run,
        reading: Reading,
        host: &mut Host<impl Workers>,
        moment: Moment,
    ) {
        let Some(entry) = self
            .entries
            .get_mut(&run.0)
            .filter(|entry| entry.run == run)
        else {
            return;
        };
        let (old, new) = (
            std::mem::replace(&mut entry.reading, reading),
            &entry.reading,
        );
        entry.has_had_values |= !new.values.is_empty();
        if (&old.values, old.until, old.state.last_good)
            != (&new.values, new.until, new.state.last_good)
        {
            entry.set_values(host, moment);
        }
        if old.state != new.state {
            let is_news = old.state.status != new.state.status;
            host.reports
                .push((Report::Source(run.0, Some(new.state.clone())), is_news));
        }
    }
}
