//! What a show plays when, over a week.

use eframe::egui::{
    Align2, Rect, Role, Sense, Stroke, StrokeKind, TextStyle, Ui, WidgetInfo, pos2, vec2,
};

use crate::{
    project::{Days, Project, Show},
    ui::{
        state::clock,
        theme::palette,
        widgets::{self, Tone},
    },
};

const MINUTES_IN_DAY: f32 = 24.0 * 60.0;
const ROW: f32 = 15.0;
/// The width of the column of day names.
const NAMES: f32 = 34.0;
/// Working out the week takes time that grows with the square of this.
const MOST_STEPS: usize = 64;
const NOTHING: &str = "Nothing";

fn time(minutes: u16) -> String {
    format!("{:02}:{:02}", minutes / 60, minutes % 60)
}

/// Draws one stretch of a day, in which these `steps` play. Returns its words, or `None` for a gap.
fn paint_stretch(
    ui: &Ui,
    cell: Rect,
    project: &Project,
    show: &Show,
    steps: &[usize],
) -> Option<String> {
    let colours = palette(ui);
    let small = TextStyle::Small.resolve(ui.style());
    let inner = cell.shrink2(vec2(4.0, 0.0));
    let names: Vec<_> = steps
        .iter()
        .filter_map(|&index| project.subject_name(show.steps[index].subject))
        .collect();
    if names.is_empty() {
        let edge = Stroke::new(1.0, colours.warning.gamma_multiply(0.6));
        ui.painter().rect_stroke(cell, 2, edge, StrokeKind::Inside);
        widgets::cut_text(ui, inner, NOTHING, small, colours.warning);
        return None;
    }
    let has_hours = steps
        .iter()
        .any(|&index| show.steps[index].schedule.is_some());
    let fill = if has_hours {
        colours.selected
    } else {
        colours.hover
    };
    let words = names.join(", ");
    ui.painter().rect_filled(cell, 2, fill);
    widgets::cut_text(ui, inner, &words, small, colours.text);
    Some(words)
}

pub fn show(ui: &mut Ui, project: &Project, show: &Show) {
    if show.steps.len() > MOST_STEPS {
        return;
    }
    let (rect, response) =
        ui.allocate_exact_size(vec2(ui.available_width(), ROW * 8.0), Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(Role::Image, true, "The week"));
    let colours = palette(ui);
    let small = TextStyle::Small.resolve(ui.style());
    let local = clock::moment().local;
    let x = |minutes: u16| {
        rect.left() + NAMES + (rect.width() - NAMES) * f32::from(minutes) / MINUTES_IN_DAY
    };
    for hour in (0..24).step_by(3) {
        ui.painter().text(
            pos2(x(hour * 60), rect.top()),
            Align2::LEFT_TOP,
            time(hour * 60),
            small.clone(),
            colours.weak,
        );
    }
    let mut first_gap = None;
    for (day, name) in Days::NAMES.into_iter().enumerate() {
        let top = rect.top() + ROW * (day + 1) as f32;
        ui.painter().text(
            pos2(rect.left(), top),
            Align2::LEFT_TOP,
            name,
            small.clone(),
            colours.weak,
        );
        for (minutes, steps) in show.day_plan(day) {
            let cell = Rect::from_x_y_ranges(
                x(minutes.start)..=x(minutes.end) - 1.0,
                top..=top + ROW - 1.0,
            );
            let hours = format!("{name} {}–{}", time(minutes.start), time(minutes.end));
            let words = paint_stretch(ui, cell, project, show, &steps);
            if words.is_none() && first_gap.is_none() {
                first_gap = Some(hours.clone());
            }
            let words = words.as_deref().unwrap_or(NOTHING);
            if response
                .hover_pos()
                .is_some_and(|pointer| cell.contains(pointer))
            {
                response
                    .clone()
                    .on_hover_text_at_pointer(format!("{hours}: {words}"));
            }
        }
        if day == local.weekday().to_monday_zero_offset() as usize {
            let now = x(local.hour() as u16 * 60 + local.minute() as u16);
            ui.painter().vline(
                now,
                top - 1.0..=top + ROW,
                Stroke::new(2.0, colours.accent_text),
            );
        }
    }
    if let Some(gap) = first_gap {
        widgets::advice(
            ui,
            Tone::Warning,
            &format!("The week has gaps, such as {gap}."),
            "The signs are dark then. A step set to Otherwise fills them.",
        );
    }
}
