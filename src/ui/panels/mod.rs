//! The tabs, and the panel under each.

mod automation;
mod boards;
mod digits;
mod lights;
mod overview;
mod scale;
mod settings;
mod show;
mod sign;
mod sound;
mod switches;
mod tab_bar;

use eframe::egui::Ui;
pub use sign::picture::was_copied_here;
pub use sign::text::composer_id;

use super::state::{
    app_state::{AppState, DeviceKind, Panel},
    chosen::ChosenDevices,
    tab::Tab,
};
use crate::engine::Report;

/// Every kind of device. Their tabs come in this order.
pub const KINDS: &[&dyn DeviceKind] = &[
    &boards::BoardKind,
    &scale::ScaleKind,
    &switches::SwitchKind,
    &digits::DisplayKind,
];

pub struct Panels {
    all: Vec<Box<dyn Panel>>,
    /// The latest last, so that each kind of device opens where it was left.
    visited: Vec<Tab>,
}

impl Default for Panels {
    fn default() -> Self {
        let mut all: Vec<Box<dyn Panel>> = vec![Box::new(overview::Overview)];
        all.extend(KINDS.iter().flat_map(|kind| kind.panels()));
        all.extend(automation::panels());
        Self {
            all,
            visited: Vec::new(),
        }
    }
}

impl Panels {
    pub fn tab_named(&self, title: &str) -> Option<Tab> {
        self.all
            .iter()
            .map(|panel| panel.tab())
            .find(|tab| tab.0 == title)
    }

    /// Returns whether a panel has dealt with the failure that the report holds.
    pub fn hear(&mut self, app: &mut AppState, report: &Report) -> bool {
        let mut is_dealt_with = false;
        for panel in &mut self.all {
            is_dealt_with |= panel.hear(app, report);
        }
        is_dealt_with
    }

    pub fn show(&mut self, ui: &mut Ui, app: &mut AppState, chosen: &ChosenDevices) {
        let tabs: Vec<_> = self
            .all
            .iter()
            .filter(|panel| panel.suits(chosen))
            .map(|panel| panel.tab())
            .collect();
        self.visited.retain(|&tab| tab != app.workspace.tab);
        self.visited.push(app.workspace.tab);
        let Some(&tab) = self
            .visited
            .iter()
            .rfind(|tab| tabs.contains(tab))
            .or(tabs.first())
        else {
            return;
        };
        app.workspace.tab = tab;
        let is_entered = !chosen.is_everything() && tab_bar::show(ui, app, chosen, &tabs);
        let Some(panel) = self
            .all
            .iter_mut()
            .find(|panel| panel.tab() == app.workspace.tab)
        else {
            return;
        };
        if is_entered {
            panel.entered();
        }
        panel.show(ui, app, chosen);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::protocol::Model;

    #[test]
    fn every_model_has_one_kind_and_every_panel_its_own_tab() {
        for &model in Model::ALL {
            assert_eq!(
                KINDS.iter().filter(|kind| kind.has(model)).count(),
                1,
                "{model}"
            );
        }
        let mut titles: Vec<_> = Panels::default()
            .all
            .iter()
            .map(|panel| panel.tab().0)
            .collect();
        titles.sort_unstable();
        assert!(
            titles.windows(2).all(|pair| pair[0] != pair[1]),
            "{titles:?}"
        );
    }
}
