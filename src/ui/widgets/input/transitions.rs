//! The transition picker: twelve tiles that play their effect on the user's own content.

use eframe::egui::{Align2, Grid, Popup, Sense, TextStyle, Ui, vec2};

use crate::{
    content::{
        Picture,
        pixels::transition::{self, STEP},
    },
    protocol::readerboard::Transition,
    ui::{
        state::clock::now,
        theme::palette,
        widgets::{close_if_chosen, cut_text, leds, seconds, tile, wide_dropdown},
    },
};

const TILE: [f32; 2] = [212.0, 62.0];
const BUTTON: f32 = 162.0;
const COLUMNS: usize = 3;
/// Steps for which a tile rests before and after its effect.
const REST: usize = 6;

/// `picture` is only made while the tiles are on show. Returns whether the choice changed.
pub fn picker(ui: &mut Ui, value: &mut Transition, picture: impl FnOnce() -> Picture) -> bool {
    let before = *value;
    let title = if *value == Transition::None {
        "No transition"
    } else {
        value.title()
    };
    let button = wide_dropdown(ui, title, BUTTON).accessible_name("Transition");
    Popup::menu(&button).show(|ui| {
        let picture = picture();
        ui.request_repaint_after(STEP);
        Grid::new("transitions").spacing([6.0, 6.0]).show(ui, |ui| {
            for (index, kind) in Transition::all().enumerate() {
                if effect(ui, kind, &picture, *value == kind) {
                    *value = kind;
                }
                if index % COLUMNS == COLUMNS - 1 {
                    ui.end_row();
                }
            }
        });
    });
    *value != before
}

/// One tile, which plays its transition over and over. Returns whether it was clicked.
fn effect(ui: &mut Ui, kind: Transition, picture: &Picture, selected: bool) -> bool {
    let (rect, response) = ui.allocate_exact_size(TILE.into(), Sense::click());
    tile(ui, &response, kind.title(), selected);
    let steps = (now().as_millis() / STEP.as_millis()) as usize;
    let round = transition::steps(kind) + 2 * REST;
    let shown = match (steps % round).checked_sub(REST / 2) {
        None => Picture::BLANK,
        Some(step) => transition::frame(
            transition::pick(kind, (steps / round) as u64),
            &Picture::BLANK,
            picture,
            step,
        ),
    };
    let inner = rect.shrink2(vec2(7.0, 6.0));
    let (top, words) = inner.split_top_bottom_at_y(inner.top() + 30.0);
    leds::thumbnail(ui, top, &shown);
    let colours = palette(ui);
    let words = words.translate(vec2(0.0, 2.0));
    let time = match kind {
        Transition::None => "at once".into(),
        Transition::Random => format!("up to {}", seconds(transition::duration(kind))),
        _ => seconds(transition::duration(kind)),
    };
    ui.painter().text(
        words.right_center(),
        Align2::RIGHT_CENTER,
        time,
        TextStyle::Small.resolve(ui.style()),
        colours.weak,
    );
    cut_text(
        ui,
        words,
        kind.title(),
        TextStyle::Body.resolve(ui.style()),
        colours.text,
    );
    close_if_chosen(ui, response).clicked()
}
