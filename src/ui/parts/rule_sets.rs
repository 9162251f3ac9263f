//! Menu entries that give a device a ready-made set of rules.

use eframe::egui::Ui;
use lucide_icons::Icon;

use crate::{
    bus::Recipients,
    project::{Device, RuleSet, SourceKind},
    ui::{
        state::{app_state::AppState, tab::Tab},
        widgets::menu_item,
    },
};

pub fn icon(set: RuleSet) -> Icon {
    match set {
        RuleSet::StatusLight => Icon::Headset,
        RuleSet::MeetingRoom => Icon::DoorOpen,
        RuleSet::WeightWarning => Icon::Weight,
    }
}

/// Gives a device a set of rules, connects what they need, and opens the Rules tab.
pub fn add(app: &mut AppState, set: RuleSet, device: &Device) {
    let known = app.project().sources.len();
    let rules = match app.edit("Add rules", |project| project.add_rule_set(set, device.id)) {
        Ok(rules) => rules,
        Err(problem) => return app.notices.problem(problem),
    };
    let project = app.project();
    let scales = project
        .links
        .iter()
        .filter(|link| link.enabled && link.to == device.id)
        .map(|link| link.scale);
    app.reach(&Recipients {
        devices: scales.chain([device.id]).collect(),
        everyone: false,
    });
    // A single rule opens, so that its limit can be typed at once.
    app.workspace.rule = if let [only] = rules[..] {
        Some(only)
    } else {
        None
    };
    app.open_automation(Tab::RULES);
    let is_calendar_new = project.sources[known..]
        .iter()
        .any(|it| matches!(it.kind, SourceKind::Calendar(_)));
    let advice = if is_calendar_new {
        " Give its calendar's address under Sources."
    } else {
        ""
    };
    app.notices.undoable(format!(
        "“{}” is now a {}.{advice}",
        device.name,
        set.title().to_lowercase()
    ));
}

pub fn entries(ui: &mut Ui, app: &mut AppState, device: &Device) {
    let project = app.project();
    for set in RuleSet::ALL
        .into_iter()
        .filter(|set| set.suits(&project, device))
    {
        let label = format!("Use as a {}", set.title().to_lowercase());
        if menu_item(ui, icon(set), &label, "")
            .on_hover_text(set.summary())
            .clicked()
        {
            add(app, set, device);
        }
    }
}
