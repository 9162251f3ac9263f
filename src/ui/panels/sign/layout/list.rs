//! The list of regions from back to front, and the buttons that act on the chosen one.

use eframe::egui::{Align2, DragValue, Rect, ScrollArea, Sense, TextStyle, Ui, vec2};
use lucide_icons::Icon;

use super::{
    actions::RegionAction,
    placing::{Bounds, Grip},
};
use crate::{
    content::layout::{Layout, Region, RegionContent},
    problem::capitalised,
    ui::{
        theme::{self, CONTROL_HEIGHT, palette},
        widgets::{self, ListEntry},
    },
};

const WIDEST_TILE: f32 = 190.0;
/// Room for its number and its icon.
const NARROWEST_TILE: f32 = 46.0;
const TILE_GAP: f32 = 4.0;

fn icon_of(region: &Region) -> Icon {
    match region.content {
        RegionContent::Message(_) => Icon::Type,
        RegionContent::Picture(_) => Icon::Image,
        RegionContent::Icon(_) => Icon::Sun,
        RegionContent::Frames(_) => Icon::Film,
        RegionContent::Bar(_) => Icon::BatteryMedium,
        RegionContent::Chart(_) => Icon::ChartColumn,
    }
}

/// What it shows, or else its kind.
fn title_of(region: &Region) -> String {
    let subject = match &region.content {
        RegionContent::Message(message) => message.plain_text(),
        RegionContent::Icon(name) => capitalised(name),
        RegionContent::Bar(bar) => bar.value.value_name().unwrap_or_default().into(),
        RegionContent::Chart(chart) => chart.data.value_name().unwrap_or_default().into(),
        RegionContent::Picture(_) | RegionContent::Frames(_) => String::new(),
    };
    if subject.is_empty() {
        capitalised(region.content.kind())
    } else {
        widgets::shortened(&subject, 40)
    }
}

/// A region's name for screen readers. The number is the one that warnings use.
pub fn name_of(index: usize, region: &Region) -> String {
    format!("Region {}: {}", index + 1, region.content.kind())
}

/// The list and the buttons in one row.
pub fn in_one_row(ui: &mut Ui, layout: &Layout, chosen: usize) -> Option<RegionAction> {
    widgets::from_right(ui, |ui| {
        ui.spacing_mut().item_spacing.x = 2.0;
        let pressed = buttons(ui, layout, chosen);
        ui.add_space(8.0);
        widgets::from_left(ui, |ui| tiles(ui, layout, chosen)).or(pressed)
    })
}

/// The list over the buttons, for beside the canvas.
pub fn in_two_rows(ui: &mut Ui, layout: &Layout, chosen: usize) -> Option<RegionAction> {
    ui.spacing_mut().item_spacing = vec2(2.0, 6.0);
    ui.add_space(3.0);
    let listed = ui.horizontal(|ui| tiles(ui, layout, chosen)).inner;
    let pressed = ui.horizontal(|ui| widgets::from_right(ui, |ui| buttons(ui, layout, chosen)));
    listed.or(pressed.inner)
}

fn tiles(ui: &mut Ui, layout: &Layout, chosen: usize) -> Option<RegionAction> {
    ui.spacing_mut().item_spacing.x = TILE_GAP;
    let share = (ui.available_width() + TILE_GAP) / layout.regions.len() as f32 - TILE_GAP;
    let width = share.clamp(NARROWEST_TILE, WIDEST_TILE).floor();
    let mut action = None;
    ScrollArea::horizontal().id_salt("regions").show(ui, |ui| {
        for (index, region) in layout.regions.iter().enumerate() {
            let size = vec2(width, CONTROL_HEIGHT);
            let (rect, response) = ui.allocate_exact_size(size, Sense::click_and_drag());
            let title = title_of(region);
            widgets::tile(ui, &response, &name_of(index, region), index == chosen);
            paint_tile(ui, rect, index, region, &title);
            let response = response.on_hover_text(&title);
            if response.clicked() {
                action = Some(RegionAction::Choose(index));
            }
            let list = "regions";
            let entry = ListEntry { list, index };
            if let Some(moved) = widgets::reorder(ui, &response, entry, &title, true) {
                action = Some(RegionAction::Reorder {
                    from: moved.from,
                    to: moved.to,
                });
            }
        }
    });
    action
}

fn paint_tile(ui: &Ui, rect: Rect, index: usize, region: &Region, title: &str) {
    let colours = palette(ui);
    let at = |x| rect.left_center() + vec2(x, 0.0);
    let centred = Align2::CENTER_CENTER;
    let painter = ui.painter();
    painter.text(
        at(13.0),
        centred,
        index + 1,
        theme::strong(11.0),
        colours.weak,
    );
    let icon = icon_of(region).unicode();
    painter.text(at(31.0), centred, icon, theme::icons(14.0), colours.text);
    let words = rect.shrink(6.0).with_min_x(rect.left() + 44.0);
    if words.width() > 30.0 {
        let font = TextStyle::Body.resolve(ui.style());
        widgets::cut_text(ui, words, title, font, colours.text);
    }
}

/// They are laid out from the right.
fn buttons(ui: &mut Ui, layout: &Layout, chosen: usize) -> Option<RegionAction> {
    let region = layout.regions.get(chosen)?;
    let mut action = None;
    if widgets::icon_button(ui, Icon::Trash2, "Delete the region").clicked() {
        action = Some(RegionAction::Delete(chosen));
    }
    let full = (layout.regions.len() >= Layout::MOST_REGIONS).then_some("The layout is full.");
    if widgets::icon_button_unless(ui, Icon::CopyPlus, "Duplicate the region", full).clicked() {
        action = Some(RegionAction::Duplicate(chosen));
    }
    let reorder = |to| Some(RegionAction::Reorder { from: chosen, to });
    let in_front = (chosen + 1 == layout.regions.len()).then_some("It is in front already.");
    if widgets::icon_button_unless(ui, Icon::BringToFront, "Bring forward", in_front).clicked() {
        action = reorder(chosen + 1);
    }
    let at_back = (chosen == 0).then_some("It is at the back already.");
    if widgets::icon_button_unless(ui, Icon::SendToBack, "Send backward", at_back).clicked() {
        action = reorder(chosen.saturating_sub(1));
    }

    let button = widgets::icon_button(ui, Icon::Ruler, "Position and size");
    let before = Bounds::of(region);
    let shown = widgets::form_popup(&button).show(|ui| bounds_form(ui, before));
    match shown {
        Some(shown) if shown.inner != before => Some(RegionAction::Place(chosen, shown.inner)),
        _ => action,
    }
}

fn bounds_form(ui: &mut Ui, mut bounds: Bounds) -> Bounds {
    let mut change_of = |label: &str, before: i32| {
        let mut number = before;
        let field = DragValue::new(&mut number).range(0..=999).speed(0.1);
        widgets::row(ui, label, |ui| ui.add(field));
        number - before
    };
    bounds = bounds.shifted_right(Grip::Whole, change_of("First column", bounds.columns.start));
    bounds = bounds.shifted_right(Grip::End, change_of("Width", bounds.columns.length()));
    bounds = bounds.shifted_down(Grip::Whole, change_of("First row", bounds.rows.start));
    bounds.shifted_down(Grip::End, change_of("Height", bounds.rows.length()))
}
