//! How the window presents signs and Busylights, and which panels they have.

use eframe::egui::{Ui, vec2};
use lucide_icons::Icon;

use super::{
    lights::LightsPanel,
    settings::SettingsPanel,
    show::ShowPanel,
    sign::{layout::LayoutPanel, picture::PicturePanel, text::TextPanel},
    sound::SoundPanel,
};
use crate::{
    bus::Presence,
    engine::LiveState,
    problem::Problem,
    project::Device,
    protocol::Model,
    ui::{
        state::{
            app_state::{DeviceKind, Panel},
            status::StatusBadge,
        },
        widgets::{lamps, leds},
    },
};

pub struct BoardKind;

impl DeviceKind for BoardKind {
    fn icon(&self, model: Model) -> Icon {
        if model.sign().is_some() {
            Icon::RectangleEllipsis
        } else {
            Icon::Lightbulb
        }
    }

    fn usual_name(&self, model: Model) -> &'static str {
        if model.sign().is_some() {
            "Sign"
        } else {
            "Light"
        }
    }

    fn status(&self, live: &LiveState, unit: &Device) -> StatusBadge {
        let Some(state) = live.board(unit.id) else {
            return StatusBadge::waiting("Asking");
        };
        let failed = [&state.content, &state.lights_delivery]
            .into_iter()
            .filter_map(StatusBadge::of_delivery)
            .find(StatusBadge::is_bad);
        match &state.presence {
            Presence::Unknown => StatusBadge::waiting("Asking"),
            Presence::Starting { .. } => StatusBadge::waiting("Starting"),
            Presence::Busy { with, .. } => StatusBadge::waiting(with.title()),
            Presence::Trouble(problem) => StatusBadge::trouble("No answer", problem.clone()),
            _ if state.signals_error => StatusBadge::trouble(
                "Signalling an error",
                Problem::new(
                    "The unit is signalling an error: it did not understand a command.",
                    "Set its lights to clear it.",
                ),
            ),
            Presence::Answering => failed.unwrap_or(StatusBadge::well("Connected")),
            Presence::OneWay => failed.unwrap_or(StatusBadge::one_way()),
        }
    }

    fn face(&self, ui: &mut Ui, live: &LiveState, unit: &Device) {
        let levels = lamps::live_levels(ui, live, unit);
        if unit.model.sign().is_none() {
            return lamps::row(ui, &unit.name, ui.available_size(), &unit.lamps(), &levels);
        }
        ui.spacing_mut().item_spacing.y = 2.0;
        let (_, rect) = ui.allocate_space(ui.available_size() - vec2(0.0, 16.0));
        leds::thumbnail(ui, rect, &leds::live(ui, live, unit.id));
        lamps::row(ui, &unit.name, ui.available_size(), &unit.lamps(), &levels);
    }

    fn panels(&self) -> Vec<Box<dyn Panel>> {
        vec![
            Box::<PicturePanel>::default(),
            Box::<TextPanel>::default(),
            Box::<LayoutPanel>::default(),
            Box::<LightsPanel>::default(),
            Box::<SoundPanel>::default(),
            Box::<ShowPanel>::default(),
            Box::<SettingsPanel>::default(),
        ]
    }
}
