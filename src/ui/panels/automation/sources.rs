//! Each source with its values, its age and its trouble; then the values that come from elsewhere.

use std::{collections::BTreeSet, mem::discriminant};

use eframe::egui::Ui;
use lucide_icons::Icon;

use super::{source_form, values};
use crate::{
    engine::Order,
    project::{OfferedValue, Project, Setter, Source, SourceKind, sources::MOST_SOURCES},
    ui::{
        state::{
            app_state::{AppState, Panel},
            chosen::ChosenDevices,
            clock,
            status::StatusBadge,
            tab::Tab,
        },
        widgets::{self, DisableWithReason, menu_item},
    },
    values::value::{ValueKey, ValueKind},
};

pub struct SourcesPanel;

fn icon(kind: &SourceKind) -> Icon {
    match kind {
        SourceKind::Microphone(_) => Icon::Mic,
        SourceKind::Camera(_) => Icon::Video,
        SourceKind::ScreenLock => Icon::Lock,
        SourceKind::Calendar(_) => Icon::Calendar,
        SourceKind::Mqtt(_) => Icon::Rss,
        SourceKind::Web(_) => Icon::Globe,
    }
}

impl Panel for SourcesPanel {
    fn tab(&self) -> Tab {
        Tab::SOURCES
    }

    fn suits(&self, chosen: &ChosenDevices) -> bool {
        chosen.is_automation()
    }

    fn show(&mut self, ui: &mut Ui, app: &mut AppState, chosen: &ChosenDevices) {
        let project = chosen.project;
        widgets::bar(ui, |ui| {
            widgets::from_right(ui, |ui| {
                add_button(ui, app, project);
                super::stop_trying_button(ui, app);
                widgets::from_left(ui, |ui| {
                    widgets::aside(
                        ui,
                        "Sources set values. Rules test them, and messages can show them.",
                    );
                });
            });
        });
        widgets::page(ui, "sources", |ui| {
            super::consent_banner(ui, app);
            // Sensors come last, since they have nothing that must be filled in.
            let (sensors, others): (Vec<_>, Vec<_>) = project
                .sources
                .iter()
                .partition(|source| source.kind.facts().is_sensor);
            for source in others.into_iter().chain(sensors) {
                ui.push_id(source.id, |ui| {
                    widgets::card_frame(ui).show(ui, |ui| card(ui, app, project, source))
                });
            }
            other_values(ui, app, project);
        });
    }
}

fn add_button(ui: &mut Ui, app: &mut AppState, project: &Project) {
    let why_not = if project.sources.len() >= MOST_SOURCES {
        Some("The project has as many as it can. Remove one first.")
    } else {
        None
    };
    let button = widgets::primary(ui, Some(Icon::Plus), "Add a source", why_not);
    widgets::menu(&button, |ui| {
        for kind in SourceKind::all() {
            let why_not = why_not_to_add(&kind, project);
            let item = ui.unless(why_not, |ui| menu_item(ui, icon(&kind), kind.title(), ""));
            if item.clicked() {
                app.edit("Add source", |project| _ = project.add_source(kind));
            }
        }
    });
}

fn why_not_to_add(kind: &SourceKind, project: &Project) -> Option<&'static str> {
    let is_same_kind = |source: &Source| discriminant(&source.kind) == discriminant(kind);
    if kind.facts().is_sensor && project.sources.iter().any(is_same_kind) {
        Some("The project has it already.")
    } else {
        None
    }
}

/// One source: its heading and trouble, then its settings beside its values.
fn card(ui: &mut Ui, app: &mut AppState, project: &Project, stored: &Source) {
    let mut source = stored.clone();
    let status = StatusBadge::of_own_source(app.live(), project, stored);
    ui.horizontal(|ui| {
        widgets::from_right(ui, |ui| {
            card_buttons(ui, app, &mut source);
            widgets::status(ui, &status);
            widgets::from_left(ui, |ui| card_heading(ui, app, &source));
        });
    });
    if let Some(problem) = &status.problem {
        widgets::advice(ui, status.tone, &problem.what, &problem.advice);
    }

    let usual_gap = ui.spacing().item_spacing.x;
    ui.spacing_mut().item_spacing.x = 24.0;
    widgets::side_by_side(ui, 330.0, |ui, side| {
        if side == 0 {
            ui.spacing_mut().item_spacing.x = usual_gap;
            source_form::show(ui, app, project, &mut source);
        } else {
            ui.spacing_mut().item_spacing.y = 2.0;
            for value in stored.offered_values() {
                values::row(ui, app, &value);
            }
        }
    });

    if source != *stored {
        source_form::store(app, source);
    }
}

fn card_buttons(ui: &mut Ui, app: &mut AppState, source: &mut Source) {
    if widgets::icon_button(ui, Icon::Trash2, &format!("Remove {}", source.name)).clicked() {
        app.edit("Remove source", |project| {
            project.sources.retain(|other| other.id != source.id)
        });
        app.notices.undoable(format!("Removed “{}”.", source.name));
    }
    if source.simulated {
        if ui.button("Use the real one").clicked() {
            source.simulated = false;
        }
    } else if source.kind.facts().is_fetched {
        let label = format!("Refresh {}", source.name);
        if widgets::icon_button(ui, Icon::RefreshCw, &label).clicked() {
            app.order(Order::Refresh(source.id));
        }
    }
}

fn card_heading(ui: &mut Ui, app: &AppState, source: &Source) {
    ui.label(widgets::icon(icon(&source.kind)).weak())
        .accessible_name(source.kind.title());
    widgets::heading(ui, &widgets::shortened(&source.name, 40));
    if source.kind.facts().is_fetched
        && let Some(state) = app.live().sources.get(&source.id)
        && let Some(at) = state.last_good
    {
        widgets::aside(ui, format!("Last read {}", values::ago(ui, at)));
    }
}

/// The values that no source sets: the clock's, the scales', and those that are pushed.
fn other_values(ui: &mut Ui, app: &mut AppState, project: &Project) {
    let mut all = project.offered_values();
    let known: BTreeSet<ValueKey> = all.iter().map(|value| ValueKey::of(&value.name)).collect();
    for value in app.live().values.list(clock::moment()) {
        if !known.contains(&ValueKey::of(&value.name)) {
            all.push(OfferedValue {
                name: value.name,
                kind: ValueKind::Any,
                setter: Setter::Outside,
            });
        }
    }
    all.retain(|value| !matches!(value.setter, Setter::Source(..)));

    widgets::card(ui, "The clock, scales and scripts", |ui| {
        widgets::hint(ui, "A script sets a value with: signalctl set NAME VALUE");
        ui.spacing_mut().item_spacing.x = 24.0;
        ui.columns(2, |columns| {
            for (index, value) in all.iter().enumerate() {
                columns[index % 2].spacing_mut().item_spacing.y = 2.0;
                values::row(&mut columns[index % 2], app, value);
            }
        });
    });
}
