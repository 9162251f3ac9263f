//! What the editor does for each command from a key, a menu or its toolbar.

use eframe::egui::{Context, Id, ViewportCommand};

use super::{PicturePanel, TOOLS, Tool, animate::AnimateDialog};
use crate::{
    bus::Job,
    content::{
        Placing,
        pixels::{
            draw::{Area, Clip, Transform},
            export,
        },
    },
    protocol::{notation, readerboard::Board},
    ui::state::{app_state::AppState, chosen::ChosenDevices, clock::now, commands::UiCommand},
};

/// The key, in egui's memory, of the text that the editor last put on the system's clipboard.
fn copied_id() -> Id {
    Id::unique("copied pixels")
}

/// Whether pasted text stands for the editor's own clip, and is not something to import.
pub fn was_copied_here(ctx: &Context, text: &str) -> bool {
    ctx.data(|data| data.get_temp::<String>(copied_id()))
        .is_some_and(|copied| copied == text)
}

impl PicturePanel {
    pub(super) fn run(&mut self, app: &mut AppState, chosen: &ChosenDevices, command: UiCommand) {
        self.next_stroke();
        app.ctx.request_repaint();
        if let Some(transform) = self.transform_for(command) {
            self.with_pen(app, command.label(), |pen, picture| {
                pen.transform(picture, transform)
            });
            return;
        }
        if let Some(&(tool, _)) = TOOLS.iter().find(|(_, own)| *own == command) {
            self.pen.choose(tool);
            self.awaits_text = tool == Tool::Stamp;
            return;
        }
        match command {
            UiCommand::Copy => self.copy(app),
            UiCommand::Cut => {
                self.copy(app);
                self.with_pen(app, "Cut", |pen, picture| {
                    pen.transform(picture, Transform::Clear)
                });
            }
            UiCommand::Paste => self.paste(app),
            UiCommand::SelectAll => {
                self.pen.choose(Tool::Select);
                self.pen.selection = Some(self.pixels(app).area());
            }
            UiCommand::Deselect => self.pen.deselect(),
            UiCommand::Wrap => self.pen.wrap = !self.pen.wrap,
            UiCommand::Flashing => {
                self.pen.colour = self.pen.colour.with_flash(!self.pen.colour.flashes())
            }
            UiCommand::Onion => self.onion = !self.onion,
            UiCommand::PlayHere if self.playing_since.is_some() => self.playing_since = None,
            UiCommand::PlayHere => self.playing_since = Some(now()),
            UiCommand::ReadFromSign => {
                if let Some(sign) = chosen.sign {
                    app.job(sign.bus, Job::ReadPicture(sign.id));
                }
            }
            // The rest are about frames, which a banner does not have.
            _ if self.banner(app).is_some() => {}
            UiCommand::Animate => self.animate(app),
            _ => self.run_on_frames(app, command),
        }
    }

    fn transform_for(&self, command: UiCommand) -> Option<Transform> {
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
            _ => return None,
        };
        Some(transform)
    }

    fn copy(&mut self, app: &mut AppState) {
        let picture = self.pixels(app);
        let clip = self.pen.copy(&picture);
        // The clipboard gets the clip as a sign's command, so that another Signalbox can paste it
        // too.
        let bytes = export::commands(
            [&clip.pixels.window(0)],
            Board::Rgb2024,
            Placing::default(),
            None,
        );
        let text = notation::escape(&bytes.unwrap_or_default());
        app.ctx.copy_text(text.clone());
        app.ctx.data_mut(|data| data.insert_temp(copied_id(), text));
        self.copied = Some(clip);
    }

    /// Pastes the clip where it was copied from if that is in view, and else at the canvas's left
    /// edge.
    fn paste(&mut self, app: &mut AppState) {
        let Some(clip) = self.copied.clone() else {
            return app.ctx.send_viewport_cmd(ViewportCommand::RequestPaste);
        };
        let is_in_view = Area::WHOLE
            .moved((self.left, 0))
            .contains((clip.area.left, 0));
        let shift = if is_in_view {
            0
        } else {
            self.left - clip.area.left
        };
        let area = clip.area.moved((shift, 0));
        self.with_pen(app, "Paste", |pen, picture| {
            pen.paste(picture, Clip { area, ..clip })
        });
    }

    fn animate(&mut self, app: &mut AppState) {
        let name = self
            .item(app)
            .map_or("Picture".into(), |item| item.name.clone());
        let picture = self.pixels(app).window(0);
        app.open(AnimateDialog::new(name, picture, self.pen.selection));
    }
}
