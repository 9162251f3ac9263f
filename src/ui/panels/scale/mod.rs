//! The scale.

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
    fn has(&self, model: Model) -> bool {
        model == Model::Scale
    }

    fn icon(&self, _: Model) -> Icon {
        Icon::Weight
    }

    fn usual_name(&self, _: Model) -> &'static str {
        "Scale"
    }

    fn status(&self, live: &LiveState, scale: &Device) -> StatusBadge {
        match live
            .weighing(scale.id)
            .map(|weighing| (&weighing.reading, weighing.fresh(now())))
        {
            _ if !scale.polled => StatusBadge::well("Connected"),
            Some((Err(problem), _)) => StatusBadge::trouble("No weight", problem.clone()),
            Some((_, None)) => StatusBadge::waiting("Waiting for the line"),
            Some(_) => StatusBadge::well("Connected"),
            None => StatusBadge::waiting("Asking"),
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
