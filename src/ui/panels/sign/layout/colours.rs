//! The controls of a region's colour, which can follow a value.

use std::ops::RangeInclusive;

use eframe::egui::{Align, Button, Color32, Layout, Popup, Stroke, Ui, vec2};
use lucide_icons::Icon;

use super::figures::{number_field, value_button};
use crate::{
    content::layout::{ColourStep, Colours},
    protocol::readerboard::Colour,
    ui::{
        state::app_state::AppState,
        theme::{self, CONTROL_HEIGHT},
        widgets::{self, row},
    },
};

const WIDEST_STEPS: f32 = 640.0;
const FOLLOW: &str = "Colour follows the value";

/// Green, then amber from 60% of the range, then red from 85%.
fn traffic_light(range: &RangeInclusive<f64>) -> Colours {
    let span = range.end() - range.start();
    let step = |share: f64, color| ColourStep {
        from: rounded_for(span, range.start() + span * share),
        color,
    };
    let mut steps = vec![step(0.6, Colour::YELLOW), step(0.85, Colour::RED)];
    steps.retain(|step| step.from.is_finite());
    Colours {
        steps,
        ..Colours::plain(Colour::GREEN)
    }
}

/// With as many decimals as matter in a range of this size.
fn rounded_for(span: f64, number: f64) -> f64 {
    let decimals = (1.0 - span.abs().log10().floor()).clamp(0.0, 9.0);
    let factor = 10_f64.powf(decimals);
    (number * factor).round() / factor
}

/// For a bar or a chart, whose ends stand for `range`.
pub fn figure_rows(
    ui: &mut Ui,
    app: &AppState,
    colours: &mut Option<Colours>,
    range: RangeInclusive<f64>,
) {
    let before = colours.clone().unwrap_or(Colours::plain(Colours::USUAL));
    let mut edited = before.clone();
    row(ui, "Colour", |ui| {
        let mut follows = !edited.steps.is_empty();
        if ui
            .checkbox(&mut follows, "Follows the value")
            .accessible_name(FOLLOW)
            .changed()
        {
            edited = if follows {
                traffic_light(&range)
            } else {
                Colours::plain(edited.base)
            };
        }
        if follows {
            followed_value(ui, app, &mut edited);
        } else {
            widgets::swatches(ui, &mut edited.base);
        }
    });
    if !edited.steps.is_empty() {
        steps_row(ui, &mut edited);
    }
    if edited != before {
        *colours = Some(edited);
    }
}

/// For text, which otherwise has its own colours.
pub fn text_checkbox(ui: &mut Ui, colours: &mut Option<Colours>) {
    let mut follows = colours.is_some();
    if ui.checkbox(&mut follows, FOLLOW).changed() {
        *colours = follows.then(|| traffic_light(&(0.0..=100.0)));
    }
}

pub fn text_rows(ui: &mut Ui, app: &AppState, colours: &mut Colours) {
    steps_row(ui, colours);
    row(ui, "", |ui| followed_value(ui, app, colours));
}

fn followed_value(ui: &mut Ui, app: &AppState, colours: &mut Colours) {
    let mut is_other = colours.value.is_some();
    if ui.checkbox(&mut is_other, "Of another value").changed() {
        colours.value = is_other.then(String::new);
    }
    if let Some(name) = &mut colours.value {
        value_button(ui, app, "The value that the colour follows", 170.0, name);
    }
}

fn steps_row(ui: &mut Ui, colours: &mut Colours) {
    row(ui, "Steps", |ui| {
        // The buttons stay at the end of the first line, under the pointer, as steps come and go.
        ui.set_max_width(ui.available_width().min(WIDEST_STEPS));
        ui.with_layout(Layout::right_to_left(Align::Min), |ui| {
            let size = vec2(2.0 * CONTROL_HEIGHT + 2.0, CONTROL_HEIGHT);
            let centred = Layout::right_to_left(Align::Center);
            ui.allocate_ui_with_layout(size, centred, |ui| step_buttons(ui, colours));
            ui.vertical(|ui| ui.horizontal_wrapped(|ui| steps(ui, colours)));
        });
    });
}

fn steps(ui: &mut Ui, colours: &mut Colours) {
    ui.spacing_mut().item_spacing.x = 6.0;
    colour_button(ui, "First colour", &mut colours.base);
    for (number, step) in (1..).zip(&mut colours.steps) {
        ui.allocate_ui(vec2(170.0, CONTROL_HEIGHT), |ui| {
            ui.weak("then from");
            number_field(ui, &format!("Step {number} from"), 64.0, &mut step.from);
            colour_button(ui, &format!("Step {number} colour"), &mut step.color);
        });
    }
}

fn step_buttons(ui: &mut Ui, colours: &mut Colours) {
    ui.spacing_mut().item_spacing.x = 2.0;
    let is_full = colours.steps.len() >= Colours::MOST_STEPS;
    let full = is_full.then_some("It has as many steps as it can.");
    if widgets::icon_button_unless(ui, Icon::Plus, "Add a colour step", full).clicked() {
        let last = colours.steps.last().map_or(0.0, |step| step.from);
        colours.steps.push(ColourStep {
            from: last + 1.0,
            color: Colour::WHITE,
        });
    }
    let only = (colours.steps.len() <= 1).then_some("It needs one step.");
    if widgets::icon_button_unless(ui, Icon::Minus, "Remove the last step", only).clicked() {
        colours.steps.pop();
    }
}

/// A dot that opens the seven colours.
fn colour_button(ui: &mut Ui, label: &str, colour: &mut Colour) {
    let size = vec2(CONTROL_HEIGHT, CONTROL_HEIGHT);
    let name = format!("{label}: {colour}");
    let button = ui
        .add(Button::new("").min_size(size))
        .accessible_name(&name)
        .on_hover_text(name);
    let edge = Stroke::new(1.0, Color32::from_black_alpha(70));
    ui.painter()
        .circle(button.rect.center(), 7.5, theme::led(*colour), edge);
    widgets::form_popup(&button).show(|ui| {
        if ui.horizontal(|ui| widgets::swatches(ui, colour)).inner {
            Popup::close_all(ui.ctx());
        }
    });
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_steps_are_round_numbers_within_the_range() {
        let starts = |range| -> Vec<f64> {
            let steps = traffic_light(&range).steps;
            steps.iter().map(|step| step.from).collect()
        };
        assert_eq!(starts(0.0..=100.0), [60.0, 85.0]);
        assert_eq!(starts(0.0..=33.0), [20.0, 28.0]);
        assert_eq!(starts(1.0..=1.4), [1.24, 1.34]);
        assert_eq!(starts(5.0..=5.0), [5.0, 5.0]);
    }
}
