//! Menus and popups, and the buttons that open them.

use eframe::egui::{Button, Frame, Popup, PopupCloseBehavior, Response, ScrollArea, Ui, vec2};
use lucide_icons::Icon;

use crate::ui::state::commands::UiCommand;
use crate::ui::widgets::{Explain, icon};

/// Of the window's height. A longer menu scrolls.
const TALLEST: f32 = 0.8;

/// A button that opens a menu.
pub fn dropdown(ui: &mut Ui, label: &str) -> Response {
    wide_dropdown(ui, label, 0.0)
}

/// It is cut to fit what is left of its row.
pub fn wide_dropdown(ui: &mut Ui, label: &str, least: f32) -> Response {
    let button = Button::new(label)
        .right_text(icon(Icon::ChevronDown).size(13.0))
        .min_size(vec2(least, 0.0));
    ui.add(if ui.layout().main_wrap {
        button
    } else {
        button.truncate()
    })
    .accessible_name(label)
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

/// A list closes by itself at a click, but not at Enter or Space.
pub fn close_if_chosen(ui: &Ui, entry: Response) -> Response {
    if entry.clicked() {
        ui.close();
    }
    entry
}

pub fn command_item(ui: &mut Ui, command: UiCommand) -> Response {
    menu_item(ui, command.icon(), command.label(), "")
}

/// For where its key works too.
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

/// The entries that move the one `at` a place in a list of `length`. Gives its old and its new place.
pub fn move_entries(ui: &mut Ui, at: usize, length: usize) -> Option<(usize, usize)> {
    let first = (at == 0).then_some("It is the first.");
    let last = (at + 1 == length).then_some("It is the last.");
    let mut moved = None;
    for (why_not, picture, label, to) in [
        (first, Icon::ArrowUpToLine, "Move to the top", 0),
        (first, Icon::ArrowUp, "Move up", at.saturating_sub(1)),
        (last, Icon::ArrowDown, "Move down", at + 1),
    ] {
        if ui
            .unless(why_not, |ui| menu_item(ui, picture, label, ""))
            .clicked()
        {
            moved = Some((at, to));
        }
    }
    moved
}
