//! Takes the engine's reports to the parts of the window that they concern.

use std::time::Duration;

use super::{app_state::AppState, panels::Panels, traffic::Traffic};
use crate::{
    bus::{Answer, Event, Job, Link, Standing},
    content::Frame,
    engine::Report,
    ids::{BusId, DeviceId},
    problem::Result,
    protocol::{LineSettings, Model, readerboard::Board},
};

pub fn collect(app: &mut AppState, panels: &mut Panels, traffic: &mut Traffic) {
    for report in app.workspace.engine.reports(Duration::ZERO) {
        app.workspace.live.apply(&report);
        match report {
            Report::Trouble(problem) => app.notices.problem(problem),
            Report::Bus(bus, Event::Traffic(entry)) => {
                traffic.add(app.project().bus(bus).map_or("", |bus| &bus.name), entry)
            }
            Report::Bus(bus, Event::Link(Link::Closed)) => app.workspace.pending.retain(|(on, _)| *on != bus),
            Report::Bus(_, Event::Scale(id, weighing)) => panels.scale.trend(id).add(&weighing),
            Report::Bus(_, Event::Board(id, state)) => {
                state
                    .identity
                    .iter()
                    .filter(|unit| state.screen.as_ref().is_none_or(|screen| screen.board() == unit.board))
                    .for_each(|unit| correct_model(app, id, unit.board));
            }
            Report::Bus(bus, Event::Finished(job, answer)) => {
                if let Some(at) = app.workspace.pending.iter().position(|(on, asked)| *on == bus && *asked == job) {
                    app.workspace.pending.remove(at);
                }
                finished(app, panels, bus, job, answer);
            }
            _ => {}
        }
    }
}

/// A unit knows its model better than the project does.
fn correct_model(app: &mut AppState, id: DeviceId, board: Board) {
    let (model, project) = (Model::Board(board), app.project());
    let Some(device) = project.device(id).filter(|device| device.model != model && device.model.board().is_some())
    else {
        return;
    };
    if project.bus(device.bus).is_some_and(|bus| bus.is_simulated()) {
        return;
    }
    app.with_document(|document| {
        document.correct(|project| {
            if let Some(device) = project.device_mut(id).filter(|device| device.model.board().is_some()) {
                device.model = model;
                device.address = device.address.map(|address| address.min(board.spec().max_address));
            }
            project.drop_loose_ends();
        });
    });
    app.notices.done(format!("“{}” says that it is a {}, and is now listed as one.", device.name, model.title()));
}

fn correct_line(app: &mut AppState, id: DeviceId, line: LineSettings) {
    app.with_document(|document| {
        document.correct(|project| match project.device_mut(id) {
            Some(device) if device.line.is_some() => device.line = Some(line),
            Some(device) => {
                let bus = device.bus;
                project.bus_mut(bus).into_iter().for_each(|bus| bus.line = line);
            }
            None => {}
        });
    });
}

fn finished(app: &mut AppState, panels: &mut Panels, bus: BusId, job: Job, answer: Result<Answer>) {
    let name = job.device().and_then(|id| Some(app.project().device(id)?.name.clone()));
    match (job, answer) {
        (Job::Configure(id, _), answer) => {
            let answer =
                answer.map(|answer| if let Answer::Configured(outcome) = answer { Some(outcome) } else { None });
            if let Ok(Some(outcome)) = &answer
                && let Standing::Answers(line, _) = outcome.standing
            {
                correct_line(app, id, line);
            }
            panels.settings.written(id, answer.transpose());
        }
        (Job::Scale(id, command), answer) => {
            let answer = answer.map(|answer| if let Answer::Text(text) = answer { text } else { String::new() });
            panels.scale.answered(app, id, &command, answer);
        }
        (Job::Terminal(route, _), Ok(Answer::Bytes(bytes))) => panels.terminal.heard(bus, route.switch, &bytes),
        (_, Ok(Answer::Picture(picture))) => {
            app.add_frames("Read from sign", &format!("From {}", name.unwrap_or_default()), vec![Frame::new(*picture)]);
        }
        (Job::ReadFonts(id), Ok(Answer::Fonts(fonts))) => {
            app.edit("Read fonts", |project| project.device_mut(id).map(|device| device.fonts = Some(fonts)));
            app.notices.done("The sign's fonts were read. The preview now has its exact glyphs.");
        }
        (_, Err(problem)) => app.notices.problem(name.into_iter().fold(problem, |problem, name| problem.about(name))),
        (_, Ok(_)) => {}
    }
}
