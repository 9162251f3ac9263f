//! The glyph palette, and the menu of live fields and cursor moves.

use eframe::egui::{FontId, Popup, PopupCloseBehavior, ScrollArea, Ui};
use jiff::civil::DateTime;
use lucide_icons::Icon;

use super::{TextPanel, cells::Cell};
use crate::{
    content::{
        Bitmap, Stripe,
        fonts::{font::Glyph, repertoire::Repertoire},
        text::message::{Field, Move, Part, Style},
    },
    project::Setter,
    protocol::{
        Model,
        readerboard::{Colour, Column, Font},
    },
    ui::{
        state::chosen::ChosenDevices,
        theme,
        widgets::{self, Explain, icons, menu_item},
    },
};

const MOMENT: &str = "%Y-%m-%d %H:%M";

#[derive(Default)]
pub struct Inserter {
    columns: Option<Column>,
    countdown: Option<String>,
}

pub fn describe(chosen: &ChosenDevices, part: &Part) -> String {
    match *part {
        Part::Text(ref text) | Part::Icon(ref text) => text.clone(),
        Part::Picture(_) => "Picture".into(),
        Part::Glyph { font, code } => {
            let fonts = chosen.fonts();
            let known = Repertoire {
                board: chosen.board(),
                fonts: &fonts,
            }
            .entries()
            .find(|it| (it.font, it.code) == (font, code));
            known.map_or(format!("Glyph {code}"), |entry| {
                crate::problem::capitalised(entry.name)
            })
        }
        Part::Move(Move::Left(by)) => format!("Move left by {by}"),
        Part::Move(Move::Right(by)) => format!("Move right by {by}"),
        Part::Move(Move::To(column)) => format!("Go to column {column}"),
        Part::Field(Field::Time) => "Time".into(),
        Part::Field(Field::TimeWithSeconds) => "Time with seconds".into(),
        Part::Field(Field::Time12Hour) => "Time with AM or PM".into(),
        Part::Field(Field::Date) => "Date".into(),
        Part::Field(Field::Weekday) => "Day of the week".into(),
        Part::Field(Field::Countdown(end)) => format!("Countdown to {}", end.strftime(MOMENT)),
        Part::Field(Field::Value(ref name)) => crate::problem::capitalised(name),
        Part::Field(Field::Weight(id)) => {
            format!(
                "Weight on {}",
                chosen
                    .project
                    .device(id)
                    .map_or("a scale that was removed", |scale| &scale.name)
            )
        }
    }
}

impl TextPanel {
    pub(super) fn insert_tools(&mut self, ui: &mut Ui, chosen: &ChosenDevices, scrolls: bool) {
        let style = self.cells.style_at(self.selection.clone());

        let icon = widgets::icons::picker(ui, chosen.project, chosen.board()).map(|(part, _)| part);
        let symbols = widgets::dropdown(ui, "Symbols");
        let insert = widgets::dropdown(ui, "Insert");
        let glyph = widgets::form_popup(&symbols)
            .show(|ui| Inserter::palette(ui, chosen, style.font))
            .and_then(|shown| shown.inner);
        let other = Popup::menu(&insert)
            .close_behavior(PopupCloseBehavior::CloseOnClickOutside)
            .show(|ui| self.inserter.menu(ui, chosen, scrolls))
            .and_then(|shown| shown.inner);
        if let Some((part, font)) = glyph.or(other.or(icon).map(|part| (part, style.font))) {
            let end = self.cells.replace(
                self.selection.clone(),
                Cell::all_of(&part, Style { font, ..style }),
            );
            self.selection = end..end;
            self.refocus = true;
            Popup::close_all(ui.ctx());
        }
    }
}

impl Inserter {
    /// The symbols of every font, then their letters. The current font leads.
    fn palette(ui: &mut Ui, chosen: &ChosenDevices, current: Font) -> Option<(Part, Font)> {
        let fonts = chosen.fonts();
        let sign = Repertoire {
            board: chosen.board(),
            fonts: &fonts,
        };
        let known: Vec<_> = sign.entries().collect();
        let mut order = Font::ALL;
        order.sort_by_key(|&font| font != current);
        let mut picked = None;
        icons::searchable(
            ui,
            "Search symbols",
            "Search: arrow, moon, space…",
            |ui, search| {
                for (symbols, font) in [true, false]
                    .into_iter()
                    .flat_map(|symbols| order.map(|font| (symbols, font)))
                {
                    let own = fonts.glyphs[usize::from(font)]
                        .iter()
                        .filter(|(code, _)| **code >= b' ');
                    let glyphs = own.filter_map(|(&code, glyph)| {
                        let entry = known
                            .iter()
                            .find(|entry| (entry.font, entry.code) == (font, code));
                        let character = entry.and_then(|entry| entry.character);
                        let name = entry
                            .map(|entry| entry.name.to_owned())
                            .or(fonts.are_exact().then(|| format!("glyph {code}")))?;
                        let is_wanted = name.to_lowercase().contains(search)
                            || character.is_some_and(|it| search.contains(it));
                        (is_wanted && symbols == character.is_none_or(|it| it > 'ÿ'))
                            .then_some((code, glyph, name, character))
                    });
                    let mut glyphs: Vec<_> = glyphs.collect();
                    glyphs.sort_by_key(|(.., character)| character.is_some_and(|it| it.is_ascii()));
                    if glyphs.is_empty() {
                        continue;
                    }
                    let title = format!(
                        "{} font: {}",
                        font.title(),
                        if symbols {
                            "symbols"
                        } else {
                            "letters and signs"
                        }
                    );
                    icons::section(ui, &title, |ui| {
                        for (code, glyph, name, character) in glyphs {
                            if icons::bitmap_tile(
                                ui,
                                &on_advance(glyph),
                                &format!("{name}, {}", font.title().to_lowercase()),
                            ) {
                                picked =
                                    Some(insertion(ui, sign, (font, code), character, current));
                            }
                        }
                    });
                }
            },
        );
        picked
    }

    fn menu(&mut self, ui: &mut Ui, chosen: &ChosenDevices, scrolls: bool) -> Option<Part> {
        ui.set_width(300.0);
        widgets::menu_look(ui);
        let mut picked = None;
        let mut offer = |ui: &mut Ui, icon, part: Part, why_not| {
            if ui
                .unless(why_not, |ui| {
                    menu_item(ui, icon, &describe(chosen, &part), "")
                })
                .clicked()
            {
                picked = Some(part);
            }
        };
        for field in [Field::Time, Field::TimeWithSeconds, Field::Time12Hour] {
            offer(ui, Icon::Clock, Part::Field(field), None);
        }
        for field in [Field::Date, Field::Weekday] {
            offer(ui, Icon::Calendar, Part::Field(field), None);
        }
        for scale in chosen
            .project
            .devices
            .iter()
            .filter(|device| device.model == Model::Scale)
        {
            offer(ui, Icon::Weight, Part::Field(Field::Weight(scale.id)), None);
        }
        let values = chosen.project.offered_values();
        ScrollArea::vertical().max_height(120.0).show(ui, |ui| {
            for value in values
                .into_iter()
                .filter(|it| matches!(it.setter, Setter::Source(..) | Setter::Outside))
            {
                offer(
                    ui,
                    Icon::Variable,
                    Part::Field(Field::Value(value.name)),
                    None,
                );
            }
        });
        ui.separator();
        let tomorrow = || {
            crate::ui::state::clock::moment()
                .local
                .tomorrow()
                .map(|day| day.strftime("%Y-%m-%d 12:00").to_string())
                .unwrap_or_default()
        };
        let typed = self.countdown.get_or_insert_with(tomorrow);
        ui.visuals_mut().widgets.inactive.bg_stroke = ui.visuals().window_stroke;
        ui.add(widgets::field(typed, "2027-01-31 17:00", f32::INFINITY))
            .accessible_name("End of the countdown");
        ui.visuals_mut().widgets.inactive.bg_stroke = eframe::egui::Stroke::NONE;
        match typed.trim().parse::<DateTime>() {
            Ok(end) => offer(ui, Icon::Timer, Part::Field(Field::Countdown(end)), None),
            Err(_) => _ = widgets::inset(ui, |ui| ui.weak("Write its end like 2027-01-31 17:00.")),
        }
        ui.separator();
        let columns = self.columns.get_or_insert(Column::clamped(1));
        ui.horizontal(|ui| {
            ui.visuals_mut().widgets.inactive.weak_bg_fill = theme::palette(ui).control;
            widgets::inset(ui, |ui| ui.weak("Cursor moves, in columns"));
            widgets::column(ui, "Columns to move", columns);
        });
        let why_not = scrolls.then_some("A cursor move would stall scrolling text.");
        let moves = [
            (Icon::ArrowLeftFromLine, Move::Left(*columns)),
            (Icon::ArrowRightFromLine, Move::Right(*columns)),
            (Icon::ArrowRightToLine, Move::To(*columns)),
        ];
        for (icon, step) in moves {
            offer(ui, icon, Part::Move(step), why_not);
        }
        picked
    }
}

/// As text, in the current font if that gives the same glyph. What the field cannot show goes in as an object.
fn insertion(
    ui: &Ui,
    sign: Repertoire,
    (font, code): (Font, u8),
    character: Option<char>,
    current: Font,
) -> (Part, Font) {
    let can_draw =
        |character: &char| ui.fonts_mut(|fonts| fonts.has_glyph(&FontId::default(), *character));
    let text = character
        .filter(|character| !character.is_whitespace())
        .filter(can_draw)
        .map(String::from);
    let spelt_in = |text: &str| {
        [current, font]
            .into_iter()
            .find(|&tried| sign.spell(tried, text).glyphs == [(font, code)])
    };
    text.and_then(|text| spelt_in(&text).map(|font| (Part::Text(text), font)))
        .unwrap_or((Part::Glyph { font, code }, current))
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
