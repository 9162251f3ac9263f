//! The sidebar's list of the project's pictures, animations and messages.

use std::sync::Arc;

use eframe::egui::{Align2, Rect, ScrollArea, Sense, TextStyle, Ui, pos2, vec2};
use lucide_icons::Icon;

use super::item_menu;
use crate::{
    content::{Bitmap, Frame, Picture, layout::Layout, text::message::Message},
    engine::TEXT_IS_CUT,
    project::{Item, ItemContent},
    protocol::readerboard::WIDTH,
    ui::{
        dialogs::{self, GalleryDialog},
        parts::thumbnails::{is_cut, thumbnail},
        state::{app_state::AppState, chosen::ChosenDevices, commands::UiCommand},
        theme::palette,
        widgets::{self, leds, menu_item},
    },
};

const ROW: f32 = 54.0;
const THUMBNAIL: f32 = 28.0;
/// The search field appears at this many items. Fewer are all in view, or nearly.
const SEARCH_FROM: usize = 6;

#[derive(Default)]
pub struct Library {
    search: String,
}

impl Library {
    pub fn show(&mut self, ui: &mut Ui, app: &mut AppState, chosen: &ChosenDevices) {
        let add = widgets::sidebar_heading(ui, "Library", "Add to the library");
        widgets::menu(&add, |ui| add_menu(ui, app));
        let all = &chosen.project.library;
        if all.len() >= SEARCH_FROM || !self.search.is_empty() {
            ui.add(widgets::field(&mut self.search, "Search", f32::INFINITY).char_limit(100))
                .accessible_name("Search the library");
            ui.add_space(-4.0);
        }
        let search = self.search.trim().to_lowercase();
        let has = |text: &str| text.to_lowercase().contains(&search);
        let is_wanted = |item: &&Arc<Item>| {
            search.is_empty()
                || has(&item.name)
                || item.messages().iter().any(|it| has(&it.plain_text()))
        };
        let items: Vec<_> = all.iter().filter(is_wanted).collect();
        if items.is_empty() {
            let words = if all.is_empty() {
                "What you draw and type is kept here. Drop an image on the window to import it."
            } else {
                "No name or message has these words."
            };
            widgets::inset(ui, |ui| {
                ui.weak(words);
                if all.is_empty()
                    && widgets::button(ui, Icon::LayoutTemplate, "Start from a template").clicked()
                {
                    app.open(GalleryDialog::default());
                }
            });
        }
        ui.spacing_mut().item_spacing.y = 2.0;
        let open = app.workspace.item_in(app.workspace.tab).map(|item| item.id);
        ScrollArea::vertical()
            .id_salt("library")
            .auto_shrink(false)
            .show_rows(ui, ROW, items.len(), |ui, range| {
                for item in &items[range] {
                    row(ui, app, chosen, item, open == Some(item.id));
                }
            });
    }
}

fn add_menu(ui: &mut Ui, app: &mut AppState) {
    if menu_item(ui, Icon::LayoutTemplate, "New from a template…", "").clicked() {
        app.open(GalleryDialog::default());
    }
    if menu_item(ui, Icon::Image, "New picture", "").clicked() {
        app.add_item(
            "New picture",
            "Picture",
            ItemContent::Frames(vec![Frame::new(Picture::BLANK)]),
        );
    }
    if menu_item(ui, Icon::GalleryHorizontal, "New banner", "")
        .on_hover_text("A picture wider than the sign, which scrolls")
        .clicked()
    {
        app.add_item(
            "New banner",
            "Banner",
            ItemContent::banner(Bitmap::blank(2 * WIDTH)),
        );
    }
    if menu_item(ui, Icon::Type, "New message", "").clicked() {
        app.add_item(
            "New message",
            "Message",
            ItemContent::Message(Message::empty()),
        );
    }
    if menu_item(ui, Icon::Columns3, "New layout", "")
        .on_hover_text("Text, pictures, bars and charts side by side")
        .clicked()
    {
        app.add_item(
            "New layout",
            "Layout",
            ItemContent::Layout(Layout::default()),
        );
    }
    ui.separator();
    if widgets::command_item(ui, UiCommand::Import).clicked() {
        app.commands.push(UiCommand::Import);
    }
    if menu_item(ui, Icon::FolderInput, "Import from another project…", "").clicked() {
        dialogs::other_project::choose(app);
    }
}

/// An item's name and kind, and its thumbnail beneath them.
fn paint_row(ui: &Ui, rect: Rect, item: &Item, thumbnail: &Picture, is_cut: bool) {
    let colours = palette(ui);
    let inner = rect.shrink2(vec2(8.0, 3.0));
    let (words, picture) = inner.split_top_bottom_at_y(inner.bottom() - THUMBNAIL);
    let kind = match (item.frames().len(), item.message()) {
        _ if is_cut => "Cut off".into(),
        (_, Some(message)) if message.scroll.is_some() => "Scrolling".into(),
        (_, Some(_)) => "Text".into(),
        _ if item.layout().is_some() => "Layout".into(),
        (0, _) => "Banner".into(),
        (1, _) => String::new(),
        (frames, _) => format!("{frames} frames"),
    };
    let small = TextStyle::Small.resolve(ui.style());
    let kind = ui.painter().text(
        pos2(words.right(), words.center().y),
        Align2::RIGHT_CENTER,
        kind,
        small,
        if is_cut {
            colours.warning
        } else {
            colours.weak
        },
    );
    let name = Rect::from_x_y_ranges(words.left()..=kind.left() - 6.0, words.y_range());
    widgets::cut_text(
        ui,
        name,
        &item.name,
        TextStyle::Body.resolve(ui.style()),
        colours.text,
    );
    leds::thumbnail(ui, picture, thumbnail);
}

fn row(ui: &mut Ui, app: &mut AppState, chosen: &ChosenDevices, item: &Arc<Item>, is_open: bool) {
    let (rect, _) = ui.allocate_exact_size(vec2(ui.available_width(), ROW), Sense::hover());
    // Its own id, so that the keyboard never passes to the item that takes its place.
    let response = ui.interact(
        rect,
        eframe::egui::Id::unique(item.id),
        Sense::click_and_drag(),
    );
    widgets::list_row(ui, &response, &item.name, is_open);
    let is_cut = is_cut(app, chosen, item);
    paint_row(ui, rect, item, &thumbnail(app, chosen, item), is_cut);
    let response = if is_cut {
        widgets::describe(&response, TEXT_IS_CUT);
        response.on_hover_text(TEXT_IS_CUT)
    } else {
        response
    };
    widgets::draggable(&response, item.id, &item.name);
    if response.clicked() {
        response.request_focus();
        app.open_item(item.id);
    }
    if response.double_clicked() {
        item_menu::run(app, item, UiCommand::Rename);
    }
    if response.has_focus() {
        app.row_has_focus = true;
        for command in app.commands.clone() {
            item_menu::run(app, item, command);
        }
    }
    widgets::context_menu(&response, |ui| {
        item_menu::entries(ui, app, chosen, item, true)
    });
}
