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

/// The tab that a key press of this frame asks for.
fn by_key(ui: &Ui, app: &AppState, tabs: &[Tab]) -> Option<Tab> {
    let at = tabs.iter().position(|&tab| tab == app.workspace.tab)?;
    let stepped = app.commands.iter().find_map(|command| match command {
        UiCommand::NextTab => Some((at + 1) % tabs.len()),
        UiCommand::PreviousTab => Some((at + tabs.len() - 1) % tabs.len()),
        _ => None,
    });
    if let Some(index) = stepped {
        return Some(tabs[index]);
    }
    // On a Mac, Alt and a digit type a character.
    let types_character = ui.ctx().os().is_mac() && ui.ctx().text_edit_focused();
    if types_character || !app.dialogs.is_empty() {
        return None;
    }
    let index = NumberedShortcut::Tab.pressed(ui.ctx())?;
    tabs.get(index).copied()
}

/// Draws one tab. Returns whether it was clicked.
fn tab_button(ui: &mut Ui, tab: Tab, index: usize, is_current: bool) -> bool {
    let colours = palette(ui);
    let width = ui
        .painter()
        .layout_no_wrap(tab.title.into(), theme::strong(13.0), colours.text)
        .size()
        .x;
    let (rect, response) = ui.allocate_exact_size(vec2(width + 20.0, 34.0), Sense::click());
    let response = response.on_hover_text(NumberedShortcut::Tab.keys(ui.ctx(), index));
    response.widget_info(|| WidgetInfo::selected(Role::Tab, true, is_current, tab.title));
    let ink = if is_current || response.hovered() || response.has_focus() {
        colours.text
    } else {
        colours.weak
    };
    ui.painter().text(
        rect.center(),
        Align2::CENTER_CENTER,
        tab.title,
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
    response.clicked()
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
            let is_clicked = tab_button(ui, tab, index, app.workspace.tab == tab);
            if is_clicked && entered.is_none() {
                entered = Some(tab);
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
