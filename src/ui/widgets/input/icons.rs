//! The palette of icons and of the user's own small pictures.

use std::sync::Arc;

use eframe::egui::{Popup, Response, ScrollArea, Sense, Ui, Vec2};

use crate::{
    content::{Bitmap, pixels::icons, text::message::Part},
    problem::capitalised,
    project::Project,
    protocol::readerboard::Board,
    ui::{
        theme::FACE,
        widgets::{dropdown, field, form_popup, leds, tile},
    },
};

const TILE: f32 = 42.0;
const TILES_ACROSS: f32 = 11.0;
/// A picture whose lit part is wider is no icon.
const WIDEST_OWN: usize = 32;

/// Returns whether it was chosen.
pub fn bitmap_tile(ui: &mut Ui, bitmap: &Bitmap, name: &str) -> bool {
    let (rect, response) = ui.allocate_exact_size(Vec2::splat(TILE), Sense::click());
    tile(ui, &response, name, false);
    if ui.is_rect_visible(rect) {
        ui.painter().rect_filled(rect.shrink(2.0), 4, FACE);
        leds::dots(
            ui,
            rect.shrink(4.0)
                .with_min_y(rect.center().y - 12.0)
                .with_max_y(rect.center().y + 12.0),
            bitmap,
        );
    }
    response.on_hover_text(capitalised(name)).clicked()
}

/// A popup's search field, which has the keyboard, over its tiles. `tiles` gets the search in lower
/// case.
pub fn searchable(ui: &mut Ui, label: &str, hint: &str, tiles: impl FnOnce(&mut Ui, &str)) {
    let id = ui.make_persistent_id(label);
    let mut search: String = ui.data(|data| data.get_temp(id)).unwrap_or_default();
    ui.set_width(TILES_ACROSS * (TILE + 2.0) + 6.0);
    let field = ui.add(field(&mut search, hint, f32::INFINITY));
    if ui.memory(|memory| memory.focused().is_none()) {
        field.request_focus();
    }
    field.accessible_name(label);
    let area = ScrollArea::vertical()
        .max_height(260.0)
        .min_scrolled_height(260.0)
        .auto_shrink(false);
    area.show(ui, |ui| tiles(ui, &search.trim().to_lowercase()));
    ui.data_mut(|data| data.insert_temp(id, search));
}

pub fn section(ui: &mut Ui, title: &str, tiles: impl FnOnce(&mut Ui)) {
    ui.weak(title);
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing = Vec2::splat(2.0);
        tiles(ui);
    });
}

/// An icon or a small picture that was chosen.
pub struct PickedIcon {
    /// As a part of a message.
    pub part: Part,
    pub bitmap: Arc<Bitmap>,
}

/// The Icons button and its palette.
pub fn picker(ui: &mut Ui, project: &Project, board: Board) -> Option<PickedIcon> {
    popup(&dropdown(ui, "Icons"), project, board)
}

/// The palette, which a click on `button` opens.
pub fn popup(button: &Response, project: &Project, board: Board) -> Option<PickedIcon> {
    let mut picked = None;
    form_popup(button).show(|ui| {
        let hint = "Search: sun, phone, heart…";
        searchable(ui, "Search icons", hint, |ui, search| {
            picked = palette(ui, project, board, search);
        });
    });
    if picked.is_some() {
        Popup::close_all(&button.ctx);
    }
    picked
}

/// The library's still pictures that are small enough for icons, with their names.
fn own_icons<'a>(project: &'a Project, search: &str) -> Vec<(&'a str, Bitmap)> {
    let mut own = Vec::new();
    for item in &project.library {
        if let [frame] = item.frames()
            && item.name.to_lowercase().contains(search)
            && let Some(bitmap) = Bitmap::from(&*frame.picture).trimmed()
            && bitmap.width() <= WIDEST_OWN
        {
            own.push((item.name.as_str(), bitmap));
        }
    }
    own
}

fn palette(ui: &mut Ui, project: &Project, board: Board, search: &str) -> Option<PickedIcon> {
    let own = own_icons(project, search);
    let found = icons::search(search);
    if own.is_empty() && found.is_empty() {
        ui.weak("No icon has these words. A small picture in the library shows here too.");
    }
    let mut picked = None;
    if !own.is_empty() {
        section(ui, "Your small pictures", |ui| {
            for (name, bitmap) in own {
                if bitmap_tile(ui, &bitmap.on(board), &format!("{name} icon")) {
                    let bitmap = Arc::new(bitmap);
                    picked = Some(PickedIcon {
                        part: Part::Picture(bitmap.clone()),
                        bitmap,
                    });
                }
            }
        });
    }
    for group in found.chunk_by(|a, b| a.group == b.group) {
        section(ui, group[0].group, |ui| {
            for icon in group {
                if bitmap_tile(ui, &icon.bitmap.on(board), &format!("{} icon", icon.name)) {
                    picked = Some(PickedIcon {
                        part: Part::Icon(icon.name.into()),
                        bitmap: icon.bitmap.clone(),
                    });
                }
            }
        });
    }
    picked
}
