//! Reads a sign's fonts one page at a time, then puts its picture back.

use std::{sync::Arc, time::Duration};

use super::BoardUnit;
use crate::{
    bus::line::{Line, LineResult},
    content::{Content, Picture, Prior, font::Fonts, font_probe::FontProbe},
    problem::{Problem, Result},
    protocol::readerboard::Command,
};

const TRIES: u8 = 3;

#[derive(Debug)]
pub(super) struct FontReading {
    probe: FontProbe,
    failures: u8,
    last_turn: Duration,
}

impl BoardUnit {
    pub fn start_reading_fonts(&mut self, line: &mut Line) -> LineResult<Result<()>> {
        if let Err(error) = Command::Clear.encode(self.board) {
            return Ok(Err(error.into()));
        }
        Ok(self.identify(line)?.map(|identity| {
            self.kept.get_or_insert_with(|| Content::picture(Picture::from_planes(identity.board, &identity.planes)));
            self.doubt_picture();
            self.font_reading =
                Some(FontReading { probe: FontProbe::new(self.board), failures: 0, last_turn: line.now() });
            self.state.font_pages = Some(0);
        }))
    }

    pub fn font_page_due(&self) -> Option<Duration> {
        self.font_reading.as_ref().map(|reading| reading.last_turn)
    }

    pub fn stop_reading_fonts(&mut self, now: Duration) {
        if self.font_reading.take().is_some() {
            (self.state.font_pages, self.prior) = (None, Prior::Unknown);
            self.resend_content(now);
        }
    }

    /// Gives the outcome once there is one.
    pub fn read_font_page(&mut self, line: &mut Line) -> LineResult<Option<Result<Arc<Fonts>>>> {
        for command in self.font_reading.as_ref().map(|reading| reading.probe.commands()).unwrap_or_default() {
            _ = self.send(line, command)?;
        }
        let shown = self.identify(line)?.map(|identity| Picture::from_planes(identity.board, &identity.planes));
        let Some(reading) = &mut self.font_reading else { return Ok(None) };
        let understood = shown.as_ref().is_ok_and(|shown| reading.probe.read(shown));
        (reading.failures, reading.last_turn) = (if understood { 0 } else { reading.failures + 1 }, line.now());
        self.state.font_pages = Some(reading.probe.pages_done());
        let outcome = match reading.probe.finished() {
            Some(fonts) => Ok(Arc::new(fonts)),
            None if reading.failures < TRIES => {
                shown.into_iter().for_each(|shown| self.adopt(shown));
                return Ok(None);
            }
            None => Err(shown.err().unwrap_or_else(|| {
                Problem::new("The sign did not print its glyphs as expected.", "Load its .font files instead.")
            })),
        };
        self.stop_reading_fonts(line.now());
        Ok(Some(outcome))
    }
}
