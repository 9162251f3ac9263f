//! A 2024 unit's dimmers.

use std::collections::HashMap;

use eframe::egui::{Slider, Ui};

use crate::{
    bus::{Feature, Job},
    ids::DeviceId,
    project::Device,
    protocol::readerboard::{Command, Dimmer, Led},
    ui::{
        state::app_state::AppState,
        widgets::{self, DisableWithReason, row},
    },
};

/// The levels that the user set, by the unit's dimmer slot: the matrix, then each light.
#[derive(Default)]
pub struct Dimmers(HashMap<(DeviceId, usize), u8>);

impl Dimmers {
    pub fn show(&mut self, ui: &mut Ui, app: &mut AppState, unit: &Device) {
        let reported = app
            .live()
            .board(unit.id)
            .and_then(|state| Some(state.identity.as_ref()?.dimmers.clone()));
        let lights = unit
            .lamps()
            .into_iter()
            .enumerate()
            .filter_map(|(place, lamp)| {
                Some((
                    place + 1,
                    lamp.title(),
                    Dimmer::Light(Led::new(lamp.letter).ok()?),
                ))
            });
        let slots = unit
            .model
            .sign()
            .map(|_| (0, "Display".to_owned(), Dimmer::Matrix))
            .into_iter()
            .chain(lights);
        // A unit that cannot be asked is taken to have every dimmer, fully up.
        let level = |slot: usize| {
            reported
                .as_ref()
                .map_or(Some(u8::MAX), |levels| *levels.get(slot)?)
        };
        let slots: Vec<_> = slots
            .filter_map(|(slot, label, what)| Some((slot, label, what, level(slot)?)))
            .collect();
        let unfit = app
            .project()
            .check(unit, Feature::Dimmers)
            .err()
            .map(|problem| problem.to_string());
        let why_not = unfit.as_deref().or(app.why_closed(unit.bus));
        widgets::side_by_side(ui, 350.0, |ui, half| {
            for (slot, label, what, level) in slots
                .chunks(slots.len().div_ceil(2).max(1))
                .nth(half)
                .unwrap_or_default()
            {
                let mut percent = (f32::from(*self.0.get(&(unit.id, *slot)).unwrap_or(level))
                    / 2.55)
                    .round() as u8;
                let slider = row(ui, label, |ui| {
                    ui.unless(why_not, |ui| {
                        widgets::slider(ui, label, Slider::new(&mut percent, 0..=100).suffix("%"))
                    })
                });
                let level = (f32::from(percent) * 2.55).round() as u8;
                if slider.changed() {
                    self.0.insert((unit.id, *slot), level);
                }
                if slider.drag_stopped() || (slider.changed() && !slider.dragged()) {
                    app.job(
                        unit.bus,
                        Job::Command(unit.id, Command::Dim { what: *what, level }),
                    );
                }
            }
        });
        if ui
            .unless(why_not, |ui| ui.button("Keep these levels after a restart"))
            .clicked()
        {
            app.job(unit.bus, Job::Command(unit.id, Command::StoreDimmers));
            app.notices.done("The unit was told to store its levels.");
        }
    }
}
