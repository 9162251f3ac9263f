//! The controls for a schedule's days and hours.

use eframe::egui::{Button, Ui, vec2};
use lucide_icons::Icon;

use crate::{
    project::{Days, Schedule},
    ui::widgets::{form_popup, icon, parsed},
};

/// A button with a popup, which has [`schedule_form`] among its contents.
pub fn schedule_button(ui: &mut Ui, title: String, contents: impl FnOnce(&mut Ui)) {
    let button = ui.add(Button::new((icon(Icon::CalendarClock), title)).min_size(vec2(132.0, 0.0)));
    form_popup(&button.accessible_name("Days and hours")).show(|ui| {
        ui.spacing_mut().button_padding = vec2(7.0, 3.0);
        contents(ui);
    });
}

pub fn schedule_form(ui: &mut Ui, schedule: &mut Schedule) {
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 2.0;
        for (chosen, name) in schedule.days.0.iter_mut().zip(Days::NAMES) {
            ui.toggle_value(chosen, name);
        }
    });
    let mut all_day = schedule.is_all_day();
    if ui.checkbox(&mut all_day, "All day").changed() {
        let usual = if all_day {
            Schedule::ALL_DAY
        } else {
            Schedule::OFFICE_HOURS
        };
        *schedule = Schedule {
            days: schedule.days,
            ..usual
        };
    }
    if all_day {
        return;
    }
    ui.horizontal(|ui| {
        for (label, time) in [("From", &mut schedule.from), ("Until", &mut schedule.until)] {
            ui.weak(label);
            parsed(ui, label, 72.0, time, |text| text.parse().ok());
        }
    });
    if schedule.until <= schedule.from {
        ui.weak("It runs over midnight into the next day.");
    }
}
