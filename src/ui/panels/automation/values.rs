//! A value as it stands, and "Try it", which sets it by hand.

use std::time::Duration;

use eframe::egui::{Align, Button, Label, Layout, Rect, RichText, Ui, vec2};
use lucide_icons::Icon;

use crate::{
    engine::{NamedValue, Order, Origin},
    project::{OfferedValue, Setter},
    ui::{
        state::{app_state::AppState, clock},
        theme::{self, CONTROL_HEIGHT, palette},
        widgets,
    },
    values::value::{Value, ValueKind},
};

/// A try hides the real value, so one that is forgotten must end.
const TRY_LIFE: Duration = Duration::from_mins(10);
const CONTROL_WIDTH: f32 = 104.0;
const UNKNOWN: &str = "– –";

/// How long ago a moment was, such as “5 min ago”.
pub fn ago(ui: &Ui, at: Duration) -> String {
    let seconds = clock::now().saturating_sub(at).as_secs();
    ui.ctx()
        .request_repaint_after_secs(if seconds < 60 { 1.0 } else { 30.0 });
    match seconds {
        ..2 => "just now".into(),
        2..60 => format!("{seconds} s ago"),
        60..7200 => format!("{} min ago", seconds / 60),
        7200..172_800 => format!("{} h ago", seconds / 3600),
        _ => format!("{} days ago", seconds / 86_400),
    }
}

/// The small print beside a value: its age, or how long its try lasts.
fn remark(ui: &Ui, named: &NamedValue) -> String {
    let minutes_left = named
        .until
        .map(|until| until.saturating_sub(clock::now()).as_secs().div_ceil(60));
    match (named.origin, minutes_left) {
        (Origin::Tried, Some(minutes)) => {
            ui.ctx().request_repaint_after_secs(30.0);
            format!("tried, for {minutes} min")
        }
        (Origin::Tried, None) => "tried".into(),
        (Origin::Clock, _) => {
            ui.ctx().request_repaint_after_secs(1.0);
            String::new()
        }
        _ if named.value.is_none() => String::new(),
        _ => ago(ui, named.at),
    }
}

/// A value's name, what it is now, its age, and the control that tries another.
pub fn row(ui: &mut Ui, app: &mut AppState, offered: &OfferedValue) {
    let size = vec2(ui.available_width(), CONTROL_HEIGHT + 8.0);
    if !ui.is_rect_visible(Rect::from_min_size(ui.cursor().min, size)) {
        ui.allocate_space(size);
        return;
    }
    let named = app.live().values.named(&offered.name, clock::moment());
    let tried = named.as_ref().filter(|named| named.origin == Origin::Tried);
    let contents = |ui: &mut Ui| {
        ui.set_min_size(size);
        ui.spacing_mut().item_spacing = vec2(4.0, 0.0);
        let tried_value = tried.and_then(|named| named.value.as_ref());
        if let Some(value) = try_control(ui, offered, tried_value) {
            start_trying(app, offered, value);
        }
        if tried.is_some()
            && widgets::icon_button(ui, Icon::X, &format!("Stop trying {}", offered.name)).clicked()
        {
            app.order(Order::StopTrying(Some(offered.name.clone())));
        }
        ui.with_layout(Layout::top_down(Align::Min), |ui| {
            ui.spacing_mut().interact_size.y = 16.0;
            ui.add(Label::new(RichText::new(&offered.name).small().weak()).truncate());
            ui.horizontal(|ui| value_and_remark(ui, named.as_ref()));
        });
    };
    ui.push_id(&offered.name, |ui| {
        ui.allocate_ui_with_layout(size, Layout::right_to_left(Align::Center), contents)
    });
}

fn value_and_remark(ui: &mut Ui, named: Option<&NamedValue>) {
    let is_tried = named.is_some_and(|named| named.origin == Origin::Tried);
    let ink = if is_tried {
        palette(ui).accent_text
    } else {
        palette(ui).text
    };
    let value = named.and_then(|named| named.value.as_ref());
    let text = match value.map(Value::to_string) {
        None => RichText::new(UNKNOWN).color(ink),
        Some(text) if text.is_empty() => RichText::new("empty").color(palette(ui).weak),
        Some(text) => RichText::new(text).color(ink),
    };
    ui.spacing_mut().item_spacing.x = 8.0;
    ui.add(Label::new(text.font(theme::strong(13.0))).truncate());
    if let Some(named) = named
        && ui.available_width() > 40.0
    {
        ui.add(Label::new(RichText::new(remark(ui, named)).small().weak()).truncate());
    }
}

/// Returns the value that the user has just asked to try.
fn try_control(ui: &mut Ui, offered: &OfferedValue, tried: Option<&Value>) -> Option<Value> {
    let label = format!("Try {}", offered.name);
    if offered.kind != ValueKind::YesNo {
        let text = tried.map(Value::to_string).unwrap_or_default();
        let typed = widgets::committed(ui, &label, "Try it", CONTROL_WIDTH, &text)?;
        return Some(Value::parse(typed.trim()));
    }
    let size = [(CONTROL_WIDTH - 4.0) / 2.0, CONTROL_HEIGHT];
    let mut clicked = None;
    for (answer, title) in [(false, "No"), (true, "Yes")] {
        let value = Value::YesNo(answer);
        let button = Button::new(title).selected(tried == Some(&value));
        let button = ui
            .add_sized(size, button)
            .accessible_name(format!("{label}: {value}"));
        if button.clicked() {
            clicked = Some(value);
        }
    }
    clicked
}

fn start_trying(app: &mut AppState, offered: &OfferedValue, value: Value) {
    let may_be_set = app.live().values.check(&offered.name, Origin::Tried);
    if let Err(problem) = may_be_set.and_then(|()| value.check()) {
        return app.notices.problem(problem);
    }
    // A simulated source has no real value to hide, so its try need not end.
    let is_simulated = match offered.setter {
        Setter::Source(id, _) => app
            .project()
            .sources
            .iter()
            .any(|source| source.id == id && source.simulated),
        _ => false,
    };
    app.order(Order::SetValues {
        origin: Origin::Tried,
        values: vec![(offered.name.clone(), Some(value))],
        life: if is_simulated { None } else { Some(TRY_LIFE) },
    });
}
