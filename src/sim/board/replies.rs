//! What a unit answers, and how long sending that takes.

use std::time::Duration;

use super::{
    framing::BusBehaviour,
    unit::{BoardPort, SimBoard},
};
use crate::{
    content::Picture,
    protocol::{
        LineSettings,
        readerboard::{Board, Identity, Reply, Speaker, reply_frame},
    },
    sim::device::Transmission,
};

const TIME_TO_ANSWER: Duration = Duration::from_millis(2);
/// How many unsent bytes a serial port holds. The firmware waits while there are more.
const TRANSMIT_BUFFER: usize = 65;

impl SimBoard {
    pub(super) fn send_reply(
        &mut self,
        reply: &Reply,
        port: BoardPort,
        now: Duration,
    ) -> Option<Transmission> {
        let mut bytes = reply.encode(self.board);
        if port == BoardPort::Bus {
            bytes = reply_frame(self.settings.address?, self.settings.global, &bytes);
        }
        if self.has_uart(port) {
            self.wait_for_port(bytes.len(), self.line_of(port), now);
        }
        if port == BoardPort::Bus && self.bus_behaviour() == BusBehaviour::Version2_3_7 {
            self.reply_lost = bytes.split_off(bytes.len().saturating_sub(TRANSMIT_BUFFER));
        }
        if bytes.is_empty() {
            return None;
        }
        Some(Transmission {
            start: now + TIME_TO_ANSWER,
            bytes,
        })
    }

    /// The main loop stops until the end of a reply of `length` bytes fits into the port's buffer, behind what is
    /// left of earlier replies.
    fn wait_for_port(&mut self, length: usize, line: LineSettings, now: Duration) {
        self.reply_ends_at = self.reply_ends_at.max(now) + line.wire_time(length);
        let fits_at = self
            .reply_ends_at
            .saturating_sub(line.wire_time(TRANSMIT_BUFFER));
        if self.picture(now) != Picture::BLANK {
            self.dark_times.add(now..fits_at);
        }
        if self.limits.small_buffer {
            self.busy_until += fits_at.saturating_sub(now);
        }
    }

    /// The answer to `Q`.
    pub fn identity(&self, now: Duration) -> Identity {
        let settings = self.settings;
        let mut identity = Identity {
            board: self.board,
            address: settings.address,
            usb_baud: Some(settings.usb_baud),
            bus_baud: Some(settings.bus_baud),
            global: Some(settings.global),
            hardware: String::new(),
            firmware: String::new(),
            serial: String::new(),
            eeprom: None,
            speaker: None,
            lights: None,
            dimmers: Vec::new(),
            planes: self.screen.planes_at(now),
        };
        match self.board {
            Board::Busylight2023 => {
                identity.hardware = "2.0.0".into();
                identity.firmware = "2.0.0".into();
                identity.serial = "BXXX".into();
                if settings.address.is_none() {
                    identity.bus_baud = None;
                }
                if !self.configured {
                    identity.global = None;
                }
            }
            Board::Sign2023 => {
                identity.hardware = "2.1.0".into();
                identity.firmware = "1.0.0".into();
                identity.serial = "SIMULATED".into();
            }
            Board::Rgb2024 | Board::Mono2024 | Board::Busylight2024 => {
                identity.hardware = "3.2.2".into();
                identity.firmware = "2.3.7".into();
                identity.serial = self.serial.clone();
                identity.eeprom = Some(self.hardware().eeprom);
                identity.speaker = Some(if self.hardware().has_tones {
                    Speaker::Tones
                } else {
                    Speaker::Simple
                });
                identity.lights = Some(self.lights(now));
                identity.dimmers = self.dimmer_levels();
            }
        }
        identity
    }

    /// The level of the matrix and then of each lamp, or `None` for one that cannot be dimmed.
    fn dimmer_levels(&self) -> Vec<Option<u8>> {
        let mut levels = vec![self.board.is_sign().then_some(self.matrix_level)];
        for place in 0..self.board.spec().places {
            levels.push(self.lamps.can_dim(place).then_some(self.lamp_levels[place]));
        }
        levels
    }
}
