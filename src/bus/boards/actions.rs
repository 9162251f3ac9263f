//! What a unit is told once and not kept doing: dimmers, the lamp test, sounds, and storing.

use std::time::Duration;

use super::{features::Feature, unit::BoardUnit};
use crate::{
    bus::{
        Activity, Delivery, Presence,
        line::{Line, LineResult},
    },
    content::sound::Sound,
    problem::{Problem, Result},
    protocol::readerboard::{Command, Eeprom, MorseOutput, Speaker},
};

/// The unit stores its settings and restarts its ports.
const STORING: Duration = Duration::from_millis(400);
/// A Due with no EEPROM shows that it could not store for this long.
const FAILING_TO_STORE: Duration = Duration::from_secs(5);
/// A unit's clock may run this much slow.
const SLOW_CLOCK: f64 = 1.02;

impl BoardUnit {
    /// When the unit reads again.
    pub fn free_at(&self) -> Duration {
        self.contact.free_at()
    }

    pub fn blink(&mut self, now: Duration) -> Result<()> {
        self.check(Feature::Commands)
            .map(|()| self.lamps.blink(now))
    }

    /// Lights that wait for the end of a blink wait no longer.
    pub fn end_blink(&mut self, now: Duration) {
        if self.lamps.delivery == Delivery::Waiting {
            self.lamps.resend(now);
        }
    }

    pub fn sound(&mut self, line: &mut Line, sound: &Sound) -> LineResult<Result<()>> {
        let commands = self
            .check(Feature::of_sound(sound))
            .and_then(|()| sound.commands(self.board(), &self.plan.letters));
        let is_mute = self
            .identity
            .as_ref()
            .is_some_and(|identity| identity.speaker == Some(Speaker::None));
        match commands {
            Ok(_) if is_mute && !matches!(sound, Sound::Morse { lamp: Some(_), .. }) => {
                Ok(Err(Problem::new(
                    "The unit says that it has no speaker.",
                    "Send Morse on one of its lights, or build its firmware with a speaker.",
                )))
            }
            Ok(commands) => self.act(line, &commands),
            Err(problem) => Ok(Err(problem)),
        }
    }

    /// Sends commands now. What they disturb is put back once the unit reads again.
    pub fn act(&mut self, line: &mut Line, commands: &[Command]) -> LineResult<Result<()>> {
        if let Err(problem) = commands
            .iter()
            .try_for_each(|command| self.check(Feature::of_command(command)))
        {
            return Ok(Err(problem));
        }
        // A starting sign would obey much later, or never.
        if self.is_on_usb()
            && !self.is_one_way()
            && self.contact.presence != Presence::Answering
            && let Err(problem) = self.identify(line)?
        {
            return Ok(Err(problem));
        }
        // The published firmware is brought into step by the frames for its lights.
        let lights = if self.encoder.published {
            self.lamps.shown.0.commands(false)
        } else {
            Vec::new()
        };
        if let Err(problem) = self.send(line, &[&lights, commands].concat())? {
            return Ok(Err(problem));
        }
        for command in commands {
            self.recover_from(command, line.done_at());
        }
        Ok(Ok(()))
    }

    pub(super) fn send(&mut self, line: &mut Line, commands: &[Command]) -> LineResult<Result<()>> {
        let mut framing = self.encoder.framing(self.buffer, false);
        let frames = match framing.frames(commands, self.board()) {
            Ok(frames) => frames,
            Err(problem) => return Ok(Err(problem)),
        };
        self.buffer = framing.buffer();
        for frame in frames {
            frame.send(line, self.plan.route)?;
        }
        Ok(Ok(()))
    }

    fn recover_from(&mut self, command: &Command, at: Duration) {
        let (activity, time) = match command {
            Command::LampTest => {
                self.matrix.keep_shown();
                self.lamps.keep_shown();
                self.restore(at);
                (Activity::LampTest, self.board().spec().lamp_test)
            }
            Command::Morse {
                output: output @ MorseOutput::Lamp(_),
                text,
            } => {
                self.lamps.keep_shown();
                self.lamps.resend(at);
                (Activity::Morse, text.duration(*output).mul_f64(SLOW_CLOCK))
            }
            Command::Configure(_) | Command::SetSerial(_) | Command::StoreDimmers
                if !self.board().is_sign() =>
            {
                (Activity::Storing, STORING)
            }
            Command::Configure(_) | Command::SetSerial(_) | Command::StoreDimmers => {
                self.matrix.stored(at);
                let fails = self
                    .identity
                    .as_ref()
                    .is_none_or(|identity| identity.eeprom == Some(Eeprom::None));
                (
                    Activity::Storing,
                    if fails {
                        STORING + FAILING_TO_STORE
                    } else {
                        STORING
                    },
                )
            }
            Command::Dim { .. } => return self.contact.ask_identity(at),
            _ => return,
        };
        self.contact.be_busy(activity, at, time);
        if activity == Activity::Storing {
            self.contact.ask_identity(at);
        }
    }
}
