//! A 2024 unit's brightness.

use eframe::egui::{Slider, Ui};

use crate::{
    bus::{BrightnessState, Feature, Job},
    content::{
        brightness::{Brightness, DisplayBrightness, lamp_level, lamp_percent},
        sign::refresh::MatrixLevel,
    },
    engine::{ClaimOptions, Playable},
    ids::DeviceId,
    project::Device,
    protocol::readerboard::Command,
    ui::{
        dialogs::ConfirmDialog,
        state::app_state::AppState,
        widgets::{self, DisableWithReason, Tone, row},
    },
};

const FLICKER_RISK: &str = "The sign dims by refreshing less often. Below its steady level it flickers, \
    down to 3 times a second. That can cause headaches, and seizures in people with epilepsy.";

#[derive(Clone, Copy, PartialEq)]
enum SliderId {
    Display,
    /// By the light's position.
    Lamp(usize),
}

/// Where the user has put a slider. It counts until the unit has been sent a level for it.
#[derive(Clone, Copy)]
struct Moved {
    unit: DeviceId,
    slider: SliderId,
    percent: u8,
    /// The unit's ticket when the slider was let go. `None` while it is held.
    released_at: Option<u64>,
}

#[derive(Default)]
pub struct BrightnessCard {
    moved: Option<Moved>,
}

/// One unit's dimmers, as they stand in this frame.
struct UnitDimmers<'a> {
    unit: &'a Device,
    state: BrightnessState,
    why_not: Option<&'a str>,
}

impl BrightnessCard {
    pub fn show(&mut self, ui: &mut Ui, app: &mut AppState, unit: &Device) {
        let board = app.live().connected_board(unit.id).cloned();
        let unfit = app
            .project()
            .check(unit, Feature::Dimmers)
            .err()
            .map(|problem| problem.to_string());
        let is_listening = board.as_ref().is_some_and(|state| state.is_listening);
        let silent = (!is_listening).then_some("It is not answering yet.");
        let board = board.unwrap_or_default();
        let dimmers = UnitDimmers {
            unit,
            state: board.brightness,
            why_not: unfit.as_deref().or(app.why_closed(unit.bus)).or(silent),
        };
        self.moved.take_if(|moved| {
            let has_gone_out = moved
                .released_at
                .is_some_and(|ticket| ticket != dimmers.state.ticket);
            moved.unit != unit.id || has_gone_out || dimmers.why_not.is_some()
        });

        if unit.model.sign().is_some() {
            self.display(ui, app, &dimmers);
            ui.separator();
        }

        // A unit that cannot be asked is taken to have every dimmer.
        let can_dim = |place: usize| {
            board
                .identity
                .as_ref()
                .is_none_or(|identity| identity.dimmers.get(place + 1).is_some_and(Option::is_some))
        };
        let lamps = unit.lamps();
        let places: Vec<usize> = (0..lamps.len()).filter(|&place| can_dim(place)).collect();
        widgets::side_by_side(ui, 350.0, |ui, half| {
            let column = places.chunks(places.len().div_ceil(2).max(1)).nth(half);
            for &place in column.unwrap_or_default() {
                self.lamp(ui, app, &dimmers, place, &lamps[place].title());
            }
        });

        let store = ui.unless(dimmers.why_not, |ui| {
            ui.button("Store the lights' levels in the unit")
        });
        if store
            .on_hover_text("It then starts with them, even without Signalbox")
            .clicked()
        {
            app.job(unit.bus, Job::Command(unit.id, Command::StoreDimmers));
            app.notices.done("The unit was told to store its levels.");
        }
    }

    /// Shows `actual`, unless the user has just moved it. Returns the percentage at which it was let go.
    fn slider(
        &mut self,
        ui: &mut Ui,
        dimmers: &UnitDimmers,
        id: SliderId,
        label: &str,
        actual: u8,
    ) -> Option<u8> {
        let mut percent = match self.moved {
            Some(moved) if moved.slider == id => moved.percent,
            _ => actual,
        };
        let lowest = if id == SliderId::Display {
            MatrixLevel::LOWEST.percent()
        } else {
            0
        };
        let response = row(ui, label, |ui| {
            ui.unless(dimmers.why_not, |ui| {
                widgets::slider(
                    ui,
                    label,
                    Slider::new(&mut percent, lowest..=100).suffix("%"),
                )
            })
        });
        let is_released = response.drag_stopped() || (response.changed() && !response.dragged());
        if response.changed() || is_released {
            let released_at = is_released.then_some(dimmers.state.ticket);
            self.moved = Some(Moved {
                unit: dimmers.unit.id,
                slider: id,
                percent,
                released_at,
            });
        }
        is_released.then_some(percent)
    }

    fn lamp(
        &mut self,
        ui: &mut Ui,
        app: &mut AppState,
        dimmers: &UnitDimmers,
        place: usize,
        label: &str,
    ) {
        let actual = dimmers.state.lamps[place].map_or(100, lamp_percent);
        if let Some(percent) = self.slider(ui, dimmers, SliderId::Lamp(place), label, actual) {
            let mut brightness = Brightness::default();
            brightness.lamps[place] = Some(lamp_level(percent));
            send(app, dimmers.unit.id, brightness);
        }
    }

    fn display(&mut self, ui: &mut Ui, app: &mut AppState, dimmers: &UnitDimmers) {
        let id = dimmers.unit.id;
        let asked = app
            .live()
            .brightness(id)
            .display
            .unwrap_or(DisplayBrightness::FULL);
        let mut wanted = asked;

        let actual = dimmers.state.matrix.map_or(100, MatrixLevel::percent);
        let released = self.slider(ui, dimmers, SliderId::Display, "Display", actual);
        wanted.percent = released.unwrap_or(asked.percent);

        row(ui, "", |ui| {
            let mut is_night = asked.is_red_only;
            let night = ui.unless(dimmers.why_not, |ui| {
                ui.checkbox(&mut is_night, "Night look")
            });
            if night
                .on_hover_text("Everything in red, which can be dimmed furthest without flicker")
                .changed()
            {
                wanted = if is_night {
                    DisplayBrightness::night()
                } else {
                    DisplayBrightness::FULL
                };
            }
            ui.unless(dimmers.why_not, |ui| {
                ui.checkbox(&mut wanted.allows_flicker, "Allow flicker")
            });
        });
        if let Some(warning) = asked.warning(dimmers.state.load) {
            let tone = if asked.allows_flicker {
                Tone::Bad
            } else {
                Tone::Plain
            };
            widgets::note(ui, tone, &warning);
        }

        let brightness = Brightness::of_display(wanted);
        if wanted.allows_flicker && !asked.allows_flicker {
            let allow = move |app: &mut AppState| send(app, id, brightness);
            app.open(ConfirmDialog::new(
                "Let the sign flicker?".into(),
                FLICKER_RISK,
                "Allow flicker",
                allow,
            ));
        } else if wanted != asked || released.is_some() {
            send(app, id, brightness);
        }
    }
}

fn send(app: &mut AppState, unit: DeviceId, brightness: Brightness) {
    app.send(
        &unit.into(),
        Playable::Brightness(brightness),
        ClaimOptions::PLAIN,
    );
}
