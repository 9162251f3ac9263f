//! The editor's send bar, and Live.

use std::sync::Arc;

use eframe::egui::Ui;

use super::PicturePanel;
use crate::{
    bus::Recipients,
    content::{Content, Picture},
    engine::{ClaimOptions, Playable},
    ui::{
        panels::sign::sending::cost,
        state::{app_state::AppState, chosen::ChosenDevices},
        widgets::{self, Explain, transitions},
    },
};

/// While it is on: who follows the pen, and what they were last given.
#[derive(Default)]
pub struct LiveDrawing(Option<(Recipients, Option<Picture>)>);

impl LiveDrawing {
    /// Choosing another sign turns it off, so that a click in the tree overwrites nothing.
    pub fn follow(&mut self, app: &mut AppState, chosen: &ChosenDevices, picture: Picture) {
        self.0.take_if(|(to, _)| *to != chosen.recipients);
        if self
            .0
            .as_mut()
            .is_some_and(|(_, given)| given.replace(picture) != Some(picture))
        {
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
                if let Some(terms) = widgets::send_button(ui, app, "Play on sign", why_not) {
                    self.live.0 = None;
                    app.send(
                        &chosen.recipients,
                        Playable::Still(Content::Scroll(banner)),
                        terms,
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
        let mut is_live = self.live.0.is_some();
        let live = ui
            .unless(why_not, |ui| ui.checkbox(&mut is_live, "Live"))
            .on_hover_text("The sign follows the pen, and shows the canvas as it is");
        if live.changed() {
            self.live.0 = is_live.then(|| (chosen.recipients.clone(), None));
        }
        let still = Content::Picture(Arc::new(picture), self.placing);
        let animation = self.item(app).filter(|item| item.frames().len() > 1);
        widgets::from_right(ui, |ui| {
            let Some(animation) = animation else {
                if let Some(terms) = widgets::send_button(ui, app, "Send", why_not) {
                    app.send(&chosen.recipients, Playable::Still(still.clone()), terms);
                }
                return cost(ui, chosen, &still);
            };
            if let Some(terms) = widgets::send_button(ui, app, "Play on sign", why_not) {
                self.live.0 = None;
                app.send(
                    &chosen.recipients,
                    Playable::Animation(animation, self.placing.transition),
                    terms,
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
