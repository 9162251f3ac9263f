//! Plays a show in the window only, with every step taken to be within its hours.

use std::time::Duration;

use eframe::egui::Ui;

use crate::{
    content::{Content, Frame, Picture, lights::Lights, pixels::transition::STEP},
    engine::Playable,
    project::{Lamp, Show, Step, StepContent},
    ui::{
        parts::thumbnails,
        state::{app_state::AppState, chosen::ChosenDevices},
        widgets::{lamps, leds},
    },
};

/// One step, as long as it lasts.
struct TimedStep {
    playable: Option<(Playable, Content, Duration)>,
    length: Duration,
}

impl TimedStep {
    fn new(app: &AppState, chosen: &ChosenDevices, step: &Step) -> Self {
        let item = if let StepContent::Item(id) = step.subject {
            chosen.project.item(id)
        } else {
            None
        };
        let playable = item
            .map(|item| Playable::of(item, step.transition))
            .map(|playable| {
                let opening = match playable.opening().unwrap_or(Content::Clear) {
                    Content::Message(message) => {
                        Content::Message(thumbnails::filled(app, &message))
                    }
                    other => other,
                };
                let moving = opening.moving_time(chosen.board(), &chosen.fonts());
                (playable, opening, moving)
            });
        let length = playable
            .as_ref()
            .map_or(step.duration(), |(playable, _, moving)| {
                playable.length(*moving, step.duration())
            });
        Self {
            playable,
            length: length.max(STEP),
        }
    }

    fn picture(&self, chosen: &ChosenDevices, before: Picture, elapsed: Duration) -> Picture {
        match &self.playable {
            None => before,
            Some((Playable::Animation(item, _), _, moving)) if elapsed >= *moving => {
                let playing = Frame::playing(item.frames(), elapsed - *moving);
                playing.map_or(before, |(index, _)| {
                    item.frames()[index].picture.on(chosen.board())
                })
            }
            Some((_, opening, _)) => opening
                .preview(chosen.board(), &chosen.fonts(), before)
                .map_or(before, |it| it.picture_at(elapsed)),
        }
    }
}

/// Returns the step that is up after `elapsed`.
pub fn show(
    ui: &mut Ui,
    app: &AppState,
    chosen: &ChosenDevices,
    show: &Show,
    elapsed: Duration,
) -> Option<usize> {
    let timed: Vec<_> = show
        .steps
        .iter()
        .map(|step| TimedStep::new(app, chosen, step))
        .collect();
    let total: Duration = timed.iter().map(|one| one.length).sum();
    let mut into =
        Duration::from_millis(elapsed.as_millis().checked_rem(total.as_millis())? as u64);
    let (mut picture, mut lights, mut current) = (Picture::BLANK, &Lights::default(), None);
    for (index, (one, step)) in timed.iter().zip(&show.steps).enumerate() {
        picture = one.picture(
            chosen,
            picture,
            into.min(one.length - Duration::from_millis(1)),
        );
        if let StepContent::Preset(id) = step.subject {
            lights = chosen
                .project
                .preset(id)
                .map_or(lights, |preset| &preset.lights);
        }
        current = Some(index);
        let Some(rest) = into.checked_sub(one.length) else {
            break;
        };
        into = rest;
    }
    ui.request_repaint_after(STEP / 2);
    let own = chosen
        .boards()
        .next()
        .map_or_else(|| Lamp::factory(chosen.board()), |(unit, _)| unit.lamps());
    ui.horizontal_top(|ui| {
        leds::panel(
            ui,
            &leds::blinking(ui, picture),
            (ui.available_width() - 200.0).min(800.0),
            "Show preview",
        );
        ui.vertical(|ui| {
            lamps::strip(
                ui,
                &own,
                &lamps::levels(
                    ui,
                    app.live(),
                    chosen.boards().next().map(|(unit, _)| unit),
                    lights,
                    elapsed,
                ),
            );
            ui.weak("A preview: nothing is sent.");
        });
    });
    current
}
