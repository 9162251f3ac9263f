//! The weight over the last minutes. A missing reading is a gap in the line.

use std::{collections::VecDeque, time::Duration};

use eframe::egui::{
    Align2, Pos2, Rect, Role, Sense, Shape, Stroke, TextStyle, Ui, WidgetInfo, pos2, remap, vec2,
};
use rust_decimal::prelude::ToPrimitive;

use crate::{
    bus::{STALE_AFTER, Weighing},
    protocol::ricelake::Unit,
    ui::{state::clock::now, theme::palette, widgets},
};

const SHORT: Duration = Duration::from_secs(60);
const LONG: Duration = Duration::from_secs(600);

struct TrendPoint {
    at: Duration,
    /// Only for drawing, so not exact.
    weight: f32,
}

#[derive(Default)]
pub struct Trend {
    samples: VecDeque<TrendPoint>,
    unit: Option<Unit>,
    /// Whether the plot spans [`LONG`] rather than [`SHORT`].
    long: bool,
}

/// A round step that cuts `span` into about four.
fn step(span: f32) -> f32 {
    let power = 10f32.powf((span / 4.0).log10().floor());
    [1.0, 2.0, 5.0, 10.0]
        .into_iter()
        .map(|factor| factor * power)
        .find(|step| span / step <= 4.0)
        .unwrap_or(span)
}

impl Trend {
    pub fn add(&mut self, weighing: &Weighing) {
        let Ok(reading) = &weighing.reading else {
            return;
        };
        let Some(weight) = reading.weight.and_then(|weight| weight.to_f32()) else {
            return;
        };
        if self.unit != reading.unit {
            self.unit = reading.unit;
            self.samples.clear();
        }
        let at = weighing.at;
        self.samples.push_back(TrendPoint { at, weight });
        while self
            .samples
            .front()
            .is_some_and(|oldest| oldest.at + LONG < at)
        {
            self.samples.pop_front();
        }
    }

    pub fn show(&mut self, ui: &mut Ui, is_live: bool) {
        let room = ui.clip_rect().bottom() - ui.cursor().top() - 10.0;
        widgets::card_frame(ui).show(ui, |ui| {
            ui.horizontal(|ui| {
                let title = match self.unit {
                    Some(unit) => format!("Trend, in {unit}"),
                    None => "Trend".into(),
                };
                widgets::heading(ui, &title);
                let spans = [(false, "1 minute"), (true, "10 minutes")];
                widgets::from_right(ui, |ui| widgets::segmented(ui, &mut self.long, &spans));
            });
            let (rect, response) = ui.allocate_exact_size(
                vec2(ui.available_width(), (room - 62.0).max(90.0)),
                Sense::hover(),
            );
            response.widget_info(|| WidgetInfo::labeled(Role::Image, true, "Trend plot"));
            self.plot(
                ui,
                Rect::from_min_max(rect.min + vec2(52.0, 6.0), rect.max - vec2(0.0, 20.0)),
            );
        });
        if is_live {
            // An unchanged weight does not wake the window, but the plot moves on.
            ui.request_repaint_after_secs(0.5);
        }
    }

    fn plot(&self, ui: &Ui, plot: Rect) {
        let window = if self.long { LONG } else { SHORT };
        let now = now();
        let colours = palette(ui);
        let samples: Vec<&TrendPoint> = self
            .samples
            .iter()
            .filter(|sample| sample.at + window >= now)
            .collect();
        // The axis always takes in 0 and 1, and ends on grid lines.
        let weights = samples.iter().map(|sample| sample.weight);
        let low = weights.clone().fold(0.0, f32::min);
        let high = weights.fold(1.0, f32::max);
        let step = step(high - low);
        let first = (low / step).floor() as i32;
        let last = (high / step).floor() as i32 + 1;
        let y = |weight: f32| {
            remap(
                weight,
                first as f32 * step..=last as f32 * step,
                plot.bottom()..=plot.top(),
            )
        };
        let small = TextStyle::Small.resolve(ui.style());
        for weight in (first..=last).map(|line| line as f32 * step) {
            ui.painter()
                .hline(plot.x_range(), y(weight), Stroke::new(1.0, colours.border));
            let label = format!("{weight:.*}", usize::from(step < 1.0));
            ui.painter().text(
                pos2(plot.left() - 8.0, y(weight)),
                Align2::RIGHT_CENTER,
                label,
                small.clone(),
                colours.weak,
            );
        }
        let ago = if self.long {
            "10 minutes ago"
        } else {
            "1 minute ago"
        };
        for (corner, anchor, label) in [
            (plot.left_bottom(), Align2::LEFT_TOP, ago),
            (plot.right_bottom(), Align2::RIGHT_TOP, "now"),
        ] {
            ui.painter().text(
                corner + vec2(0.0, 5.0),
                anchor,
                label,
                small.clone(),
                colours.weak,
            );
        }
        for run in samples.chunk_by(|earlier, later| later.at < earlier.at + STALE_AFTER) {
            let x = |at: Duration| {
                plot.right() - plot.width() * now.saturating_sub(at).div_duration_f32(window)
            };
            let line: Vec<Pos2> = run
                .iter()
                .map(|sample| pos2(x(sample.at), y(sample.weight)))
                .collect();
            ui.painter()
                .add(Shape::line(line, Stroke::new(2.0, colours.accent_text)));
        }
    }
}
