//! The seven-segment display.

use eframe::egui::{Align2, Rect, Sense, TextStyle, Ui, vec2};

use lucide_icons::Icon;

use super::scale::links;
use crate::{
    engine::{ClaimOptions, LiveState, Playable},
    ids::DeviceId,
    project::{Device, LinkOutput},
    protocol::{
        Model,
        seven_segment::{Digits, characters},
    },
    ui::{
        state::{
            app_state::{AppState, DeviceKind, Panel},
            chosen::ChosenDevices,
            status::StatusBadge,
            tab::Tab,
        },
        theme::{FACE, palette},
        widgets::{self, Explain, Tone, segments},
    },
    values::numbers,
};

#[derive(Default)]
pub struct DigitsPanel {
    device: Option<DeviceId>,
    typed: String,
}

impl DigitsPanel {
    fn table(&mut self, ui: &mut Ui) {
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing = vec2(3.0, 3.0);
            for character in characters().filter(|&character| character != ' ') {
                let (rect, response) = ui.allocate_exact_size(vec2(32.0, 56.0), Sense::click());
                widgets::list_row(ui, &response, &format!("Type {character}"), false);
                let face = Rect::from_min_size(rect.min + vec2(2.0, 2.0), vec2(28.0, 36.0));
                ui.painter().rect_filled(face, 4, FACE);
                segments::character(ui, face.shrink(5.0), character as u8, None);
                let font = TextStyle::Monospace.resolve(ui.style());
                ui.painter().text(
                    rect.center_bottom() - vec2(0.0, 2.0),
                    Align2::CENTER_BOTTOM,
                    character,
                    font,
                    palette(ui).weak,
                );
                self.typed.extend(response.clicked().then_some(character));
            }
        });
    }
}

impl Panel for DigitsPanel {
    fn tab(&self) -> Tab {
        Tab("Digits")
    }

    fn suits(&self, chosen: &ChosenDevices) -> bool {
        chosen.model() == Some(Model::Digits)
    }

    fn show(&mut self, ui: &mut Ui, app: &mut AppState, chosen: &ChosenDevices) {
        let Some(display) = chosen.device else { return };
        if self.device.replace(display.id) != Some(display.id) {
            self.typed.clone_from(&display.digits);
        }
        let read = numbers::for_digits(&self.typed);
        let note = read.as_ref().ok().and_then(|read| read.note.clone());
        let fitted = read.map(|read| read.value);
        let why_not = fitted.as_ref().err().map(|problem| problem.what.as_str());
        let mut send = None;
        widgets::bar(ui, |ui| {
            ui.weak(
                "While connected, Signalbox repeats the value so that “data lost” never shows.",
            );
            send = widgets::from_right(ui, |ui| widgets::send_button(ui, app, "Send", why_not));
        });
        widgets::page(ui, "digits", |ui| {
            widgets::side_by_side(ui, 340.0, |ui, part| {
                let height = ((ui.available_width() - 26.0) / 3.0).min(190.0);
                if part == 0 {
                    return widgets::card(ui, "As last sent", |ui| {
                        segments::display(
                            ui,
                            app.live().digits(display.id).unwrap_or(Digits::BLANK),
                            height,
                            "The display shows",
                        );
                        ui.horizontal_wrapped(|ui| link_buttons(ui, app, chosen, display));
                    });
                }
                widgets::card(ui, "New value", |ui| {
                    segments::display(
                        ui,
                        fitted
                            .as_ref()
                            .map_or(Digits::BLANK, |fitted| fitted.digits),
                        height,
                        "Preview",
                    );
                    let field = ui.add(
                        widgets::field(&mut self.typed, "A number or a word", f32::INFINITY)
                            .char_limit(64),
                    );
                    send = send
                        .take()
                        .or(widgets::entered(&field.accessible_name("Value"))
                            .then_some(ClaimOptions::PLAIN));
                });
            });
            match &fitted {
                Err(problem) => widgets::problem(ui, problem),
                Ok(fitted) if !fitted.unshowable.is_empty() => {
                    let list: Vec<_> = fitted
                        .unshowable
                        .iter()
                        .map(|it| format!("“{}”", it.escape_debug()))
                        .collect();
                    widgets::note(
                        ui,
                        Tone::Warning,
                        &format!(
                            "The display has no shape for {}, and shows three bars instead.",
                            list.join(", ")
                        ),
                    );
                }
                Ok(fitted) if fitted.rounded => widgets::note(
                    ui,
                    Tone::Plain,
                    &format!("Rounded to {} to fit.", fitted.digits),
                ),
                Ok(_) => {}
            }
            if let Some(note) = &note {
                widgets::note(ui, Tone::Plain, note);
            }
            widgets::card(ui, "What it can show", |ui| self.table(ui));
        });
        if let (Some(terms), Ok(fitted)) = (send, fitted) {
            if terms == ClaimOptions::PLAIN {
                app.edit("Set the display", |project| {
                    project
                        .device_mut(display.id)
                        .map(|it| it.digits = self.typed.clone())
                });
            }
            app.send(&chosen.recipients, Playable::Digits(fitted.digits), terms);
        }
    }
}

fn link_buttons(ui: &mut Ui, app: &mut AppState, chosen: &ChosenDevices, display: &Device) {
    for scale in chosen
        .project
        .devices
        .iter()
        .filter(|device| device.model == Model::Scale)
    {
        let is_on = chosen
            .project
            .links
            .iter()
            .any(|link| link.enabled && (link.scale, link.to) == (scale.id, display.id));
        let label = format!("Show the weight on “{}”", scale.name);
        if ui
            .unless(is_on.then_some("It does already."), |ui| {
                widgets::button(ui, Icon::Link, &label)
            })
            .clicked()
        {
            links::add(app, scale.id, display.id, LinkOutput::Digits);
        }
    }
}

pub struct DisplayKind;

impl DeviceKind for DisplayKind {
    fn has(&self, model: Model) -> bool {
        model == Model::Digits
    }

    fn icon(&self, _: Model) -> Icon {
        Icon::Hash
    }

    fn usual_name(&self, _: Model) -> &'static str {
        "Display"
    }

    fn status(&self, _: &LiveState, _: &Device) -> StatusBadge {
        StatusBadge::one_way()
    }

    fn face(&self, ui: &mut Ui, live: &LiveState, display: &Device) {
        segments::display(
            ui,
            live.digits(display.id).unwrap_or(Digits::BLANK),
            ui.available_height(),
            &display.name,
        );
    }

    fn panels(&self) -> Vec<Box<dyn Panel>> {
        vec![Box::<DigitsPanel>::default()]
    }
}
