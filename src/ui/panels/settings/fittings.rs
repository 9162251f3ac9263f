//! Settings for how one unit was built: the colours of its lights, and how it is sent to.

use eframe::egui::{StrokeKind, Ui};
use lucide_icons::Icon;

use crate::{
    bus::Feature,
    project::{Device, Lamp},
    ui::{state::app_state::AppState, theme::palette, widgets},
};

/// The fields for one light. `others` has the letters that the other lights use.
fn lamp_fields(ui: &mut Ui, lamp: &mut Lamp, place: usize, others: &str) {
    // The letter typed last counts, so that there is no need to delete the old one first.
    let old = lamp.letter;
    let read = |text: &str| {
        text.chars()
            .rfind(|&it| it != old)
            .or(text.chars().next())
            .filter(|it| it.is_ascii_alphabetic() && !others.contains(*it))
    };
    let name = format!("Letter of light {}", place + 1);
    widgets::parsed(ui, &name, 32.0, &mut lamp.letter, read);

    let name = format!("Colour of light {}", place + 1);
    let swatch = ui
        .color_edit_button_srgb(&mut lamp.color.0)
        .accessible_name(name);
    // A white light would vanish on a white card.
    ui.painter().rect_stroke(
        swatch.rect,
        2,
        (1.0, palette(ui).border),
        StrokeKind::Inside,
    );
}

pub fn lamps(ui: &mut Ui, app: &mut AppState, device: &Device) {
    let Some(board) = device.model.board() else {
        return;
    };
    let mut lamps = device.lamps();
    widgets::hint(
        ui,
        "If it was built with other colours, give each light the letter that its firmware knows it by.",
    );
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing = [4.0, 4.0].into();
        ui.spacing_mut().interact_size = [32.0, 20.0].into();
        for place in 0..lamps.len() {
            let others: String = lamps
                .iter()
                .enumerate()
                .filter(|(at, _)| *at != place)
                .map(|(_, lamp)| lamp.letter)
                .collect();
            ui.vertical(|ui| lamp_fields(ui, &mut lamps[place], place, &others));
        }
        let unused = ('A'..='Z')
            .rev()
            .find(|&letter| lamps.iter().all(|lamp| lamp.letter != letter));
        if lamps.len() < board.spec().places
            && widgets::icon_button(ui, Icon::Plus, "Add a light").clicked()
        {
            lamps.extend(unused.map(Lamp::lettered));
        }
    });
    if !device.lamps.is_empty() && ui.button("Use the factory's lights").clicked() {
        lamps = Lamp::factory(board);
    }
    if lamps != device.lamps() {
        let own = if lamps == Lamp::factory(board) {
            Vec::new()
        } else {
            lamps
        };
        app.adjust("Edit light letters", device.id.0, |project| {
            if let Some(device) = project.device_mut(device.id) {
                device.lamps = own;
            }
        });
    }
}

pub fn sending(ui: &mut Ui, app: &mut AppState, device: &Device) {
    let Some(board) = device.model.board() else {
        return;
    };
    let can_answer = app.project().check(device, Feature::ReadBack).is_ok();
    if can_answer && !board.is_sign() {
        return;
    }
    let mut edited = device.clone();
    widgets::card(ui, "Sending", |ui| {
        if can_answer {
            ui.checkbox(&mut edited.read_back, "Read back what is sent by hand");
            widgets::hint(
                ui,
                "That confirms it, and the sign is dark for up to half a second. Shows, rules and live values are never read back.",
            );
        } else {
            ui.checkbox(&mut edited.repeat, "Send everything again now and then");
            widgets::hint(
                ui,
                "It cannot say that it has restarted, so only this brings it back. A scroll or a flashing light may stumble each time, and with the published firmware the sign blinks.",
            );
        }
        if let Some(pace) = board.spec().pace {
            ui.checkbox(
                &mut edited.paced,
                format!("Send at most {} bytes a second", pace.bytes_per_second),
            );
            widgets::hint(
                ui,
                "An Arduino Mega loses parts of a picture at any higher rate. Turn this off only for a faster board.",
            );
        }
    });
    if edited != *device {
        app.edit_device("Change sending", device.id, |device| *device = edited);
    }
}
