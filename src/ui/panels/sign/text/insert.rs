//! The glyph palette, and the menu of live fields and cursor moves.

use eframe::egui::{FontId, Popup, Ui};
use lucide_icons::Icon;

use super::{MessageEditor, cells::TextCell};
use crate::{
    content::{
        Bitmap, Stripe,
        fonts::{
            font::Glyph,
            repertoire::{GlyphCode, Repertoire},
        },
        text::message::{Field, Move, Part, Style},
    },
    protocol::readerboard::{Colour, Column, Font},
    ui::{
        parts::fields::{names, picker},
        state::{app_state::AppState, chosen::ChosenDevices},
        widgets::{self, icons},
    },
};

/// What was last typed into the Insert menu.
#[derive(Default)]
pub struct InsertMenu {
    columns: Option<Column>,
}

/// A glyph of the sign, as the palette offers it.
struct PaletteGlyph<'a> {
    font: Font,
    code: u8,
    glyph: &'a Glyph,
    name: String,
    /// The character that it stands for, if there is one.
    character: Option<char>,
}

impl PaletteGlyph<'_> {
    fn is_symbol(&self) -> bool {
        self.character.is_none_or(|character| character > 'ÿ')
    }

    fn matches(&self, search: &str) -> bool {
        self.name.to_lowercase().contains(search)
            || self.character.is_some_and(|it| search.contains(it))
    }
}

/// A part of a message, in words.
pub fn describe(chosen: &ChosenDevices, part: &Part) -> String {
    match *part {
        Part::Text(ref text) | Part::Icon(ref text) => text.clone(),
        Part::Picture(_) => "Picture".into(),
        Part::Glyph { font, code } => {
            let fonts = chosen.fonts();
            let known = Repertoire::of_sign(chosen.board(), &fonts)
                .entries()
                .find(|it| (it.font, it.code) == (font, code));
            known.map_or(format!("Glyph {code}"), |entry| {
                crate::problem::capitalised(entry.name)
            })
        }
        Part::Move(Move::Left(by)) => format!("Move left by {by}"),
        Part::Move(Move::Right(by)) => format!("Move right by {by}"),
        Part::Move(Move::To(column)) => format!("Go to column {column}"),
        Part::Field(ref field) => names::title(chosen.project, field),
    }
}

impl MessageEditor {
    pub(super) fn insert_tools(
        &mut self,
        ui: &mut Ui,
        app: &AppState,
        chosen: &ChosenDevices,
        scrolls: bool,
    ) {
        let style = self.cells.style_at(self.selection.clone());

        let icon = widgets::icons::picker(ui, chosen.project, chosen.board()).map(|icon| icon.part);
        let symbols = widgets::dropdown(ui, "Symbols");
        let insert = widgets::dropdown(ui, "Insert");
        let glyph = widgets::form_popup(&symbols)
            .show(|ui| palette(ui, chosen, style.font))
            .and_then(|shown| shown.inner);
        let other = widgets::form_popup(&insert)
            .show(|ui| self.insert_menu.show(ui, app, chosen, scrolls))
            .and_then(|shown| shown.inner);
        // A glyph may bring its own font.
        let in_current_font = other.or(icon).map(|part| (part, style.font));
        if let Some((part, font)) = glyph.or(in_current_font) {
            let end = self.cells.replace(
                self.selection.clone(),
                TextCell::all_of(&part, Style { font, ..style }),
            );
            self.selection = end..end;
            // A countdown is of no use until it has its end.
            if let Part::Field(Field::Countdown(_)) = part {
                self.open_chip = Some(end - 1);
            }
            self.refocus = true;
            Popup::close_all(ui.ctx());
        }
    }
}

/// The printable glyphs of one font, with those of ASCII last. One with no known name is left out
/// unless its shape is exact.
fn glyphs_of<'a>(sign: Repertoire<'a>, font: Font) -> Vec<PaletteGlyph<'a>> {
    let known: Vec<_> = sign.entries().filter(|entry| entry.font == font).collect();
    let mut glyphs = Vec::new();
    for (&code, glyph) in &sign.fonts.glyphs[usize::from(font)] {
        if code < b' ' {
            continue;
        }
        let entry = known.iter().find(|entry| entry.code == code);
        let name = match entry {
            Some(entry) => entry.name.to_owned(),
            None if sign.fonts.are_exact() => format!("glyph {code}"),
            None => continue,
        };
        glyphs.push(PaletteGlyph {
            font,
            code,
            glyph,
            name,
            character: entry.and_then(|entry| entry.character),
        });
    }
    glyphs.sort_by_key(|glyph| glyph.character.is_some_and(|it| it.is_ascii()));
    glyphs
}

/// The symbols of every font, then their letters. The current font leads.
fn palette(ui: &mut Ui, chosen: &ChosenDevices, current: Font) -> Option<(Part, Font)> {
    let fonts = chosen.fonts();
    let sign = Repertoire::of_sign(chosen.board(), &fonts);
    let mut order = Font::ALL;
    order.sort_by_key(|&font| font != current);
    let by_font = order.map(|font| (font, glyphs_of(sign, font)));

    let mut picked = None;
    let sections = |ui: &mut Ui, search: &str| {
        for (symbols, heading) in [(true, "symbols"), (false, "letters and signs")] {
            for (font, glyphs) in &by_font {
                let found: Vec<_> = glyphs
                    .iter()
                    .filter(|glyph| glyph.is_symbol() == symbols && glyph.matches(search))
                    .collect();
                let title = format!("{} font: {heading}", font.title());
                if let Some(glyph) = palette_section(ui, &title, &found) {
                    picked = Some(insertion(ui, sign, glyph, current));
                }
            }
        }
    };
    icons::searchable(
        ui,
        "Search symbols",
        "Search: arrow, moon, space…",
        sections,
    );
    picked
}

/// Returns the glyph that was clicked. With no glyphs, it draws nothing.
fn palette_section<'a>(
    ui: &mut Ui,
    title: &str,
    glyphs: &[&'a PaletteGlyph<'a>],
) -> Option<&'a PaletteGlyph<'a>> {
    if glyphs.is_empty() {
        return None;
    }
    let mut picked = None;
    icons::section(ui, title, |ui| {
        for &glyph in glyphs {
            let name = format!("{}, {}", glyph.name, glyph.font.title().to_lowercase());
            if icons::bitmap_tile(ui, &on_advance(glyph.glyph), &name) {
                picked = Some(glyph);
            }
        }
    });
    picked
}

impl InsertMenu {
    fn show(
        &mut self,
        ui: &mut Ui,
        app: &AppState,
        chosen: &ChosenDevices,
        scrolls: bool,
    ) -> Option<Part> {
        let field = picker::list(ui, app);
        ui.separator();
        let step = ui
            .horizontal(|ui| self.cursor_moves(ui, chosen, scrolls))
            .inner;
        field.map(Part::Field).or(step)
    }

    fn cursor_moves(&mut self, ui: &mut Ui, chosen: &ChosenDevices, scrolls: bool) -> Option<Part> {
        let columns = self.columns.get_or_insert(Column::clamped(1));
        widgets::inset(ui, |ui| ui.weak("Cursor move"));
        widgets::column(ui, "Columns to move", columns);
        let why_not = scrolls.then_some("A cursor move would stall scrolling text.");
        let mut picked = None;
        for (icon, step) in [
            (Icon::ArrowLeftFromLine, Move::Left(*columns)),
            (Icon::ArrowRightFromLine, Move::Right(*columns)),
            (Icon::ArrowRightToLine, Move::To(*columns)),
        ] {
            let part = Part::Move(step);
            if widgets::icon_button_unless(ui, icon, &describe(chosen, &part), why_not).clicked() {
                picked = Some(part);
            }
        }
        picked
    }
}

/// What to insert for a glyph, and in which font. It goes in as text, in the current font if that
/// gives the same glyph. What the field cannot show goes in as an object.
fn insertion(ui: &Ui, sign: Repertoire, glyph: &PaletteGlyph, current: Font) -> (Part, Font) {
    let &PaletteGlyph { font, code, .. } = glyph;
    if let Some(character) = glyph.character
        && !character.is_whitespace()
        && ui.fonts_mut(|fonts| fonts.has_glyph(&FontId::default(), character))
    {
        let text = String::from(character);
        for tried in [current, font] {
            if sign.spell(tried, &text).glyphs == [GlyphCode { font, code }] {
                return (Part::Text(text), tried);
            }
        }
    }
    (Part::Glyph { font, code }, current)
}

/// The glyph on its whole advance, so that spaces show their width.
fn on_advance(glyph: &Glyph) -> Bitmap {
    let width = usize::from(glyph.advance).max(glyph.columns.len());
    Bitmap(
        (0..width)
            .map(|x| Stripe::of(glyph.columns.get(x).copied().unwrap_or(0), Colour::YELLOW))
            .collect(),
    )
}
