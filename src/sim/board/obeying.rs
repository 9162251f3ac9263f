//! What a unit does with a command, and how long that keeps it from reading.

use std::time::Duration;

use super::{
    grammar::{ALL_LAMPS, NONE},
    reader::Operation,
    unit::{MorseMark, SimBoard},
};
use crate::{
    content::Picture,
    protocol::readerboard::{
        Colour, Command, Eeprom, Led, MorseOutput, Settings, WIDTH, morse_signal,
    },
};

/// How long `=*=` shows the start-up banners on a sign.
const BANNERS: Duration = Duration::from_millis(19_600);
/// How long a sign with no EEPROM shows that it could not store something.
const FAILED_STORE: Duration = Duration::from_secs(5);

impl SimBoard {
    pub(super) fn carry_out(&mut self, operation: Operation, now: Duration) {
        self.screen.set_step(self.times().step);
        let has_tones = self.hardware().has_tones;
        match operation {
            Operation::Obey(command) => self.obey(&command, now),
            Operation::AllOff => {
                self.lamps.apply(&Command::LightsOff, now);
                self.screen.blank(now);
            }
            Operation::MoveTo(position) => self.screen.move_to(position),
            Operation::Plane {
                at,
                index,
                columns,
                merge,
                transition_at_end,
            } => {
                self.screen.move_to(at);
                self.screen.draw_plane(index, &columns, merge, now);
                self.busy_until += self.times().columns(columns.len().min(WIDTH));
                if let Some(transition) = transition_at_end {
                    self.screen.show(transition, now);
                    self.spend_on_showing(0);
                }
            }
            Operation::Text {
                text,
                merge,
                transition,
            } => {
                self.screen.write(&text, merge, transition, now);
                self.spend_on_showing(text.len());
            }
            Operation::Scroll { text, looping } => {
                self.screen.scroll(&text, looping, now);
                self.spend_on_showing(1);
            }
            Operation::Dim { lamp: NONE, level } => self.matrix_level = level,
            Operation::Dim {
                lamp: ALL_LAMPS,
                level,
            } => self.lamp_levels.fill(level),
            Operation::Dim { lamp, level } => {
                if let Some(lamp_level) = self.lamp_levels.get_mut(usize::from(lamp)) {
                    *lamp_level = level;
                }
            }
            Operation::Beep { notes, looping } => {
                self.speaker.play(&notes, looping, has_tones, now)
            }
            Operation::Morse { lamp: NONE, text } => self.speaker.play_morse(&text, has_tones, now),
            Operation::Morse { lamp, text } => self.blink_morse(lamp.into(), &[&text], now),
            Operation::SetSerial(serial) => {
                self.serial = serial.into_iter().map(char::from).collect();
                self.store(now);
            }
        }
        let is_lit = self.screen.is_moving(now) || self.screen.last_shown() != &Picture::BLANK;
        self.lamps.set_matrix_lit(is_lit, now);
    }

    fn obey(&mut self, command: &Command, now: Duration) {
        self.screen.apply(command, now);
        self.lamps.apply(command, now);
        match command {
            Command::Bar(_) | Command::ColourBar(_) => self.spend_on_showing(0),
            Command::Configure(settings) if !self.limits.ignores_settings => {
                self.settings = *settings;
                self.configured = true;
                if self.hardware().eeprom != Eeprom::Internal {
                    self.store(now);
                }
            }
            Command::StoreDimmers => {
                self.stored_levels = self.lamp_levels;
                self.store(now);
            }
            Command::LampTest => {
                self.lamps.put_out(now);
                self.busy_until += self.hardware().lamp_test;
            }
            Command::Banners if self.board.is_sign() => self.busy_until += BANNERS,
            Command::Banners => self.blink_morse(0, &self.banners(), now),
            _ => {}
        }
    }

    /// Accounts for drawing `glyphs` and handing the picture to the LEDs.
    fn spend_on_showing(&mut self, glyphs: usize) {
        const GLYPH_WIDTH: usize = 5;
        let times = self.times();
        self.busy_until +=
            times.columns((glyphs * GLYPH_WIDTH).min(WIDTH)) + times.show(self.screen.last_shown());
    }

    /// A 2024 sign draws a mark when it stores something.
    fn store(&mut self, now: Duration) {
        if !self.board.is_sign() || !self.board.is_2024() {
            return;
        }
        let fails = self.hardware().eeprom == Eeprom::None;
        let colour = if fails {
            Colour::RED.with_flash(true)
        } else {
            Colour::YELLOW
        };
        self.screen.mark_storing(colour, now);
        self.spend_on_showing(1);
        if fails {
            self.busy_until += FAILED_STORE;
        }
    }

    fn blink_morse(&mut self, lamp: usize, texts: &[impl AsRef<[u8]>], now: Duration) {
        self.lamps.apply(&Command::LightsOff, now);
        self.marks.clear();
        let mut at = now;
        let output = MorseOutput::Lamp(Led::at(lamp));
        for text in texts {
            for (on, length) in morse_signal(text.as_ref(), output) {
                if on {
                    self.marks.push(MorseMark {
                        time: at..at + length,
                        lamp,
                    });
                }
                at += length;
            }
        }
        self.busy_until = self.busy_until.max(at);
    }

    /// What a light spells out in place of a sign's banners.
    fn banners(&self) -> [String; 8] {
        let Settings {
            address,
            usb_baud,
            bus_baud,
            global,
        } = self.settings;
        [
            "HW 3.2.2  ".into(),
            "FW 2.3.7  ".into(),
            format!("S/N {}", self.serial),
            address.map_or("NO ADDRESS".into(), |address| format!("ADDRESS {address}")),
            format!("GLOBAL  {global:2}"),
            format!("USB {}", usb_baud.get()),
            address.map_or("RS485 OFF".into(), |_| format!("RS485 {}", bus_baud.get())),
            "MADSCIENCE ZONE 2024".into(),
        ]
    }
}
