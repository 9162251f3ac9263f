//! The controls of the chosen region.

use eframe::egui::Ui;
use lucide_icons::Icon;

use super::{
    adding, colours,
    figures::{self, TypedNumbers},
    placing::{Bounds, Grip},
};
use crate::{
    content::{
        Speed,
        layout::{Region, RegionContent},
        text::message::{Align, Fit, Message, Scroll},
    },
    ui::{
        panels::sign::text::{MessageEditor, fit_picker},
        state::{app_state::AppState, chosen::ChosenDevices},
        widgets,
    },
};

/// What is being typed for the chosen region.
#[derive(Default)]
pub struct RegionControls {
    pub text: MessageEditor,
    pub numbers: TypedNumbers,
}

impl RegionControls {
    /// Starts on another region.
    pub fn start(&mut self, region: Option<&Region>) {
        self.numbers = TypedNumbers::default();
        if let Some(message) = region.and_then(Region::message) {
            self.text.start(&message.spans);
        }
    }

    pub fn show(
        &mut self,
        ui: &mut Ui,
        app: &AppState,
        chosen: &ChosenDevices,
        region: &mut Region,
    ) {
        let in_colour = chosen.board().is_rgb();
        let range = match &mut region.content {
            RegionContent::Bar(bar) => {
                figures::bar_rows(ui, app, bar);
                figures::bar_range(app, bar)
            }
            RegionContent::Chart(chart) => {
                figures::chart_rows(ui, app, chart, &mut self.numbers);
                figures::chart_range(app, chart)
            }
            RegionContent::Message(message) => {
                self.text.edit(ui, app, chosen, message);
                ui.horizontal(|ui| {
                    text_options(ui, message);
                    if in_colour {
                        widgets::from_right(ui, |ui| {
                            colours::text_checkbox(ui, &mut region.colours)
                        });
                    }
                });
                if in_colour && let Some(colours) = &mut region.colours {
                    colours::text_rows(ui, app, colours);
                }
                return;
            }
            RegionContent::Icon(_) | RegionContent::Picture(_) | RegionContent::Frames(_) => {
                return pixel_row(ui, app, chosen, region);
            }
        };
        if in_colour {
            colours::figure_rows(ui, app, &mut region.colours, range);
        }
    }
}

fn text_options(ui: &mut Ui, message: &mut Message) {
    let mut scrolls = message.scroll.is_some();
    if ui.checkbox(&mut scrolls, "Scroll").changed() {
        message.scroll = scrolls.then_some(Scroll::LOOP);
    }
    if let Some(scroll) = &mut message.scroll {
        ui.weak("at up to");
        let mut speed = scroll.speed.unwrap_or(Speed::OF_SIGN);
        if widgets::speed(ui, &mut speed) {
            scroll.speed = Some(speed);
        }
        return;
    }

    let places = [
        (Align::Left, "Left"),
        (Align::Center, "Centre"),
        (Align::Right, "Right"),
    ];
    widgets::segmented(ui, &mut message.align, &places);
    ui.weak("If too wide");
    // A region's text fits automatically unless its author chose otherwise.
    let written = message.fit;
    let shown = written.or(Some(Fit::Auto));
    message.fit = shown;
    fit_picker(ui, message);
    if message.fit == shown {
        message.fit = written;
    }
}

fn pixel_row(ui: &mut Ui, app: &AppState, chosen: &ChosenDevices, region: &mut Region) {
    widgets::row(ui, "Replace with", |ui| {
        let icons = widgets::button(ui, Icon::Sun, "Another icon");
        if let Some(icon) = widgets::icons::popup(&icons, chosen.project, chosen.board()) {
            let width = icon.bitmap.width();
            replace_pixels(region, adding::icon_content(icon), width);
        }
        let pictures = widgets::button(ui, Icon::Image, "Another picture");
        let item = adding::library_menu(&pictures, app, chosen);
        if let Some(new) = item.and_then(|item| item.as_region()) {
            replace_pixels(region, new.content, new.width);
        }
    });
    if !matches!(region.content, RegionContent::Icon(_)) {
        widgets::hint(
            ui,
            "This is a copy. It does not change with the library's picture.",
        );
    }
}

/// The region takes the new width, and moves left if it must.
fn replace_pixels(region: &mut Region, content: RegionContent, width: usize) {
    let mut bounds = Bounds::of(region);
    let column = bounds.columns.start;
    bounds = bounds.shifted_right(Grip::Whole, -column);
    bounds = bounds.shifted_right(Grip::End, width as i32 - bounds.columns.length());
    bounds.shifted_right(Grip::Whole, column).give_to(region);
    region.content = content;
}
