//! A message made ready for the chosen sign. A long one takes milliseconds, so it is kept until something changes.

use std::{sync::Arc, time::Duration};

use eframe::egui::Ui;

use crate::{
    content::{
        Content, Picture, Screen,
        render::{Rendered, SignProfile},
        text::message::Message,
    },
    problem::Result,
    ui::{
        state::chosen::ChosenDevices,
        widgets::{self, Tone, leds},
    },
};

pub struct Composition {
    pub columns: usize,
    pub overflows: bool,
    /// Signalbox scrolls it, or turns its pages.
    pub is_driven: bool,
    /// Which way it is sent, and why.
    pub explanation: String,
    pub screen: Screen,
    /// It does not stand still on the sign: it scrolls, or is shown in pages.
    moves: bool,
    rendered: Rendered,
    warnings: Vec<String>,
    step: Duration,
}

impl Composition {
    /// `filled` has its fields as text. `before` is what a merged message lands on.
    pub fn new(chosen: &ChosenDevices, filled: &Message, before: Picture) -> Result<Self> {
        let rendered = chosen.render(&Content::Message(filled.clone()))?;
        let screen = rendered.preview(before)?;
        let driven = rendered.driven_scroll();
        Ok(Self {
            columns: rendered.text_columns,
            overflows: rendered.is_cut(),
            is_driven: driven.is_some() || rendered.pages().is_some(),
            explanation: rendered.explanation(),
            moves: rendered.content().loops().is_some() || rendered.pages().is_some(),
            step: driven.map_or(screen.step(), |scroll| scroll.speed.step()),
            screen,
            warnings: rendered.remarks(),
            rendered,
        })
    }

    /// A scroll that was edited `since` ago holds at `column` for a moment.
    pub fn picture(&self, ui: &Ui, column: usize, since: Duration) -> Picture {
        if let Some(pages) = self.rendered.pages() {
            if let Some(time_left) = pages.at(since).time_left {
                ui.request_repaint_after(time_left);
            }
            let page = self.rendered.turned_to(since).preview(Picture::BLANK);
            return page.map_or(Picture::BLANK, |screen| screen.settled());
        }
        if self.moves {
            leds::scrolling(ui, &self.screen, self.step, column, since)
        } else {
            self.screen.settled()
        }
    }

    /// How long one pass of a scroll, or all its pages, take.
    pub fn pass_time(&self) -> Duration {
        match self.rendered.pages() {
            Some(pages) => pages.duration(),
            None => self.screen.first_pass_ends(),
        }
    }

    pub fn warn(&self, ui: &mut Ui) {
        for warning in &self.warnings {
            widgets::note(ui, Tone::Warning, warning);
        }
    }
}

/// Everything that a composition is made from.
#[derive(PartialEq)]
struct Ingredients {
    filled: Message,
    before: Picture,
    sign: SignProfile,
}

/// Keeps the last composition.
#[derive(Default)]
pub struct Composer {
    last: Option<(Ingredients, Arc<Result<Composition>>)>,
}

impl Composer {
    pub fn compose(
        &mut self,
        chosen: &ChosenDevices,
        filled: &Message,
        before: Picture,
    ) -> Arc<Result<Composition>> {
        let ingredients = Ingredients {
            filled: filled.clone(),
            before,
            sign: chosen.profile(),
        };
        if let Some((known, composition)) = &self.last
            && *known == ingredients
        {
            return composition.clone();
        }
        let composition = Arc::new(Composition::new(chosen, filled, before));
        self.last = Some((ingredients, composition.clone()));
        composition
    }
}
