//! Menu entries that give a device a ready-made set of rules.

use eframe::egui::Ui;
use lucide_icons::Icon;

use super::{app_state::AppState, tab::Tab, widgets::menu_item};
use crate::project::{Device, RuleSet, SourceKind};

pub fn icon(set: RuleSet) -> Icon {
    match set {
        RuleSet::StatusLight => Icon::Headset,
        RuleSet::MeetingRoom => Icon::DoorOpen,
    }
}

pub fn add(app: &mut AppState, set: RuleSet, device: &Device) {
    let known = app.project().sources.len();
    if let Err(problem) = app.edit("Add rules", |project| project.add_rule_set(set, device.id)) {
        return app.notices.problem(problem);
    }
    app.reach(&device.id.into());
    app.open_automation(Tab::RULES);
    let is_calendar_new = app.project().sources[known..].iter().any(|it| matches!(it.kind, SourceKind::Calendar(_)));
    let advice = if is_calendar_new { " Give its calendar's address under Sources." } else { "" };
    app.notices.undoable(format!("“{}” is now a {}.{advice}", device.name, set.title().to_lowercase()));
}

pub fn entries(ui: &mut Ui, app: &mut AppState, device: &Device) {
    for set in RuleSet::ALL.into_iter().filter(|set| set.suits(device)) {
        let label = format!("Use as a {}", set.title().to_lowercase());
        if menu_item(ui, icon(set), &label, "").on_hover_text(set.summary()).clicked() {
            add(app, set, device);
        }
    }
}
