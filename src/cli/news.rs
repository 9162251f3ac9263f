//! A line on standard error whenever a port, a device or a source stands otherwise.

use std::collections::HashMap;

use super::output::note;
use crate::{
    bus::{BoardState, Delivery, Event, Link, Presence},
    engine::{Report, SourceStatus},
    problem::Problem,
    project::Project,
};

/// What was last said of each.
#[derive(Default)]
pub struct News(HashMap<String, String>);

impl News {
    pub fn tell(&mut self, project: &Project, report: &Report) {
        if let Some((name, state)) = news(project, report)
            && self.0.insert(name.clone(), state.clone()).as_ref() != Some(&state)
        {
            note(format!("{name}: {state}"));
        }
    }
}

pub fn trouble(state: &BoardState) -> Option<&Problem> {
    match (&state.presence, &state.content, &state.lights_delivery) {
        (Presence::Trouble(problem), ..) | (_, Delivery::Failed(problem), _) | (.., Delivery::Failed(problem)) => {
            Some(problem)
        }
        _ => None,
    }
}

/// Who a report is about, and how they stand, if that is worth a line.
fn news(project: &Project, report: &Report) -> Option<(String, String)> {
    let words = |problem: &Problem| format!("{} {}", problem.what, problem.advice);
    let (bus, event) = match report {
        Report::Bus(bus, event) => (bus, event),
        Report::Trouble(problem) => return Some(("warning".into(), words(problem))),
        Report::Source(id, Some(state)) => {
            let state = match &state.status {
                SourceStatus::Failing(problem) | SourceStatus::Unavailable(problem) => words(problem),
                SourceStatus::Working => "Working.".into(),
                _ => return None,
            };
            return Some((project.source(*id)?.name.clone(), state));
        }
        _ => return None,
    };
    let (name, state) = match event {
        Event::Link(Link::Open) => (&project.bus(*bus)?.name, "Connected.".into()),
        Event::Link(Link::Retrying(problem)) => (&project.bus(*bus)?.name, words(problem)),
        Event::Unreachable(id, problem) => (&project.device(*id)?.name, words(problem)),
        Event::Scale(id, weighing) => {
            (&project.device(*id)?.name, weighing.reading.as_ref().map_or_else(words, |_| "Answering.".into()))
        }
        Event::Board(id, state) => (
            &project.device(*id)?.name,
            match (&state.presence, trouble(state)) {
                (_, Some(problem)) => words(problem),
                (Presence::Starting { .. }, _) => "Starting.".into(),
                (Presence::Answering, _) => "Answering.".into(),
                _ => return None,
            },
        ),
        _ => return None,
    };
    Some((name.clone(), state))
}
