//! The form for a field's value and format. It has only the controls that suit the value.

use eframe::egui::{Color32, FontId, Role, Sense, Ui, WidgetInfo, vec2};
use jiff::civil::DateTime;
use rust_decimal::Decimal;
use strum::VariantArray;

use super::picker;
use crate::{
    content::text::message::Field,
    ui::{
        state::{app_state::AppState, clock},
        widgets,
    },
    values::{
        clock::MomentFormat,
        format::{LONGEST_LABEL, NO_VALUE, ShownAs, ValueFormat},
        moments::TimeUnit,
        numbers,
        value::{Value, ValueKey, ValueKind},
    },
};

/// The width that the form needs.
pub const WIDTH: f32 = 340.0;
const CONTROL_WIDTH: f32 = 216.0;
const HALF_WIDTH: f32 = 104.0;
/// A smaller number is a date of 1970 as a Unix time, which nobody means.
const LEAST_UNIX_TIME: i64 = 19_000_000;

/// What a field holds, which decides its controls.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum FieldKind {
    Clock,
    Countdown,
    Number,
    /// A number that may be a Unix time, or a value that has not arrived.
    NumberOrMoment,
    Moment,
    Words,
}

impl FieldKind {
    fn of(app: &AppState, field: &Field) -> Self {
        let name = match field {
            Field::Value(name) => name,
            Field::Weight(_) => return Self::Number,
            Field::Countdown(_) => return Self::Countdown,
            _ => return Self::Clock,
        };
        if let Some(value) = app.live().values.of_field(field, clock::moment()) {
            return Self::of_value(&value);
        }
        let key = ValueKey::of(name);
        let offered = app.project().offered_values();
        match offered
            .iter()
            .find(|value| ValueKey::of(&value.name) == key)
            .map(|value| value.kind)
        {
            Some(ValueKind::Number | ValueKind::Weight) => Self::Number,
            Some(ValueKind::Text | ValueKind::YesNo) => Self::Words,
            Some(ValueKind::Any) | None => Self::NumberOrMoment,
        }
    }

    fn of_value(value: &Value) -> Self {
        let meaning = value.meaning();
        if value
            .as_number()
            .is_some_and(|number| number >= LEAST_UNIX_TIME.into())
        {
            Self::NumberOrMoment
        } else if meaning.number.is_some() || meaning.out_of_range.is_some() {
            Self::Number
        } else if value.moment().is_some() {
            Self::Moment
        } else {
            Self::Words
        }
    }
}

/// The result, the value and its format.
pub fn show(ui: &mut Ui, app: &AppState, field: &mut Field, format: &mut ValueFormat) {
    result(ui, &app.live().values.write(field, format, clock::moment()));
    let old_kind = FieldKind::of(app, field);
    let is_changed = widgets::row(ui, "Value", |ui| {
        picker::field_button(ui, app, "Value", CONTROL_WIDTH, field)
    });
    if is_changed && !keeps_format(old_kind, FieldKind::of(app, field)) {
        *format = ValueFormat::default();
    }
    if let Field::Countdown(end) = field {
        widgets::row(ui, "Ends", |ui| end_field(ui, end));
    }
    format_rows(ui, app, field, format);
}

/// Whether a format that was made for one kind of value still makes sense for another.
fn keeps_format(old: FieldKind, new: FieldKind) -> bool {
    use FieldKind::{Moment, Number, NumberOrMoment};
    matches!(
        (old, new),
        (Number | NumberOrMoment, Number | NumberOrMoment) | (Moment, Moment | NumberOrMoment)
    )
}

/// The format's controls alone. A choice that was made for another kind of value stays in view, to be undone.
pub fn format_rows(ui: &mut Ui, app: &AppState, field: &Field, format: &mut ValueFormat) {
    let kind = FieldKind::of(app, field);
    let may_be_moment = !matches!(kind, FieldKind::Number | FieldKind::Words);
    if may_be_moment || format.shown_as.is_some() {
        widgets::row(ui, "Show as", |ui| shown_as_choice(ui, kind, field, format));
    }
    let is_number = matches!(kind, FieldKind::Number | FieldKind::NumberOrMoment);
    match format.shown_as.or(field.usually_shown_as()) {
        None if is_number || format.is_for_numbers() => number_rows(ui, format),
        None | Some(ShownAs::Calendar(_)) => {}
        Some(ShownAs::Until(unit)) => {
            count_rows(ui, format, unit, ShownAs::Until);
            widgets::row(ui, "", |ui| {
                ui.checkbox(&mut format.count_up, "Count up afterwards")
                    .accessible_name("Count up afterwards")
            });
        }
        Some(ShownAs::Since(unit)) => count_rows(ui, format, unit, ShownAs::Since),
    }
    if !matches!(kind, FieldKind::Clock | FieldKind::Countdown) {
        label_row(ui, "While unknown", NO_VALUE, &mut format.unknown);
    }
}

/// The field's text as it stands now, on a dark face.
fn result(ui: &mut Ui, text: &str) {
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), 40.0), Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(Role::Image, true, format!("Shows {text}")));
    widgets::paint_face(ui, rect);
    widgets::cut_text(
        ui,
        rect.shrink2(vec2(12.0, 0.0)),
        text,
        FontId::monospace(18.0),
        Color32::WHITE,
    );
}

fn end_field(ui: &mut Ui, end: &mut DateTime) {
    let written = |end: DateTime| {
        let pattern = if end.second() == 0 {
            "%Y-%m-%d %H:%M"
        } else {
            "%Y-%m-%d %H:%M:%S"
        };
        end.strftime(pattern).to_string()
    };
    let mut text = written(*end);
    let read = |typed: &str| typed.trim().parse().ok().map(written);
    let shown = ui.scope(|ui| widgets::parsed(ui, "Ends", CONTROL_WIDTH, &mut text, read));
    shown
        .response
        .on_hover_text("Year, month, day and time, such as 2027-01-31 17:00");
    if shown.inner
        && let Ok(new) = text.parse()
    {
        *end = new;
    }
}

fn shown_as_choice(ui: &mut Ui, kind: FieldKind, field: &Field, format: &mut ValueFormat) {
    let usual = field.usually_shown_as();
    let mut chosen = format.shown_as.or(usual);
    let unit = match chosen {
        Some(ShownAs::Until(unit) | ShownAs::Since(unit)) => unit,
        _ => TimeUnit::Time,
    };
    let mut choices: Vec<(Option<ShownAs>, String)> = Vec::new();
    if usual.is_none() {
        choices.push((None, "As it comes".into()));
    }
    if kind != FieldKind::Clock {
        choices.push((Some(ShownAs::Until(unit)), "Time left".into()));
        choices.push((Some(ShownAs::Since(unit)), "Time since".into()));
    }
    for &form in MomentFormat::VARIANTS {
        choices.push((Some(ShownAs::Calendar(form)), calendar_title(form).into()));
    }
    if widgets::choice(ui, "Show as", CONTROL_WIDTH, &mut chosen, choices) {
        // The other choices were made for what it showed before, and some of their controls now go.
        *format = ValueFormat {
            shown_as: if chosen == usual { None } else { chosen },
            unknown: format.unknown.take(),
            ..ValueFormat::default()
        };
    }
}

fn calendar_title(form: MomentFormat) -> &'static str {
    match form {
        MomentFormat::Time => "Time of day",
        MomentFormat::TimeWithSeconds => "Time of day with seconds",
        MomentFormat::Time12Hour => "12-hour time",
        MomentFormat::Time24Hour => "24-hour time",
        MomentFormat::Date => "Short date",
        MomentFormat::LongDate => "Long date",
        MomentFormat::NumericDate => "Date in digits",
        MomentFormat::Weekday => "Short weekday",
        MomentFormat::LongWeekday => "Long weekday",
    }
}

/// The controls for time left or time since. `counted_in` makes that choice again with another unit.
fn count_rows(
    ui: &mut Ui,
    format: &mut ValueFormat,
    mut unit: TimeUnit,
    counted_in: fn(TimeUnit) -> ShownAs,
) {
    let choices = TimeUnit::VARIANTS.iter().map(|&unit| match unit {
        TimeUnit::Time => (unit, "Timer".into()),
        _ => (unit, crate::problem::capitalised(&unit.to_string())),
    });
    if widgets::row(ui, "Count in", |ui| {
        widgets::choice(ui, "Count in", CONTROL_WIDTH, &mut unit, choices)
    }) {
        format.shown_as = Some(counted_in(unit));
    }
    if unit != TimeUnit::Time {
        digits_row(ui, format);
        label_row(ui, "Unit", "None", &mut format.unit);
    }
}

fn number_rows(ui: &mut Ui, format: &mut ValueFormat) {
    widgets::row(ui, "Decimals", |ui| {
        let mut choices = vec![(None, "As they come".to_owned())];
        for count in counts_with(0..=4, format.decimals) {
            choices.push((Some(count), count.to_string()));
        }
        widgets::choice(ui, "Decimals", CONTROL_WIDTH, &mut format.decimals, choices);
    });
    label_row(ui, "Unit", "Such as °C or %", &mut format.unit);
    digits_row(ui, format);
    widgets::row(ui, "Multiply by", |ui| {
        let mut factor = format.factor.unwrap_or(Decimal::ONE);
        let read = |text: &str| Some(numbers::one(text).ok()?.value);
        if widgets::parsed(ui, "Multiply by", HALF_WIDTH, &mut factor, read) {
            format.factor = if factor == Decimal::ONE {
                None
            } else {
                Some(factor)
            };
        }
    });
}

/// Leading zeros, and grouping.
fn digits_row(ui: &mut Ui, format: &mut ValueFormat) {
    widgets::row(ui, "Leading zeros", |ui| {
        let mut choices = vec![(None, "None".to_owned())];
        for count in counts_with(2..=6, format.digits) {
            choices.push((Some(count), format!("{:01$}", 1, usize::from(count))));
        }
        widgets::choice(ui, "Leading zeros", HALF_WIDTH, &mut format.digits, choices);
        ui.checkbox(&mut format.grouped, "Thousands")
            .accessible_name("Group thousands")
            .on_hover_text("Group the digits, as in 12,345");
    });
}

/// An unusual count from the project's file stays on offer.
fn counts_with(usual: std::ops::RangeInclusive<u8>, chosen: Option<u8>) -> Vec<u8> {
    let mut counts: Vec<u8> = usual.chain(chosen).collect();
    counts.sort_unstable();
    counts.dedup();
    counts
}

/// A short text, which is `None` once it is emptied.
fn label_row(ui: &mut Ui, name: &str, hint: &str, label: &mut Option<String>) {
    let mut text = label.clone().unwrap_or_default();
    let field = widgets::field(&mut text, hint, CONTROL_WIDTH).char_limit(LONGEST_LABEL);
    if widgets::row(ui, name, |ui| ui.add(field).accessible_name(name)).changed() {
        *label = if text.is_empty() { None } else { Some(text) };
    }
}
