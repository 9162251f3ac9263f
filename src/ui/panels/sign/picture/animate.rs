//! Turns a picture or a selection into motion.

use std::time::Duration;

use eframe::egui::{Slider, Ui};

use crate::{
    content::{
        Frame, Picture, Speed,
        pixels::{
            draw::Area,
            motion::{Motion, MovingPart},
        },
    },
    problem::{Result, count},
    project::ItemContent,
    ui::{
        dialogs::accept_or_cancel,
        state::{
            app_state::{AppState, Dialog, DialogFlow},
            chosen::ChosenDevices,
            clock::now,
        },
        widgets::{self, Tone, leds, row},
    },
};

pub struct AnimateDialog {
    name: String,
    picture: Picture,
    selection: Option<Area>,
    /// Otherwise the selection crosses the whole sign, over the rest of the picture.
    stays_inside: bool,
    motion: Motion,
    speed: u32,
    /// The fastest that the chosen sign can play each motion that was tried.
    fastest: Vec<(Motion, u32)>,
    /// When the preview started.
    since: Duration,
}

impl AnimateDialog {
    pub fn new(name: String, picture: Picture, selection: Option<Area>) -> Self {
        Self {
            name,
            picture,
            selection,
            stays_inside: true,
            motion: Motion::Left,
            speed: Speed::OF_SIGN.get(),
            fastest: Vec::new(),
            since: now(),
        }
    }

    fn frames(&self, speed: u32) -> Result<Vec<Frame>> {
        let area = self.selection.unwrap_or(Area::WHOLE);
        let room = if self.stays_inside { area } else { Area::WHOLE };
        let part = MovingPart { area, room };
        self.motion
            .frames(&self.picture, part, Speed::clamped(speed))
    }

    /// The highest speed at which the line carries every frame of the chosen motion in time.
    fn fastest(&mut self, chosen: &ChosenDevices) -> u32 {
        if let Some(&(_, known)) = self
            .fastest
            .iter()
            .find(|(motion, _)| *motion == self.motion)
        {
            return known;
        }
        let (plan, sign) = chosen.line();
        let frames = self.frames(1).unwrap_or_default();
        let changes = frames.iter().zip(frames.iter().cycle().skip(1));
        let speeds = changes.map(|(old, new)| {
            let sending = ChosenDevices::change_time(&plan, sign, &old.picture, &new.picture);
            new.duration().div_duration_f64(sending)
        });
        let fastest = Speed::clamped(speeds.fold(f64::MAX, f64::min) as u32).get();
        self.fastest.push((self.motion, fastest));
        fastest
    }
}

impl Dialog for AnimateDialog {
    fn title(&self) -> String {
        let title = if self.selection.is_some() {
            "Animate the selection"
        } else {
            "Animate the picture"
        };
        title.into()
    }

    fn width(&self) -> f32 {
        660.0
    }

    fn body(&mut self, ui: &mut Ui, app: &mut AppState) {
        let project = app.project();
        let chosen = ChosenDevices::new(&project, &app.workspace.selection);
        let frames = match self.frames(self.speed) {
            Ok(frames) => frames,
            Err(problem) => return widgets::problem(ui, &problem),
        };
        if let Some((index, left)) = Frame::playing(&frames, now() - self.since) {
            ui.request_repaint_after(left);
            leds::preview(
                ui,
                &frames[index].picture.on(chosen.board()),
                "Animation preview",
            );
        }
        let motions: Vec<_> = Motion::all()
            .map(|motion| (motion, motion.title()))
            .collect();
        for (label, some) in ["Motion", ""].into_iter().zip(motions.chunks(4)) {
            let is_changed = row(ui, label, |ui| {
                widgets::segmented(ui, &mut self.motion, some)
            });
            if is_changed {
                self.since = now();
            }
        }
        if self.selection.is_some() {
            let rooms = [(true, "The selection"), (false, "The whole sign")];
            let choose = |ui: &mut Ui| widgets::segmented(ui, &mut self.stays_inside, &rooms);
            if row(ui, "Moves within", choose) {
                self.since = now();
                self.fastest.clear();
            }
        }
        row(ui, "Speed", |ui| {
            widgets::slider(ui, "Speed", Slider::new(&mut self.speed, Speed::RANGE));
            ui.weak(format!(
                "{}, {}",
                count(frames.len(), "frame"),
                widgets::seconds(frames.iter().map(Frame::duration).sum())
            ));
        });
        let fastest = self.fastest(&chosen);
        let sign = chosen
            .sign
            .map_or("A sign".into(), |sign| format!("“{}”", sign.name));
        let words = format!("{sign} can play this at speeds up to {fastest}.");
        if self.speed <= fastest {
            widgets::note(ui, Tone::Good, &words);
            return;
        }
        let slow_down = |ui: &mut Ui| ui.button("Slow it down").clicked();
        let advice = "Faster, it skips frames.";
        if widgets::banner(ui, Tone::Warning, &words, advice, slow_down) {
            self.speed = fastest;
        }
    }

    fn buttons(&mut self, ui: &mut Ui, app: &mut AppState, entered: bool) -> DialogFlow {
        let frames = self.frames(self.speed);
        let why_not = frames.is_err().then_some("There is nothing to animate.");
        accept_or_cancel(ui, "Make the animation", why_not, entered, || {
            if let Ok(frames) = frames {
                let name = format!("{}, {}", self.name, self.motion.title().to_lowercase());
                app.add_item("Animate", &name, ItemContent::Frames(frames));
            }
        })
    }
}
