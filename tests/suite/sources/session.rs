//! A running engine with a user's folder, edited as the window edits it.

use std::sync::Arc;

use signalbox::{
    engine::{LiveState, Order, SourceStatus},
    ids::SourceId,
    problem::Problem,
    project::{Home, Permissions, PrivatePart, Project, SourceKind, sources::WebSettings},
    runtime::{EngineThread, Runtime, real_moment},
};
use tempfile::TempDir;

use crate::common::eventually;

pub struct Session {
    pub project: Project,
    pub permissions: Permissions,
    pub home: Home,
    pub engine: EngineThread,
    pub live: LiveState,
    _folder: TempDir,
}

impl Session {
    pub fn new() -> Self {
        let (folder, (project, permissions, live)) = (TempDir::new().unwrap(), Default::default());
        let engine = EngineThread::start(Arc::default(), || {});
        Self {
            project,
            permissions,
            home: Home(folder.path().into()),
            engine,
            live,
            _folder: folder,
        }
    }

    /// Passes on the project and the permissions as they are.
    pub fn apply(&self) {
        self.engine
            .order(Order::Project(self.project.clone().into()));
        self.engine
            .order(Order::Permit(self.permissions.clone().into()));
    }

    pub fn agree(&mut self) {
        self.permissions.agree(&self.project);
        self.apply();
    }

    pub fn add(&mut self, name: &str, kind: SourceKind) -> SourceId {
        let source = self.project.add_source(kind);
        source.name = name.into();
        source.id
    }

    /// Asked once, and again only on a refresh.
    pub fn web(&mut self, address: &str, path: &str) -> WebSettings {
        let address = self
            .permissions
            .keep_address(&self.home, address, PrivatePart::Query)
            .unwrap();
        WebSettings {
            address,
            path: path.into(),
            every_seconds: 3600,
            life_seconds: None,
        }
    }

    pub fn until(&mut self, what: &str, holds: impl Fn(&Self) -> bool) {
        eventually(what, || {
            for report in self.engine.reports() {
                self.live.apply(&report);
            }
            holds(self)
        });
    }

    pub fn value(&self, name: &str) -> Option<String> {
        Some(
            self.live
                .values
                .named(name, real_moment())?
                .value?
                .to_string(),
        )
    }

    pub fn until_value(&mut self, name: &str, value: Option<&str>) {
        self.until(&format!("{name} is {value:?}"), |session| {
            session.value(name).as_deref() == value
        });
    }

    pub fn status(&self, id: SourceId) -> Option<&SourceStatus> {
        self.live.sources.get(&id).map(|state| &state.status)
    }

    fn trouble(&self, id: SourceId) -> Option<&Problem> {
        match self.status(id)? {
            SourceStatus::Failing(problem) | SourceStatus::Unavailable(problem) => Some(problem),
            _ => None,
        }
    }

    pub fn until_trouble(&mut self, id: SourceId, words: &str) -> Problem {
        self.until(words, |session| {
            session
                .trouble(id)
                .is_some_and(|problem| problem.what.contains(words))
        });
        self.trouble(id).unwrap().clone()
    }
}
