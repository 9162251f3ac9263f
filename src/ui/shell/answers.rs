//! Takes the engine's reports to the parts of the window that they concern.

use super::traffic::Traffic;
use crate::{
    bus::{Event, Link},
    engine::Report,
    ids::DeviceId,
    protocol::{Model, readerboard::Board},
    ui::{panels::Panels, state::app_state::AppState},
};

/// Returns whether there were any.
pub fn collect(app: &mut AppState, panels: &mut Panels, traffic: &mut Traffic) -> bool {
    let reports = app.workspace.engine.reports();
    let has_news = !reports.is_empty();
    for report in reports {
        app.workspace.live.apply(&report);
        let is_dealt_with = panels.hear(app, &report);
        match report {
            Report::Trouble(problem) => app.notices.problem(problem),
            Report::Bus(bus, Event::Traffic(entry)) => {
                traffic.add(app.project().bus(bus).map_or("", |bus| &bus.name), entry)
            }
            Report::Bus(bus, Event::Link(Link::Closed)) => {
                app.workspace.pending.retain(|(on, _)| *on != bus)
            }
            Report::Bus(_, Event::Board(id, state)) => {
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
                if let Some(at) = app
                    .workspace
                    .pending
                    .iter()
                    .position(|(on, asked)| *on == bus && *asked == job)
                {
                    app.workspace.pending.remove(at);
                }
                if let (Err(problem), false) = (answer, is_dealt_with) {
                    let name = job
                        .device()
                        .and_then(|id| Some(app.project().device(id)?.name.clone()));
                    app.notices.problem(match name {
                        Some(name) => problem.about(name),
                        None => problem,
                    });
                }
            }
            _ => {}
        }
    }
    has_news
}

/// A unit knows its model better than the project does.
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
