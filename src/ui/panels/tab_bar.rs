//! The row of tabs.

use eframe::egui::{Align2, Role, Sense, Stroke, Ui, WidgetInfo, vec2};

use crate::ui::{
    parts::playing,
    state::{
        app_state::AppState,
        chosen::ChosenDevices,
        commands::{NumberedShortcut, UiCommand},
        tab::Tab,
    },
    theme::{self, PAD, palette},
    widgets,
};

fn by_key(ui: &Ui, app: &AppState, tabs: &[Tab]) -> Option<Tab> {
    let at = tabs.iter().position(|&tab| tab == app.workspace.tab)?;
    let stepped = app.commands.iter().find_map(|command| match command {
        UiCommand::NextTab => Some((at + 1) % tabs.len()),
        UiCommand::PreviousTab => Some((at + tabs.len() - 1) % tabs.len()),
        _ => None,
    });
    // On a Mac, Alt and a digit type a character.
    let is_free =
        app.dialogs.is_empty() && !(ui.ctx().os().is_mac() && ui.ctx().text_edit_focused());
    tabs.get(stepped.or_else(|| is_free.then(|| NumberedShortcut::Tab.pressed(ui.ctx()))?)?)
        .copied()
}

/// Returns whether the user chose a tab.
pub fn show(ui: &mut Ui, app: &mut AppState, chosen: &ChosenDevices, tabs: &[Tab]) -> bool {
    let mut entered = by_key(ui, app, tabs);
    let colours = palette(ui);
    let spacing = std::mem::replace(&mut ui.spacing_mut().item_spacing.y, 0.0);
    ui.add_space(-6.0);
    let row = ui.horizontal(|ui| {
        let gap = std::mem::replace(&mut ui.spacing_mut().item_spacing.x, 0.0);
        ui.add_space(f32::from(PAD) - 10.0);
        for (index, &tab) in tabs.iter().enumerate() {
            let width = ui
                .painter()
                .layout_no_wrap(tab.0.into(), theme::strong(13.0), colours.text)
                .size()
                .x;
            let (rect, response) = ui.allocate_exact_size(vec2(width + 20.0, 34.0), Sense::click());
            let response = response.on_hover_text(NumberedShortcut::Tab.keys(ui.ctx(), index));
            let is_current = app.workspace.tab == tab;
            entered = entered.or(response.clicked().then_some(tab));
            response.widget_info(|| WidgetInfo::selected(Role::Tab, true, is_current, tab.0));
            let ink = if is_current || response.hovered() || response.has_focus() {
                colours.text
            } else {
                colours.weak
            };
            ui.painter().text(
                rect.center(),
                Align2::CENTER_CENTER,
                tab.0,
                theme::strong(13.0),
                ink,
            );
            if is_current || response.has_focus() {
                let ink = if is_current {
                    colours.accent
                } else {
                    colours.weak
                };
                ui.painter().hline(
                    rect.x_range().shrink(8.0),
                    rect.bottom() - 1.5,
                    Stroke::new(2.0, ink),
                );
            }
        }
        ui.spacing_mut().item_spacing.x = gap;
        widgets::from_right(ui, |ui| {
            ui.add_space(f32::from(PAD));
            playing::controls(ui, app, chosen);
        });
    });
    ui.painter().hline(
        ui.max_rect().x_range(),
        row.response.rect.bottom() - 0.5,
        Stroke::new(1.0, colours.border),
    );
    ui.spacing_mut().item_spacing.y = spacing;
    if let Some(tab) = entered {
        app.workspace.tab = tab;
        ui.request_repaint();
    }
    entered.is_some()
}
