//! The layout's canvas: it draws the preview with the regions' outlines, and turns drags and keys
//! into actions.

use eframe::egui::{
    Align2, Color32, CursorIcon, Event, EventFilter, FocusDirection, Id, Key, Modifiers, Pos2,
    Rangef, Rect, Response, Role, Sense, Shape, Stroke, StrokeKind, Ui, WidgetInfo, pos2, vec2,
};

use super::{
    actions::RegionAction,
    placing::{self, Bounds, Extent, Grip},
};
use crate::{
    content::Picture,
    ids::ItemId,
    ui::{
        theme::{self, FACE, MARK_ON_FACE, ON_FACE},
        widgets::leds::{self, LedGrid},
    },
};

/// An edge can be held from this many points away.
const EDGE_REACH: f32 = 6.0;
const HANDLE_WIDTH: f32 = 5.0;
const HANDLE_LENGTH: f32 = 22.0;

/// What the canvas shows.
pub struct CanvasView<'a> {
    pub picture: Picture,
    pub regions: &'a [Bounds],
    pub chosen: Option<usize>,
    /// The chosen region in words, for screen readers.
    pub description: String,
}

/// The part of a region that is under the pointer.
#[derive(Clone, Copy)]
struct Hit {
    index: usize,
    across: Grip,
    down: Grip,
}

impl Hit {
    fn is_move(self) -> bool {
        self.across == Grip::Whole
    }

    fn cursor(self, is_held: bool) -> CursorIcon {
        match (self.across, self.down) {
            (Grip::Whole, _) if is_held => CursorIcon::Grabbing,
            (Grip::Whole, _) => CursorIcon::Grab,
            (_, Grip::Nothing) => CursorIcon::ResizeHorizontal,
            (Grip::Nothing, _) => CursorIcon::ResizeVertical,
            _ if self.across == self.down => CursorIcon::ResizeNwSe,
            _ => CursorIcon::ResizeNeSw,
        }
    }
}

#[derive(Clone, Copy)]
struct RegionDrag {
    hit: Hit,
    from: Bounds,
    pressed: Pos2,
    /// Until the pointer has moved it is only a click, which must not snap the region to a line.
    has_moved: bool,
    guide: Option<i32>,
}

#[derive(Default)]
pub struct RegionCanvas {
    /// Its id when it was last drawn.
    id: Option<Id>,
    drag: Option<RegionDrag>,
    /// It takes the keyboard once the click that asked for that is over.
    pub wants_keyboard: bool,
}

impl RegionCanvas {
    pub fn show(&mut self, ui: &mut Ui, view: &CanvasView, width: f32) -> Vec<RegionAction> {
        let tabbed = self.take_tab(ui, view);

        let label = "Layout canvas";
        let (grid, response) = leds::face(ui, width, Sense::click_and_drag(), Role::Canvas, label);
        response.widget_info(|| WidgetInfo {
            current_text_value: Some(view.description.clone()),
            ..WidgetInfo::labeled(Role::Canvas, true, label)
        });
        self.id = Some(response.id);
        let is_clicking = ui.input(|input| input.pointer.any_click() || input.pointer.any_down());
        if self.wants_keyboard && !is_clicking {
            self.wants_keyboard = false;
            response.request_focus();
        }

        let mut actions = self.follow_pointer(ui, view, grid, &response);
        if response.has_focus() {
            keep_keys(ui, response.id);
            actions.extend(tabbed);
            actions.extend(key_actions(ui, view));
        }
        if let Some(item) = response.dnd_release_payload::<ItemId>() {
            actions.push(RegionAction::AddItem(*item));
        }
        self.paint(ui, view, grid, &response);
        actions
    }

    /// Tab goes through the regions, and then leaves the canvas. egui moves the focus only if it is
    /// told before the canvas is drawn.
    fn take_tab(&self, ui: &Ui, view: &CanvasView) -> Option<RegionAction> {
        let id = self.id?;
        let has_focus = ui.memory(|memory| memory.has_focus(id) && memory.had_focus_last_frame(id));
        if !has_focus || !ui.input(|input| input.key_pressed(Key::Tab)) {
            return None;
        }
        let chosen = view.chosen.unwrap_or_default();
        let is_backward = ui.input(|input| input.modifiers.shift);
        if is_backward && chosen > 0 {
            return Some(RegionAction::Choose(chosen - 1));
        }
        if !is_backward && chosen + 1 < view.regions.len() {
            return Some(RegionAction::Choose(chosen + 1));
        }
        let direction = if is_backward {
            FocusDirection::Previous
        } else {
            FocusDirection::Next
        };
        ui.memory_mut(|memory| memory.move_focus(direction));
        None
    }

    fn follow_pointer(
        &mut self,
        ui: &Ui,
        view: &CanvasView,
        grid: LedGrid,
        response: &Response,
    ) -> Vec<RegionAction> {
        let Some(pointer) = response.interact_pointer_pos() else {
            self.drag = None;
            return Vec::new();
        };
        let mut actions = Vec::new();
        if ui.input(|input| input.pointer.primary_pressed()) {
            response.request_focus();
            let pressed = ui.input(|input| input.pointer.press_origin());
            let pressed = pressed.unwrap_or(pointer);
            self.drag = hit_at(view, grid, pressed).map(|hit| RegionDrag {
                hit,
                from: view.regions[hit.index],
                pressed,
                has_moved: false,
                guide: None,
            });
            actions.extend(self.drag.map(|drag| RegionAction::Choose(drag.hit.index)));
        }

        let held_at = released_at(ui).unwrap_or(pointer);
        if let Some(drag) = &mut self.drag {
            drag.has_moved |= held_at.distance(drag.pressed) > grid.pitch / 2.0;
        }
        if let Some(drag) = &mut self.drag
            && drag.has_moved
            && drag.hit.index < view.regions.len()
        {
            let Hit {
                index,
                across,
                down,
            } = drag.hit;
            let by = (held_at - drag.pressed) / grid.pitch;
            let mut others: Vec<Extent> = view.regions.iter().map(|it| it.columns).collect();
            others.remove(index);
            let dragged = if ui.input(|input| input.modifiers.alt) {
                placing::drag_freely(drag.from.columns, across, by.x)
            } else {
                placing::drag(drag.from.columns, across, by.x, &others)
            };
            drag.guide = dragged.guide;
            let bounds = Bounds {
                columns: dragged.extent,
                ..drag.from.shifted_down(down, by.y.round() as i32)
            };
            actions.push(RegionAction::Place(index, bounds));
        }
        actions
    }

    fn paint(&self, ui: &Ui, view: &CanvasView, grid: LedGrid, response: &Response) {
        grid.paint(ui, &leds::blinking(ui, view.picture), None);
        let hovered = response.hover_pos().and_then(|at| hit_at(view, grid, at));
        let held = self.drag.map(|drag| drag.hit);
        if let Some(hit) = held.or(hovered) {
            ui.ctx().set_cursor_icon(hit.cursor(held.is_some()));
        }

        for (index, &bounds) in view.regions.iter().enumerate() {
            let is_hovered = hovered.is_some_and(|hit| hit.index == index);
            let strength = if is_hovered { 0.9 } else { 0.35 };
            let stroke = Stroke::new(1.0, ON_FACE.gamma_multiply(strength));
            let rect = outline(grid, bounds);
            ui.painter()
                .rect_stroke(rect, 4, stroke, StrokeKind::Inside);
        }
        if let Some(&bounds) = view.chosen.and_then(|index| view.regions.get(index)) {
            paint_chosen(ui, outline(grid, bounds));
            if self.drag.is_some_and(|drag| drag.has_moved) {
                paint_size(ui, outline(grid, bounds), bounds);
            }
        }
        if let Some(guide) = self.drag.and_then(|drag| drag.guide) {
            let x = grid.cell((guide, 0)).left();
            let line = [
                pos2(x, response.rect.top()),
                pos2(x, response.rect.bottom()),
            ];
            let stroke = Stroke::new(1.0, Color32::WHITE);
            ui.painter()
                .add(Shape::dashed_line(&line, stroke, 4.0, 3.0));
        }
        if response.has_focus() || response.dnd_hover_payload::<ItemId>().is_some() {
            let stroke = ui.visuals().selection.stroke;
            ui.painter()
                .rect_stroke(response.rect, 8, stroke, StrokeKind::Inside);
        }
    }
}

/// Where a button was let go in this frame. The pointer may have moved on since.
fn released_at(ui: &Ui) -> Option<Pos2> {
    ui.input(|input| {
        input.events.iter().find_map(|event| match event {
            Event::PointerButton {
                pos,
                pressed: false,
                ..
            } => Some(*pos),
            _ => None,
        })
    })
}

fn outline(grid: LedGrid, bounds: Bounds) -> Rect {
    let first = grid.cell((bounds.columns.start, bounds.rows.start));
    let last = grid.cell((bounds.columns.end - 1, bounds.rows.end - 1));
    first.union(last).expand(1.0)
}

fn paint_chosen(ui: &Ui, rect: Rect) {
    let stroke = Stroke::new(1.5, MARK_ON_FACE);
    ui.painter()
        .rect_stroke(rect, 4, stroke, StrokeKind::Middle);
    let upright = vec2(HANDLE_WIDTH, HANDLE_LENGTH.min(rect.height() / 2.0));
    let flat = vec2(HANDLE_LENGTH.min(rect.width() / 2.0), HANDLE_WIDTH);
    let handles = [
        Rect::from_center_size(rect.left_center(), upright),
        Rect::from_center_size(rect.right_center(), upright),
        Rect::from_center_size(rect.center_top(), flat),
        Rect::from_center_size(rect.center_bottom(), flat),
    ];
    for handle in handles {
        let edge = Stroke::new(1.0, FACE);
        ui.painter()
            .rect(handle, 3, MARK_ON_FACE, edge, StrokeKind::Outside);
    }
}

/// The size of a region that is being dragged, on its top edge.
fn paint_size(ui: &Ui, rect: Rect, bounds: Bounds) {
    let centre = rect.center_top();
    let tag = Rect::from_center_size(centre, vec2(46.0, 15.0));
    ui.painter().rect_filled(tag, 4, MARK_ON_FACE);
    ui.painter().text(
        centre,
        Align2::CENTER_CENTER,
        format!("{} × {}", bounds.columns.length(), bounds.rows.length()),
        theme::strong(11.0),
        FACE,
    );
}

/// The chosen region's edges come first. Then the smallest region wins, so that one which lies
/// under a caption can be reached.
fn hit_at(view: &CanvasView, grid: LedGrid, pointer: Pos2) -> Option<Hit> {
    let hit_on = |index: usize| {
        let rect = outline(grid, *view.regions.get(index)?);
        let mut across = grip_at(rect.x_range(), pointer.x)?;
        let mut down = grip_at(rect.y_range(), pointer.y)?;
        if across == Grip::Nothing && down == Grip::Nothing {
            across = Grip::Whole;
            down = Grip::Whole;
        }
        Some(Hit {
            index,
            across,
            down,
        })
    };
    if let Some(hit) = view.chosen.and_then(hit_on)
        && !hit.is_move()
    {
        return Some(hit);
    }
    let hits = (0..view.regions.len()).rev().filter_map(hit_on);
    hits.min_by_key(|hit| {
        let bounds = view.regions[hit.index];
        let is_outside = !outline(grid, bounds).contains(pointer);
        (is_outside, bounds.area(), view.chosen != Some(hit.index))
    })
}

/// The edge that is near `at`. `None` is outside the region.
fn grip_at(sides: Rangef, at: f32) -> Option<Grip> {
    // The middle of even the smallest region still moves it.
    let inward = EDGE_REACH.min(sides.span() / 4.0);
    if !sides.expand(EDGE_REACH).contains(at) {
        None
    } else if at <= sides.min + inward {
        Some(Grip::Start)
    } else if at >= sides.max - inward {
        Some(Grip::End)
    } else {
        Some(Grip::Nothing)
    }
}

/// Otherwise egui would move the focus with the arrows and Tab.
fn keep_keys(ui: &Ui, canvas: Id) {
    let kept = EventFilter {
        tab: true,
        horizontal_arrows: true,
        vertical_arrows: true,
        ..EventFilter::default()
    };
    ui.memory_mut(|memory| memory.set_focus_lock_filter(canvas, kept));
}

fn key_actions(ui: &Ui, view: &CanvasView) -> Vec<RegionAction> {
    let Some(index) = view.chosen else {
        return Vec::new();
    };
    let mut regions = view.regions.to_vec();
    let mut actions = Vec::new();
    for event in ui.input(|input| input.events.clone()) {
        if let Event::Key {
            key,
            modifiers,
            pressed: true,
            ..
        } = event
            && let Some(action) = key_action(key, modifiers, index, &regions)
        {
            actions.push(action.clone());
            // Several presses in one frame add up. Any other action changes what `index` means.
            match action {
                RegionAction::Place(_, bounds) => regions[index] = bounds,
                _ => break,
            }
        }
    }
    actions
}

fn key_action(
    key: Key,
    modifiers: Modifiers,
    index: usize,
    regions: &[Bounds],
) -> Option<RegionAction> {
    let bounds = *regions.get(index)?;
    let grip = if modifiers.shift {
        Grip::End
    } else {
        Grip::Whole
    };
    let reorder = |to| RegionAction::Reorder { from: index, to };
    Some(match key {
        Key::J if modifiers.command => RegionAction::Duplicate(index),
        _ if modifiers.command => return None,
        Key::ArrowLeft => RegionAction::Place(index, bounds.shifted_right(grip, -1)),
        Key::ArrowRight => RegionAction::Place(index, bounds.shifted_right(grip, 1)),
        Key::ArrowUp => RegionAction::Place(index, bounds.shifted_down(grip, -1)),
        Key::ArrowDown => RegionAction::Place(index, bounds.shifted_down(grip, 1)),
        Key::PageUp => reorder((index + 1).min(regions.len() - 1)),
        Key::PageDown => reorder(index.saturating_sub(1)),
        Key::Delete | Key::Backspace => RegionAction::Delete(index),
        _ => return None,
    })
}
