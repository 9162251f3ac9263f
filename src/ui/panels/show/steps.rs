//! A show's list of steps.

use std::sync::Arc;

use eframe::egui::{
    Align, Align2, DragValue, Layout, Rect, Sense, Stroke, StrokeKind, TextStyle, Ui, UiBuilder,
    Vec2, vec2,
};
use lucide_icons::Icon;

use crate::{
    content::{Frame, Picture},
    ids::ItemId,
    project::{Item, Project, Schedule, Show, Step, StepContent},
    protocol::readerboard::Transition,
    ui::{
        parts::thumbnails,
        state::{app_state::AppState, chosen::ChosenDevices},
        theme::{self, RADIUS, palette},
        widgets::{self, Tone, leds, menu_item, transitions},
    },
};

const ROW: f32 = 42.0;
const USUAL_MS: u32 = 5000;
/// A day.
const LONGEST_SECONDS: f64 = 86_400.0;
/// Room for a step's controls.
const CONTROLS: f32 = 420.0;

/// An animation plays once through, and a preset takes no time of its own among pictures.
fn new_step(project: &Project, show: &Show, subject: StepContent) -> Step {
    let StepContent::Item(id) = subject else {
        let has_pictures = show
            .steps
            .iter()
            .any(|step| matches!(step.subject, StepContent::Item(_)));
        return Step::new(
            subject,
            if has_pictures { 0 } else { USUAL_MS },
            Transition::None,
        );
    };
    let (frames, message) = project
        .item(id)
        .map_or((&[][..], None), |item| (item.frames(), item.message()));
    let cycle = frames
        .iter()
        .map(Frame::duration)
        .sum::<std::time::Duration>()
        .as_secs_f64()
        .min(LONGEST_SECONDS);
    let ms = if frames.len() > 1 {
        ((cycle * 1000.0) as u32).max(USUAL_MS)
    } else {
        USUAL_MS
    };
    Step::new(
        subject,
        ms,
        message.map_or(Transition::None, |message| message.transition),
    )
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
        let icon = |is_text| if is_text { Icon::Type } else { Icon::Image };
        let library = if is_for_lights(project, show) {
            &[][..]
        } else {
            &project.library
        };
        let items = library.iter().map(|item| {
            (
                icon(item.message().is_some()),
                &item.name,
                StepContent::Item(item.id),
            )
        });
        let presets = project.presets.iter().map(|preset| {
            (
                Icon::Lightbulb,
                &preset.name,
                StepContent::Preset(preset.id),
            )
        });

        for (icon, name, subject) in items.chain(presets) {
            if menu_item(ui, icon, name, "")
                .accessible_name(format!("Add {name}"))
                .clicked()
            {
                show.steps.push(new_step(project, show, subject));
            }
        }
        let can_sound = |id: &_| {
            project
                .device(*id)
                .and_then(|unit| unit.model.board())
                .is_some_and(|board| board.is_2024())
        };
        let is_heard = show.target.is_none() || project.cast(show).devices.iter().any(can_sound);
        for (name, sound) in project.sound_choices().into_iter().filter(|_| is_heard) {
            if menu_item(ui, Icon::Volume2, &name, "")
                .accessible_name(format!("Add {name}"))
                .clicked()
            {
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

enum StepChange {
    Insert(ItemId, usize),
    Move(usize, usize),
    Remove(usize),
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
    if for_lights
        && show
            .steps
            .iter()
            .any(|step| matches!(step.subject, StepContent::Item(_)))
    {
        widgets::note(
            ui,
            Tone::Warning,
            "It plays on no sign, so its pictures and messages are only pauses.",
        );
    }
    ui.spacing_mut().item_spacing.y = 4.0;
    let steps = show.steps.len();
    for (index, step) in show.steps.iter_mut().enumerate() {
        let (rect, _) = ui.allocate_exact_size(vec2(ui.available_width(), ROW), Sense::hover());
        if ui.clip_rect().expand(2.0 * ROW).intersects(rect) {
            let inside = UiBuilder::new()
                .id_salt(index)
                .max_rect(rect)
                .layout(Layout::right_to_left(Align::Center));
            change = row(
                &mut ui.new_child(inside),
                app,
                chosen,
                (index, steps),
                step,
                current == Some(index),
            )
            .or(change);
        }
    }
    // Beneath the steps, so that its coming moves none from under its open popup.
    if show.steps.iter().any(Step::is_scheduled) {
        super::week::show(ui, chosen.project, show);
    }
    let room = (ui.clip_rect().bottom() - ui.cursor().top() - 10.0).max(ROW);
    let (rect, rest) = ui.allocate_exact_size(vec2(ui.available_width(), room), Sense::hover());
    let ink = if rest.dnd_hover_payload::<ItemId>().is_some() {
        palette(ui).accent_text
    } else {
        palette(ui).border
    };
    ui.painter()
        .rect_stroke(rect, RADIUS, Stroke::new(1.0, ink), StrokeKind::Inside);
    let words = match for_lights {
        true => "Use “Add a step” to play light presets in turn.",
        false => "Drag pictures and messages here from the library.",
    };
    ui.painter().text(
        rect.center(),
        Align2::CENTER_CENTER,
        words,
        TextStyle::Body.resolve(ui.style()),
        palette(ui).weak,
    );
    match change.or_else(|| {
        rest.dnd_release_payload::<ItemId>()
            .map(|id| StepChange::Insert(*id, show.steps.len()))
    }) {
        Some(StepChange::Insert(id, at)) => show
            .steps
            .insert(at, new_step(chosen.project, show, StepContent::Item(id))),
        Some(StepChange::Move(from, to)) => widgets::shift(&mut show.steps, (from, to)),
        Some(StepChange::Remove(at)) => _ = show.steps.remove(at),
        None => {}
    }
}

fn row(
    ui: &mut Ui,
    app: &AppState,
    chosen: &ChosenDevices,
    (index, steps): (usize, usize),
    step: &mut Step,
    is_current: bool,
) -> Option<StepChange> {
    let rect = ui.max_rect();
    let colours = palette(ui);
    let name = chosen
        .project
        .subject_name(step.subject)
        .unwrap_or_default();
    let response = ui.interact(rect, ui.scope_id().with("step"), Sense::DRAG);
    widgets::tile(
        ui,
        &response,
        &format!("Step {}: {name}", index + 1),
        is_current,
    );
    let item = if let StepContent::Item(id) = step.subject {
        chosen.project.item(id)
    } else {
        None
    };
    let picture = || {
        item.map_or(Picture::BLANK, |item| {
            thumbnails::thumbnail(app, chosen, item)
        })
    };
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
    let thumbnail = Rect::from_min_size(rect.left_center() + vec2(30.0, -12.0), vec2(136.0, 24.0));
    match item {
        Some(_) => leds::thumbnail(ui, thumbnail, &picture()),
        None => {
            _ = ui.painter().text(
                thumbnail.center(),
                Align2::CENTER_CENTER,
                if let StepContent::Sound(_) = step.subject {
                    Icon::Volume2
                } else {
                    Icon::Lightbulb
                }
                .unicode(),
                theme::icons(16.0),
                colours.weak,
            )
        }
    }
    let words = Rect::from_x_y_ranges(
        thumbnail.right() + 10.0..=rect.right() - CONTROLS,
        rect.y_range(),
    );
    let remark = remark(step, item);
    let lift = if remark.is_some() {
        vec2(0.0, 8.0)
    } else {
        Vec2::ZERO
    };
    widgets::cut_text(
        ui,
        words.translate(-lift),
        name,
        TextStyle::Body.resolve(ui.style()),
        colours.text,
    );
    if let Some(remark) = remark {
        widgets::cut_text(
            ui,
            words.translate(lift),
            &remark,
            TextStyle::Small.resolve(ui.style()),
            colours.weak,
        );
    }

    ui.add_space(6.0);
    ui.spacing_mut().item_spacing.x = 6.0;
    let mut change = more(ui, index, steps);
    hours(ui, step);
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
    if item.is_some_and(|item| {
        item.message()
            .is_none_or(|message| message.scroll.is_none())
    }) {
        transitions::picker(ui, &mut step.transition, picture);
    }
    change = change.or(
        widgets::reorder(ui, &response, ("steps", index), name, false)
            .map(|(from, to)| StepChange::Move(from, to)),
    );
    change
        .or(widgets::dropped_at(ui, &response, index, false)
            .map(|(id, at)| StepChange::Insert(id, at)))
}

/// What the row's controls do not tell about when it plays.
fn remark(step: &Step, item: Option<&Arc<Item>>) -> Option<String> {
    let Some(schedule) = step.schedule else {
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

fn more(ui: &mut Ui, index: usize, steps: usize) -> Option<StepChange> {
    let shown = widgets::menu(
        &widgets::icon_button(ui, Icon::EllipsisVertical, "Step menu"),
        |ui| {
            let moved = widgets::move_entries(ui, index, steps)
                .map(|(from, to)| StepChange::Move(from, to));
            moved.or(menu_item(ui, Icon::Trash2, "Remove the step", "")
                .clicked()
                .then_some(StepChange::Remove(index)))
        },
    );
    shown.flatten()
}

fn hours(ui: &mut Ui, step: &mut Step) {
    let title = step.schedule.map_or(
        if step.otherwise {
            "Otherwise"
        } else {
            "Always"
        }
        .into(),
        Schedule::hours,
    );
    widgets::schedule_button(ui, title, |ui| {
        let mut when = (
            step.schedule.is_some(),
            step.otherwise && step.schedule.is_none(),
        );
        ui.radio_value(&mut when, (false, false), "At any time");
        ui.radio_value(&mut when, (true, false), "Only on certain days and hours");
        ui.radio_value(
            &mut when,
            (false, true),
            "Otherwise: when no step with hours is due",
        );
        step.schedule = when
            .0
            .then(|| step.schedule.unwrap_or(Schedule::OFFICE_HOURS));
        step.otherwise = when.1;
        if let Some(schedule) = &mut step.schedule {
            widgets::schedule_form(ui, schedule);
        }
    });
}
