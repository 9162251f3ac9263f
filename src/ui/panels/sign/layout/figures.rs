//! The controls of a bar and of a chart.

use std::ops::RangeInclusive;

use eframe::egui::{DragValue, Margin, ScrollArea, TextEdit, Ui, vec2};
use lucide_icons::Icon;

use super::adding::USUAL_HISTORY_SECONDS;
use crate::{
    content::layout::{Bar, Chart, ChartData, ChartStyle, Quantity},
    problem::{Problem, count},
    ui::{
        parts::fields::picker,
        state::{app_state::AppState, clock},
        theme::CONTROL_HEIGHT,
        widgets::{self, Tone, row},
    },
    values::{numbers, value::ValueKey},
};

const LARGEST: f64 = 1e15;
const VALUE_WIDTH: f32 = 190.0;
const END_WIDTH: f32 = 150.0;
/// Enough for the most numbers that a chart takes.
const MOST_CHARACTERS: usize = 32 * 1024;
const HISTORY_SECONDS: [u32; 7] = [60, 600, 3600, 6 * 3600, 12 * 3600, 24 * 3600, 7 * 24 * 3600];

pub fn number_field(ui: &mut Ui, label: &str, width: f32, number: &mut f64) {
    let before = *number;
    let field = DragValue::new(number)
        .range(-LARGEST..=LARGEST)
        .clamp_existing_to_range(false)
        .custom_formatter(|number, _| number.to_string());
    ui.add_sized([width, CONTROL_HEIGHT], field)
        .accessible_name(label);
    if !number.is_finite() {
        *number = before;
    }
}

/// A value's name, in a button that keeps its width.
pub fn value_button(ui: &mut Ui, app: &AppState, label: &str, width: f32, name: &mut String) {
    ui.allocate_ui(vec2(width, CONTROL_HEIGHT), |ui| {
        picker::name_button(ui, app, label, width, name);
    });
}

/// The number that it stands for now.
pub fn present(app: &AppState, quantity: &Quantity) -> Option<f64> {
    match quantity {
        Quantity::Number(number) => Some(*number),
        Quantity::Value(name) => {
            let values = &app.live().values;
            values.get(&ValueKey::of(name), clock::moment())?.amount()
        }
    }
}

/// A number or a value, with a button that changes between the two.
fn quantity(ui: &mut Ui, app: &AppState, label: &str, width: f32, quantity: &mut Quantity) {
    let spacing = std::mem::replace(&mut ui.spacing_mut().item_spacing.x, 2.0);
    match quantity {
        Quantity::Number(number) => number_field(ui, label, width, number),
        Quantity::Value(name) => value_button(ui, app, label, width, name),
    }
    ui.spacing_mut().item_spacing.x = spacing;
    let is_value = quantity.value_name().is_some();
    let toggle = format!("{label}: follow a value");
    if widgets::icon_toggle(ui, Icon::Variable, &toggle, is_value).clicked() {
        *quantity = if is_value {
            Quantity::Number(present(app, quantity).unwrap_or_default())
        } else {
            Quantity::Value(String::new())
        };
    }
}

pub fn bar_rows(ui: &mut Ui, app: &AppState, bar: &mut Bar) {
    row(ui, "Shows", |ui| {
        quantity(ui, app, "The bar's value", VALUE_WIDTH, &mut bar.value);
        if bar.value.value_name().is_some_and(|name| !name.is_empty()) {
            let words = match present(app, &bar.value) {
                Some(number) => format!("Now {}", (number * 1000.0).round() / 1000.0),
                None => "It has no number yet, so the bar is a dotted line.".into(),
            };
            widgets::aside(ui, words);
        }
    });
    row(ui, "Empty at", |ui| {
        quantity(ui, app, "Empty at", END_WIDTH, &mut bar.low);
        ui.weak("full at");
        quantity(ui, app, "Full at", END_WIDTH, &mut bar.high);
        ui.checkbox(&mut bar.outline, "Outline");
    });
}

#[derive(Clone, Copy, PartialEq)]
enum ChartSource {
    History,
    List,
    Numbers,
}

/// A chart's numbers as they were typed, which may not be readable yet.
#[derive(Default)]
pub struct TypedNumbers {
    text: String,
    /// The chart's numbers when `text` was last read or written.
    numbers: Vec<f64>,
    note: Option<String>,
    pub problem: Option<Problem>,
}

impl TypedNumbers {
    fn of(numbers: &[f64]) -> Self {
        let words: Vec<String> = numbers.iter().map(f64::to_string).collect();
        Self {
            text: words.join(" "),
            numbers: numbers.into(),
            ..Self::default()
        }
    }

    fn read(&mut self) {
        self.note = None;
        self.problem = None;
        match numbers::list(&self.text) {
            Ok(read) if read.value.len() > Chart::MOST_NUMBERS => {
                let what = format!("A chart takes at most {} numbers.", Chart::MOST_NUMBERS);
                self.problem = Some(Problem::new(what, "Paste only the last of them."));
            }
            Ok(read) => {
                self.numbers = read.value;
                self.note = read.note;
            }
            Err(problem) => self.problem = Some(problem),
        }
    }

    fn field(&mut self, ui: &mut Ui, numbers: &mut Vec<f64>) {
        if self.numbers != *numbers {
            *self = Self::of(numbers);
        }
        let field = TextEdit::multiline(&mut self.text)
            .hint_text("Type or paste numbers, such as a column of a spreadsheet")
            .desired_width(f32::INFINITY)
            .desired_rows(1)
            .margin(Margin::symmetric(8, 6))
            .char_limit(MOST_CHARACTERS);
        let area = ScrollArea::vertical()
            .id_salt("numbers")
            .max_height(64.0)
            .min_scrolled_height(64.0);
        let shown = area.show(ui, |ui| ui.add(field).accessible_name("Numbers"));
        if shown.inner.changed() {
            self.read();
            numbers.clone_from(&self.numbers);
        }
    }

    pub fn remarks(&self, ui: &mut Ui) {
        if let Some(problem) = &self.problem {
            widgets::problem(ui, problem);
        }
        if let Some(note) = &self.note {
            widgets::note(ui, Tone::Plain, note);
        }
    }

    pub fn has_remarks(&self) -> bool {
        self.problem.is_some() || self.note.is_some()
    }
}

pub fn chart_rows(ui: &mut Ui, app: &AppState, chart: &mut Chart, typed: &mut TypedNumbers) {
    row(ui, "Shows", |ui| {
        source_choice(ui, &mut chart.data, typed);
        match &mut chart.data {
            ChartData::History { value, seconds } => {
                value_button(ui, app, "The chart's value", VALUE_WIDTH, value);
                span_choice(ui, seconds);
            }
            ChartData::List(name) => value_button(ui, app, "The chart's list", VALUE_WIDTH, name),
            ChartData::Numbers(numbers) => _ = ui.vertical(|ui| typed.field(ui, numbers)),
        }
    });
    row(ui, "Style", |ui| {
        let styles = [(ChartStyle::Columns, "Columns"), (ChartStyle::Line, "Line")];
        widgets::segmented(ui, &mut chart.style, &styles);
        let mut is_fixed = chart.low.is_some() || chart.high.is_some();
        if ui.checkbox(&mut is_fixed, "Fixed range").changed() {
            let range = chart_range(app, chart);
            chart.low = is_fixed.then(|| Quantity::Number(*range.start()));
            chart.high = is_fixed.then(|| Quantity::Number(*range.end()));
        }
        if let Some(low) = &mut chart.low {
            quantity(ui, app, "Lowest", 84.0, low);
        }
        if let Some(high) = &mut chart.high {
            ui.weak("to");
            quantity(ui, app, "Highest", 84.0, high);
        }
    });
}

fn source_choice(ui: &mut Ui, data: &mut ChartData, typed: &mut TypedNumbers) {
    let mut source = match data {
        ChartData::History { .. } => ChartSource::History,
        ChartData::List(_) => ChartSource::List,
        ChartData::Numbers(_) => ChartSource::Numbers,
    };
    let sources = [
        (ChartSource::History, "A value's history".into()),
        (ChartSource::List, "A list".into()),
        (ChartSource::Numbers, "Typed numbers".into()),
    ];
    if !widgets::choice(ui, "The chart's source", 150.0, &mut source, sources) {
        return;
    }
    // The numbers come back if the user returns to them.
    *typed = TypedNumbers::of(&typed.numbers);
    let value = data.value_name().unwrap_or_default().to_owned();
    *data = match source {
        ChartSource::History => ChartData::History {
            value,
            seconds: USUAL_HISTORY_SECONDS,
        },
        ChartSource::List => ChartData::List(value),
        ChartSource::Numbers => ChartData::Numbers(typed.numbers.clone()),
    };
}

fn span_choice(ui: &mut Ui, seconds: &mut u32) {
    let mut spans = HISTORY_SECONDS.to_vec();
    // An unusual span from the project's file stays on offer.
    if !spans.contains(seconds) {
        spans.push(*seconds);
    }
    let titled = spans.into_iter().map(|span| (span, span_title(span)));
    widgets::choice(ui, "Time span", 150.0, seconds, titled);
}

fn span_title(seconds: u32) -> String {
    let seconds = seconds as usize;
    let units = [(24 * 3600, "day"), (3600, "hour"), (60, "minute")];
    let whole = units
        .into_iter()
        .find(|(size, _)| seconds.is_multiple_of(*size));
    let (size, unit) = whole.unwrap_or((1, "second"));
    match seconds / size {
        1 => format!("Last {unit}"),
        several => format!("Last {}", count(several, unit)),
    }
}

/// The numbers that a bar's ends stand for, as far as they are known.
pub fn bar_range(app: &AppState, bar: &Bar) -> RangeInclusive<f64> {
    present(app, &bar.low).unwrap_or(0.0)..=present(app, &bar.high).unwrap_or(100.0)
}

/// The numbers that a chart's bottom and top stand for, as far as they are known.
pub fn chart_range(app: &AppState, chart: &Chart) -> RangeInclusive<f64> {
    let typed: &[f64] = match &chart.data {
        ChartData::Numbers(numbers) => numbers,
        _ => &[],
    };
    let end = |end: &Option<Quantity>| present(app, end.as_ref()?);
    let least = typed.iter().copied().fold(0.0, f64::min);
    let most = typed.iter().copied().reduce(f64::max).unwrap_or(100.0);
    end(&chart.low).unwrap_or(least)..=end(&chart.high).unwrap_or(most)
}
