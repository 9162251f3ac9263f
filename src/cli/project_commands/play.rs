//! `play`: the window's engine, with no window.

use std::{sync::Arc, time::Duration};

use crate::{
    bus::{Delivery, Link},
    cli::{
        Outcome, args, is_interrupted,
        news::{News, trouble},
        output::note,
        watch_for_interruption,
    },
    engine::{LiveState, Order, Report},
    problem::{Problem, Result},
    project::{Home, Permissions, Project, Rule, Show, file},
    runtime::{EngineThread, Runtime},
};

const GLANCE: Duration = Duration::from_millis(100);

fn has_rules(project: &Project) -> bool {
    project.rules.iter().any(Rule::is_in_force)
}

fn is_ready(project: &Project, show: &Show) -> bool {
    !show.steps.is_empty() && !project.cast(show).devices.is_empty()
}

/// The project's first playable show for each device.
pub fn usual_shows(project: &Project) -> Vec<&Show> {
    let mut shows = Vec::new();
    let mut taken = Vec::new();
    for show in project.shows.iter().filter(|show| is_ready(project, show)) {
        let devices = project.cast(show).devices;
        if devices.iter().all(|id| !taken.contains(id)) {
            taken.extend(devices);
            shows.push(show);
        }
    }
    shows
}

fn chosen<'a>(project: &'a Project, names: &[String]) -> Result<Vec<&'a Show>> {
    let mut shows = if names.is_empty() {
        usual_shows(project)
    } else {
        Vec::new()
    };
    for name in names {
        let exact = project.shows.iter().find(|show| show.name == *name);
        let show = exact.or_else(|| {
            project
                .shows
                .iter()
                .find(|show| show.name.to_lowercase() == name.to_lowercase())
        });
        let all: Vec<_> = project
            .shows
            .iter()
            .map(|show| show.name.as_str())
            .collect();
        let advice = if all.is_empty() {
            "It has no shows.".into()
        } else {
            format!("Its shows are: {}.", all.join(", "))
        };
        let show =
            show.ok_or_else(|| Problem::new(format!("The project has no show “{name}”."), advice))?;
        if !is_ready(project, show) {
            return Err(Problem::new(
                format!("“{name}” has no steps, or no device to play on."),
                "Finish it in Signalbox.",
            ));
        }
        shows.push(show);
    }
    let has_links = project.links.iter().any(|link| link.enabled);
    if shows.is_empty() && !has_rules(project) && !has_links {
        return Err(Problem::new(
            "The project has no show to play, no rule and no scale link.",
            "Build one in Signalbox.",
        ));
    }
    Ok(shows)
}

/// Fails if a device is left without the end of its show.
fn check_delivered(project: &Project, shows: &[&Show], live: &LiveState) -> Result<()> {
    let ids = shows.iter().flat_map(|show| project.cast(show).devices);
    for device in ids
        .filter_map(|id| project.device(id))
        .filter(|device| device.model.board().is_some())
    {
        let problem = match live.link(device.bus) {
            Link::Retrying(problem) => Some(problem),
            _ => live.board(device.id).and_then(trouble),
        };
        if let Some(problem) = problem {
            return Err(problem.clone().about(&device.name));
        }
    }
    Ok(())
}

pub fn run(args: &args::Play) -> Outcome {
    let project = Arc::new(file::open(&args.project)?);
    let shows = chosen(&project, &args.show)?;
    let permissions = Permissions::for_named_project(&Home::of_user(), &args.project, &project)?;
    watch_for_interruption();
    let engine = EngineThread::start(project.clone(), || {});
    engine.order(Order::Permit(permissions.into()));
    for bus in &project.buses {
        engine.order(Order::Connect(bus.id));
    }
    for show in &shows {
        engine.order(Order::Play(show.id));
        note(format!("Playing “{}”.", show.name));
    }
    note("Ctrl-C stops.");
    let mut live = LiveState::default();
    let mut news = News::default();
    let mut started = false;
    let ends_with_shows = !has_rules(&project);
    let is_sending = |live: &LiveState| {
        let mut states = project
            .devices
            .iter()
            .filter(|it| live.is_open(it.bus))
            .filter_map(|it| live.board(it.id));
        states.any(|state| state.lights_delivery == Delivery::Waiting && trouble(state).is_none())
    };
    while !is_interrupted() {
        if started && live.playing.is_empty() && !is_sending(&live) {
            break;
        }
        engine.check_alive()?;
        for report in engine.await_reports(GLANCE) {
            live.apply(&report);
            started |= ends_with_shows && matches!(report, Report::Playing(_));
            news.tell(&project, &report);
        }
    }
    if !is_interrupted() {
        check_delivered(&project, &shows, &live)?;
    }
    Ok(())
}
