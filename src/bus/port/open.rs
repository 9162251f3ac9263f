//! An open port, which refuses speeds that would harm a unit or that it cannot take.

use std::{io, time::Duration};

use super::{
    interface::{Port, PortTraits},
    locate::UsbId,
};
use crate::{
    problem::{Problem, Result},
    protocol::{
        LineSettings,
        readerboard::{BaudRate, Concern},
    },
};

/// Why a port must not be set to `line`, if it must not.
///
/// `has_board` says that a sign or light is on it with no RS-485 adapter between. An Arduino's `usb` identity counts
/// too, whatever the project says is there.
pub fn boot_loader_refusal(
    line: LineSettings,
    has_board: bool,
    usb: Option<&UsbId>,
) -> Option<Problem> {
    let is_harmful = line.baud.get() == BaudRate::BOOT_LOADER.get()
        && (has_board || usb.is_some_and(UsbId::is_arduino));
    is_harmful.then(|| Problem::new(Concern::BootLoader.to_string(), ""))
}

pub struct OpenPort {
    /// A sign or light is on it, with no RS-485 adapter between.
    pub has_board: bool,
    usb: Option<UsbId>,
    line: LineSettings,
    port: Box<dyn Port>,
}

impl OpenPort {
    /// Calls `open` only if `line` is safe.
    pub fn new(
        line: LineSettings,
        has_board: bool,
        usb: Option<UsbId>,
        open: impl FnOnce() -> Result<Box<dyn Port>>,
    ) -> Result<Self> {
        match boot_loader_refusal(line, has_board, usb.as_ref()) {
            Some(problem) => Err(problem),
            None => Ok(Self {
                has_board,
                usb,
                line,
                port: open()?,
            }),
        }
    }

    /// Why it will not change to `line`, if it will not.
    pub fn refusal(&self, line: LineSettings) -> Option<Problem> {
        if self.traits().fixed_speed && line != self.line {
            return Some(Problem::new(
                format!(
                    "This needs {line} as well as {}, and a tcp:// gateway keeps one speed.",
                    self.line
                ),
                "Put the gateway in RFC 2217 mode and write rfc2217://HOST:PORT, or use a USB adapter.",
            ));
        }
        boot_loader_refusal(line, self.has_board, self.usb.as_ref())
    }
}

impl Port for OpenPort {
    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.port.write(bytes)
    }

    fn read(&mut self, wait: Duration) -> io::Result<Vec<u8>> {
        self.port.read(wait)
    }

    fn set_line(&mut self, line: LineSettings) -> io::Result<()> {
        if let Some(problem) = self.refusal(line) {
            return Err(io::Error::other(problem));
        }
        if line != self.line {
            self.port.set_line(line)?;
            self.line = line;
        }
        Ok(())
    }

    fn traits(&self) -> PortTraits {
        self.port.traits()
    }

    fn drop_unsent(&mut self) {
        self.port.drop_unsent();
    }
}
