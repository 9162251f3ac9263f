//! The strip of an animation's frames.

use eframe::egui::{Align2, DragValue, Rect, ScrollArea, Sense, TextStyle, Ui, vec2};

use super::{PicturePanel, timing::Lag};
use crate::{
    content::{Frame, Picture},
    problem::Problem,
    ui::{
        state::{app_state::AppState, chosen::ChosenDevices, commands::UiCommand},
        theme::palette,
        widgets::{self, DisableWithReason, ListEntry, ListMove, Tone, leds},
    },
};

const TILE: [f32; 2] = [142.0, 46.0];
/// From the left of one tile to the left of the next.
const PITCH: f32 = TILE[0] + 6.0;

impl PicturePanel {
    /// Runs a command that adds, removes, moves or chooses a frame.
    pub(super) fn run_on_frames(&mut self, app: &mut AppState, command: UiCommand) {
        let count = self.item(app).map_or(1, |item| item.frames().len());
        let at = self.frame;
        let label = command.label();
        let to = match command {
            UiCommand::AddFrame | UiCommand::DuplicateFrame if count >= Frame::LIMIT => {
                let what = format!("An animation has at most {} frames.", Frame::LIMIT);
                return app.notices.problem(Problem::new(
                    what,
                    "Start another, and join them in a show.",
                ));
            }
            UiCommand::AddFrame | UiCommand::DuplicateFrame => {
                self.edit_frames(app, label, |frames| {
                    let mut new = frames[at].clone();
                    if command == UiCommand::AddFrame {
                        new.picture = Picture::BLANK.into();
                    }
                    frames.insert(at + 1, new);
                });
                at + 1
            }
            UiCommand::DeleteFrame if count > 1 => {
                self.edit_frames(app, label, |frames| _ = frames.remove(at));
                at
            }
            UiCommand::PreviousFrame => (at + count - 1) % count,
            UiCommand::NextFrame => (at + 1) % count,
            UiCommand::MoveFrameLeft if at > 0 => self.move_frame(app, at, at - 1),
            UiCommand::MoveFrameRight if at + 1 < count => self.move_frame(app, at, at + 1),
            _ => return,
        };
        if command == UiCommand::DuplicateFrame {
            // The copy has the same pixels, so the selection can be moved on at once.
            self.reveal(to);
        } else {
            self.go_to(to);
        }
    }

    fn move_frame(&mut self, app: &mut AppState, from: usize, to: usize) -> usize {
        self.edit_frames(app, "Move frame", |frames| {
            ListMove { from, to }.apply(frames)
        });
        to
    }

    fn go_to(&mut self, frame: usize) {
        self.reveal(frame);
        self.pen.deselect();
    }

    fn reveal(&mut self, frame: usize) {
        self.frame = frame;
        self.reveal_frame = true;
        self.playing_since = None;
    }

    pub(super) fn frame_strip(&mut self, ui: &mut Ui, app: &mut AppState, chosen: &ChosenDevices) {
        let item = self.item(app);
        let blank = [Frame::new(Picture::BLANK)];
        let frames = item.as_ref().map_or(&blank[..], |item| item.frames());
        ui.horizontal(|ui| self.frame_tools(ui, app, chosen, frames));
        ui.add_space(-4.0);
        let area = ScrollArea::horizontal()
            .id_salt("frames")
            .auto_shrink([false, true]);
        area.show_viewport(ui, |ui, visible| {
            let (strip, _) = ui.allocate_exact_size(
                vec2(PITCH * frames.len() as f32, TILE[1] + 6.0),
                Sense::hover(),
            );
            let tile = |index: usize| {
                Rect::from_min_size(strip.min + vec2(PITCH * index as f32, 0.0), TILE.into())
            };
            if self.reveal_frame {
                self.reveal_frame = false;
                ui.scroll_to_rect(tile(self.frame), None);
            }
            // Dragging a frame to either end scrolls on.
            let is_dragging = eframe::egui::DragAndDrop::has_any_payload(ui.ctx());
            if is_dragging && let Some(pointer) = ui.ctx().pointer_latest_pos() {
                let inner = ui.clip_rect().x_range().shrink(TILE[0] / 4.0);
                if strip.y_range().contains(pointer.y) && !inner.contains(pointer.x) {
                    ui.scroll_with_delta(vec2(inner.clamp(pointer.x) - pointer.x, 0.0) / 2.0);
                }
            }
            let shown = (visible.left() / PITCH) as usize..(visible.right() / PITCH) as usize + 1;
            for (index, frame) in frames.iter().enumerate().take(shown.end).skip(shown.start) {
                self.frame_tile(ui, app, chosen, index, frame, tile(index));
            }
        });
        if let Some(lag) = item.and_then(|item| self.timing.lag(ui, chosen, &item)) {
            self.lag_warning(ui, app, lag);
        }
    }

    fn lag_warning(&mut self, ui: &mut Ui, app: &mut AppState, Lag { late, longest }: Lag) {
        let what = format!("The sign cannot keep up with {late} of these frames.");
        let why = format!("The largest change takes {}.", widgets::seconds(longest));
        let slow_down = |ui: &mut Ui| ui.button("Slow it down").clicked();
        if widgets::banner(ui, Tone::Warning, &what, &why, slow_down) {
            // Rounded up to the next 10 ms.
            let least = (longest.as_secs_f64() * 100.0).ceil() as u32 * 10;
            self.next_stroke();
            self.edit_frames(app, "Frame durations", |frames| {
                for frame in frames {
                    frame.ms = frame.ms.max(least);
                }
            });
        }
    }

    fn frame_tools(
        &mut self,
        ui: &mut Ui,
        app: &mut AppState,
        chosen: &ChosenDevices,
        frames: &[Frame],
    ) {
        widgets::heading(ui, "Frames");
        ui.spacing_mut().item_spacing.x = 2.0;
        for command in [UiCommand::AddFrame, UiCommand::DuplicateFrame] {
            self.icon(ui, app, chosen, command, None);
        }
        let alone = (frames.len() == 1).then_some("Add a second frame first.");
        let toggles = [
            (UiCommand::DeleteFrame, None),
            (UiCommand::Onion, Some(self.onion)),
            (UiCommand::PlayHere, Some(self.playing_since.is_some())),
        ];
        for (command, selected) in toggles {
            if ui
                .unless(alone, |ui| widgets::command_icon(ui, command, selected))
                .clicked()
            {
                self.run(app, chosen, command);
            }
        }
        ui.spacing_mut().item_spacing.x = 8.0;
        if frames.len() == 1 {
            self.playing_since = None;
            self.still_tools(ui, app, chosen);
        } else {
            self.duration_tools(ui, app, frames);
        }
    }

    /// The two ways to set a single picture in motion.
    fn still_tools(&mut self, ui: &mut Ui, app: &mut AppState, chosen: &ChosenDevices) {
        ui.add_space(6.0);
        if widgets::button(ui, UiCommand::Animate.icon(), UiCommand::Animate.label())
            .on_hover_text("Makes the picture, or the selection, move")
            .clicked()
        {
            self.run(app, chosen, UiCommand::Animate);
        }
        let banner = widgets::button(
            ui,
            lucide_icons::Icon::GalleryHorizontal,
            "Make it a banner",
        );
        if banner
            .on_hover_text("Wider than the sign, so that it scrolls")
            .clicked()
        {
            let mut columns = self.pixels(app);
            columns.0.resize(2 * columns.width(), Default::default());
            self.next_stroke();
            self.edit(app, "Make banner", |body| {
                *body = crate::project::ItemContent::banner(columns)
            });
        }
    }

    fn duration_tools(&mut self, ui: &mut Ui, app: &mut AppState, frames: &[Frame]) {
        widgets::divider(ui);
        let at = self.frame.min(frames.len() - 1);
        let mut ms = frames[at].ms;
        ui.weak("This frame stays for");
        let time = DragValue::new(&mut ms)
            .range(Frame::MS_RANGE)
            .speed(5)
            .suffix(" ms")
            .clamp_existing_to_range(false);
        if ui.add(time).accessible_name("Frame duration").changed() {
            self.edit_frames(app, "Frame duration", |frames| frames[at].ms = ms);
        }
        if ui.button("Use for all").clicked() {
            self.edit_frames(app, "Frame durations", |frames| {
                for frame in frames {
                    frame.ms = ms;
                }
            });
        }
        let total = widgets::seconds(frames.iter().map(Frame::duration).sum());
        widgets::from_right(ui, |ui| {
            ui.weak(format!("{} frames, {total}", frames.len()))
        });
    }

    fn frame_tile(
        &mut self,
        ui: &mut Ui,
        app: &mut AppState,
        chosen: &ChosenDevices,
        index: usize,
        frame: &Frame,
        rect: Rect,
    ) {
        let response = ui.interact(rect, ui.scope_id().with(index), Sense::click_and_drag());
        let label = format!("Frame {}", index + 1);
        widgets::tile(ui, &response, &label, index == self.frame);
        let inner = rect.shrink(4.0);
        let (picture, words) = inner.split_top_bottom_at_y(inner.top() + 22.0);
        leds::thumbnail(ui, picture, &frame.picture.on(chosen.board()));
        let small = TextStyle::Small.resolve(ui.style());
        let colours = palette(ui);
        let words = words.shrink2(vec2(3.0, 0.0));
        ui.painter().text(
            words.left_bottom(),
            Align2::LEFT_BOTTOM,
            index + 1,
            small.clone(),
            colours.text,
        );
        ui.painter().text(
            words.right_bottom(),
            Align2::RIGHT_BOTTOM,
            format!("{} ms", frame.ms),
            small,
            colours.weak,
        );
        if response.clicked() {
            self.go_to(index);
        }
        let entry = ListEntry {
            list: "frames",
            index,
        };
        if let Some(ListMove { from, to }) = widgets::reorder(ui, &response, entry, &label, true) {
            self.move_frame(app, from, to);
            self.go_to(to);
        }
    }
}
