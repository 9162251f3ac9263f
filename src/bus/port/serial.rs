//! Real serial ports: opening one, its control lines, and saying why it will not open.

use std::{
    io::{self, Write},
    time::Duration,
};

use serialport::{ErrorKind, SerialPort};

use super::{
    interface::{Port, PortTraits, WRITE_TIMEOUT, read_some},
    locate::{list, missing},
};
use crate::{
    problem::{Problem, Result},
    protocol::{DataBits, LineSettings, Parity},
};

pub(super) fn open(name: &str, line: LineSettings) -> Result<Box<dyn Port>> {
    let failed = |error| explain(name, &error);
    // The wanted speed is set last, because the system's own calls can lose an unusual one.
    let mut port = serialport::new(name, LineSettings::default().baud.get())
        .open_native()
        .map_err(failed)?;
    // Some RS-485 adapters need RTS, and native-USB boards are silent without DTR. A pseudo-terminal has neither.
    // RTS goes first, since Windows passes it on to some devices only with a change of DTR.
    _ = port.write_request_to_send(true);
    _ = port.write_data_terminal_ready(true);
    _ = hold_control_lines(&port);
    let mut serial = LocalPort(Box::new(port));
    serial.apply(line).map_err(failed)?;
    Ok(Box::new(serial))
}

/// Keeps DTR up after closing. An Arduino restarts when DTR rises, so the next opening then leaves it running.
#[cfg(unix)]
fn hold_control_lines(port: &serialport::TTYPort) -> io::Result<()> {
    use std::os::fd::{AsRawFd, BorrowedFd};

    use nix::sys::termios::{ControlFlags, SetArg, tcgetattr, tcsetattr};

    // SAFETY: `port` keeps the descriptor open for longer than this borrow.
    let descriptor = unsafe { BorrowedFd::borrow_raw(port.as_raw_fd()) };
    let mut settings = tcgetattr(descriptor)?;
    settings.control_flags.remove(ControlFlags::HUPCL);
    Ok(tcsetattr(descriptor, SetArg::TCSANOW, &settings)?)
}

/// Keeps DTR and RTS up through a change of speed. Such a change writes all the port's settings again, and the library
/// has left both lines "off" in them.
#[cfg(windows)]
fn hold_control_lines(port: &serialport::COMPort) -> io::Result<()> {
    use std::os::windows::io::AsRawHandle;

    use windows_sys::Win32::Devices::Communication::{DCB, GetCommState, SetCommState};

    // `fDtrControl` and `fRtsControl` are two bits each, and 1 means "on".
    const FIELDS: u32 = 0b11 << 4 | 0b11 << 12;
    const BOTH_ON: u32 = 1 << 4 | 1 << 12;
    let mut settings = DCB {
        DCBlength: size_of::<DCB>() as u32,
        ..DCB::default()
    };
    // SAFETY: `port` keeps the handle open, and `settings` is a whole `DCB` that outlives both calls.
    let succeeded = unsafe {
        GetCommState(port.as_raw_handle(), &mut settings) != 0 && {
            settings._bitfield = settings._bitfield & !FIELDS | BOTH_ON;
            SetCommState(port.as_raw_handle(), &settings) != 0
        }
    };
    if succeeded {
        Ok(())
    } else {
        Err(io::Error::last_os_error())
    }
}

fn explain(name: &str, error: &serialport::Error) -> Problem {
    let exists =
        || std::path::Path::new(name).exists() || list().iter().any(|port| port.name == name);
    match error.kind {
        ErrorKind::Io(io::ErrorKind::PermissionDenied) if cfg!(unix) => Problem::new(
            format!("You do not have permission to use {name}."),
            permission_advice(name),
        ),
        _ if !exists() => missing(name),
        // The library says "no device" for a busy port too, and Windows says "access denied".
        ErrorKind::NoDevice
        | ErrorKind::Io(io::ErrorKind::PermissionDenied | io::ErrorKind::ResourceBusy) => {
            Problem::new(
                format!("{name} is in use by another program."),
                "Close that program: a serial monitor, the Arduino IDE or another Signalbox.",
            )
        }
        _ => Problem::new(
            format!("{name} cannot be opened as a serial port ({error})."),
            "Check the name, and that the adapter has this speed and framing.",
        ),
    }
}

#[cfg(unix)]
fn permission_advice(name: &str) -> String {
    use std::os::unix::fs::MetadataExt;
    let owning_group = || {
        let gid = std::fs::metadata(name).ok()?.gid();
        nix::unistd::Group::from_gid(gid.into()).ok()?
    };
    match owning_group() {
        // Nobody should be told to join root's group.
        Some(group) if group.gid.as_raw() != 0 => {
            format!(
                "Join its group with “sudo usermod -aG {} $USER”, then log out and in again.",
                group.name
            )
        }
        _ => "Ask an administrator for access to it.".into(),
    }
}

#[cfg(not(unix))]
fn permission_advice(_: &str) -> String {
    "Ask an administrator for access to it.".into()
}

struct LocalPort(Box<dyn SerialPort>);

impl LocalPort {
    fn apply(&mut self, line: LineSettings) -> serialport::Result<()> {
        self.0.set_baud_rate(line.baud.get())?;
        self.0.set_data_bits(match line.data_bits {
            DataBits::Seven => serialport::DataBits::Seven,
            DataBits::Eight => serialport::DataBits::Eight,
        })?;
        self.0.set_parity(match line.parity {
            Parity::None => serialport::Parity::None,
            Parity::Even => serialport::Parity::Even,
            Parity::Odd => serialport::Parity::Odd,
        })
    }
}

impl Port for LocalPort {
    /// Never flushes: that can block for ever.
    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.0.set_timeout(WRITE_TIMEOUT)?;
        self.0.write_all(bytes)
    }

    fn read(&mut self, wait: Duration) -> io::Result<Vec<u8>> {
        // A timeout of zero means "for ever" on Windows.
        let shortest = if cfg!(windows) {
            Duration::from_millis(1)
        } else {
            Duration::ZERO
        };
        self.0.set_timeout(wait.max(shortest))?;
        read_some(&mut self.0)
    }

    fn set_line(&mut self, line: LineSettings) -> io::Result<()> {
        Ok(self.apply(line)?)
    }

    fn traits(&self) -> PortTraits {
        PortTraits {
            blocking_writes: cfg!(windows),
            ..PortTraits::default()
        }
    }
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn busy_forbidden_and_missing_are_told_apart() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let what = |name: &str, kind| explain(name, &serialport::Error::new(kind, "")).what;
        let name = file.path().to_str().unwrap();
        assert!(what(name, ErrorKind::NoDevice).contains("in use"));
        assert!(what(name, ErrorKind::Io(io::ErrorKind::PermissionDenied)).contains("permission"));
        assert!(what(&format!("{name}-gone"), ErrorKind::NoDevice).contains("no port"));
    }
}
