//! A line on standard error whenever the state of a port, a device or a source changes.

use std::collections::HashMap;

use super::output::note;
use crate::{
    bus::{BoardState, Delivery, Event, Link, Presence},
    engine::{Report, SourceStatus},
    problem::Problem,
    project::Project,
    remote::HomeAssistantState,
};

/// The last state that was printed, by the name of the port, device or source.
#[derive(Default)]
pub struct News(HashMap<String, String>);

impl News {
    pub fn tell(&mut self, project: &Project, report: &Report) {
        if let Some((name, state)) = news(project, report) {
            self.say(name, state);
        }
    }

    pub fn tell_of_home_assistant(&mut self, state: &HomeAssistantState) {
        if let Some(status) = status_words(&state.status) {
            self.say("Home Assistant".into(), status);
        }
        if let Some(refusal) = &state.refusal {
            self.say("Home Assistant's command".into(), words(refusal));
        }
    }

    fn say(&mut self, name: String, state: String) {
        if self.0.insert(name.clone(), state.clone()).as_ref() != Some(&state) {
            // A line break in outside text would pass for another line of news.
            note(format!("{name}: {state}").replace(['\n', '\r'], " "));
        }
    }
}

fn words(problem: &Problem) -> String {
    format!("{} {}", problem.what, problem.advice)
}

fn status_words(status: &SourceStatus) -> Option<String> {
    match status {
        SourceStatus::Failing(problem) | SourceStatus::Unavailable(problem) => Some(words(problem)),
        SourceStatus::Working => Some("Working.".into()),
        SourceStatus::NotAllowed | SourceStatus::Starting => None,
    }
}

pub fn trouble(state: &BoardState) -> Option<&Problem> {
    if let Presence::Trouble(problem) = &state.presence {
        return Some(problem);
    }
    [&state.content, &state.lights_delivery]
        .into_iter()
        .find_map(|delivery| match delivery {
            Delivery::Failed(problem) => Some(problem),
            _ => None,
        })
}

/// Who a report is about, and how they stand, if that is worth a line.
fn news(project: &Project, report: &Report) -> Option<(String, String)> {
    let (bus, event) = match report {
        Report::Bus(bus, event) => (bus, event),
        Report::Trouble(problem) => return Some(("warning".into(), words(problem))),
        Report::Source(id, Some(state)) => {
            return Some((
                project.source(*id)?.name.clone(),
                status_words(&state.status)?,
            ));
        }
        _ => return None,
    };
    let (name, state) = match event {
        Event::Link(Link::Open) => (&project.bus(*bus)?.name, "Connected.".into()),
        Event::Link(Link::Retrying(problem)) => (&project.bus(*bus)?.name, words(problem)),
        Event::Unreachable(id, problem) => (&project.device(*id)?.name, words(problem)),
        Event::Scale(id, weighing) => (
            &project.device(*id)?.name,
            weighing
                .reading
                .as_ref()
                .map_or_else(words, |_| "Answering.".into()),
        ),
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
