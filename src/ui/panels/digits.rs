//! The panel of the seven-segment display.

use eframe::egui::{Align2, Rect, Sense, TextStyle, Ui, vec2};
use lucide_icons::Icon;

use super::scale::links;
use crate::{
    engine::{ClaimOptions, LiveState, Playable},
    ids::DeviceId,
    project::{Device, LinkOutput},
    protocol::{
        Model,
        seven_segment::{Digits, Fitted, characters},
    },
    ui::{
        state::{
            app_state::{AppState, DeviceKind, Panel},
            chosen::ChosenDevices,
            status::StatusBadge,
            tab::Tab,
        },
        theme::{FACE, palette},
        widgets::{self, Tone, segments},
    },
    values::numbers,
};

#[derive(Default)]
pub struct DigitsPanel {
    /// The display whose value is in the field.
    device: Option<DeviceId>,
    typed: String,
}

impl DigitsPanel {
    /// Every character that the display has. A click types it.
    fn character_table(&mut self, ui: &mut Ui) {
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
                if response.clicked() {
                    self.typed.push(character);
                }
            }
        });
    }

    /// The preview and the field. Returns whether Enter was pressed in the field.
    fn new_value(&mut self, ui: &mut Ui, preview: Digits, height: f32) -> bool {
        segments::display(ui, preview, height, "Preview");
        let field = widgets::field(&mut self.typed, "A number or a word", f32::INFINITY);
        let field = ui.add(field.char_limit(64)).accessible_name("Value");
        widgets::entered(&field)
    }
}

impl Panel for DigitsPanel {
    fn tab(&self) -> Tab {
        Tab::DIGITS
    }

    fn suits(&self, chosen: &ChosenDevices) -> bool {
        chosen.model() == Some(Model::Digits)
    }

    fn show(&mut self, ui: &mut Ui, app: &mut AppState, chosen: &ChosenDevices) {
        let Some(display) = chosen.device else { return };
        if self.device != Some(display.id) {
            self.device = Some(display.id);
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
            let preview = fitted.as_ref().map_or(Digits::BLANK, |it| it.digits);
            widgets::side_by_side(ui, 340.0, |ui, column| {
                let height = ((ui.available_width() - 26.0) / 3.0).min(190.0);
                if column == 0 {
                    widgets::card(ui, "As last sent", |ui| {
                        let shown = app.live().digits(display.id).unwrap_or(Digits::BLANK);
                        segments::display(ui, shown, height, "The display shows");
                        ui.horizontal_wrapped(|ui| link_buttons(ui, app, chosen, display));
                    });
                } else {
                    let entered =
                        widgets::card(ui, "New value", |ui| self.new_value(ui, preview, height));
                    if entered && send.is_none() {
                        send = Some(ClaimOptions::PLAIN);
                    }
                }
            });
            match &fitted {
                Err(problem) => widgets::problem(ui, problem),
                Ok(fitted) => note_changes(ui, fitted),
            }
            if let Some(note) = &note {
                widgets::note(ui, Tone::Plain, note);
            }
            widgets::card(ui, "What it can show", |ui| self.character_table(ui));
        });
        if let Some(options) = send
            && let Ok(fitted) = fitted
        {
            if options == ClaimOptions::PLAIN {
                app.edit_device("Set the display", display.id, |display| {
                    display.digits = self.typed.clone()
                });
            }
            app.send(&chosen.recipients, Playable::Digits(fitted.digits), options);
        }
    }
}

/// Says where the display will differ from what was typed.
fn note_changes(ui: &mut Ui, fitted: &Fitted) {
    if !fitted.unshowable.is_empty() {
        let list: Vec<_> = fitted
            .unshowable
            .iter()
            .map(|it| format!("“{}”", it.escape_debug()))
            .collect();
        let text = format!(
            "The display has no shape for {}, and shows three bars instead.",
            list.join(", ")
        );
        widgets::note(ui, Tone::Warning, &text);
    } else if fitted.rounded {
        let text = format!("Rounded to {} to fit.", fitted.digits);
        widgets::note(ui, Tone::Plain, &text);
    }
}

/// A button for each scale, which puts its weight on this display.
fn link_buttons(ui: &mut Ui, app: &mut AppState, chosen: &ChosenDevices, display: &Device) {
    let project = chosen.project;
    let scales = project.devices.iter().filter(|it| it.model == Model::Scale);
    for scale in scales {
        let is_linked = project
            .links
            .iter()
            .any(|link| link.enabled && link.scale == scale.id && link.to == display.id);
        let why_not = is_linked.then_some("It does already.");
        let label = format!("Show the weight on “{}”", scale.name);
        if widgets::button_unless(ui, Icon::Link, &label, why_not).clicked() {
            links::add(app, scale.id, display.id, LinkOutput::Digits);
        }
    }
}

pub struct DigitsKind;

impl DeviceKind for DigitsKind {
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
