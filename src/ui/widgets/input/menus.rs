//! Menus and popups, and the buttons that open them.

use super::dragging::ListMove;
use eframe::egui::{Button, Frame, Popup, PopupCloseBehavior, Response, ScrollArea, Ui, vec2};
use lucide_icons::Icon;

use crate::ui::{
    state::commands::UiCommand,
    widgets::{DisableWithReason, icon},
};

/// The most of the window's height that a menu takes. A longer menu scrolls.
const TALLEST: f32 = 0.8;

/// A button that opens a menu.
pub fn dropdown(ui: &mut Ui, label: &str) -> Response {
    wide_dropdown(ui, label, 0.0)
}

/// A [`dropdown`] that is at least `least` wide, and cut to fit what is left of its row.
pub fn wide_dropdown(ui: &mut Ui, label: &str, least: f32) -> Response {
    let mut button = Button::new(label)
        .right_text(icon(Icon::ChevronDown).size(13.0))
        .min_size(vec2(least, 0.0));
    if !ui.layout().main_wrap {
        button = button.truncate();
    }
    ui.add(button).accessible_name(label)
}

/// A popup that holds ordinary controls, and stays open while they are used.
pub fn form_popup(button: &Response) -> Popup<'_> {
    let popup = Popup::from_toggle_button_response(button)
        .close_behavior(PopupCloseBehavior::CloseOnClickOutside);
    popup
        .frame(Frame::popup(&button.ctx.global_style()).inner_margin(10))
        .gap(2.0)
}

pub fn menu_look(ui: &mut Ui) {
    let spacing = ui.spacing_mut();
    spacing.item_spacing.y = 1.0;
    spacing.button_padding = vec2(8.0, 3.0);
    spacing.icon_spacing = 9.0;
}

pub fn menu_item(ui: &mut Ui, picture: Icon, label: &str, keys: &str) -> Response {
    let response = ui
        .add(Button::new((icon(picture), label)).shortcut_text(keys))
        .accessible_name(label);
    close_if_chosen(ui, response)
}

pub fn menu_item_unless(
    ui: &mut Ui,
    picture: Icon,
    label: &str,
    why_not: Option<&str>,
) -> Response {
    ui.unless(why_not, |ui| menu_item(ui, picture, label, ""))
}

/// Closes the list that `entry` is in if it was chosen. egui does that at a click, but not at Enter
/// or Space.
pub fn close_if_chosen(ui: &Ui, entry: Response) -> Response {
    if entry.clicked() {
        ui.close();
    }
    entry
}

pub fn command_item(ui: &mut Ui, command: UiCommand) -> Response {
    menu_item(ui, command.icon(), command.label(), "")
}

/// A command's entry with its shortcut, for a menu in a place where the shortcut works.
pub fn command_item_with_keys(ui: &mut Ui, command: UiCommand) -> Response {
    menu_item(ui, command.icon(), command.label(), &command.keys(ui.ctx()))
}

fn entries<T>(popup: Popup, contents: impl FnOnce(&mut Ui) -> T) -> Option<T> {
    let shown = popup.show(|ui| {
        menu_look(ui);
        let tallest = ui.ctx().content_rect().height() * TALLEST;
        ScrollArea::vertical()
            .max_height(tallest)
            .min_scrolled_height(tallest)
            .show(ui, contents)
            .inner
    });
    Some(shown?.inner)
}

/// Opens at a click on `button`. Gives nothing while it is closed.
pub fn menu<T>(button: &Response, contents: impl FnOnce(&mut Ui) -> T) -> Option<T> {
    entries(Popup::menu(button), contents)
}

pub fn context_menu<T>(target: &Response, contents: impl FnOnce(&mut Ui) -> T) -> Option<T> {
    entries(Popup::context_menu(target), contents)
}

/// Menu entries that move the element `at` an index in a list of `length`.
pub fn move_entries(ui: &mut Ui, at: usize, length: usize) -> Option<ListMove> {
    let first = (at == 0).then_some("It is the first.");
    let last = (at + 1 == length).then_some("It is the last.");
    let mut moved = None;
    for (why_not, picture, label, to) in [
        (first, Icon::ArrowUpToLine, "Move to the top", 0),
        (first, Icon::ArrowUp, "Move up", at.saturating_sub(1)),
        (last, Icon::ArrowDown, "Move down", at + 1),
    ] {
        if menu_item_unless(ui, picture, label, why_not).clicked() {
            moved = Some(ListMove { from: at, to });
        }
    }
    moved
}
