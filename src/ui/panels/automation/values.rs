//! A value as it stands, and "Try it", which sets it by hand.

use std::time::Duration;

use eframe::egui::{Align, Label, Layout, Rect, RichText, Ui, vec2};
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

/// As in “5 min ago”.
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

/// Its name, what it is, its age, and the control that tries another.
pub fn row(ui: &mut Ui, app: &mut AppState, offered: &OfferedValue) {
    let size = vec2(ui.available_width(), CONTROL_HEIGHT + 8.0);
    if !ui.is_rect_visible(Rect::from_min_size(ui.cursor().min, size)) {
        ui.allocate_space(size);
        return;
    }
    let named = app.live().values.named(&offered.name, clock::moment());
    let is_tried = named
        .as_ref()
        .is_some_and(|named| named.origin == Origin::Tried);
    let value = named.as_ref().and_then(|named| named.value.clone());
    let ink = if is_tried {
        palette(ui).accent_text
    } else {
        palette(ui).text
    };
    let contents = |ui: &mut Ui| {
        ui.set_min_size(size);
        ui.spacing_mut().item_spacing = vec2(4.0, 0.0);
        try_control(ui, app, offered, value.as_ref().filter(|_| is_tried));
        if is_tried
            && widgets::icon_button(ui, Icon::X, &format!("Stop trying {}", offered.name)).clicked()
        {
            app.order(Order::StopTrying(Some(offered.name.clone())));
        }
        ui.with_layout(Layout::top_down(Align::Min), |ui| {
            ui.spacing_mut().interact_size.y = 16.0;
            ui.add(Label::new(RichText::new(&offered.name).small().weak()).truncate());
            ui.horizontal(|ui| {
                let (text, ink) = match value.as_ref().map(Value::to_string) {
                    None => (UNKNOWN.into(), ink),
                    Some(text) if text.is_empty() => ("empty".into(), palette(ui).weak),
                    Some(text) => (text, ink),
                };
                ui.spacing_mut().item_spacing.x = 8.0;
                ui.add(
                    Label::new(RichText::new(&text).font(theme::strong(13.0)).color(ink))
                        .truncate(),
                );
                if let Some(named) = named.as_ref().filter(|_| ui.available_width() > 40.0) {
                    ui.add(Label::new(RichText::new(remark(ui, named)).small().weak()).truncate());
                }
            });
        });
    };
    ui.push_id(&offered.name, |ui| {
        ui.allocate_ui_with_layout(size, Layout::right_to_left(Align::Center), contents)
    });
}

fn try_control(ui: &mut Ui, app: &mut AppState, offered: &OfferedValue, tried: Option<&Value>) {
    let label = format!("Try {}", offered.name);
    let wanted = match offered.kind {
        ValueKind::YesNo => {
            let answers = [false, true].map(|answer| {
                let (value, title) = (Value::YesNo(answer), if answer { "Yes" } else { "No" });
                let button = eframe::egui::Button::new(title).selected(tried == Some(&value));
                let button = ui.add_sized([(CONTROL_WIDTH - 4.0) / 2.0, CONTROL_HEIGHT], button);
                button
                    .accessible_name(format!("{label}: {value}"))
                    .clicked()
                    .then_some(value)
            });
            answers.into_iter().flatten().next()
        }
        _ => {
            let text = tried.map(Value::to_string).unwrap_or_default();
            let typed = widgets::committed(ui, &label, "Try it", CONTROL_WIDTH, &text);
            typed.map(|typed| Value::parse(typed.trim()))
        }
    };
    let Some(value) = wanted else { return };
    if let Err(problem) = app
        .live()
        .values
        .check(&offered.name, Origin::Tried)
        .and_then(|()| value.check())
    {
        return app.notices.problem(problem);
    }
    let is_simulated = |id| {
        app.project()
            .sources
            .iter()
            .any(|source| source.id == id && source.simulated)
    };
    let hides_nothing = matches!(offered.setter, Setter::Source(id, _) if is_simulated(id));
    let (values, life) = (
        vec![(offered.name.clone(), Some(value))],
        (!hides_nothing).then_some(TRY_LIFE),
    );
    app.order(Order::SetValues {
        origin: Origin::Tried,
        values,
        life,
    });
}
