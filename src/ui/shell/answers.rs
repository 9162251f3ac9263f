//! Takes the engine's reports to the parts of the window that they concern.

use super::traffic::Traffic;
use crate::{
    bus::{Event, Job, Link},
    engine::Report,
    ids::{BusId, DeviceId},
    problem::Problem,
    protocol::{Model, readerboard::Board},
    ui::{panels::Panels, state::app_state::AppState},
};

/// Applies the engine's new reports. Returns whether there were any.
pub fn collect(app: &mut AppState, panels: &mut Panels, traffic: &mut Traffic) -> bool {
    app.take_receipts();
    let reports = app.workspace.engine.reports();
    let has_news = !reports.is_empty();
    for report in reports {
        app.workspace.live.apply(&report);
        let is_dealt_with = panels.on_report(app, &report);
        match report {
            Report::Trouble(problem) => app.notices.problem(problem),
            Report::Bus(bus, Event::Traffic(entry)) => {
                traffic.add(app.project().bus(bus).map_or("", |bus| &bus.name), entry)
            }
            Report::Bus(bus, Event::Link(Link::Closed)) => {
                app.workspace.pending.retain(|(on, _)| *on != bus)
            }
            Report::Bus(_, Event::Board(id, state)) => {
                // While its screen is still that of another model, the identity may be out of date.
                if let Some(unit) = &state.identity
                    && state
                        .screen
                        .as_ref()
                        .is_none_or(|screen| screen.board() == unit.board)
                {
                    correct_model(app, id, unit.board);
                }
            }
            Report::Bus(bus, Event::Finished(job, answer)) => {
                forget_pending(app, bus, &job);
                if let Err(problem) = answer
                    && !is_dealt_with
                {
                    report_failure(app, &job, problem);
                }
            }
            _ => {}
        }
    }
    has_news
}

/// Takes a job that has ended off the list of those with no answer yet.
fn forget_pending(app: &mut AppState, bus: BusId, job: &Job) {
    let pending = &mut app.workspace.pending;
    if let Some(at) = pending
        .iter()
        .position(|(on, asked)| *on == bus && asked == job)
    {
        pending.remove(at);
    }
}

fn report_failure(app: &mut AppState, job: &Job, problem: Problem) {
    let name = job
        .device()
        .and_then(|id| Some(app.project().device(id)?.name.clone()));
    app.notices.problem(match name {
        Some(name) => problem.about(name),
        None => problem,
    });
}

/// Changes the project to the model that a real unit says it is.
fn correct_model(app: &mut AppState, id: DeviceId, board: Board) {
    let model = Model::Board(board);
    let project = app.project();
    let Some(device) = project
        .device(id)
        .filter(|device| device.model != model && device.model.board().is_some())
    else {
        return;
    };
    if project
        .bus(device.bus)
        .is_some_and(|bus| bus.is_simulated())
    {
        return;
    }
    app.with_document(|document| {
        document.correct(|project| {
            if let Some(device) = project
                .device_mut(id)
                .filter(|device| device.model.board().is_some())
            {
                device.model = model;
                device.address = device
                    .address
                    .map(|address| address.min(board.spec().max_address));
            }
            project.drop_loose_ends();
        });
    });
    app.notices.done(format!(
        "“{}” says that it is a {}, and is now listed as one.",
        device.name,
        model.title()
    ));
}
