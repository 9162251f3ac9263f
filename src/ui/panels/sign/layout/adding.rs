//! The row of buttons that add a region, and what each new region starts with.

use std::sync::Arc;

use eframe::egui::{Popup, Response, Sense, TextStyle, Ui, vec2};
use lucide_icons::Icon;

use super::actions::RegionAction;
use crate::{
    content::{
        layout::{Bar, Chart, ChartData, Layout, Region, RegionContent},
        text::message::{Align, Field, Fit, Message, Part, Span, Style},
    },
    project::{Item, Project},
    protocol::readerboard::{Colour, Font, WIDTH},
    ui::{
        parts::{fields::picker, thumbnails::thumbnail},
        state::{app_state::AppState, chosen::ChosenDevices},
        widgets::{self, icons::PickedIcon, leds},
    },
};

/// What a new chart shows until it is given numbers or a value.
const EXAMPLE_NUMBERS: [f64; 8] = [2.0, 3.0, 5.0, 4.0, 6.0, 8.0, 7.0, 9.0];
pub const USUAL_HISTORY_SECONDS: u32 = 600;

pub fn buttons(
    ui: &mut Ui,
    app: &AppState,
    chosen: &ChosenDevices,
    layout: &Layout,
) -> Option<RegionAction> {
    let full = format!("A layout has at most {} regions.", Layout::MOST_REGIONS);
    let is_full = layout.regions.len() >= Layout::MOST_REGIONS;
    let button = |ui: &mut Ui, icon, title, name: &str| {
        widgets::button_unless(ui, icon, title, is_full.then_some(&full))
            .accessible_name(name)
            .on_hover_text(name)
    };
    ui.weak("Add");
    ui.spacing_mut().item_spacing.x = 4.0;

    let mut new = None;
    if button(ui, Icon::Type, "Text", "Add text").clicked() {
        new = Some(text(Vec::new()));
    }
    let values = button(ui, Icon::Variable, "Value", "Add a value");
    if let Some(field) = value_popup(&values, app) {
        let style = Style::new(Font::NARROW, Colour::RED);
        new = Some(text(vec![Span::new(Part::Field(field), style)]));
    }
    let icons = button(ui, Icon::Sun, "Icon", "Add an icon");
    if let Some(icon) = widgets::icons::popup(&icons, chosen.project, chosen.board()) {
        new = Some(Region::new(
            0,
            icon.bitmap.width().min(WIDTH),
            icon_content(icon),
        ));
    }
    let pictures = button(ui, Icon::Image, "Picture", "Add a picture or an animation");
    if let Some(item) = library_menu(&pictures, app, chosen) {
        new = item.as_region();
    }
    if button(ui, Icon::BatteryMedium, "Bar", "Add a bar").clicked() {
        new = Some(bar(likely_value(chosen.project, layout)));
    }
    if button(ui, Icon::ChartColumn, "Chart", "Add a chart").clicked() {
        new = Some(chart(likely_value(chosen.project, layout)));
    }
    new.map(|region| RegionAction::Add(Box::new(region)))
}

fn value_popup(button: &Response, app: &AppState) -> Option<Field> {
    let shown = widgets::form_popup(button).show(|ui| picker::list(ui, app));
    let field = shown?.inner?;
    Popup::close_all(&button.ctx);
    Some(field)
}

pub fn icon_content(icon: PickedIcon) -> RegionContent {
    match icon.part {
        Part::Icon(name) => RegionContent::Icon(name),
        _ => RegionContent::Picture(icon.bitmap),
    }
}

/// The library's pictures and animations, each with its thumbnail.
pub fn library_menu(
    button: &Response,
    app: &AppState,
    chosen: &ChosenDevices,
) -> Option<Arc<Item>> {
    let mut picked = None;
    widgets::menu(button, |ui| {
        let mut items = chosen.project.library.clone();
        items.retain(|item| !item.frames().is_empty());
        if items.is_empty() {
            ui.set_width(240.0);
            let words = "Draw or import one in the Picture tab, and it is offered here.";
            widgets::inset(ui, |ui| widgets::hint(ui, words));
        }
        for item in items {
            if library_row(ui, app, chosen, &item) {
                picked = Some(item);
            }
        }
    });
    picked
}

/// Returns whether it was chosen.
fn library_row(ui: &mut Ui, app: &AppState, chosen: &ChosenDevices, item: &Item) -> bool {
    let (rect, response) = ui.allocate_exact_size(vec2(300.0, 34.0), Sense::click());
    widgets::list_row(ui, &response, &format!("Use {}", item.name), false);
    if ui.is_rect_visible(rect) {
        let inner = rect.shrink(5.0);
        let (picture, name) = inner.split_left_right_at_x(inner.left() + 136.0);
        leds::thumbnail(ui, picture, &thumbnail(app, chosen, item));
        let font = TextStyle::Body.resolve(ui.style());
        let name = name.with_min_x(name.left() + 10.0);
        widgets::cut_text(ui, name, &item.name, font, ui.visuals().text_color());
    }
    widgets::close_if_chosen(ui, response).clicked()
}

fn text(spans: Vec<Span>) -> Region {
    let message = Message {
        spans,
        align: Align::Center,
        fit: Some(Fit::Auto),
        ..Message::default()
    };
    Region::new(0, WIDTH, RegionContent::Message(message))
}

/// The value that the layout's text shows, which a new bar or chart is most likely for.
fn likely_value(project: &Project, layout: &Layout) -> Option<String> {
    let mut fields = layout.messages().flat_map(Message::fields);
    fields.find_map(|field| match field {
        Field::Value(name) => Some(name.clone()),
        Field::Weight(scale) => {
            let mut names = project.weight_names().into_iter();
            names.find(|(id, _)| id == scale).map(|(_, name)| name)
        }
        _ => None,
    })
}

fn bar(value: Option<String>) -> Region {
    let bar = Bar {
        outline: true,
        ..Bar::of(&value.unwrap_or_default())
    };
    Region {
        row: 1,
        height: 5,
        ..Region::new(0, WIDTH, RegionContent::Bar(bar))
    }
}

fn chart(value: Option<String>) -> Region {
    let data = match value {
        Some(value) => ChartData::History {
            value,
            seconds: USUAL_HISTORY_SECONDS,
        },
        None => ChartData::Numbers(EXAMPLE_NUMBERS.into()),
    };
    Region::new(0, WIDTH, RegionContent::Chart(Chart::of(data)))
}
