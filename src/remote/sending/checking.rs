//! Whether a device can take what is sent, and what its sender should be told.

use crate::{
    bus::Feature,
    content::{
        Content,
        brightness::Brightness,
        lights::{Lights, flash_timing},
        render::render,
        sign::refresh::RefreshLoad,
        text::message::Message,
    },
    engine::{LiveState, Moment, Playable},
    problem::Result,
    project::{Device, Project},
    protocol::readerboard::Board,
};

/// One device, as the running engine knows it.
pub struct Recipient<'a> {
    pub device: &'a Device,
    pub project: &'a Project,
    pub live: &'a LiveState,
}

impl Recipient<'_> {
    /// Gives the warnings, or the reason why it cannot be shown at all.
    pub fn check(&self, what: &Playable, moment: Moment) -> Result<Vec<String>> {
        let Some(board) = self.live.board_model(self.device) else {
            return Ok(Vec::new());
        };
        if let Some(layout) = what.layout()
            && let Some(sign) = self.live.sign_profile(self.device, self.project)
        {
            return Ok(self.live.values.lay_out(layout, moment, &sign).warnings());
        }
        match what {
            Playable::Lights(lights) => self.check_lights(lights, board),
            Playable::Brightness(brightness) => self.check_brightness(*brightness, board),
            Playable::Still(Content::Message(message)) => {
                let filled = self.live.values.fill(message, moment);
                let mut warnings = self.check_content(&Content::Message(filled))?;
                warnings.extend(colour_warning(message, board));
                Ok(warnings)
            }
            Playable::Still(content) => self.check_content(content),
            Playable::Stroke(_) | Playable::Animation(_) | Playable::Digits(_) => Ok(Vec::new()),
        }
    }

    fn check_content(&self, content: &Content) -> Result<Vec<String>> {
        match self.live.sign_profile(self.device, self.project) {
            Some(profile) => Ok(render(content, &profile)?.warnings()),
            None => Ok(Vec::new()),
        }
    }

    fn check_lights(&self, lights: &Lights, board: Board) -> Result<Vec<String>> {
        let as_planned = self.device.model.board().unwrap_or(board);
        let fitted = lights.fitted(as_planned, &self.device.letters())?;
        let Some(asked) = fitted.timing else {
            return Ok(Vec::new());
        };
        if !board.is_sign() {
            return Ok(Vec::new());
        }
        let screen = self
            .live
            .board(self.device.id)
            .and_then(|state| state.screen.as_ref());
        let sent = match screen {
            Some(_) => flash_timing::for_lit_matrix(asked),
            // It cannot be corrected without knowing whether the matrix is lit.
            None => asked,
        };
        Ok(Vec::from_iter(flash_timing::warning(asked, sent)))
    }

    fn check_brightness(&self, brightness: Brightness, board: Board) -> Result<Vec<String>> {
        self.project.check(self.device, Feature::Dimmers)?;
        let Some(display) = brightness.display else {
            return Ok(Vec::new());
        };
        if !board.is_sign() {
            return Ok(Vec::new());
        }
        let load = match self.live.board(self.device.id) {
            _ if display.is_red_only => RefreshLoad::ONE_COLOUR,
            Some(state) => state.brightness.load,
            None => RefreshLoad::unknown(board),
        };
        Ok(Vec::from_iter(display.warning_on_setting(load, board)))
    }
}

/// A 2023 sign has neither colours nor flashing, and a one-colour 2024 sign has flashing.
fn colour_warning(message: &Message, board: Board) -> Option<String> {
    let flashes = message.spans.iter().any(|span| span.style.color.flashes());
    (flashes && !board.is_2024())
        .then(|| "This sign cannot flash, so the text stays steady.".into())
}
