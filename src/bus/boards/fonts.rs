//! Reads a sign's fonts one page at a time, then puts its picture back.

use std::{sync::Arc, time::Duration};

use super::{
    contact::TRIES,
    unit::{BoardUnit, FontReading},
};
use crate::{
    bus::line::{Line, LineResult},
    content::{
        Content, Picture, Prior,
        fonts::{font::Fonts, font_probe::FontProbe},
    },
    problem::{Problem, Result},
    protocol::readerboard::Command,
};

impl BoardUnit {
    pub fn start_reading_fonts(&mut self, line: &mut Line) -> LineResult<Result<()>> {
        if let Err(error) = Command::Clear.encode(self.board()) {
            return Ok(Err(error.into()));
        }
        Ok(self.identify(line)?.map(|identity| {
            let shown = Picture::from_planes(identity.board, &identity.planes);
            self.matrix
                .kept
                .get_or_insert_with(|| Content::picture(shown));
            self.matrix.doubt();
            self.font_reading = Some(FontReading {
                probe: FontProbe::new(self.board()),
                failures: 0,
                last_turn: line.now(),
            });
        }))
    }

    pub fn font_page_due(&self) -> Option<Duration> {
        self.font_reading
            .as_ref()
            .map(|reading| reading.last_turn.max(self.free_at()))
    }

    pub fn stop_reading_fonts(&mut self, now: Duration) {
        if self.font_reading.take().is_some() {
            self.matrix.prior = Prior::Unknown;
            self.matrix.resend(now);
        }
    }

    /// Gives the outcome once there is one.
    pub fn read_font_page(&mut self, line: &mut Line) -> LineResult<Option<Result<Arc<Fonts>>>> {
        let commands = self
            .font_reading
            .as_ref()
            .map(|reading| reading.probe.commands())
            .unwrap_or_default();
        let sent = self.send(line, &commands)?;
        let shown = sent
            .and(self.identify(line)?)
            .map(|unit| Picture::from_planes(unit.board, &unit.planes));
        let Some(reading) = &mut self.font_reading else {
            return Ok(None);
        };
        let understood = shown.as_ref().is_ok_and(|shown| reading.probe.read(shown));
        (reading.failures, reading.last_turn) = (
            if understood { 0 } else { reading.failures + 1 },
            line.now(),
        );
        let outcome = match reading.probe.finished() {
            Some(fonts) => Ok(Arc::new(fonts)),
            None if reading.failures < TRIES => {
                if let Ok(shown) = shown {
                    self.matrix.adopt(shown);
                }
                return Ok(None);
            }
            None => Err(shown.err().unwrap_or_else(|| {
                Problem::new(
                    "The sign did not print its glyphs as expected.",
                    "Load its .font files instead.",
                )
            })),
        };
        self.stop_reading_fonts(line.now());
        Ok(Some(outcome))
    }
}
