//! Plays a show in the window only, with every step taken to be within its hours.

use std::time::Duration;

use eframe::egui::Ui;

use crate::{
    content::{Content, Frame, Picture, lights::Lights, transition::STEP},
    engine::{Playable, step_length},
    project::{Lamp, Show, Step, Subject},
    ui::{
        app_state::AppState,
        chosen::ChosenDevices,
        library,
        widgets::{lamps, leds},
    },
};

/// One step, as long as it lasts.
struct Scene {
    act: Option<(Playable, Content, Duration)>,
    length: Duration,
}

impl Scene {
    fn new(app: &AppState, chosen: &ChosenDevices, step: &Step) -> Self {
        let item = if let Subject::Item(id) = step.subject { chosen.project.item(id) } else { None };
        let act = item.map(|item| Playable::of(item, step.transition)).map(|act| {
            let opening = match act.opening() {
                Content::Message(message) => Content::Message(library::filled(app, &message)),
                other => other,
            };
            let moving = opening.moving_time(chosen.board(), &chosen.fonts());
            (act, opening, moving)
        });
        let length =
            act.as_ref().map_or(step.duration(), |(act, _, moving)| step_length(act, *moving, step.duration()));
        Self { act, length: length.max(STEP) }
    }

    fn picture(&self, chosen: &ChosenDevices, before: Picture, elapsed: Duration) -> Picture {
        match &self.act {
            None => before,
            Some((Playable::Animation(item, _), _, moving)) if elapsed >= *moving => {
                let playing = Frame::playing(item.frames(), elapsed - *moving);
                playing.map_or(before, |(index, _)| item.frames()[index].picture.on(chosen.board()))
            }
            Some((_, opening, _)) => {
                opening.preview(chosen.board(), &chosen.fonts(), before).map_or(before, |it| it.picture_at(elapsed))
            }
        }
    }
}

/// Returns the step that is up after `elapsed`.
pub fn show(ui: &mut Ui, app: &AppState, chosen: &ChosenDevices, show: &Show, elapsed: Duration) -> Option<usize> {
    let scenes: Vec<_> = show.steps.iter().map(|step| Scene::new(app, chosen, step)).collect();
    let total: Duration = scenes.iter().map(|scene| scene.length).sum();
    let mut into = Duration::from_millis(elapsed.as_millis().checked_rem(total.as_millis())? as u64);
    let (mut picture, mut lights, mut current) = (Picture::BLANK, &Lights::default(), None);
    for (index, (scene, step)) in scenes.iter().zip(&show.steps).enumerate() {
        picture = scene.picture(chosen, picture, into.min(scene.length - Duration::from_millis(1)));
        if let Subject::Preset(id) = step.subject {
            lights = chosen.project.preset(id).map_or(lights, |preset| &preset.lights);
        }
        current = Some(index);
        let Some(rest) = into.checked_sub(scene.length) else { break };
        into = rest;
    }
    ui.request_repaint_after(STEP / 2);
    let own = chosen.boards().next().map_or_else(|| Lamp::factory(chosen.board()), |(unit, _)| unit.lamps());
    ui.horizontal_top(|ui| {
        leds::panel(ui, &leds::blinking(ui, picture), (ui.available_width() - 200.0).min(800.0), "Show preview");
        ui.vertical(|ui| {
            lamps::strip(ui, &own, &lamps::levels(ui, lights, &own, elapsed));
            ui.weak("A preview: nothing is sent.");
        });
    });
    current
}
