//! How much room a message takes, and where it goes.

use eframe::egui::{DragValue, Ui};
use lucide_icons::Icon;

use crate::{
    content::{
        Speed,
        text::message::{Align, Fit, Message, Scroll},
    },
    protocol::readerboard::{Column, WIDTH},
    ui::{
        parts::composition::Composition,
        theme::palette,
        widgets::{self, Tone},
    },
};

/// Says how many columns the message takes, and what becomes of one that is too wide.
pub fn meter(ui: &mut Ui, message: &mut Message, composition: &Composition) {
    let columns = composition.columns;
    ui.horizontal(|ui| {
        if message.scroll.is_some() {
            let pass = widgets::seconds(composition.pass_time());
            ui.weak(format!("{columns} columns. One pass takes {pass}."));
            return;
        }
        ui.weak("If too wide");
        fit_picker(ui, message);
        ui.add_space(8.0);

        let ink = if composition.overflows {
            palette(ui).warning
        } else {
            palette(ui).accent
        };
        widgets::meter(ui, columns as f32 / WIDTH as f32, 160.0, ink);
        let used = format!("{columns} of {WIDTH} columns");
        if composition.overflows {
            widgets::badge(
                ui,
                Tone::Warning,
                Some(Icon::Scissors),
                &format!("Cut: {used}"),
            );
        } else {
            ui.weak(used);
        }
    });
}

/// Chooses what becomes of text that is too wide for the sign or its region.
pub fn fit_picker(ui: &mut Ui, message: &mut Message) {
    let choices = [
        (Fit::Auto, "Automatic"),
        (Fit::Shrink, "Shrink"),
        (Fit::Scroll, "Scroll"),
        (Fit::Pages, "Pages"),
        (Fit::Cut, "Cut"),
    ];
    let mut fit = message.effective_fit().unwrap_or(Fit::Cut);
    let choices = choices.map(|(fit, name)| (fit, name.into()));
    if widgets::choice(ui, "If too wide", 110.0, &mut fit, choices) {
        message.fit = Some(fit);
    }
}

pub fn options(ui: &mut Ui, message: &mut Message) {
    ui.horizontal(|ui| {
        let mut motion = message.scroll.map(|scroll| scroll.looping);
        let motions = [
            (None, "Still"),
            (Some(false), "Scroll once"),
            (Some(true), "Scroll in a loop"),
        ];
        if widgets::segmented(ui, &mut motion, &motions) {
            message.scroll = motion.map(|looping| Scroll {
                speed: message.scroll.and_then(|scroll| scroll.speed),
                ..if looping { Scroll::LOOP } else { Scroll::ONCE }
            });
        }
        ui.add_space(8.0);
        match &mut message.scroll {
            Some(scroll) => scroll_options(ui, scroll),
            None => align_options(ui, message),
        }
    });
}

fn scroll_options(ui: &mut Ui, scroll: &mut Scroll) {
    ui.weak("Gap");
    ui.add(
        DragValue::new(&mut scroll.gap)
            .range(0..=32)
            .speed(0.1)
            .suffix(" spaces"),
    )
    .accessible_name("Gap");
    ui.weak("Speed");
    let mut speed = scroll.speed.unwrap_or(Speed::OF_SIGN);
    if widgets::speed(ui, &mut speed) {
        // At the sign's own speed, the sign can do the scrolling.
        scroll.speed = if speed == Speed::OF_SIGN {
            None
        } else {
            Some(speed)
        };
    }
}

fn align_options(ui: &mut Ui, message: &mut Message) {
    let column = if let Align::Column(_) = message.align {
        message.align
    } else {
        Align::Column(Column::default())
    };
    let places = [
        (Align::Left, "Left"),
        (Align::Center, "Centre"),
        (Align::Right, "Right"),
        (column, "At a column"),
    ];
    widgets::segmented(ui, &mut message.align, &places);
    if let Align::Column(column) = &mut message.align {
        widgets::column(ui, "Start column", column);
    }
}
