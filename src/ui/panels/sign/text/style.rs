//! The buttons that set the font, colour and fill of the selected text.

use eframe::egui::{Button, Rect, Ui, vec2};
use lucide_icons::Icon;

use super::MessageEditor;
use crate::{
    content::fonts::project_font::USUAL_SAMPLE,
    content::text::{
        fill::{Fill, FillBy},
        message::{Face, Message, Style},
        pixel_text::PixelText,
    },
    protocol::readerboard::{Colour, Font},
    ui::{
        state::{chosen::ChosenDevices, commands::UiCommand},
        theme::FACE,
        widgets::{self, leds},
    },
};

const FONT_BUTTON_WIDTH: f32 = 112.0;
const FONT_ENTRY_SIZE: [f32; 2] = [250.0, 30.0];
const SAMPLE_WIDTH: f32 = 104.0;

/// One entry of the list of fonts.
struct FontEntry {
    name: String,
    sample: String,
    font: Font,
    face: Face,
}

impl FontEntry {
    fn is_font_of(&self, style: Style) -> bool {
        self.face == style.face && (self.font == style.font || !self.face.is_signs())
    }
}

fn font_entries(chosen: &ChosenDevices) -> Vec<FontEntry> {
    let of_sign = |font: Font| FontEntry {
        name: font.title().into(),
        sample: USUAL_SAMPLE.into(),
        font,
        face: Face::Sign,
    };
    let mut entries = Vec::from(Font::ALL.map(of_sign));
    entries.push(FontEntry {
        name: "Small".into(),
        sample: USUAL_SAMPLE.into(),
        font: Font::NARROW,
        face: Face::Small,
    });
    entries.extend(chosen.project.fonts.iter().map(|font| FontEntry {
        name: font.name.clone(),
        sample: font.sample_words().into(),
        font: Font::NARROW,
        face: Face::Font(font.id),
    }));
    entries
}

/// Returns the font that was clicked.
fn font_list(ui: &mut Ui, chosen: &ChosenDevices, style: Style) -> Option<FontEntry> {
    let entries = font_entries(chosen);
    let current = entries.iter().find(|entry| entry.is_font_of(style));
    let name = current.map_or(style.font.title(), |entry| &entry.name);
    let button = widgets::wide_dropdown(ui, &widgets::shortened(name, 12), FONT_BUTTON_WIDTH)
        .accessible_name("Font")
        .on_hover_text("For the selected text, or for all of it");
    let list = |ui: &mut Ui| {
        let mut clicked = None;
        for entry in entries {
            if font_button(ui, chosen, &entry, style) {
                clicked = Some(entry);
            }
        }
        clicked
    };
    widgets::menu(&button, list).flatten()
}

/// The font's name, and a few of its letters. Returns whether it was clicked.
fn font_button(ui: &mut Ui, chosen: &ChosenDevices, entry: &FontEntry, style: Style) -> bool {
    let button = Button::selectable(entry.is_font_of(style), widgets::shortened(&entry.name, 18))
        .right_text("")
        .min_size(FONT_ENTRY_SIZE.into());
    let response = ui.add(button).accessible_name(&entry.name);

    let in_this_font = Style {
        font: entry.font,
        face: entry.face,
        ..style
    };
    let sample = Message::plain(&entry.sample, in_this_font);
    let profile = chosen.profile();
    let bitmap = PixelText::new(&sample, profile.repertoire()).bitmap();
    let inner = response.rect.shrink2(vec2(4.0, 3.0));
    let place: Rect = inner.with_min_x(inner.right() - SAMPLE_WIDTH);
    ui.painter().rect_filled(place, 4, FACE);
    leds::dots(ui, place.shrink(2.0), &bitmap.on(chosen.board()));

    widgets::close_if_chosen(ui, response).clicked()
}

#[derive(Clone, Copy, PartialEq)]
enum FillKind {
    Plain,
    Rainbow,
    TwoColours,
}

/// The fill as the form leaves it.
fn fill_form(ui: &mut Ui, style: Style) -> Option<Fill> {
    let mut kind = match style.fill {
        None => FillKind::Plain,
        Some(Fill::Rainbow { .. }) => FillKind::Rainbow,
        Some(Fill::TwoColors { .. }) => FillKind::TwoColours,
    };
    let mut by = style.fill.map_or(FillBy::Letter, Fill::by);
    let mut second = match style.fill {
        Some(Fill::TwoColors { second, .. }) => second,
        _ if style.color.with_flash(false) == Colour::YELLOW => Colour::RED,
        _ => Colour::YELLOW,
    };

    let kinds = [
        (FillKind::Plain, "One colour"),
        (FillKind::Rainbow, "Rainbow"),
        (FillKind::TwoColours, "Two colours"),
    ];
    widgets::segmented(ui, &mut kind, &kinds);
    if kind != FillKind::Plain {
        // One row, so that the form hides little of the preview.
        ui.horizontal(|ui| {
            let ways = [(FillBy::Letter, "By letter"), (FillBy::Row, "By row")];
            widgets::segmented(ui, &mut by, &ways);
            if kind == FillKind::TwoColours {
                widgets::swatches(ui, &mut second);
            }
        });
    }
    match kind {
        FillKind::Plain => None,
        FillKind::Rainbow => Some(Fill::Rainbow { by }),
        FillKind::TwoColours => Some(Fill::TwoColors { by, second }),
    }
}

impl MessageEditor {
    pub(super) fn style_tools(&mut self, ui: &mut Ui, chosen: &ChosenDevices) {
        let style = self.cells.style_at(self.selection.clone());
        if let Some(entry) = font_list(ui, chosen, style) {
            self.restyle(|other| {
                other.font = entry.font;
                other.face = entry.face;
            });
        }
        if chosen.board().is_rgb() {
            self.colour_tools(ui, style);
        }
    }

    fn colour_tools(&mut self, ui: &mut Ui, style: Style) {
        let mut colour = style.color;
        if widgets::swatches(ui, &mut colour) {
            self.restyle(|other| {
                other.color = colour.with_flash(other.color.flashes());
                // A rainbow would hide the colour that was just chosen.
                other.fill.take_if(|it| matches!(it, Fill::Rainbow { .. }));
            });
        }

        let button = widgets::icon_toggle(ui, Icon::Rainbow, "Fill", style.fill.is_some());
        let form = widgets::form_popup(&button).show(|ui| fill_form(ui, style));
        if let Some(fill) = form.map(|shown| shown.inner)
            && fill != style.fill
        {
            // The form keeps the keyboard while it is open.
            let selection = self.selection.clone();
            self.cells.restyle(selection, |other| other.fill = fill);
        }

        let flashes = style.color.flashes();
        let command = UiCommand::Flashing;
        if widgets::icon_toggle(ui, command.icon(), command.label(), flashes).clicked() {
            self.restyle(|other| other.color = other.color.with_flash(!flashes));
        }
    }

    /// Changes the selection, and gives the keyboard back to the field.
    fn restyle(&mut self, change: impl Fn(&mut Style)) {
        self.cells.restyle(self.selection.clone(), change);
        self.refocus = true;
    }
}
