//! Buttons, and why one cannot be pressed.

use eframe::egui::{Atom, Button, Color32, Response, RichText, Ui, vec2};
use lucide_icons::Icon;

use crate::ui::{
    state::{app_state::AppState, commands::UiCommand},
    theme::{self, CONTROL_HEIGHT, palette},
};

pub trait Explain {
    /// Adds a control that is disabled, and says why, while there is a reason.
    fn unless(&mut self, reason: Option<&str>, add: impl FnOnce(&mut Ui) -> Response) -> Response;
}

impl Explain for Ui {
    fn unless(&mut self, reason: Option<&str>, add: impl FnOnce(&mut Ui) -> Response) -> Response {
        let response = self.add_enabled_ui(reason.is_none(), add).inner;
        reason
            .into_iter()
            .fold(response, Response::on_disabled_hover_text)
    }
}

pub fn icon(icon: Icon) -> RichText {
    RichText::new(icon.unicode()).font(theme::icons(15.0))
}

pub fn button(ui: &mut Ui, picture: Icon, label: &str) -> Response {
    ui.add(Button::new((icon(picture), label)))
        .accessible_name(label)
}

pub fn quiet_button(ui: &mut Ui, picture: Icon, label: &str) -> Response {
    ui.add(Button::new((icon(picture), label)).frame_when_inactive(false))
        .accessible_name(label)
}

/// One a panel.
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
        ui.add(picture.map_or(Button::new(text.clone()), |picture| {
            Button::new((icon(picture), text))
        }))
        .accessible_name(label)
    })
}

fn square(ui: &mut Ui, picture: Icon, selected: Option<bool>) -> Response {
    let padding = std::mem::replace(&mut ui.spacing_mut().button_padding, vec2(0.0, 0.0));
    let button = Button::new((Atom::grow(), icon(picture), Atom::grow()))
        .gap(0.0)
        .min_size(vec2(CONTROL_HEIGHT, CONTROL_HEIGHT));
    let button = selected
        .into_iter()
        .fold(button, Button::selected)
        .frame_when_inactive(selected == Some(true));
    let response = ui.add(button);
    ui.spacing_mut().button_padding = padding;
    response
}

pub fn icon_button(ui: &mut Ui, picture: Icon, label: &str) -> Response {
    square(ui, picture, None)
        .accessible_name(label)
        .on_hover_text(label)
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
    if ui
        .unless(why_not, |ui| button(ui, command.icon(), command.label()))
        .clicked()
    {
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
    *is_open ^= quiet_button(
        ui,
        if *is_open {
            Icon::ChevronDown
        } else {
            Icon::ChevronRight
        },
        label,
    )
    .clicked();
    *is_open
}
