//! Controls that choose one of several, or set a number.

use eframe::egui::{
    Align2, Color32, ComboBox, DragValue, Frame, ProgressBar, Response, Role, Sense, Slider,
    Stroke, StrokeKind, Ui, WidgetInfo, vec2,
};
use lucide_icons::Icon;

use crate::{
    content::Speed,
    protocol::{
        DataBits, LineSettings, Parity,
        readerboard::{BaudRate, Colour, Column},
        ricelake::Unit,
    },
    ui::{
        theme::{self, CONTROL_HEIGHT, RADIUS, palette},
        widgets::{close_if_chosen, menu_look},
    },
};

/// One of a few, side by side. Returns whether it changed.
pub fn segmented<T: PartialEq + Copy>(ui: &mut Ui, value: &mut T, choices: &[(T, &str)]) -> bool {
    let before = *value;
    let colours = palette(ui);
    let frame = Frame::new()
        .fill(colours.field)
        .stroke(Stroke::new(1.0, colours.border))
        .corner_radius(RADIUS)
        .inner_margin(1);
    frame.show(ui, |ui| {
        ui.spacing_mut().item_spacing.x = 1.0;
        ui.spacing_mut().interact_size.y = CONTROL_HEIGHT - 4.0;
        ui.spacing_mut().button_padding.y = 2.0;
        ui.horizontal(|ui| {
            let mut choices = choices.to_vec();
            if ui.layout().prefer_right_to_left() {
                choices.reverse();
            }
            for (choice, label) in choices {
                ui.selectable_value(value, choice, label);
            }
        });
    });
    *value != before
}

/// One of many, in a list that drops down. Returns whether it changed.
pub fn choice<T: PartialEq + Clone>(
    ui: &mut Ui,
    label: &str,
    width: f32,
    value: &mut T,
    choices: impl IntoIterator<Item = (T, String)>,
) -> bool {
    let before = value.clone();
    let choices = choices.into_iter().collect::<Vec<_>>();
    let shown = choices
        .iter()
        .find(|(choice, _)| choice == value)
        .map_or("Choose…", |(_, title)| title);
    let list = ComboBox::from_id_salt(label)
        .width(width)
        .truncate()
        .selected_text(shown)
        .icon(|ui, rect, look, _| {
            let chevron = Icon::ChevronDown.unicode();
            ui.painter().text(
                rect.center(),
                Align2::CENTER_CENTER,
                chevron,
                theme::icons(13.0),
                look.text_color(),
            );
        });
    let shown = ui.allocate_ui(vec2(width, CONTROL_HEIGHT), |ui| {
        list.show_ui(ui, |ui| {
            menu_look(ui);
            for (choice, title) in &choices {
                let entry = ui.selectable_value(value, choice.clone(), title);
                close_if_chosen(ui, entry);
            }
        })
    });
    shown.inner.response.accessible_name(label);
    *value != before
}

/// A slider whose handle is smaller than the row is high.
pub fn slider(ui: &mut Ui, label: &str, slider: Slider) -> Response {
    let shown = ui.scope(|ui| {
        ui.spacing_mut().interact_size.y = 20.0;
        ui.spacing_mut().button_padding.y = 2.0;
        ui.visuals_mut().selection.bg_fill = palette(ui).accent;
        ui.name_inputs(label, |ui| ui.add(slider))
    });
    shown.inner
}

/// A field for a scroll's speed. Returns whether it changed.
pub fn speed(ui: &mut Ui, value: &mut Speed) -> bool {
    let mut number = value.get();
    let field = DragValue::new(&mut number)
        .range(Speed::RANGE)
        .speed(0.2)
        .suffix(" columns a second");
    let changed = ui.add(field).accessible_name("Speed").changed();
    *value = Speed::clamped(number);
    changed
}

pub fn progress(ui: &mut Ui, share: f32, width: f32) {
    meter(ui, share, width, palette(ui).accent);
}

pub fn meter(ui: &mut Ui, share: f32, width: f32, ink: Color32) {
    ui.scope(|ui| {
        ui.visuals_mut().extreme_bg_color = palette(ui).hover;
        ui.add(
            ProgressBar::new(share)
                .desired_width(width)
                .desired_height(6.0)
                .fill(ink),
        );
    });
}

/// A field for a column of the sign. Returns whether it changed.
pub fn column(ui: &mut Ui, label: &str, value: &mut Column) -> bool {
    let mut number = usize::from(*value);
    let changed = ui
        .add(DragValue::new(&mut number).range(0..=usize::from(Column::MAX)))
        .accessible_name(label)
        .changed();
    *value = Column::clamped(number);
    changed
}

pub fn weight_unit(ui: &mut Ui, unit: &mut Unit) {
    choice(
        ui,
        "Unit",
        64.0,
        unit,
        Unit::ALL.iter().map(|&unit| (unit, unit.to_string())),
    );
}

/// A line's speed. `framing` also offers data bits and parity, which only a scale or an unknown
/// device has.
pub fn line_settings(ui: &mut Ui, line: &mut LineSettings, framing: bool) {
    let mut bauds: Vec<_> = BaudRate::all().map(|rate| rate.line().baud).collect();
    // An unusual speed from the project's file stays on offer.
    if BaudRate::new(line.baud.get()).is_err() {
        bauds.push(line.baud);
    }
    let speeds = bauds.into_iter().map(|baud| (baud, format!("{baud} baud")));
    choice(ui, "Speed", 124.0, &mut line.baud, speeds);
    if framing {
        let bits = [(DataBits::Eight, "8 bits"), (DataBits::Seven, "7 bits")];
        choice(
            ui,
            "Data bits",
            80.0,
            &mut line.data_bits,
            bits.map(|(bits, title)| (bits, title.into())),
        );
        let parities = [
            (Parity::None, "No parity"),
            (Parity::Even, "Even parity"),
            (Parity::Odd, "Odd parity"),
        ];
        choice(
            ui,
            "Parity",
            112.0,
            &mut line.parity,
            parities.map(|(parity, title)| (parity, title.into())),
        );
    }
}

/// The seven colours. The choice keeps its flashing. Returns whether one was clicked.
pub fn swatches(ui: &mut Ui, value: &mut Colour) -> bool {
    let mut clicked = false;
    let spacing = std::mem::replace(&mut ui.spacing_mut().item_spacing.x, 0.0);
    for colour in Colour::LIT {
        let (rect, response) = ui.allocate_exact_size(vec2(25.0, CONTROL_HEIGHT), Sense::click());
        let name = crate::problem::capitalised(&colour.to_string());
        let selected = value.with_flash(false) == colour;
        response.widget_info(|| {
            WidgetInfo::selected(Role::RadioButton, ui.is_enabled(), selected, &name)
        });
        let radius = if response.hovered() { 8.5 } else { 7.5 };
        ui.painter().circle(
            rect.center(),
            radius,
            theme::led(colour),
            Stroke::new(1.0, Color32::from_black_alpha(70)),
        );
        if selected {
            ui.painter()
                .circle_stroke(rect.center(), 10.5, Stroke::new(1.5, palette(ui).text));
        }
        if response.has_focus() {
            ui.painter().rect_stroke(
                rect,
                RADIUS,
                ui.visuals().selection.stroke,
                StrokeKind::Inside,
            );
        }
        if response.on_hover_text(name).clicked() {
            *value = colour.with_flash(value.flashes());
            clicked = true;
        }
    }
    ui.spacing_mut().item_spacing.x = spacing;
    ui.add_space(spacing);
    clicked
}
