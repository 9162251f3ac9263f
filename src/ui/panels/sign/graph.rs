//! The Graph tab, which sends numbers to a sign as bars.

use eframe::egui::{DragValue, Margin, TextEdit, Ui};

use super::sending::{cost, on_sign};
use crate::{
    content::{
        Content, Picture,
        pixels::graph::{Graph, Range, TRAFFIC_LIGHT},
    },
    engine::Playable,
    project::GraphDraft,
    protocol::readerboard::{Colour, HEIGHT, WIDTH},
    ui::{
        state::{
            app_state::{AppState, Panel},
            chosen::ChosenDevices,
            tab::Tab,
        },
        widgets::{self, leds, row},
    },
    values::numbers,
};

/// About 5000 numbers.
const MOST_CHARACTERS: usize = 32 * 1024;

#[derive(Default)]
pub struct GraphPanel {
    keep_picture: bool,
}

impl Panel for GraphPanel {
    fn tab(&self) -> Tab {
        Tab::GRAPH
    }

    fn suits(&self, chosen: &ChosenDevices) -> bool {
        chosen.is_for_signs()
    }

    fn show(&mut self, ui: &mut Ui, app: &mut AppState, chosen: &ChosenDevices) {
        let mut draft = chosen.project.graph.clone();
        let read = numbers::list(&draft.numbers);
        let note = read.as_ref().ok().and_then(|read| read.note.clone());
        let values = read.map(|read| read.value);
        let shown = values.as_ref().map_or(&[][..], |values| {
            &values[values.len().saturating_sub(WIDTH)..]
        });
        let range = draft.range.unwrap_or_else(|| Range::around(shown));
        let graph = values.clone().and_then(|values| {
            Ok(Graph::new(
                &values,
                range.check()?,
                draft.bands,
                !self.keep_picture,
            ))
        });
        let content = graph.map(Content::Graph);
        widgets::bar(ui, |ui| {
            ui.checkbox(&mut self.keep_picture, "Add to what the sign shows")
                .on_hover_text("Each bar pushes the picture one column left");
            let why_not = app
                .why_no_send(chosen)
                .or((content.is_err() || shown.is_empty()).then_some("Type some numbers first."));
            widgets::from_right(ui, |ui| {
                let send = widgets::send_button(ui, app, "Send", why_not);
                if let Some(options) = send
                    && let Ok(content) = &content
                {
                    app.send(
                        &chosen.recipients,
                        Playable::Still(content.clone()),
                        options,
                    );
                }
                if let Ok(content) = &content {
                    cost(ui, chosen, content);
                }
            });
        });
        widgets::page(ui, "graph", |ui| {
            let screen = content
                .clone()
                .and_then(|it| chosen.render(&it)?.preview(on_sign(app, chosen)));
            leds::preview(
                ui,
                &screen.map_or(Picture::BLANK, |screen| screen.settled()),
                "Preview",
            );
            numbers_field(ui, &mut draft.numbers);
            match &content {
                Err(problem) => widgets::problem(ui, problem),
                Ok(_) => count_label(ui, values.as_ref().map_or(0, Vec::len)),
            }
            if let Some(note) = &note {
                widgets::note(ui, widgets::Tone::Plain, note);
            }
            range_row(ui, &mut draft, range);
            if chosen.board().is_rgb() {
                colour_rows(ui, &mut draft);
            }
        });
        if draft != chosen.project.graph {
            app.adjust("Edit graph", 0, |project| project.graph = draft);
        }
    }
}

fn numbers_field(ui: &mut Ui, numbers: &mut String) {
    let field = TextEdit::multiline(numbers)
        .hint_text("Type or paste numbers, such as a column of a spreadsheet")
        .desired_width(f32::INFINITY)
        .desired_rows(2)
        .margin(Margin::same(8))
        .char_limit(MOST_CHARACTERS);
    let area = eframe::egui::ScrollArea::vertical()
        .id_salt("numbers")
        .max_height(96.0)
        .min_scrolled_height(96.0);
    area.show(ui, |ui| ui.add(field).accessible_name("Numbers"));
}

fn count_label(ui: &mut Ui, numbers: usize) {
    if numbers > WIDTH {
        ui.weak(format!("{numbers} numbers. The last {WIDTH} are shown."));
    } else {
        let numbers = crate::problem::count(numbers, "number");
        ui.weak(format!("{numbers}, one column each, from the right."));
    }
}

/// Typing in either end makes the range a fixed one.
fn range_row(ui: &mut Ui, draft: &mut GraphDraft, current: Range) {
    const LARGEST: f64 = 1e15;
    row(ui, "Range", |ui| {
        let mut fixed = draft.range.is_some();
        widgets::segmented(
            ui,
            &mut fixed,
            &[(false, "Fit the numbers"), (true, "Fixed")],
        );
        let mut range = current;
        for (words, label, value) in [
            ("Empty at", "Lowest value", &mut range.low),
            ("full at", "Highest value", &mut range.high),
        ] {
            ui.weak(words);
            let number = DragValue::new(value)
                .range(-LARGEST..=LARGEST)
                .max_decimals(3)
                .clamp_existing_to_range(fixed);
            fixed |= ui.add(number).accessible_name(label).changed();
        }
        let is_finite = range.low.is_finite() && range.high.is_finite();
        draft.range = if fixed && is_finite {
            Some(range)
        } else {
            None
        };
    });
}

/// Three bands: the top two rows, the next two, and the lower half.
fn colour_rows(ui: &mut Ui, draft: &mut GraphDraft) {
    let bands = &mut draft.bands;
    let mut banded = bands.iter().any(|&colour| colour != bands[0]);
    let kinds = [(false, "One colour"), (true, "Bands by height")];
    let is_changed = row(ui, "Colours", |ui| {
        widgets::segmented(ui, &mut banded, &kinds)
    });
    if is_changed {
        *bands = if banded {
            TRAFFIC_LIGHT
        } else {
            [Colour::GREEN; HEIGHT]
        };
    }
    let parts = if banded {
        &[("High", 0..2), ("Middle", 2..4), ("Low", 4..HEIGHT)][..]
    } else {
        &[("Bars", 0..HEIGHT)][..]
    };
    ui.horizontal(|ui| {
        for (label, rows) in parts {
            let mut colour = bands[rows.start];
            ui.weak(*label);
            if widgets::swatches(ui, &mut colour) {
                bands[rows.clone()].fill(colour);
            }
        }
    });
}
