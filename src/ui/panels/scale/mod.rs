//! How the window presents a scale, and which panels it has.

mod console;
pub mod links;
mod logging;
mod readout;
mod trend;
mod weight;

use eframe::egui::Ui;
use lucide_icons::Icon;

use crate::{
    engine::LiveState,
    project::Device,
    protocol::Model,
    ui::state::{
        app_state::{DeviceKind, Panel},
        clock::now,
        status::StatusBadge,
    },
};

pub struct ScaleKind;

impl DeviceKind for ScaleKind {
    fn icon(&self, _: Model) -> Icon {
        Icon::Weight
    }

    fn usual_name(&self, _: Model) -> &'static str {
        "Scale"
    }

    fn status(&self, live: &LiveState, scale: &Device) -> StatusBadge {
        if !scale.polled {
            return StatusBadge::well("Connected");
        }
        let Some(weighing) = live.weighing(scale.id) else {
            return StatusBadge::waiting("Asking");
        };
        match &weighing.reading {
            Err(problem) => StatusBadge::trouble("No weight", problem.clone()),
            Ok(_) if weighing.fresh(now()).is_none() => {
                StatusBadge::waiting("Waiting for the line")
            }
            Ok(_) => StatusBadge::well("Connected"),
        }
    }

    fn face(&self, ui: &mut Ui, live: &LiveState, scale: &Device) {
        readout::small(ui, live.weighing(scale.id));
    }

    fn panels(&self) -> Vec<Box<dyn Panel>> {
        vec![
            Box::<weight::WeightPanel>::default(),
            Box::new(links::LinksPanel),
            Box::<console::ConsolePanel>::default(),
        ]
    }
}
