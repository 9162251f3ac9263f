//! A message made ready for the chosen sign. A long one takes milliseconds, so it is kept until something changes.

use std::{sync::Arc, time::Duration};

use eframe::egui::Ui;

use crate::{
    bus::Plan,
    content::{
        Picture, Screen,
        fonts::repertoire::Repertoire,
        text::{
            compose::{Form, compose},
            message::Message,
        },
    },
    ids::DeviceId,
    problem::Result,
    ui::{
        state::chosen::ChosenDevices,
        widgets::{self, Tone, leds},
    },
};

pub struct Composition {
    pub columns: usize,
    pub overflows: bool,
    /// Signalbox scrolls it, a column at a time.
    pub is_driven: bool,
    /// Which way it is sent, and why.
    pub explanation: String,
    pub screen: Screen,
    warnings: Vec<String>,
    step: Duration,
}

impl Composition {
    /// `filled` has its fields as text. `before` is what a merged message lands on.
    pub fn new(chosen: &ChosenDevices, filled: &Message, before: Picture) -> Result<Self> {
        let (board, fonts, (plan, sign)) = (chosen.board(), chosen.fonts(), chosen.line());
        let composed = compose(
            filled,
            Repertoire {
                board,
                fonts: &fonts,
            },
            plan.text_limit(sign),
        )?;
        let screen = composed.content().preview(board, &fonts, before)?;
        Ok(Self {
            columns: composed.columns,
            overflows: composed.overflows(),
            is_driven: composed.stops_with_signalbox(),
            explanation: composed.explanation(),
            step: if let Form::PixelScroll(scroll) = &composed.form {
                scroll.speed.step()
            } else {
                screen.step()
            },
            screen,
            warnings: composed.warnings,
        })
    }

    /// A scroll that was edited `since` ago holds at `column` for a moment.
    pub fn picture(&self, ui: &Ui, scrolls: bool, column: usize, since: Duration) -> Picture {
        if scrolls {
            leds::scrolling(ui, &self.screen, self.step, column, since)
        } else {
            self.screen.settled()
        }
    }

    pub fn warn(&self, ui: &mut Ui) {
        for warning in &self.warnings {
            widgets::note(ui, Tone::Warning, warning);
        }
    }
}

type Key = (Message, Picture, (Plan, DeviceId));

#[derive(Default)]
pub struct Composer(Option<(Key, Arc<Result<Composition>>)>);

impl Composer {
    pub fn compose(
        &mut self,
        chosen: &ChosenDevices,
        filled: &Message,
        before: Picture,
    ) -> Arc<Result<Composition>> {
        let key = (filled.clone(), before, chosen.line());
        self.0.take_if(|(known, _)| *known != key);
        self.0
            .get_or_insert_with(|| (key, Arc::new(Composition::new(chosen, filled, before))))
            .1
            .clone()
    }
}
