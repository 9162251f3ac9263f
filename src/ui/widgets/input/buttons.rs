//! Buttons, and why one cannot be pressed.

use eframe::egui::{Atom, Button, Color32, Response, RichText, Ui, vec2};
use lucide_icons::Icon;

use crate::ui::{
    state::{app_state::AppState, commands::UiCommand},
    theme::{self, CONTROL_HEIGHT, palette},
};

/// Lets a disabled control explain itself.
pub trait DisableWithReason {
    /// Adds a control that is disabled, and says why, while there is a reason.
    fn unless(&mut self, reason: Option<&str>, add: impl FnOnce(&mut Ui) -> Response) -> Response;
}

impl DisableWithReason for Ui {
    fn unless(&mut self, reason: Option<&str>, add: impl FnOnce(&mut Ui) -> Response) -> Response {
        let response = self.add_enabled_ui(reason.is_none(), add).inner;
        match reason {
            Some(reason) => response.on_disabled_hover_text(reason),
            None => response,
        }
    }
}

pub fn icon(icon: Icon) -> RichText {
    RichText::new(icon.unicode()).font(theme::icons(15.0))
}

pub fn button(ui: &mut Ui, picture: Icon, label: &str) -> Response {
    ui.add(Button::new((icon(picture), label)))
        .accessible_name(label)
}

/// A [`button`] that is disabled, and says why, while there is a reason.
pub fn button_unless(ui: &mut Ui, picture: Icon, label: &str, why_not: Option<&str>) -> Response {
    ui.unless(why_not, |ui| button(ui, picture, label))
}

/// A button with no frame until the pointer is on it.
pub fn quiet_button(ui: &mut Ui, picture: Icon, label: &str) -> Response {
    ui.add(Button::new((icon(picture), label)).frame_when_inactive(false))
        .accessible_name(label)
}

/// The button in the accent colour. A panel has only one.
pub fn primary(ui: &mut Ui, picture: Option<Icon>, label: &str, why_not: Option<&str>) -> Response {
    ui.unless(why_not, |ui| {
        let accent = palette(ui).accent;
        let looks = &mut ui.visuals_mut().widgets;
        for (look, lift) in [
            (&mut looks.noninteractive, 0.0),
            (&mut looks.inactive, 0.0),
            (&mut looks.hovered, 0.12),
            (&mut looks.active, 0.2),
        ] {
            look.weak_bg_fill = accent.lerp_to_gamma(Color32::WHITE, lift);
            look.fg_stroke.color = Color32::WHITE;
        }
        looks.inactive.bg_stroke.color = accent;
        ui.spacing_mut().button_padding.x = 16.0;
        let text = RichText::new(label).font(theme::strong(13.0));
        let button = match picture {
            Some(picture) => Button::new((icon(picture), text)),
            None => Button::new(text),
        };
        ui.add(button).accessible_name(label)
    })
}

fn square(ui: &mut Ui, picture: Icon, selected: Option<bool>) -> Response {
    let padding = std::mem::replace(&mut ui.spacing_mut().button_padding, vec2(0.0, 0.0));
    let mut button = Button::new((Atom::grow(), icon(picture), Atom::grow()))
        .gap(0.0)
        .min_size(vec2(CONTROL_HEIGHT, CONTROL_HEIGHT));
    if let Some(selected) = selected {
        button = button.selected(selected);
    }
    let response = ui.add(button.frame_when_inactive(selected == Some(true)));
    ui.spacing_mut().button_padding = padding;
    response
}

pub fn icon_button(ui: &mut Ui, picture: Icon, label: &str) -> Response {
    square(ui, picture, None)
        .accessible_name(label)
        .on_hover_text(label)
}

pub fn icon_button_unless(
    ui: &mut Ui,
    picture: Icon,
    label: &str,
    why_not: Option<&str>,
) -> Response {
    ui.unless(why_not, |ui| icon_button(ui, picture, label))
}

pub fn icon_toggle(ui: &mut Ui, picture: Icon, label: &str, selected: bool) -> Response {
    square(ui, picture, Some(selected))
        .accessible_name(label)
        .on_hover_text(label)
}

/// A command as an icon. `selected` is for one that is on or off.
pub fn command_icon(ui: &mut Ui, command: UiCommand, selected: Option<bool>) -> Response {
    let response = square(ui, command.icon(), selected).accessible_name(command.label());
    response.on_hover_ui(|ui| _ = ui.label(command.tooltip(ui.ctx())))
}

pub fn command_button(ui: &mut Ui, app: &mut AppState, command: UiCommand, why_not: Option<&str>) {
    if button_unless(ui, command.icon(), command.label(), why_not).clicked() {
        app.commands.push(command);
    }
}

/// A panel's primary button, which the key for Send presses too. Returns whether it was pressed.
pub fn main_button(
    ui: &mut Ui,
    app: &AppState,
    picture: Icon,
    label: &str,
    why_not: Option<&str>,
) -> bool {
    let button =
        primary(ui, Some(picture), label, why_not).on_hover_text(UiCommand::Send.keys(ui.ctx()));
    button.clicked() || (why_not.is_none() && app.commands.contains(&UiCommand::Send))
}

/// Shows or hides what comes after it. Returns whether that is on show.
pub fn fold(ui: &mut Ui, label: &str, is_open: &mut bool) -> bool {
    let picture = if *is_open {
        Icon::ChevronDown
    } else {
        Icon::ChevronRight
    };
    if quiet_button(ui, picture, label).clicked() {
        *is_open = !*is_open;
    }
    *is_open
}
