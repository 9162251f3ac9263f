//! The pixel editor.

mod animate;
mod banner;
mod canvas;
mod export;
mod frames;
mod pen;
mod sending;
mod timing;
mod toolbar;

use std::{sync::Arc, time::Duration};

use crate::{
    bus::{Answer, Event, Job},
    content::{
        Bitmap, Frame, Picture, PixelScroll, Placing,
        pixels::draw::{Area, Clip, Point, Transform},
    },
    engine::Report,
    ids::ItemId,
    project::{Item, ItemContent},
    protocol::{
        notation,
        readerboard::{Board, Font},
    },
    ui::{
        state::{
            app_state::{AppState, Panel},
            chosen::ChosenDevices,
            clock::now,
            commands::UiCommand,
            tab::Tab,
        },
        widgets,
    },
};
use eframe::egui::{Context, Id, Ui};
use pen::{Pen, TOOLS, Tool};

#[derive(Default)]
pub struct PicturePanel {
    pen: Pen,
    /// The item that the rest of this state is about.
    item: Option<ItemId>,
    frame: usize,
    /// The first column on the canvas, which is 0 unless the item is a banner.
    left: i32,
    /// Brings the current frame into view in the strip.
    reveal_frame: bool,
    /// Where the keyboard draws, and whether it was used last.
    cursor: Point,
    by_keyboard: bool,
    /// Counts presses, so that each stroke is an undo step of its own.
    stroke: u32,
    stamp: (String, Font),
    /// Stamped in place of text.
    stamp_icon: Option<Arc<Bitmap>>,
    /// The stamp's field is to get the keyboard, so that typing does not run shortcuts.
    awaits_text: bool,
    copied: Option<Clip>,
    onion: bool,
    playing_since: Option<Duration>,
    placing: Placing,
    live: sending::LiveDrawing,
    timing: timing::Timing,
    export: export::Export,
}

/// Under it is the text that stands for the editor's clip on the system's clipboard.
fn copied_id() -> Id {
    Id::unique("copied pixels")
}

pub fn was_copied_here(ctx: &Context, text: &str) -> bool {
    ctx.data(|data| data.get_temp::<String>(copied_id()))
        .is_some_and(|copied| copied == text)
}

impl PicturePanel {
    /// The item being edited. With none, the first edit makes one.
    fn item(&mut self, app: &mut AppState) -> Option<Arc<Item>> {
        let item = app.workspace.item_in(Tab::PICTURE);
        let id = item.as_ref().map(|item| item.id);
        if self.item != id {
            self.item = id;
            self.frame = 0;
            self.playing_since = None;
            self.reveal_frame = true;
            self.left = 0;
            self.cursor = (0, 0);
            self.pen.deselect();
        }
        self.frame = self.frame.min(
            item.as_ref()
                .map_or(0, |item| item.frames().len().saturating_sub(1)),
        );
        item
    }

    fn banner(&mut self, app: &mut AppState) -> Option<PixelScroll> {
        if let ItemContent::Banner(banner) = &self.item(app)?.content {
            Some(banner.clone())
        } else {
            None
        }
    }

    /// The banner, or the current frame.
    fn pixels(&mut self, app: &mut AppState) -> Bitmap {
        match self.item(app).as_ref().map(|item| &item.content) {
            Some(ItemContent::Banner(banner)) => Bitmap::clone(&banner.columns),
            Some(ItemContent::Frames(frames)) => Bitmap::from(&*frames[self.frame].picture),
            _ => Bitmap::from(&Picture::BLANK),
        }
    }

    fn edit_frames(
        &mut self,
        app: &mut AppState,
        label: &'static str,
        change: impl FnOnce(&mut Vec<Frame>),
    ) {
        self.edit(app, label, |body| {
            if let ItemContent::Frames(frames) = body {
                change(frames);
            }
        });
    }

    fn edit(
        &mut self,
        app: &mut AppState,
        label: &'static str,
        change: impl FnOnce(&mut ItemContent),
    ) {
        let id = app.adjust(label, self.stroke, |project| {
            let id = self.item.unwrap_or_else(|| {
                project.add_item(
                    "Picture",
                    ItemContent::Frames(vec![Frame::new(Picture::BLANK)]),
                )
            });
            if let Some(item) = project.item_mut(id) {
                change(&mut item.content);
            }
            id
        });
        self.item = Some(id);
        app.workspace.mark_opened(id);
    }

    /// Lets the pen work on the current frame, and stores what it changed.
    fn with_pen(
        &mut self,
        app: &mut AppState,
        label: &'static str,
        work: impl FnOnce(&mut Pen, &mut Bitmap),
    ) {
        let before = self.pixels(app);
        let frame = self.frame;
        let mut picture = before.clone();
        work(&mut self.pen, &mut picture);
        if picture != before {
            self.edit(app, label, |body| match body {
                ItemContent::Frames(frames) => frames[frame].picture = Arc::new(picture.window(0)),
                ItemContent::Banner(banner) => banner.columns = Arc::new(picture),
                ItemContent::Message(_) => {}
            });
        }
    }

    fn next_stroke(&mut self) {
        self.stroke = self.stroke.wrapping_add(1);
    }

    fn run(&mut self, app: &mut AppState, chosen: &ChosenDevices, command: UiCommand) {
        self.next_stroke();
        app.ctx.request_repaint();
        let nudge = |by| Transform::Nudge {
            by,
            wrap: self.pen.wrap,
        };
        let transform = match command {
            UiCommand::FlipSideways => Transform::FlipSideways,
            UiCommand::FlipVertically => Transform::FlipVertically,
            UiCommand::Invert => Transform::Invert(self.pen.colour),
            UiCommand::Clear => Transform::Clear,
            UiCommand::NudgeLeft => nudge((-1, 0)),
            UiCommand::NudgeRight => nudge((1, 0)),
            UiCommand::NudgeUp => nudge((0, -1)),
            UiCommand::NudgeDown => nudge((0, 1)),
            other => return self.run_other(app, chosen, other),
        };
        self.with_pen(app, command.label(), |pen, picture| {
            pen.transform(picture, transform)
        });
    }

    fn run_other(&mut self, app: &mut AppState, chosen: &ChosenDevices, command: UiCommand) {
        match command {
            UiCommand::Copy | UiCommand::Cut => {
                let picture = self.pixels(app);
                let clip = self.pen.copy(&picture);
                // As a command, it can be pasted into another Signalbox too.
                let bytes = crate::content::pixels::export::commands(
                    [&clip.pixels.window(0)],
                    Board::Rgb2024,
                    Placing::default(),
                    None,
                );
                let text = notation::escape(&bytes.unwrap_or_default());
                app.ctx.copy_text(text.clone());
                app.ctx.data_mut(|data| data.insert_temp(copied_id(), text));
                self.copied = Some(clip);
                if command == UiCommand::Cut {
                    self.with_pen(app, "Cut", |pen, picture| {
                        pen.transform(picture, Transform::Clear)
                    });
                }
            }
            UiCommand::Paste => match self.copied.clone() {
                Some(clip) => {
                    // Where it was copied from, if that is in view.
                    let is_in_view = Area::WHOLE
                        .moved((self.left, 0))
                        .contains((clip.area.left, 0));
                    let area = clip.area.moved((
                        if is_in_view {
                            0
                        } else {
                            self.left - clip.area.left
                        },
                        0,
                    ));
                    self.with_pen(app, "Paste", |pen, picture| {
                        pen.paste(picture, Clip { area, ..clip })
                    });
                }
                None => app
                    .ctx
                    .send_viewport_cmd(eframe::egui::ViewportCommand::RequestPaste),
            },
            UiCommand::SelectAll => {
                self.pen.choose(Tool::Select);
                self.pen.selection = Some(self.pixels(app).area());
            }
            UiCommand::Deselect => self.pen.deselect(),
            UiCommand::Wrap => self.pen.wrap ^= true,
            UiCommand::Flashing => {
                self.pen.colour = self.pen.colour.with_flash(!self.pen.colour.flashes())
            }
            UiCommand::Animate if self.banner(app).is_none() => {
                let name = self
                    .item(app)
                    .map_or("Picture".into(), |item| item.name.clone());
                let dialog =
                    animate::Animate::new(name, self.pixels(app).window(0), self.pen.selection);
                app.open(dialog);
            }
            UiCommand::Onion => self.onion ^= true,
            UiCommand::PlayHere => self.playing_since = self.playing_since.xor(Some(now())),
            UiCommand::ReadFromSign => {
                if let Some(sign) = chosen.sign {
                    app.job(sign.bus, Job::ReadPicture(sign.id));
                }
            }
            _ => match TOOLS.iter().find(|(_, own)| *own == command) {
                Some(&(tool, _)) => {
                    self.pen.choose(tool);
                    self.awaits_text = tool == Tool::Stamp;
                }
                None if self.banner(app).is_none() => self.run_on_frames(app, command),
                None => {}
            },
        }
    }
}

impl Panel for PicturePanel {
    fn tab(&self) -> Tab {
        Tab::PICTURE
    }

    fn suits(&self, chosen: &ChosenDevices) -> bool {
        chosen.is_for_signs()
    }

    fn show(&mut self, ui: &mut Ui, app: &mut AppState, chosen: &ChosenDevices) {
        for command in app.commands.clone() {
            self.run(app, chosen, command);
        }
        widgets::bar(ui, |ui| self.send_bar(ui, app, chosen));
        widgets::page(ui, "picture", |ui| {
            self.toolbar(ui, app, chosen);
            self.canvas(ui, app, chosen);
            match self.banner(app) {
                Some(banner) => self.banner_tools(ui, app, chosen, &banner),
                None => self.frame_strip(ui, app, chosen),
            }
            let item = self.item(app);
            self.export
                .show(ui, app, chosen, (item, self.frame), self.placing);
        });
        let picture = self.pixels(app);
        self.pen.follow(&picture);
        self.live
            .follow(app, chosen, self.pen.with_shape(&picture).window(self.left));
    }

    fn hear(&mut self, app: &mut AppState, report: &Report) -> bool {
        if let Report::Bus(
            _,
            Event::Finished(Job::ReadPicture(sign), Ok(Answer::Picture(picture))),
        ) = report
        {
            let name = format!(
                "From {}",
                app.project().device(*sign).map_or("", |sign| &sign.name)
            );
            app.add_item(
                "Read from sign",
                &name,
                ItemContent::Frames(vec![Frame::new(**picture)]),
            );
        }
        false
    }
}
