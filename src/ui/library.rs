//! The project's pictures, animations and messages.

use std::sync::Arc;

use eframe::egui::{Align2, Popup, Rect, ScrollArea, Sense, TextStyle, Ui, pos2, vec2};
use lucide_icons::Icon;

use super::{
    chosen::{Chosen, Selection},
    commands::Command,
    desk::{Desk, now},
    dialogs::Rename,
    panels::Tab,
    theme::palette,
    widgets::{self, Explain, leds, menu_item},
};
use crate::{
    content::{Content, Frame, Picture, message::Message},
    engine::{Act, Moment},
    ids::ItemId,
    project::{Body, Item},
    protocol::readerboard::Transition,
};

const ROW: f32 = 54.0;
const THUMBNAIL: f32 = 28.0;

/// The message with its fields as they stand now.
pub fn filled(desk: &Desk, message: &Message) -> Message {
    if message.fields().next().is_none() {
        return message.clone();
    }
    message
        .filled(Moment::real().local, |scale| desk.live().good_reading(scale, now()).map(|reading| reading.to_string()))
}

/// The middle frame of an animation, which often starts dark, or the start of a message.
pub fn thumbnail(desk: &Desk, chosen: &Chosen, item: &Item) -> Picture {
    match &item.content {
        Body::Frames(frames) => {
            frames.get(frames.len() / 2).map_or(Picture::BLANK, |frame| frame.picture.on(chosen.board()))
        }
        Body::Message(message) => {
            let still = Content::Message(Message { scroll: None, ..filled(desk, message) });
            still
                .preview(chosen.board(), &chosen.fonts(), Picture::BLANK)
                .map_or(Picture::BLANK, |screen| screen.settled())
        }
    }
}

/// Opens the item in its editor, with a sign chosen if there is one.
pub fn open(desk: &mut Desk, id: ItemId) {
    let project = desk.project();
    let chosen = Chosen::new(&project, &desk.place.selection);
    let place = &mut desk.place;
    match project.item(id).map(|item| &item.content) {
        Some(Body::Frames(_)) => (place.tab, place.picture) = (Tab::Picture, Some(id)),
        Some(Body::Message(_)) => (place.tab, place.message) = (Tab::Text, Some(id)),
        None => return,
    }
    if chosen.sign.is_none() {
        let sign = project.devices.iter().find(|device| device.model.sign().is_some());
        place.selection = sign.map_or(Selection::Nothing, |sign| sign.id.into());
    }
    desk.ctx.request_repaint();
}

pub fn rename(desk: &mut Desk, item: &Item) {
    let id = item.id;
    desk.open(Rename::new(&item.name, move |project| Some(&mut project.item_mut(id)?.name)));
}

pub fn show(ui: &mut Ui, desk: &mut Desk, chosen: &Chosen) {
    let add = widgets::sidebar_heading(ui, "Library", "Add to the library");
    Popup::menu(&add).show(|ui| {
        widgets::menu_look(ui);
        if menu_item(ui, Icon::Image, "New picture", "").clicked() {
            desk.add_frames("New picture", "Picture", vec![Frame::new(Picture::BLANK)]);
        }
        if menu_item(ui, Icon::Type, "New message", "").clicked() {
            let id = desk.edit("New message", |project| project.add_item("Message", Body::Message(Message::default())));
            open(desk, id);
        }
        if menu_item(ui, Command::Import.icon(), Command::Import.label(), "").clicked() {
            desk.commands.push(Command::Import);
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
        items[range].iter().for_each(|item| row(ui, desk, chosen, item));
    });
}

fn row(ui: &mut Ui, desk: &mut Desk, chosen: &Chosen, item: &Arc<Item>) {
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), ROW), Sense::click_and_drag());
    let place = &desk.place;
    let is_open = [(Tab::Picture, place.picture), (Tab::Text, place.message)].contains(&(place.tab, Some(item.id)));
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
    leds::thumbnail(ui, picture, &thumbnail(desk, chosen, item));

    widgets::draggable(&response, item.id, &item.name);
    if response.clicked() {
        open(desk, item.id);
    }
    if response.double_clicked() {
        rename(desk, item);
    }
    response.context_menu(|ui| actions(ui, desk, chosen, item));
}

/// The entries of an item's menu.
pub fn actions(ui: &mut Ui, desk: &mut Desk, chosen: &Chosen, item: &Arc<Item>) {
    widgets::menu_look(ui);
    if ui.unless(desk.why_no_send(chosen), |ui| menu_item(ui, Icon::SendHorizontal, "Send to the sign", "")).clicked() {
        desk.send(chosen, Act::of(item, item.message().map_or(Transition::None, |message| message.transition)));
    }
    if menu_item(ui, Icon::TextCursorInput, "Rename…", "").clicked() {
        rename(desk, item);
    }
    if menu_item(ui, Icon::CopyPlus, "Duplicate", "").clicked() {
        let id = desk.edit("Duplicate", |project| project.add_item(&item.name, item.content.clone()));
        open(desk, id);
    }
    if menu_item(ui, Icon::Trash2, "Delete", "").clicked() {
        desk.remove("Delete", &item.name, |project| project.library.retain(|other| other.id != item.id));
    }
}

/// The open item's name, which opens its menu.
pub fn name_button(ui: &mut Ui, desk: &mut Desk, chosen: &Chosen, item: &Arc<Item>) {
    let button = widgets::dropdown(ui, &widgets::shortened(&item.name, 24)).accessible_name("Item menu");
    Popup::menu(&button).show(|ui| actions(ui, desk, chosen, item));
}
