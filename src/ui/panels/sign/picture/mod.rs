//! The pixel editor.

mod animate;
mod banner;
mod canvas;
mod commands;
mod export;
mod frames;
mod pen;
mod sending;
mod timing;
mod toolbar;

use std::{sync::Arc, time::Duration};

use eframe::egui::Ui;
use pen::{Pen, TOOLS, Tool};

use crate::{
    bus::{Answer, Event, Job},
    content::{
        Bitmap, Frame, Picture, PixelScroll, Placing,
        pixels::draw::{Clip, Point},
    },
    engine::Report,
    ids::ItemId,
    project::{Item, ItemContent},
    protocol::readerboard::Font,
    ui::{
        state::{
            app_state::{AppState, Panel},
            chosen::ChosenDevices,
            tab::Tab,
        },
        widgets,
    },
};

pub use commands::was_copied_here;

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
    /// The pixel that the pointer or the keyboard is on.
    cursor: Point,
    /// The keyboard moved the cursor last, not the pointer.
    by_keyboard: bool,
    /// Counts presses, so that each stroke is an undo step of its own.
    stroke: u32,
    stamp_text: String,
    stamp_font: Font,
    /// Stamped in place of text.
    stamp_icon: Option<Arc<Bitmap>>,
    /// The stamp's field is to get the keyboard, so that typing does not run shortcuts.
    awaits_text: bool,
    copied: Option<Clip>,
    onion: bool,
    playing_since: Option<Duration>,
    placing: Placing,
    live: sending::LiveDrawing,
    timing: timing::LagCheck,
    export: export::ExportCard,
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
        let frame_count = item.as_ref().map_or(0, |item| item.frames().len());
        self.frame = self.frame.min(frame_count.saturating_sub(1));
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

    /// Changes the open item, as part of the current stroke's undo step.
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
                ItemContent::Message(_) | ItemContent::Layout(_) => {}
            });
        }
    }

    fn next_stroke(&mut self) {
        self.stroke = self.stroke.wrapping_add(1);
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
            let open = export::OpenPicture {
                item: self.item(app),
                frame: self.frame,
                placing: self.placing,
            };
            self.export.show(ui, app, chosen, open);
        });
        let picture = self.pixels(app);
        self.pen.follow(&picture);
        let on_canvas = self.pen.with_shape(&picture).window(self.left);
        self.live.follow(app, chosen, on_canvas);
    }

    fn on_report(&mut self, app: &mut AppState, report: &Report) -> bool {
        if let Report::Bus(
            _,
            Event::Finished(Job::ReadPicture(sign), Ok(Answer::Picture(picture))),
        ) = report
        {
            let project = app.project();
            let sign_name = project.device(*sign).map_or("", |sign| &sign.name);
            let body = ItemContent::Frames(vec![Frame::new(**picture)]);
            app.add_item("Read from sign", &format!("From {sign_name}"), body);
        }
        false
    }
}
