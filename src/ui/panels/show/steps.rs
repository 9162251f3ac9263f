//! A show's list of steps.

use std::{sync::Arc, time::Duration};

use eframe::egui::{
    Align, Align2, DragValue, Layout, Rect, Response, Sense, Stroke, StrokeKind, TextStyle, Ui,
    UiBuilder, vec2,
};
use lucide_icons::Icon;

use crate::{
    content::{Frame, Picture},
    engine::TEXT_IS_CUT,
    ids::ItemId,
    project::{Item, ItemContent, Project, Schedule, Show, Step, StepContent},
    protocol::readerboard::Transition,
    ui::{
        parts::thumbnails,
        state::{app_state::AppState, chosen::ChosenDevices},
        theme::{self, RADIUS, palette},
        widgets::{self, ListEntry, ListMove, Tone, leds, menu_item, transitions},
    },
};

const ROW_HEIGHT: f32 = 42.0;
const USUAL_MS: u32 = 5000;
/// A day.
const LONGEST_SECONDS: f64 = 86_400.0;
/// The width that a step's controls take, at the right of its row.
const CONTROLS: f32 = 420.0;

/// A step with a likely duration. An animation plays at least once through, and a preset takes no
/// time of its own among pictures.
fn new_step(project: &Project, show: &Show, content: StepContent) -> Step {
    let StepContent::Item(id) = content else {
        let ms = if has_items(show) { 0 } else { USUAL_MS };
        return Step::new(content, ms, Transition::None);
    };
    let Some(item) = project.item(id) else {
        return Step::new(content, USUAL_MS, Transition::None);
    };
    let mut ms = USUAL_MS;
    if item.frames().len() > 1 {
        let cycle: Duration = item.frames().iter().map(Frame::duration).sum();
        let seconds = cycle.as_secs_f64().min(LONGEST_SECONDS);
        ms = ms.max((seconds * 1000.0) as u32);
    }
    let transition = item
        .message()
        .map_or(Transition::None, |message| message.transition);
    Step::new(content, ms, transition)
}

/// Whether any step is a picture or a message.
fn has_items(show: &Show) -> bool {
    show.steps
        .iter()
        .any(|step| matches!(step.subject, StepContent::Item(_)))
}

/// Whether it plays on Busylights alone, which have no use for pictures.
fn is_for_lights(project: &Project, show: &Show) -> bool {
    let is_sign = |&id: &_| {
        project
            .device(id)
            .is_some_and(|device| device.model.sign().is_some())
    };
    show.target
        .is_some_and(|target| !project.recipients(target).devices.iter().any(is_sign))
}

pub fn add_menu(ui: &mut Ui, app: &mut AppState, show: &mut Show) {
    let project = &*app.project();
    let button = widgets::button(ui, Icon::Plus, "Add a step");
    widgets::menu(&button, |ui| {
        let entry = |ui: &mut Ui, icon, name: &str| {
            menu_item(ui, icon, name, "")
                .accessible_name(format!("Add {name}"))
                .clicked()
        };
        if !is_for_lights(project, show) {
            for item in &project.library {
                let icon = match item.content {
                    ItemContent::Message(_) => Icon::Type,
                    ItemContent::Layout(_) => Icon::Columns3,
                    ItemContent::Frames(_) | ItemContent::Banner(_) => Icon::Image,
                };
                if entry(ui, icon, &item.name) {
                    show.steps
                        .push(new_step(project, show, StepContent::Item(item.id)));
                }
            }
        }
        for preset in &project.presets {
            if entry(ui, Icon::Lightbulb, &preset.name) {
                show.steps
                    .push(new_step(project, show, StepContent::Preset(preset.id)));
            }
        }
        let can_sound = |id: &_| {
            project
                .device(*id)
                .and_then(|unit| unit.model.board())
                .is_some_and(|board| board.is_2024())
        };
        let is_heard = show.target.is_none() || project.cast(show).devices.iter().any(can_sound);
        if !is_heard {
            return;
        }
        for (name, sound) in project.sound_choices() {
            if entry(ui, Icon::Volume2, &name) {
                let ms = sound.duration().as_millis() as u32;
                let id = app.adjust("Edit show", show.id.0, |project| {
                    project.keep_sound(&name, sound)
                });
                show.steps
                    .push(Step::new(StepContent::Sound(id), ms, Transition::None));
            }
        }
    });
}

/// What the user has done to the list, applied once it is drawn.
enum StepChange {
    Insert { item: ItemId, at: usize },
    Move(ListMove),
    Remove { at: usize },
}

/// Where a step's row stands in the list.
#[derive(Clone, Copy)]
struct RowPlace {
    index: usize,
    step_count: usize,
    /// It is the step that is playing or being previewed.
    is_current: bool,
}

pub fn list(
    ui: &mut Ui,
    app: &AppState,
    chosen: &ChosenDevices,
    show: &mut Show,
    current: Option<usize>,
) {
    let mut change = None;
    let for_lights = is_for_lights(chosen.project, show);
    if for_lights && has_items(show) {
        widgets::note(
            ui,
            Tone::Warning,
            "It plays on no sign, so its pictures and messages are only pauses.",
        );
    }
    ui.spacing_mut().item_spacing.y = 4.0;
    let step_count = show.steps.len();
    for (index, step) in show.steps.iter_mut().enumerate() {
        let (rect, _) =
            ui.allocate_exact_size(vec2(ui.available_width(), ROW_HEIGHT), Sense::hover());
        if ui.clip_rect().expand(2.0 * ROW_HEIGHT).intersects(rect) {
            let inside = UiBuilder::new()
                .id_salt(index)
                .max_rect(rect)
                .layout(Layout::right_to_left(Align::Center));
            let place = RowPlace {
                index,
                step_count,
                is_current: current == Some(index),
            };
            change = row(&mut ui.new_child(inside), app, chosen, place, step).or(change);
        }
    }
    // The week is beneath the steps, so that no step moves from under its open popup when the week
    // appears.
    if show.steps.iter().any(Step::is_scheduled) {
        super::week::show(ui, chosen.project, show);
    }
    let rest = drop_area(ui, for_lights);
    if change.is_none()
        && let Some(item) = rest.dnd_release_payload::<ItemId>()
    {
        change = Some(StepChange::Insert {
            item: *item,
            at: step_count,
        });
    }
    match change {
        Some(StepChange::Insert { item, at }) => {
            let step = new_step(chosen.project, show, StepContent::Item(item));
            show.steps.insert(at, step);
        }
        Some(StepChange::Move(moved)) => moved.apply(&mut show.steps),
        Some(StepChange::Remove { at }) => {
            show.steps.remove(at);
        }
        None => {}
    }
}

/// The rest of the page, where a dropped item becomes the last step.
fn drop_area(ui: &mut Ui, for_lights: bool) -> Response {
    let room = (ui.clip_rect().bottom() - ui.cursor().top() - 10.0).max(ROW_HEIGHT);
    let (rect, rest) = ui.allocate_exact_size(vec2(ui.available_width(), room), Sense::hover());
    let ink = if rest.dnd_hover_payload::<ItemId>().is_some() {
        palette(ui).accent_text
    } else {
        palette(ui).border
    };
    ui.painter()
        .rect_stroke(rect, RADIUS, Stroke::new(1.0, ink), StrokeKind::Inside);
    let words = if for_lights {
        "Use “Add a step” to play light presets in turn."
    } else {
        "Drag pictures and messages here from the library."
    };
    ui.painter().text(
        rect.center(),
        Align2::CENTER_CENTER,
        words,
        TextStyle::Body.resolve(ui.style()),
        palette(ui).weak,
    );
    rest
}

fn row(
    ui: &mut Ui,
    app: &AppState,
    chosen: &ChosenDevices,
    place: RowPlace,
    step: &mut Step,
) -> Option<StepChange> {
    let index = place.index;
    let name = chosen
        .project
        .subject_name(step.subject)
        .unwrap_or_default();
    let response = ui.interact(ui.max_rect(), ui.scope_id().with("step"), Sense::DRAG);
    let label = format!("Step {}: {name}", index + 1);
    widgets::tile(ui, &response, &label, place.is_current);

    let item = match step.subject {
        StepContent::Item(id) => chosen.project.item(id),
        _ => None,
    };
    let picture = || {
        item.map_or(Picture::BLANK, |item| {
            thumbnails::thumbnail(app, chosen, item)
        })
    };
    paint_grip(ui, place.is_current);
    let corner = ui.max_rect().left_center() + vec2(30.0, -12.0);
    let thumbnail = Rect::from_min_size(corner, vec2(136.0, 24.0));
    match step.subject {
        _ if item.is_some() => leds::thumbnail(ui, thumbnail, &picture()),
        StepContent::Sound(_) => paint_icon(ui, thumbnail, Icon::Volume2),
        _ => paint_icon(ui, thumbnail, Icon::Lightbulb),
    }
    let is_cut = item.is_some_and(|item| thumbnails::is_cut(app, chosen, item));
    let remark = match remark(step, item) {
        Some(remark) if is_cut => Some(format!("{TEXT_IS_CUT} {remark}")),
        None if is_cut => Some(TEXT_IS_CUT.into()),
        remark => remark,
    };
    if let Some(remark) = &remark {
        widgets::describe(&response, remark);
    }
    paint_name(ui, thumbnail.right() + 10.0, name, remark);

    ui.add_space(6.0);
    ui.spacing_mut().item_spacing.x = 6.0;
    let scrolls = |item: &Arc<Item>| item.message().is_some_and(|it| it.scroll.is_some());
    let has_effects = item.is_some_and(|item| !scrolls(item));
    let from_menu = step_menu(ui, place, has_effects.then_some(&mut step.leave));
    hours(ui, step);
    duration_field(ui, step);
    if has_effects {
        transitions::picker(ui, &mut step.transition, picture);
    }
    let entry = ListEntry {
        list: "steps",
        index,
    };
    let moved = widgets::reorder(ui, &response, entry, name, false).map(StepChange::Move);
    let inserted = widgets::dropped_at(ui, &response, index, false)
        .map(|(item, at)| StepChange::Insert { item, at });
    from_menu.or(moved).or(inserted)
}

/// The handle at the left of a row, which is a play mark on the current step.
fn paint_grip(ui: &Ui, is_current: bool) {
    let rect = ui.max_rect();
    let colours = palette(ui);
    let (grip, ink) = if is_current {
        (Icon::Play, colours.accent_text)
    } else {
        (Icon::GripVertical, colours.weak)
    };
    ui.painter().text(
        rect.left_center() + vec2(15.0, 0.0),
        Align2::CENTER_CENTER,
        grip.unicode(),
        theme::icons(14.0),
        ink,
    );
}

fn paint_icon(ui: &Ui, rect: Rect, icon: Icon) {
    ui.painter().text(
        rect.center(),
        Align2::CENTER_CENTER,
        icon.unicode(),
        theme::icons(16.0),
        palette(ui).weak,
    );
}

/// A step's name from `left` up to its controls, with the remark beneath it.
fn paint_name(ui: &Ui, left: f32, name: &str, remark: Option<String>) {
    let rect = ui.max_rect();
    let colours = palette(ui);
    let words = Rect::from_x_y_ranges(left..=rect.right() - CONTROLS, rect.y_range());
    let body = TextStyle::Body.resolve(ui.style());
    let Some(remark) = remark else {
        return widgets::cut_text(ui, words, name, body, colours.text);
    };
    let half_line = vec2(0.0, 8.0);
    let small = TextStyle::Small.resolve(ui.style());
    widgets::cut_text(ui, words.translate(-half_line), name, body, colours.text);
    widgets::cut_text(ui, words.translate(half_line), &remark, small, colours.weak);
}

fn duration_field(ui: &mut Ui, step: &mut Step) {
    let mut seconds = f64::from(step.ms) / 1000.0;
    let time = DragValue::new(&mut seconds)
        .range(0.0..=LONGEST_SECONDS)
        .speed(0.1)
        .max_decimals(1)
        .suffix(" s")
        .clamp_existing_to_range(false);
    let time = ui
        .add_sized([64.0, theme::CONTROL_HEIGHT], time)
        .accessible_name("Duration");
    if time
        .on_hover_text("How long it stays once its transition is over")
        .changed()
    {
        step.ms = (seconds * 1000.0).round() as u32;
    }
}

/// What the row's controls do not tell about when it plays.
fn remark(step: &Step, item: Option<&Arc<Item>>) -> Option<String> {
    let Some(schedule) = step.schedule else {
        if step.leave != Transition::None {
            return Some(format!("Leaves with “{}”", step.leave.title()));
        }
        return item?
            .message()?
            .scroll
            .map(|_| "Scrolls to the end of a pass".into());
    };
    let skipped = if schedule.includes(crate::ui::state::clock::moment().local) {
        ""
    } else {
        " · skipped for now"
    };
    Some(format!("{}{skipped}", schedule.days.summary()))
}

/// `leave` is the leaving effect of a step that can have one.
fn step_menu(ui: &mut Ui, place: RowPlace, leave: Option<&mut Transition>) -> Option<StepChange> {
    let button = widgets::icon_button(ui, Icon::EllipsisVertical, "Step menu");
    let mut change = None;
    widgets::menu(&button, |ui| {
        if let Some(moved) = widgets::move_entries(ui, place.index, place.step_count) {
            change = Some(StepChange::Move(moved));
        }
        if let Some(leave) = leave {
            leaving_menu(ui, leave);
        }
        if menu_item(ui, Icon::Trash2, "Remove the step", "").clicked() {
            change = Some(StepChange::Remove { at: place.index });
        }
    });
    change
}

fn leaving_menu(ui: &mut Ui, leave: &mut Transition) {
    let entry = ui.menu_button((widgets::icon(Icon::LogOut), "Leaving effect"), |ui| {
        for kind in Transition::all() {
            let choice = ui.radio_value(leave, kind, kind.title());
            widgets::close_if_chosen(ui, choice);
        }
    });
    entry.response.accessible_name("Leaving effect");
}

/// The three choices for when a step plays.
#[derive(Clone, Copy, PartialEq)]
enum StepHours {
    Always,
    Scheduled,
    Otherwise,
}

fn hours(ui: &mut Ui, step: &mut Step) {
    let (mut when, title) = match step.schedule {
        Some(schedule) => (StepHours::Scheduled, schedule.hours()),
        None if step.otherwise => (StepHours::Otherwise, "Otherwise".into()),
        None => (StepHours::Always, "Always".into()),
    };
    widgets::schedule_button(ui, title, |ui| {
        ui.radio_value(&mut when, StepHours::Always, "At any time");
        ui.radio_value(
            &mut when,
            StepHours::Scheduled,
            "Only on certain days and hours",
        );
        ui.radio_value(
            &mut when,
            StepHours::Otherwise,
            "Otherwise: when no step with hours is due",
        );

        step.otherwise = when == StepHours::Otherwise;
        if when == StepHours::Scheduled {
            widgets::schedule_form(ui, step.schedule.get_or_insert(Schedule::OFFICE_HOURS));
        } else {
            step.schedule = None;
        }
    });
}
