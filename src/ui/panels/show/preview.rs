//! Plays a show in the window only, with every step taken to be within its hours.
//!
//! The engine itself plays it, on a virtual clock, so the preview cannot disagree with the sign.

use std::{sync::Arc, time::Duration};

use eframe::egui::Ui;

use crate::{
    bus::{Wiring, port::SIMULATED},
    content::pixels::transition::STEP,
    engine::{Order, Origin, ShowStart, Values},
    ids::{DeviceId, ShowId},
    project::{Lamp, Project, Show},
    protocol::Model,
    runtime::Rehearsal,
    ui::{
        state::{app_state::AppState, chosen::ChosenDevices, clock},
        widgets::{lamps, leds},
    },
};

/// A window that was hidden for longer than this goes on from where it was, and does not catch up.
const LONGEST_GAP: Duration = Duration::from_secs(1);

pub struct ShowPreview {
    pub show: ShowId,
    rehearsal: Rehearsal,
    /// The project that it was started from. An edit starts it again.
    project: Arc<Project>,
    unit: DeviceId,
    values: Arc<Values>,
    last_drawn: Duration,
}

impl ShowPreview {
    pub fn start(app: &AppState, chosen: &ChosenDevices, show: ShowId) -> Self {
        let mut project = chosen.project.clone();
        project.rules.clear();
        project.links.clear();
        for step in project.shows.iter_mut().flat_map(|show| &mut show.steps) {
            step.schedule = None;
        }
        if let Some(show) = project.show_mut(show) {
            show.looping = true;
        }
        let unit = match chosen.sign.or(chosen.boards().next().map(|(unit, _)| unit)) {
            Some(unit) => unit.id,
            None => {
                let bus = project.add_bus("Preview", SIMULATED, Wiring::Direct);
                project
                    .add_device("Preview", bus, Model::Board(chosen.board()), None)
                    .id
            }
        };

        let mut rehearsal = Rehearsal::new(&project, &[unit], &clock::moment().zoned());
        rehearsal.order(Order::PlayWith(ShowStart {
            to: Some(unit.into()),
            ..ShowStart::plain(show)
        }));
        Self {
            show,
            rehearsal,
            project: app.project(),
            unit,
            values: Arc::default(),
            last_drawn: clock::now(),
        }
    }

    fn follow_values(&mut self, app: &AppState) {
        let live = &app.live().values;
        if Arc::ptr_eq(live, &self.values) {
            return;
        }
        self.values = live.clone();
        let listed = live.list(clock::moment()).into_iter();
        let values = listed
            .filter(|named| named.origin != Origin::Clock)
            .map(|named| (named.name, named.value));
        self.rehearsal.order(Order::SetValues {
            origin: Origin::Tried,
            values: values.collect(),
            life: None,
        });
    }

    /// Returns the step that is up.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        app: &AppState,
        chosen: &ChosenDevices,
        show: &Show,
    ) -> Option<usize> {
        if !Arc::ptr_eq(&self.project, &app.project()) {
            *self = Self::start(app, chosen, show.id);
        }
        self.follow_values(app);
        let passed = clock::now().saturating_sub(self.last_drawn);
        self.last_drawn = clock::now();
        let elapsed = self.rehearsal.moment().now + passed.min(LONGEST_GAP);
        self.rehearsal.run_until(elapsed);
        ui.request_repaint_after(STEP / 2);

        let unit = chosen.project.device(self.unit);
        let own_lamps = unit.map_or_else(|| Lamp::factory(chosen.board()), |unit| unit.lamps());
        let shown = self.rehearsal.lights(self.unit);
        let levels = lamps::levels(
            ui,
            self.rehearsal.live(),
            unit,
            &shown.lights,
            elapsed.saturating_sub(shown.since),
        );
        let picture = leds::blinking(ui, self.rehearsal.picture(self.unit));
        ui.horizontal_top(|ui| {
            let width = (ui.available_width() - 200.0).min(800.0);
            leds::panel(ui, &picture, width, "Show preview");
            ui.vertical(|ui| {
                lamps::strip(ui, &own_lamps, &levels);
                ui.weak("A preview: nothing is sent.");
            });
        });
        self.rehearsal.live().show(show.id)?.step
    }
}
