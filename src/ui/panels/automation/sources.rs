//! Each source with its values, its age and its trouble; then the values that come from elsewhere.

use std::mem::discriminant;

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
        widgets::{self, Explain, menu_item},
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

fn is_sensor(kind: &SourceKind) -> bool {
    matches!(
        kind,
        SourceKind::Microphone(_) | SourceKind::Camera(_) | SourceKind::ScreenLock
    )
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
            // Those that have something to fill in come first.
            let (sensors, others): (Vec<_>, Vec<_>) =
                project.sources.iter().partition(|it| is_sensor(&it.kind));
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
    let why_not = (project.sources.len() >= MOST_SOURCES)
        .then_some("The project has as many as it can. Remove one first.");
    widgets::menu(
        &widgets::primary(ui, Some(Icon::Plus), "Add a source", why_not),
        |ui| {
            for kind in SourceKind::all() {
                let is_there = project
                    .sources
                    .iter()
                    .any(|source| discriminant(&source.kind) == discriminant(&kind));
                let why_not =
                    (is_sensor(&kind) && is_there).then_some("The project has it already.");
                if ui
                    .unless(why_not, |ui| menu_item(ui, icon(&kind), kind.title(), ""))
                    .clicked()
                {
                    app.edit("Add source", |project| _ = project.add_source(kind));
                }
            }
        },
    );
}

fn card(ui: &mut Ui, app: &mut AppState, project: &Project, stored: &Source) {
    let (mut source, status) = (
        stored.clone(),
        StatusBadge::of_own_source(app.live(), project, stored),
    );
    let last_good = app
        .live()
        .sources
        .get(&source.id)
        .and_then(|state| state.last_good);
    ui.horizontal(|ui| {
        widgets::from_right(ui, |ui| {
            if widgets::icon_button(ui, Icon::Trash2, &format!("Remove {}", source.name)).clicked()
            {
                app.edit("Remove source", |project| {
                    project.sources.retain(|other| other.id != stored.id)
                });
                app.notices.undoable(format!("Removed “{}”.", source.name));
            }
            let is_fetched = matches!(source.kind, SourceKind::Calendar(_) | SourceKind::Web(_));
            if source.simulated {
                source.simulated = !ui.button("Use the real one").clicked();
            } else if is_fetched
                && widgets::icon_button(ui, Icon::RefreshCw, &format!("Refresh {}", source.name))
                    .clicked()
            {
                app.order(Order::Refresh(source.id));
            }
            widgets::status(ui, &status);
            widgets::from_left(ui, |ui| {
                ui.label(widgets::icon(icon(&source.kind)).weak())
                    .accessible_name(source.kind.title());
                widgets::heading(ui, &widgets::shortened(&source.name, 40));
                if let Some(at) = last_good.filter(|_| is_fetched) {
                    widgets::aside(ui, format!("Last read {}", values::ago(ui, at)));
                }
            });
        });
    });
    if let Some(problem) = &status.problem {
        widgets::advice(ui, status.tone, &problem.what, &problem.advice);
    }
    let gap = std::mem::replace(&mut ui.spacing_mut().item_spacing.x, 24.0);
    widgets::side_by_side(ui, 330.0, |ui, side| match side {
        0 => {
            ui.spacing_mut().item_spacing.x = gap;
            source_form::show(ui, app, project, &mut source);
        }
        _ => {
            ui.spacing_mut().item_spacing.y = 2.0;
            for (place, (name, kind)) in stored.values().into_iter().enumerate() {
                values::row(
                    ui,
                    app,
                    &OfferedValue {
                        name,
                        kind,
                        setter: Setter::Source(stored.id, place),
                    },
                );
            }
        }
    });
    if source != *stored {
        source_form::store(app, source);
    }
}

fn other_values(ui: &mut Ui, app: &mut AppState, project: &Project) {
    let mut all = project.offered_values();
    let known: std::collections::BTreeSet<_> =
        all.iter().map(|value| ValueKey::of(&value.name)).collect();
    let pushed = app
        .live()
        .values
        .list(clock::moment())
        .into_iter()
        .filter(|it| !known.contains(&ValueKey::of(&it.name)));
    all.extend(pushed.map(|value| OfferedValue {
        name: value.name,
        kind: ValueKind::Any,
        setter: Setter::Outside,
    }));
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
