//! What a unit is told once and not kept doing: the lamp test, sounds, and storing.

use std::time::Duration;

use super::{features::Feature, unit::BoardUnit};
use crate::{
    bus::{
        Activity, Delivery,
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

/// Whether the unit neither reads nor shows what it should for seconds afterwards.
fn takes_over_unit(command: &Command) -> bool {
    matches!(
        command,
        Command::LampTest
            | Command::Morse {
                output: MorseOutput::Lamp(_),
                ..
            }
    )
}

impl BoardUnit {
    pub fn blink(&mut self, now: Duration) -> Result<()> {
        self.check(Feature::Commands)?;
        self.lamps.blink(now);
        Ok(())
    }

    /// Sends at once the lights that wait for the end of a blink.
    pub fn end_blink(&mut self, now: Duration) {
        if self.lamps.delivery == Delivery::Waiting {
            self.lamps.resend(now);
        }
    }

    pub fn sound(&mut self, line: &mut Line, sound: &Sound) -> LineResult<Result<()>> {
        match self.sound_commands(sound) {
            Ok(commands) => self.act(line, &commands),
            Err(problem) => Ok(Err(problem)),
        }
    }

    fn sound_commands(&self, sound: &Sound) -> Result<Vec<Command>> {
        self.check(Feature::of_sound(sound))?;
        let commands = sound.commands(self.board(), &self.plan.letters)?;
        let needs_speaker = !matches!(sound, Sound::Morse { lamp: Some(_), .. });
        let speaker = self.identity.as_ref().and_then(|identity| identity.speaker);
        if needs_speaker && speaker == Some(Speaker::None) {
            return Err(Problem::new(
                "The unit says that it has no speaker.",
                "Send Morse on one of its lights, or build its firmware with a speaker.",
            ));
        }
        Ok(commands)
    }

    pub fn check_not_urgent(&self) -> Result<()> {
        if self.shows_urgent() {
            return Err(Problem::new(
                "The unit is showing something urgent, which this would hide.",
                "Try again when that has ended.",
            ));
        }
        Ok(())
    }

    fn check_commands(&self, commands: &[Command]) -> Result<()> {
        for command in commands {
            self.check(Feature::of_command(command))?;
            if takes_over_unit(command) {
                self.check_not_urgent()?;
            }
        }
        Ok(())
    }

    /// Sends commands now. What they disturb is put back once the unit reads again.
    pub fn act(&mut self, line: &mut Line, commands: &[Command]) -> LineResult<Result<()>> {
        if let Err(problem) = self.check_commands(commands) {
            return Ok(Err(problem));
        }
        if let Err(problem) = self.check_reading(line)? {
            return Ok(Err(problem));
        }

        let mut all: Vec<Command> = Vec::new();
        // The published firmware is brought into step by the frames for its lights.
        if self.encoder.published {
            all = self.lamps.shown.lights.commands(false);
        }
        all.extend_from_slice(commands);
        if let Err(problem) = self.send(line, &all)? {
            return Ok(Err(problem));
        }
        for command in commands {
            self.recover_from(command, line.done_at());
        }
        Ok(Ok(()))
    }

    pub fn send(&mut self, line: &mut Line, commands: &[Command]) -> LineResult<Result<()>> {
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
        match command {
            Command::LampTest => {
                self.matrix.keep_shown();
                self.lamps.keep_shown();
                self.restore(at);
                self.contact
                    .be_busy(Activity::LampTest, at, self.board().spec().lamp_test);
            }
            Command::Morse {
                output: output @ MorseOutput::Lamp(_),
                text,
            } => {
                self.lamps.keep_shown();
                self.lamps.resend(at);
                let time = text.duration(*output).mul_f64(SLOW_CLOCK);
                self.contact.be_busy(Activity::Morse, at, time);
            }
            Command::Configure(_) | Command::SetSerial(_) | Command::StoreDimmers => {
                if self.board().is_sign() {
                    self.matrix.stored(at);
                }
                self.contact
                    .be_busy(Activity::Storing, at, self.storing_time());
                if !self.is_one_way() {
                    self.contact.ask_identity(at);
                }
            }
            _ => {}
        }
    }

    fn storing_time(&self) -> Duration {
        let may_lack_eeprom = self
            .identity
            .as_ref()
            .is_none_or(|identity| identity.eeprom == Some(Eeprom::None));
        if self.board().is_sign() && may_lack_eeprom {
            STORING + FAILING_TO_STORE
        } else {
            STORING
        }
    }
}
