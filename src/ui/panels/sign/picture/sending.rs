//! The editor's send bar, and Live, which makes the sign follow the pen.

use std::sync::Arc;

use eframe::egui::Ui;

use super::PicturePanel;
use crate::{
    bus::Recipients,
    content::{Content, Picture},
    engine::{Animation, ClaimOptions, Playable},
    ui::{
        panels::sign::sending::cost,
        state::{app_state::AppState, chosen::ChosenDevices},
        widgets::{self, DisableWithReason, transitions},
    },
};

#[derive(Default)]
pub struct LiveDrawing {
    /// The signs that follow the pen. With none, Live is off.
    followers: Option<Recipients>,
    last_sent: Option<Picture>,
}

impl LiveDrawing {
    fn start(&mut self, followers: Recipients) {
        self.followers = Some(followers);
        self.last_sent = None;
    }

    fn stop(&mut self) {
        self.followers = None;
    }

    /// Sends the canvas if it has changed. Choosing another sign turns Live off, so that a click in
    /// the tree overwrites nothing.
    pub fn follow(&mut self, app: &mut AppState, chosen: &ChosenDevices, picture: Picture) {
        if self.followers.as_ref() != Some(&chosen.recipients) {
            return self.stop();
        }
        if self.last_sent != Some(picture) {
            self.last_sent = Some(picture);
            app.send(
                &chosen.recipients,
                Playable::Stroke(Content::picture(picture)),
                ClaimOptions::PLAIN,
            );
        }
    }
}

impl PicturePanel {
    pub(super) fn send_bar(&mut self, ui: &mut Ui, app: &mut AppState, chosen: &ChosenDevices) {
        let picture = self.pixels(app).window(self.left);
        let why_not = app.why_no_send(chosen);
        if let Some(banner) = self.banner(app) {
            return widgets::from_right(ui, |ui| {
                if let Some(options) = widgets::send_button(ui, app, "Play on sign", why_not) {
                    self.live.stop();
                    app.send(
                        &chosen.recipients,
                        Playable::Still(Content::Scroll(banner)),
                        options,
                    );
                }
                widgets::aside(
                    ui,
                    "Signalbox scrolls a banner, so it stops when Signalbox does.",
                );
            });
        }
        transitions::picker(ui, &mut self.placing.transition, || {
            picture.on(chosen.board())
        });
        ui.checkbox(&mut self.placing.merge, "Merge")
            .on_hover_text("Add to what the sign shows, instead of replacing it");
        ui.weak("From");
        widgets::column(ui, "Start column", &mut self.placing.column);
        widgets::divider(ui);
        let mut is_live = self.live.followers.is_some();
        let live = ui
            .unless(why_not, |ui| ui.checkbox(&mut is_live, "Live"))
            .on_hover_text("The sign follows the pen, and shows the canvas as it is");
        if live.changed() && is_live {
            self.live.start(chosen.recipients.clone());
        } else if live.changed() {
            self.live.stop();
        }
        let still = Content::Picture(Arc::new(picture), self.placing);
        let animation = self.item(app).filter(|item| item.frames().len() > 1);
        widgets::from_right(ui, |ui| {
            let Some(animation) = animation else {
                if let Some(options) = widgets::send_button(ui, app, "Send", why_not) {
                    app.send(&chosen.recipients, Playable::Still(still.clone()), options);
                }
                return cost(ui, chosen, &still);
            };
            if let Some(options) = widgets::send_button(ui, app, "Play on sign", why_not) {
                self.live.stop();
                app.send(
                    &chosen.recipients,
                    Playable::Animation(Animation {
                        item: animation,
                        placing: self.placing,
                        plays_once: false,
                    }),
                    options,
                );
            }
            if ui.unless(why_not, |ui| ui.button("Send frame")).clicked() {
                app.send(
                    &chosen.recipients,
                    Playable::Still(still),
                    ClaimOptions::PLAIN,
                );
            }
        });
    }
}
