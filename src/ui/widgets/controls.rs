//! Buttons and fields.

use std::time::Duration;

use eframe::egui::{
    Align2, Atom, Button, Color32, ComboBox, DragValue, Frame, Key, Margin, Popup, PopupCloseBehavior, ProgressBar,
    Response, RichText, Role, Sense, Slider, Stroke, StrokeKind, TextBuffer, TextEdit, Ui, WidgetInfo, vec2,
};
use lucide_icons::Icon;

use crate::{
    content::Speed,
    protocol::{
        DataBits, LineSettings, Parity,
        readerboard::{BaudRate, Colour, Column},
    },
    ui::{
        app_state::AppState,
        commands::Command,
        theme::{self, CONTROL_HEIGHT, RADIUS, palette},
    },
};

pub trait Explain {
    /// Adds a control that is disabled, and says why, while there is a reason.
    fn unless(&mut self, reason: Option<&str>, add: impl FnOnce(&mut Ui) -> Response) -> Response;
}

impl Explain for Ui {
    fn unless(&mut self, reason: Option<&str>, add: impl FnOnce(&mut Ui) -> Response) -> Response {
        let response = self.add_enabled_ui(reason.is_none(), add).inner;
        reason.into_iter().fold(response, Response::on_disabled_hover_text)
    }
}

pub fn icon(icon: Icon) -> RichText {
    RichText::new(icon.unicode()).font(theme::icons(15.0))
}

pub fn button(ui: &mut Ui, picture: Icon, label: &str) -> Response {
    ui.add(Button::new((icon(picture), label))).accessible_name(label)
}

pub fn quiet_button(ui: &mut Ui, picture: Icon, label: &str) -> Response {
    ui.add(Button::new((icon(picture), label)).frame_when_inactive(false)).accessible_name(label)
}

/// One a panel.
pub fn primary(ui: &mut Ui, picture: Option<Icon>, label: &str, why_not: Option<&str>) -> Response {
    ui.unless(why_not, |ui| {
        let accent = palette(ui).accent;
        let looks = &mut ui.visuals_mut().widgets;
        for (look, lift) in [
            (&mut looks.noninteractive, 0.0),
            (&mut looks.inactive, 0.0),
            (&mut looks.hovered, 0.12),
            (&mut looks.active, 0.2),
        ] {
            (look.weak_bg_fill, look.fg_stroke.color) = (accent.lerp_to_gamma(Color32::WHITE, lift), Color32::WHITE);
        }
        looks.inactive.bg_stroke.color = accent;
        ui.spacing_mut().button_padding.x = 16.0;
        let text = RichText::new(label).font(theme::strong(13.0));
        ui.add(picture.map_or(Button::new(text.clone()), |picture| Button::new((icon(picture), text))))
            .accessible_name(label)
    })
}

fn square(ui: &mut Ui, picture: Icon, selected: Option<bool>) -> Response {
    let padding = std::mem::replace(&mut ui.spacing_mut().button_padding, vec2(0.0, 0.0));
    let button = Button::new((Atom::grow(), icon(picture), Atom::grow()))
        .gap(0.0)
        .min_size(vec2(CONTROL_HEIGHT, CONTROL_HEIGHT));
    let button = selected.into_iter().fold(button, Button::selected).frame_when_inactive(selected == Some(true));
    let response = ui.add(button);
    ui.spacing_mut().button_padding = padding;
    response
}

pub fn icon_button(ui: &mut Ui, picture: Icon, label: &str) -> Response {
    square(ui, picture, None).accessible_name(label).on_hover_text(label)
}

pub fn icon_toggle(ui: &mut Ui, picture: Icon, label: &str, selected: bool) -> Response {
    square(ui, picture, Some(selected)).accessible_name(label).on_hover_text(label)
}

/// A command as an icon. `selected` is for one that is on or off.
pub fn command_icon(ui: &mut Ui, command: Command, selected: Option<bool>) -> Response {
    let response = square(ui, command.icon(), selected).accessible_name(command.label());
    response.on_hover_ui(|ui| _ = ui.label(command.tooltip(ui.ctx())))
}

pub fn command_button(ui: &mut Ui, app: &mut AppState, command: Command, why_not: Option<&str>) {
    if ui.unless(why_not, |ui| button(ui, command.icon(), command.label())).clicked() {
        app.commands.push(command);
    }
}

/// A button that opens a menu.
pub fn dropdown(ui: &mut Ui, label: &str) -> Response {
    wide_dropdown(ui, label, 0.0)
}

/// It is cut to fit what is left of its row.
pub fn wide_dropdown(ui: &mut Ui, label: &str, least: f32) -> Response {
    let button = Button::new(label).right_text(icon(Icon::ChevronDown).size(13.0)).min_size(vec2(least, 0.0));
    ui.add(if ui.layout().main_wrap { button } else { button.truncate() }).accessible_name(label)
}

/// A popup that holds ordinary controls, and stays open while they are used.
pub fn form_popup(button: &Response) -> Popup<'_> {
    let popup = Popup::from_toggle_button_response(button).close_behavior(PopupCloseBehavior::CloseOnClickOutside);
    popup.frame(Frame::popup(&button.ctx.global_style()).inner_margin(10)).gap(2.0)
}

pub fn menu_look(ui: &mut Ui) {
    let spacing = ui.spacing_mut();
    (spacing.item_spacing.y, spacing.button_padding, spacing.icon_spacing) = (1.0, vec2(8.0, 3.0), 9.0);
}

pub fn menu_item(ui: &mut Ui, picture: Icon, label: &str, keys: &str) -> Response {
    let response = ui.add(Button::new((icon(picture), label)).shortcut_text(keys)).accessible_name(label);
    close_if_chosen(ui, response)
}

/// A list closes by itself at a click, but not at Enter or Space.
pub fn close_if_chosen(ui: &Ui, entry: Response) -> Response {
    if entry.clicked() {
        ui.close();
    }
    entry
}

/// One of a few, side by side. Returns whether it changed.
pub fn segmented<T: PartialEq + Copy>(ui: &mut Ui, value: &mut T, choices: &[(T, &str)]) -> bool {
    let (before, colours) = (*value, palette(ui));
    let frame =
        Frame::new().fill(colours.field).stroke(Stroke::new(1.0, colours.border)).corner_radius(RADIUS).inner_margin(1);
    frame.show(ui, |ui| {
        (ui.spacing_mut().item_spacing.x, ui.spacing_mut().interact_size.y) = (1.0, CONTROL_HEIGHT - 4.0);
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
    let (before, choices) = (value.clone(), choices.into_iter().collect::<Vec<_>>());
    let shown = choices.iter().find(|(choice, _)| choice == value).map_or("Choose…", |(_, title)| title);
    let list = ComboBox::from_id_salt(label).width(width).truncate().selected_text(shown).icon(|ui, rect, look, _| {
        let chevron = Icon::ChevronDown.unicode();
        ui.painter().text(rect.center(), Align2::CENTER_CENTER, chevron, theme::icons(13.0), look.text_color());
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

pub fn field<'a>(text: &'a mut dyn TextBuffer, hint: &str, width: f32) -> TextEdit<'a> {
    let field = TextEdit::singleline(text).hint_text(hint).desired_width(width).char_limit(16 * 1024);
    field.margin(Margin::symmetric(8, 4)).min_size(vec2(0.0, CONTROL_HEIGHT)).align(Align2::LEFT_CENTER)
}

/// Whether Enter was pressed in a field.
pub fn entered(field: &Response) -> bool {
    field.lost_focus() && field.ctx.input(|input| input.key_pressed(Key::Enter))
}

/// A field that holds what is typed until it can be read, and meanwhile keeps the value from before the typing.
/// Returns whether `value` changed.
pub fn parsed<T: ToString + PartialEq>(
    ui: &mut Ui,
    label: &str,
    width: f32,
    value: &mut T,
    read: impl Fn(&str) -> Option<T>,
) -> bool {
    let id = ui.make_persistent_id(label);
    let typed = ui.data(|data| data.get_temp::<[String; 2]>(id)).filter(|_| ui.memory(|memory| memory.has_focus(id)));
    let [mut text, before] = typed.unwrap_or_else(|| [value.to_string(), value.to_string()]);
    let ink = read(&text).is_none().then(|| palette(ui).bad);
    let response = ui.add(field(&mut text, "", width).id(id).text_color_opt(ink)).accessible_name(label);
    let new = read(&text).or_else(|| read(&before)).filter(|new| response.changed() && new != value);
    ui.data_mut(|data| data.insert_temp(id, [text, before]));
    new.map(|new| *value = new).is_some()
}

/// A field whose text counts only at Enter or when it is left. Returns it then, if it differs from `stored`.
pub fn committed(ui: &mut Ui, label: &str, hint: &str, width: f32, stored: &str) -> Option<String> {
    let id = ui.make_persistent_id(label);
    let mut text = ui.data_mut(|data| data.remove_temp::<String>(id)).unwrap_or_else(|| stored.into());
    let response = ui.add(field(&mut text, hint, width).id(id)).accessible_name(label);
    if response.has_focus() {
        ui.data_mut(|data| data.insert_temp(id, text));
        return None;
    }
    (text != stored && !ui.input(|input| input.key_pressed(Key::Escape))).then_some(text)
}

/// With a handle smaller than the row is high.
pub fn slider(ui: &mut Ui, label: &str, slider: Slider) -> Response {
    let shown = ui.scope(|ui| {
        (ui.spacing_mut().interact_size.y, ui.spacing_mut().button_padding.y) = (20.0, 2.0);
        ui.visuals_mut().selection.bg_fill = palette(ui).accent;
        ui.name_inputs(label, |ui| ui.add(slider))
    });
    shown.inner
}

/// Returns whether it changed.
pub fn speed(ui: &mut Ui, value: &mut Speed) -> bool {
    let mut number = value.get();
    let field = DragValue::new(&mut number).range(Speed::RANGE).speed(0.2).suffix(" columns a second");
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
        ui.add(ProgressBar::new(share).desired_width(width).desired_height(6.0).fill(ink));
    });
}

pub fn column(ui: &mut Ui, label: &str, value: &mut Column) -> bool {
    let mut number = usize::from(*value);
    let changed =
        ui.add(DragValue::new(&mut number).range(0..=usize::from(Column::MAX))).accessible_name(label).changed();
    *value = Column::clamped(number);
    changed
}

/// `framing` also offers data bits and parity, which only a scale or an unknown device has.
pub fn line_settings(ui: &mut Ui, line: &mut LineSettings, framing: bool) {
    let speeds = BaudRate::all()
        .map(|rate| rate.line().baud)
        .chain(BaudRate::new(line.baud.get()).is_err().then_some(line.baud));
    let speeds: Vec<_> = speeds.map(|baud| (baud, format!("{baud} baud"))).collect();
    choice(ui, "Speed", 124.0, &mut line.baud, speeds);
    if framing {
        let bits = [(DataBits::Eight, "8 bits"), (DataBits::Seven, "7 bits")];
        choice(ui, "Data bits", 80.0, &mut line.data_bits, bits.map(|(bits, title)| (bits, title.into())));
        let parities = [(Parity::None, "No parity"), (Parity::Even, "Even parity"), (Parity::Odd, "Odd parity")];
        choice(ui, "Parity", 112.0, &mut line.parity, parities.map(|(parity, title)| (parity, title.into())));
    }
}

/// The seven colours. The choice keeps its flashing. Returns whether one was clicked.
pub fn swatches(ui: &mut Ui, value: &mut Colour) -> bool {
    let mut clicked = false;
    let spacing = std::mem::replace(&mut ui.spacing_mut().item_spacing.x, 0.0);
    for colour in Colour::LIT {
        let (rect, response) = ui.allocate_exact_size(vec2(25.0, CONTROL_HEIGHT), Sense::click());
        let (name, selected) = (crate::problem::capitalised(&colour.to_string()), value.with_flash(false) == colour);
        response.widget_info(|| WidgetInfo::selected(Role::RadioButton, ui.is_enabled(), selected, &name));
        let radius = if response.hovered() { 8.5 } else { 7.5 };
        ui.painter().circle(rect.center(), radius, theme::led(colour), Stroke::new(1.0, Color32::from_black_alpha(70)));
        if selected {
            ui.painter().circle_stroke(rect.center(), 10.5, Stroke::new(1.5, palette(ui).text));
        }
        if response.has_focus() {
            ui.painter().rect_stroke(rect, RADIUS, ui.visuals().selection.stroke, StrokeKind::Inside);
        }
        if response.on_hover_text(name).clicked() {
            (*value, clicked) = (colour.with_flash(value.flashes()), true);
        }
    }
    ui.spacing_mut().item_spacing.x = spacing;
    ui.add_space(spacing);
    clicked
}

pub fn seconds(time: Duration) -> String {
    match time.as_secs() {
        0 if time.as_millis() < 95 => format!("{:.2} s", time.as_secs_f32()),
        0..100 => format!("{:.1} s", time.as_secs_f32()),
        whole @ ..3600 => format!("{} min {} s", whole / 60, whole % 60),
        whole => format!("{} h {} min", whole / 3600, whole / 60 % 60),
    }
}
