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
pub use sign::{picture::was_copied_here, text::composer_id};

use super::state::{
    app_state::{AppState, DeviceKind, Panel},
    chosen::ChosenDevices,
    tab::Tab,
};
use crate::{engine::Report, protocol::Model};

/// How the window presents a model.
pub fn kind_of(model: Model) -> &'static dyn DeviceKind {
    match model {
        Model::Board(_) => &boards::BoardKind,
        Model::Switch => &switches::SwitchKind,
        Model::Scale => &scale::ScaleKind,
        Model::Digits => &digits::DigitsKind,
    }
}

pub struct Panels {
    /// In the order of their tabs.
    all: Vec<Box<dyn Panel>>,
    /// The tabs that were on show, the latest last, so that each kind of device opens where it was
    /// left.
    visited: Vec<Tab>,
}

impl Default for Panels {
    fn default() -> Self {
        let mut all: Vec<Box<dyn Panel>> = vec![Box::new(overview::OverviewPanel)];
        // Models of one kind share their panels.
        let mut models = Model::ALL.to_vec();
        models.dedup_by_key(|model| std::mem::discriminant(model));
        for model in models {
            all.extend(kind_of(model).panels());
        }
        all.extend(automation::panels());
        Self {
            all,
            visited: Vec::new(),
        }
    }
}

impl Panels {
    /// The tab that the preferences name.
    pub fn tab_saved_as(&self, saved: &str) -> Option<Tab> {
        self.all
            .iter()
            .map(|panel| panel.tab())
            .find(|tab| tab.is_saved_as(saved))
    }

    /// Gives a report to every panel. Returns whether one has dealt with the failure that it holds.
    pub fn on_report(&mut self, app: &mut AppState, report: &Report) -> bool {
        let mut is_dealt_with = false;
        for panel in &mut self.all {
            is_dealt_with |= panel.on_report(app, report);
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
        let last_visited = self.visited.iter().rfind(|tab| tabs.contains(tab));
        let Some(&tab) = last_visited.or(tabs.first()) else {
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

    #[test]
    fn every_panel_has_an_id_and_a_title_of_its_own() {
        let panels = Panels::default();
        let tabs: Vec<Tab> = panels.all.iter().map(|panel| panel.tab()).collect();
        for (at, tab) in tabs.iter().enumerate() {
            for other in &tabs[..at] {
                assert_ne!(tab.id, other.id);
                assert_ne!(tab.title, other.title);
            }
        }
    }

    #[test]
    fn a_tab_is_found_by_its_id_and_by_the_title_that_earlier_releases_saved() {
        let saved = [
            ("Overview", "overview"),
            ("Picture", "picture"),
            ("Text", "text"),
            ("Lights", "lights"),
            ("Sound", "sound"),
            ("Graph", "layout"),
            ("Show", "show"),
            ("Settings", "settings"),
            ("Weight", "weight"),
            ("Links", "links"),
            ("Console", "console"),
            ("Switches", "switches"),
            ("Terminal", "terminal"),
            ("Digits", "digits"),
            ("Rules", "rules"),
            ("Sources", "sources"),
            ("Home Assistant", "home-assistant"),
            ("Scripts", "scripts"),
        ];
        let panels = Panels::default();
        let found = |saved| panels.tab_saved_as(saved).map(|tab| tab.id);
        for (released_title, id) in saved {
            assert_eq!(found(released_title), Some(id));
            assert_eq!(found(id), Some(id));
        }
        assert_eq!(found("graph"), Some("layout"));
        assert_eq!(found("no such tab"), None);
    }
}
