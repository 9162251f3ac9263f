//! The project's pictures, animations and messages.

use std::sync::Arc;

use eframe::egui::{Align2, Popup, Rect, ScrollArea, Sense, TextStyle, Ui, pos2, vec2};
use lucide_icons::Icon;

use super::{
    app_state::{AppState, now},
    chosen::{ChosenDevices, Selection},
    commands::Command,
    dialogs::Rename,
    panels::Tab,
    theme::palette,
    widgets::{self, Explain, leds, menu_item},
};
use crate::{
    content::{Content, Frame, Picture, message::Message},
    engine::{Moment, Playable},
    ids::ItemId,
    project::{Body, Item},
    protocol::readerboard::Transition,
};

const ROW: f32 = 54.0;
const THUMBNAIL: f32 = 28.0;

/// The message with its fields as they stand now.
pub fn filled(app: &AppState, message: &Message) -> Message {
    if message.fields().next().is_none() {
        return message.clone();
    }
    message
        .filled(Moment::real().local, |scale| app.live().good_reading(scale, now()).map(|reading| reading.to_string()))
}

/// The middle frame of an animation, which often starts dark, or the start of a message.
pub fn thumbnail(app: &AppState, chosen: &ChosenDevices, item: &Item) -> Picture {
    match &item.content {
        Body::Frames(frames) => {
            frames.get(frames.len() / 2).map_or(Picture::BLANK, |frame| frame.picture.on(chosen.board()))
        }
        Body::Message(message) => {
            let still = Content::Message(Message { scroll: None, ..filled(app, message) });
            still
                .preview(chosen.board(), &chosen.fonts(), Picture::BLANK)
                .map_or(Picture::BLANK, |screen| screen.settled())
        }
    }
}

/// Opens the item in its editor, with a sign chosen if there is one.
pub fn open(app: &mut AppState, id: ItemId) {
    let project = app.project();
    let chosen = ChosenDevices::new(&project, &app.workspace.selection);
    let workspace = &mut app.workspace;
    match project.item(id).map(|item| &item.content) {
        Some(Body::Frames(_)) => (workspace.tab, workspace.picture) = (Tab::Picture, Some(id)),
        Some(Body::Message(_)) => (workspace.tab, workspace.message) = (Tab::Text, Some(id)),
        None => return,
    }
    if chosen.sign.is_none() {
        let sign = project.devices.iter().find(|device| device.model.sign().is_some());
        workspace.selection = sign.map_or(Selection::Nothing, |sign| sign.id.into());
    }
    app.ctx.request_repaint();
}

pub fn rename(app: &mut AppState, item: &Item) {
    let id = item.id;
    app.open(Rename::new(&item.name, move |project| Some(&mut project.item_mut(id)?.name)));
}

pub fn show(ui: &mut Ui, app: &mut AppState, chosen: &ChosenDevices) {
    let add = widgets::sidebar_heading(ui, "Library", "Add to the library");
    Popup::menu(&add).show(|ui| {
        widgets::menu_look(ui);
        if menu_item(ui, Icon::Image, "New picture", "").clicked() {
            app.add_frames("New picture", "Picture", vec![Frame::new(Picture::BLANK)]);
        }
        if menu_item(ui, Icon::Type, "New message", "").clicked() {
            let id = app.edit("New message", |project| project.add_item("Message", Body::Message(Message::default())));
            open(app, id);
        }
        if menu_item(ui, Command::Import.icon(), Command::Import.label(), "").clicked() {
            app.commands.push(Command::Import);
        }
    });
    let items = &chosen.project.library;
    if items.is_empty() {
        widgets::inset(ui, |ui| {
            ui.weak("What you draw and type is kept here. Drop an image on the window to import it.")
        });
    }
    ui.spacing_mut().item_spacing.y = 2.0;
    ScrollArea::vertical().id_salt("library").auto_shrink(false).show_rows(ui, ROW, items.len(), |ui, range| {
        items[range].iter().for_each(|item| row(ui, app, chosen, item));
    });
}

fn row(ui: &mut Ui, app: &mut AppState, chosen: &ChosenDevices, item: &Arc<Item>) {
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), ROW), Sense::click_and_drag());
    let workspace = &app.workspace;
    let is_open =
        [(Tab::Picture, workspace.picture), (Tab::Text, workspace.message)].contains(&(workspace.tab, Some(item.id)));
    widgets::list_row(ui, &response, &item.name, is_open);
    let (colours, inner) = (palette(ui), rect.shrink2(vec2(8.0, 3.0)));
    let (words, picture) = inner.split_top_bottom_at_y(inner.bottom() - THUMBNAIL);
    let kind = match (item.frames().len(), item.message()) {
        (_, Some(message)) if message.scroll.is_some() => "Scrolling".into(),
        (_, Some(_)) => "Text".into(),
        (1, _) => String::new(),
        (frames, _) => format!("{frames} frames"),
    };
    let small = TextStyle::Small.resolve(ui.style());
    let kind =
        ui.painter().text(pos2(words.right(), words.center().y), Align2::RIGHT_CENTER, kind, small, colours.weak);
    let name = Rect::from_x_y_ranges(words.left()..=kind.left() - 6.0, words.y_range());
    widgets::cut_text(ui, name, &item.name, TextStyle::Body.resolve(ui.style()), colours.text);
    leds::thumbnail(ui, picture, &thumbnail(app, chosen, item));

    widgets::draggable(&response, item.id, &item.name);
    if response.clicked() {
        open(app, item.id);
    }
    if response.double_clicked() {
        rename(app, item);
    }
    response.context_menu(|ui| actions(ui, app, chosen, item));
}

/// The entries of an item's menu.
pub fn actions(ui: &mut Ui, app: &mut AppState, chosen: &ChosenDevices, item: &Arc<Item>) {
    widgets::menu_look(ui);
    if ui.unless(app.why_no_send(chosen), |ui| menu_item(ui, Icon::SendHorizontal, "Send to the sign", "")).clicked() {
        app.send(chosen, Playable::of(item, item.message().map_or(Transition::None, |message| message.transition)));
    }
    if menu_item(ui, Icon::TextCursorInput, "Rename…", "").clicked() {
        rename(app, item);
    }
    if menu_item(ui, Icon::CopyPlus, "Duplicate", "").clicked() {
        let id = app.edit("Duplicate", |project| project.add_item(&item.name, item.content.clone()));
        open(app, id);
    }
    if menu_item(ui, Icon::Trash2, "Delete", "").clicked() {
        app.remove("Delete", &item.name, |project| project.library.retain(|other| other.id != item.id));
    }
}

/// The open item's name, which opens its menu.
pub fn name_button(ui: &mut Ui, app: &mut AppState, chosen: &ChosenDevices, item: &Arc<Item>) {
    let button = widgets::dropdown(ui, &widgets::shortened(&item.name, 24)).accessible_name("Item menu");
    Popup::menu(&button).show(|ui| actions(ui, app, chosen, item));
}
