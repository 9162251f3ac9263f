//! The list of rules, the ready-made sets, and the pane that tries values by hand.

use std::collections::BTreeSet;

use eframe::egui::{self, Frame, Margin, ScrollArea, Ui, UiBuilder, vec2};
use lucide_icons::Icon;

use super::{conditions, rule_card, values};
use crate::{
    ids::{DeviceId, RuleId},
    project::{Project, RuleSet},
    ui::{
        parts::rule_sets,
        state::{
            app_state::{AppState, Panel},
            chosen::ChosenDevices,
            tab::Tab,
        },
        theme::palette,
        widgets::{self, DisableWithReason, menu_item},
    },
    values::value::ValueKey,
};

const TRY_PANE_WIDTH: f32 = 272.0;
const FACE_HEIGHT: f32 = 48.0;
const MOST_FACES: usize = 2;

#[derive(Default)]
pub struct RulesPanel {
    /// The open rule, once it has been brought into view.
    scrolled_to: Option<RuleId>,
    is_trying: bool,
}

impl Panel for RulesPanel {
    fn tab(&self) -> Tab {
        Tab::RULES
    }

    fn suits(&self, chosen: &ChosenDevices) -> bool {
        chosen.is_automation()
    }

    fn show(&mut self, ui: &mut Ui, app: &mut AppState, chosen: &ChosenDevices) {
        let project = chosen.project;
        if app.workspace.rule.is_none() {
            self.scrolled_to = None;
        }
        widgets::bar(ui, |ui| {
            widgets::from_right(ui, |ui| self.bar_controls(ui, app, project))
        });
        if self.is_trying && !project.rules.is_empty() {
            let frame = Frame::new()
                .fill(palette(ui).card)
                .inner_margin(Margin::symmetric(12, 10));
            let side = egui::Panel::right("try it")
                .frame(frame)
                .resizable(false)
                .exact_size(TRY_PANE_WIDTH);
            side.show(ui, |ui| try_pane(ui, app, project));
        }
        widgets::page(ui, "rules", |ui| {
            super::consent_banner(ui, app);
            if project.rules.is_empty() {
                return ready_made_cards(ui, app, project);
            }
            ui.spacing_mut().item_spacing.y = 6.0;
            let mut changes = Vec::new();
            for at in 0..project.rules.len() {
                changes.extend(rule_card::show(ui, app, project, at, &mut self.scrolled_to));
            }
            for change in changes {
                change.apply(app);
            }
        });
    }
}

impl RulesPanel {
    /// Laid out from the right.
    fn bar_controls(&mut self, ui: &mut Ui, app: &mut AppState, project: &Project) {
        add_button(ui, app, project);
        if !project.rules.is_empty() {
            ready_made_menu(ui, app, project);
            let button = egui::Button::new((widgets::icon(Icon::FlaskConical), "Try it"))
                .selected(self.is_trying);
            let button = ui.add(button).accessible_name("Try it");
            if button.on_hover_text("Set a value by hand").clicked() {
                self.is_trying = !self.is_trying;
            }
        }
        super::stop_trying_button(ui, app);
        widgets::from_left(ui, |ui| {
            widgets::aside(ui, "On each device, the first rule that holds wins.");
        });
    }
}

/// Adds a rule for the same devices as the last one, and opens it.
fn add_button(ui: &mut Ui, app: &mut AppState, project: &Project) {
    let first = project.board_targets().next().map(|(target, _)| target);
    let why_not = first.is_none().then_some("Add a sign or a light first.");
    if widgets::primary(ui, Some(Icon::Plus), "Add a rule", why_not).clicked() {
        let target = project.rules.last().and_then(|rule| rule.target).or(first);
        let conditions = vec![conditions::usual(&project.offered_values())];
        let id = app.edit("Add rule", |project| {
            project.add_rule(conditions, None, target).id
        });
        app.workspace.rule = Some(id);
    }
}

fn ready_made_menu(ui: &mut Ui, app: &mut AppState, project: &Project) {
    widgets::menu(&widgets::dropdown(ui, "Ready-made"), |ui| {
        for set in RuleSet::ALL {
            if set.devices(project).next().is_some() {
                widgets::inset(ui, |ui| ui.weak(set.title()));
                device_entries(ui, app, project, set);
            }
        }
    });
}

/// A menu entry for each device that a set of rules can be made for.
fn device_entries(ui: &mut Ui, app: &mut AppState, project: &Project, set: RuleSet) {
    for device in set.devices(project) {
        let entry = menu_item(ui, rule_sets::icon(set), &device.name, "").accessible_name(format!(
            "{}: {}",
            set.title(),
            device.name
        ));
        if entry.clicked() {
            rule_sets::add(app, set, device);
        }
    }
}

/// The page of a project that has no rules yet.
fn ready_made_cards(ui: &mut Ui, app: &mut AppState, project: &Project) {
    widgets::hint(
        ui,
        "A rule shows something while a value is so. Start from a ready-made set, or add a rule of your own.",
    );
    for pair in RuleSet::ALL.chunks(2) {
        widgets::side_by_side(ui, 280.0, |ui, index| {
            let Some(&set) = pair.get(index) else { return };
            widgets::card(ui, set.title(), |ui| {
                widgets::hint(ui, set.summary());
                let why_not = set.devices(project).next().is_none().then_some(set.needs());
                let label = format!("Set up a {}", set.title().to_lowercase());
                let button = ui.unless(why_not, |ui| widgets::dropdown(ui, &label));
                widgets::menu(&button, |ui| device_entries(ui, app, project, set));
            });
        });
    }
}

/// Shows the first devices that have rules, above the values that the rules read.
fn try_pane(ui: &mut Ui, app: &mut AppState, project: &Project) {
    let targets = project.rules.iter().filter_map(|rule| rule.target);
    let ruled: BTreeSet<DeviceId> = targets
        .flat_map(|target| project.recipients(target).devices)
        .collect();
    let devices = ruled.into_iter().filter_map(|id| project.device(id));
    for device in devices.take(MOST_FACES) {
        let (_, rect) = ui.allocate_space(vec2(ui.available_width(), FACE_HEIGHT));
        let mut face = ui.new_child(UiBuilder::new().id_salt(device.id).max_rect(rect));
        app.kind(device.model).face(&mut face, app.live(), device);
    }

    let conditions = project.rules.iter().flat_map(|rule| &rule.conditions);
    let read: BTreeSet<ValueKey> = conditions
        .flat_map(|condition| condition.reads())
        .map(ValueKey::of)
        .collect();
    let area = ScrollArea::vertical()
        .id_salt("tried values")
        .auto_shrink(false);
    area.show(ui, |ui| {
        for offered in project.offered_values() {
            if read.contains(&ValueKey::of(&offered.name)) {
                values::row(ui, app, &offered);
            }
        }
    });
}
