//! Reads a sign's fonts one page at a time, then puts its picture back.

use std::{sync::Arc, time::Duration};

use super::{
    asking::contact::TRIES,
    unit::{BoardUnit, FontReading},
};
use crate::{
    bus::{
        Answer, Event, Job,
        line::{Line, LineResult},
    },
    content::{Content, Picture, Prior, fonts::font_probe::FontProbe},
    problem::{Problem, Result},
    protocol::readerboard::Command,
};

impl BoardUnit {
    pub fn start_reading_fonts(&mut self, line: &mut Line) -> LineResult<Result<()>> {
        if let Err(error) = Command::Clear.encode(self.board()) {
            return Ok(Err(error.into()));
        }
        let shown = match self.read_picture(line)? {
            Ok(shown) => shown,
            Err(problem) => return Ok(Err(problem)),
        };
        self.matrix
            .kept
            .get_or_insert_with(|| Content::picture(shown));
        self.matrix.distrust_picture();
        self.font_reading = Some(FontReading {
            probe: FontProbe::new(self.board()),
            failures: 0,
            last_turn: line.now(),
        });
        Ok(Ok(()))
    }

    pub fn read_picture(&mut self, line: &mut Line) -> LineResult<Result<Picture>> {
        let identity = self.identify(line)?;
        Ok(identity.map(|identity| Picture::from_planes(identity.board, &identity.planes)))
    }

    pub fn font_page_due(&self) -> Option<Duration> {
        let reading = self.font_reading.as_ref()?;
        Some(reading.last_turn.max(self.contact.free_at()))
    }

    pub fn stop_reading_fonts(&mut self, now: Duration) {
        if self.font_reading.take().is_some() {
            self.matrix.known.prior = Prior::Unknown;
            self.matrix.resend(now);
        }
    }

    /// Prints and reads one page of glyphs, and reports the job's end once it has come.
    pub fn read_font_page(&mut self, line: &mut Line) -> LineResult<()> {
        if let Some(outcome) = self.next_font_page(line)? {
            self.stop_reading_fonts(line.now());
            line.tell(Event::Finished(Job::ReadFonts(self.plan.id), outcome));
        }
        Ok(())
    }

    fn next_font_page(&mut self, line: &mut Line) -> LineResult<Option<Result<Answer>>> {
        if let Err(problem) = self.check_not_urgent() {
            return Ok(Some(Err(problem)));
        }
        let Some(reading) = &self.font_reading else {
            return Ok(None);
        };
        let commands = reading.probe.commands();
        let sent = self.send(line, &commands)?;
        let shown = sent.and(self.read_picture(line)?);

        let Some(reading) = &mut self.font_reading else {
            return Ok(None);
        };
        let is_understood = shown.as_ref().is_ok_and(|shown| reading.probe.read(shown));
        reading.failures = if is_understood {
            0
        } else {
            reading.failures + 1
        };
        reading.last_turn = line.now();
        if let Some(fonts) = reading.probe.finished() {
            return Ok(Some(Ok(Answer::Fonts(Arc::new(fonts)))));
        }
        if reading.failures >= TRIES {
            let misprinted = Problem::new(
                "The sign did not print its glyphs as expected.",
                "Load its .font files instead.",
            );
            return Ok(Some(Err(shown.err().unwrap_or(misprinted))));
        }
        if let Ok(shown) = shown {
            self.matrix.known.adopt(shown);
        }
        Ok(None)
    }
}
