//! How much room a message takes, and where it goes.

use eframe::egui::{DragValue, Ui};

use crate::{
    content::{
        Picture, Speed,
        text::message::{Align, Message, Scroll},
    },
    protocol::readerboard::{Column, Font, WIDTH},
    ui::{
        parts::composition::Composition,
        state::chosen::ChosenDevices,
        theme::palette,
        widgets::{self, DisableWithReason, Tone},
    },
};

fn narrowed(mut message: Message) -> Message {
    for span in &mut message.spans {
        span.style.font = Font::NARROW;
    }
    message
}

/// Says how many columns the message takes, and offers ways to fit one that is too long.
/// `composition` is made from `filled`, which is `message` with its fields as text.
pub fn meter(
    ui: &mut Ui,
    chosen: &ChosenDevices,
    message: &mut Message,
    filled: &Message,
    composition: &Composition,
) {
    let columns = composition.columns;
    ui.horizontal(|ui| {
        if message.scroll.is_some() {
            let pass = composition.screen.first_pass_ends();
            ui.weak(format!(
                "{columns} columns. One pass takes {}.",
                widgets::seconds(pass)
            ));
            return;
        }
        let ink = if composition.overflows {
            palette(ui).warning
        } else {
            palette(ui).accent
        };
        widgets::meter(ui, columns as f32 / WIDTH as f32, 160.0, ink);
        if !composition.overflows {
            ui.weak(format!("{columns} of {WIDTH} columns"));
            return;
        }
        widgets::badge(
            ui,
            Tone::Warning,
            Some(lucide_icons::Icon::TriangleAlert),
            &format!("{columns} of {WIDTH} columns"),
        );
        let still_long = columns > 2 * WIDTH
            || Composition::new(chosen, &narrowed(filled.clone()), Picture::BLANK)
                .is_ok_and(|it| it.overflows);
        let why_not = still_long.then_some("It is too long in the narrow font too.");
        if ui
            .unless(why_not, |ui| ui.button("Use the narrow font"))
            .clicked()
        {
            *message = narrowed(message.clone());
        }
        if ui.button("Scroll it").clicked() {
            message.scroll = Some(Scroll::LOOP);
        }
    });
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
