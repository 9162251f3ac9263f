//! Saves a library item or a playlist as a PNG or a GIF, and a still one as commands.

use std::{sync::Arc, time::Duration};

use eframe::egui::{DragValue, Ui};

use super::accept_or_cancel;
use crate::{
    bus::{Wiring, port::SIMULATED},
    content::{
        Frame, Picture, Placing,
        pixels::{
            export::{self, Look},
            transition,
        },
    },
    engine::{Appearance, Origin, Playable},
    ids::DeviceId,
    problem::Result,
    project::{Item, Project, Show, StepContent},
    protocol::{
        Model,
        readerboard::{Board, GlobalAddress, Header},
    },
    runtime::{DevicePreview, LONGEST_RECORDING, PreviewRequest, PreviewSubject},
    ui::{
        parts::thumbnails::appearance,
        state::{
            app_state::{AppState, Dialog, DialogFlow},
            chosen::ChosenDevices,
            clock,
        },
        widgets::{self, leds},
    },
};

/// The length of a GIF of something that stands still, or only follows the clock.
const USUAL_LENGTH: Duration = Duration::from_secs(5);

#[derive(Clone, Copy, PartialEq)]
enum FileKind {
    Png,
    Gif,
    Commands,
}

enum Exported {
    Item(Arc<Item>),
    Playlist(Show),
}

pub struct ExportDialog {
    exported: Exported,
    /// A copy that has a sign, and in which every step is within its hours.
    project: Project,
    sign: DeviceId,
    board: Board,
    /// With none, the sign is on USB.
    header: Option<Header>,
    /// Of the item, or of the playlist's first item.
    appearance: Appearance,
    kind: FileKind,
    look: Look,
    seconds: f64,
    /// Which frame of an animation a PNG shows, from 1.
    frame: usize,
}

impl ExportDialog {
    pub fn of_item(app: &AppState, chosen: &ChosenDevices, item: &Arc<Item>) -> Self {
        let appearance = appearance(app, chosen, item);
        let length = appearance.pass;
        Self::new(chosen, Exported::Item(item.clone()), appearance, length)
    }

    pub fn of_playlist(app: &AppState, chosen: &ChosenDevices, show: &Show) -> Self {
        let mut first = None;
        let mut length = Duration::ZERO;
        for step in &show.steps {
            let mut time = step.duration();
            if let StepContent::Item(id) = step.subject
                && let Some(item) = chosen.project.item(id)
            {
                let appearance = appearance(app, chosen, item);
                if item.frames().is_empty() {
                    time = time.max(appearance.pass);
                }
                time += transition::duration(step.transition) + transition::duration(step.leave);
                first.get_or_insert(appearance);
            }
            length += time;
        }
        Self::new(
            chosen,
            Exported::Playlist(show.clone()),
            first.unwrap_or_default(),
            length,
        )
    }

    /// `length` is zero for something that stands still.
    fn new(
        chosen: &ChosenDevices,
        exported: Exported,
        appearance: Appearance,
        length: Duration,
    ) -> Self {
        let mut project = chosen.project.clone();
        for step in project.shows.iter_mut().flat_map(|show| &mut show.steps) {
            step.schedule = None;
        }
        let board = chosen.profile().board;
        let sign = match chosen.sign {
            Some(sign) => sign.id,
            None => {
                let bus = project.add_bus("Export", SIMULATED, Wiring::Direct);
                project
                    .add_device("Export", bus, Model::Board(board), None)
                    .id
            }
        };
        let global = chosen.bus.map_or(GlobalAddress::FACTORY, |bus| bus.global);
        let is_still = length.is_zero();
        let length = if is_still {
            USUAL_LENGTH
        } else {
            length.min(LONGEST_RECORDING)
        };
        Self {
            exported,
            project,
            sign,
            board,
            header: Header::reaching(chosen.address().as_slice(), global).pop(),
            appearance,
            kind: if is_still {
                FileKind::Png
            } else {
                FileKind::Gif
            },
            look: Look::Leds,
            seconds: length.as_secs_f64(),
            frame: 1,
        }
    }

    fn name(&self) -> &str {
        match &self.exported {
            Exported::Item(item) => &item.name,
            Exported::Playlist(show) => &show.name,
        }
    }

    /// Empty unless it is a picture or an animation.
    fn own_frames(&self) -> &[Frame] {
        match &self.exported {
            Exported::Item(item) => item.frames(),
            Exported::Playlist(_) => &[],
        }
    }

    fn picture(&self) -> Picture {
        match self.own_frames().get(self.frame.saturating_sub(1)) {
            Some(frame) => frame.picture.on(self.board),
            None => self.appearance.picture,
        }
    }

    fn save(&self, app: &mut AppState) {
        let picture = self.picture();
        let look = self.look;
        match self.kind {
            FileKind::Png => {
                app.export("Save as a PNG", self.name(), &["png"], move || {
                    export::png(&picture, look)
                });
            }
            FileKind::Gif => {
                let frames = self.recording(app);
                app.export("Save as a GIF", self.name(), &["gif"], move || {
                    export::gif(&frames()?, look)
                });
            }
            FileKind::Commands => {
                let bytes = export::commands(
                    [&picture],
                    self.board,
                    Placing::default(),
                    self.header.as_ref(),
                );
                app.export("Save the commands", self.name(), &["bin"], || bytes);
            }
        }
    }

    /// The work of making a GIF's frames, to be done off the window's thread.
    fn recording(&self, app: &AppState) -> impl FnOnce() -> Result<Vec<Frame>> + use<> {
        // An animation keeps every frame, though a slow line would skip some.
        let on_board = |frame: &Frame| Frame {
            ms: frame.ms,
            ..Frame::new(frame.picture.on(self.board))
        };
        let own_frames: Vec<Frame> = self.own_frames().iter().map(on_board).collect();

        let listed = app.live().values.list(clock::moment()).into_iter();
        let values = listed.filter(|named| named.origin != Origin::Clock);
        let request = PreviewRequest {
            project: self.project.clone(),
            device: self.sign,
            subject: match &self.exported {
                Exported::Item(item) => PreviewSubject::One(Playable::of(item, item.transition())),
                Exported::Playlist(show) => PreviewSubject::Playlist(show.id),
            },
            at: clock::moment().zoned(),
            values: values.map(|named| (named.name, named.value)).collect(),
            folder: None,
        };
        let length = Duration::from_secs_f64(self.seconds);
        move || {
            if own_frames.is_empty() {
                DevicePreview::new(request)?.record(length)
            } else {
                Ok(own_frames)
            }
        }
    }
}

impl Dialog for ExportDialog {
    fn title(&self) -> String {
        format!("Export “{}”", widgets::shortened(self.name(), 40))
    }

    fn body(&mut self, ui: &mut Ui, _: &mut AppState) {
        leds::preview(ui, &self.picture(), "What is exported");
        let mut kinds = vec![(FileKind::Png, "PNG"), (FileKind::Gif, "GIF")];
        if matches!(self.exported, Exported::Item(_)) && self.appearance.pass.is_zero() {
            kinds.push((FileKind::Commands, "Commands"));
        }
        widgets::row(ui, "Save as", |ui| {
            widgets::segmented(ui, &mut self.kind, &kinds)
        });
        if self.kind == FileKind::Commands {
            widgets::hint(
                ui,
                "The I commands that draw this picture on the chosen sign.",
            );
            return;
        }

        let looks = [(Look::Leds, "LEDs"), (Look::Pixels, "64 × 8 pixels")];
        widgets::row(ui, "Look", |ui| {
            widgets::segmented(ui, &mut self.look, &looks)
        });
        match (self.kind, self.own_frames().len()) {
            (FileKind::Gif, 0) => {
                let seconds = DragValue::new(&mut self.seconds)
                    .range(0.1..=LONGEST_RECORDING.as_secs_f64())
                    .speed(0.1)
                    .max_decimals(1)
                    .suffix(" s");
                widgets::row(ui, "Length", |ui| ui.add(seconds));
            }
            (FileKind::Png, frames @ 2..) => {
                let frame = DragValue::new(&mut self.frame).range(1..=frames).speed(0.1);
                widgets::row(ui, "Frame", |ui| ui.add(frame));
            }
            _ => {}
        }
    }

    fn buttons(&mut self, ui: &mut Ui, app: &mut AppState, entered: bool) -> DialogFlow {
        accept_or_cancel(ui, "Save as…", None, entered, || self.save(app))
    }
}
