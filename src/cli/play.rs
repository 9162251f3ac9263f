//! `play`: the window's engine, with no window.

use std::{
    collections::HashMap,
    sync::{Arc, atomic::Ordering},
    time::Duration,
};

use super::{Outcome, args, interruption, output::note};
use crate::{
    bus::{BoardState, Delivery, Event, Link, Presence},
    engine::{LiveState, Order, Report, SourceStatus},
    problem::{Problem, Result},
    project::{Home, Permissions, Project, Rule, Show, file},
    runtime::{EngineThread, Runtime},
};

const GLANCE: Duration = Duration::from_millis(100);

fn has_rules(project: &Project) -> bool {
    project.rules.iter().any(Rule::is_in_force)
}

fn chosen<'a>(project: &'a Project, names: &[String]) -> Result<Vec<&'a Show>> {
    let devices = |show: &Show| project.cast(show).devices;
    let is_ready = |show: &Show| !show.steps.is_empty() && !devices(show).is_empty();
    let mut shows: Vec<&Show> = Vec::new();
    for name in names {
        let exact = project.shows.iter().find(|show| show.name == *name);
        let show = exact.or_else(|| project.shows.iter().find(|show| show.name.to_lowercase() == name.to_lowercase()));
        let all: Vec<_> = project.shows.iter().map(|show| show.name.as_str()).collect();
        let advice =
            if all.is_empty() { "It has no shows.".into() } else { format!("Its shows are: {}.", all.join(", ")) };
        let show = show.ok_or_else(|| Problem::new(format!("The project has no show “{name}”."), advice))?;
        if !is_ready(show) {
            return Err(Problem::new(
                format!("“{name}” has no steps, or no device to play on."),
                "Finish it in Signalbox.",
            ));
        }
        shows.push(show);
    }
    for show in project.shows.iter().filter(|show| names.is_empty() && is_ready(show)) {
        if shows.iter().all(|earlier| devices(earlier).iter().all(|id| !devices(show).contains(id))) {
            shows.push(show);
        }
    }
    match shows.is_empty() && !has_rules(project) && !project.links.iter().any(|link| link.enabled) {
        true => {
            Err(Problem::new("The project has no show to play, no rule and no scale link.", "Build one in Signalbox."))
        }
        false => Ok(shows),
    }
}

fn trouble(state: &BoardState) -> Option<&Problem> {
    match (&state.presence, &state.content, &state.lights_delivery) {
        (Presence::Trouble(problem), ..) | (_, Delivery::Failed(problem), _) | (.., Delivery::Failed(problem)) => {
            Some(problem)
        }
        _ => None,
    }
}

/// Fails if a device is left without the end of its show.
fn check_delivered(project: &Project, shows: &[&Show], live: &LiveState) -> Result<()> {
    let ids = shows.iter().flat_map(|show| project.cast(show).devices);
    for device in ids.filter_map(|id| project.device(id)).filter(|device| device.model.board().is_some()) {
        let problem = match live.link(device.bus) {
            Link::Retrying(problem) => Some(problem),
            _ => live.board(device.id).and_then(trouble),
        };
        problem.map_or(Ok(()), |problem| Err(problem.clone().about(&device.name)))?;
    }
    Ok(())
}

/// Who a report is about, and how they stand, if that is worth a line.
fn news(project: &Project, report: &Report) -> Option<(String, String)> {
    let words = |problem: &Problem| format!("{} {}", problem.what, problem.advice);
    if let Report::Source(id, Some(state)) = report {
        let state = match &state.status {
            SourceStatus::Working => "Working.".into(),
            SourceStatus::Failing(problem) | SourceStatus::Unavailable(problem) => words(problem),
            SourceStatus::NotAllowed | SourceStatus::Starting => return None,
        };
        return Some((project.source(*id)?.name.clone(), state));
    }
    let Report::Bus(bus, event) = report else { return None };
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

pub fn run(args: &args::Play) -> Outcome {
    let project = Arc::new(file::open(&args.project)?);
    let shows = chosen(&project, &args.show)?;
    let permissions = Permissions::for_named_project(&Home::of_user(), &args.project, &project)?;
    let interrupted = interruption();
    let engine = EngineThread::start(project.clone(), || {});
    engine.order(Order::Permit(permissions.into()));
    project.buses.iter().for_each(|bus| engine.order(Order::Connect(bus.id)));
    for show in &shows {
        engine.order(Order::Play(show.id));
        note(format!("Playing “{}”.", show.name));
    }
    note("Ctrl-C stops.");
    let (mut live, mut told, mut started) = (LiveState::default(), HashMap::new(), false);
    let ends_with_shows = !has_rules(&project);
    let is_sending = |live: &LiveState| {
        let mut states = project.devices.iter().filter(|it| live.is_open(it.bus)).filter_map(|it| live.board(it.id));
        states.any(|state| state.lights_delivery == Delivery::Waiting && trouble(state).is_none())
    };
    while !(interrupted.load(Ordering::Relaxed) || (started && live.playing.is_empty() && !is_sending(&live))) {
        for report in engine.await_reports(GLANCE) {
            live.apply(&report);
            started |= ends_with_shows && matches!(report, Report::Playing(_));
            if let Some((name, state)) = news(&project, &report)
                && told.insert(name.clone(), state.clone()).as_ref() != Some(&state)
            {
                note(format!("{name}: {state}"));
            }
        }
    }
    if !interrupted.load(Ordering::Relaxed) {
        check_delivered(&project, &shows, &live)?;
    }
    Ok(())
}
