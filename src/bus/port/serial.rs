//! Real serial ports: listing them, finding one again after a replug, and saying why one will not open.

use std::{
    io::{self, Write},
    time::Duration,
};

use serde::{Deserialize, Serialize};
use serialport::{ErrorKind, SerialPort, SerialPortType};

use super::{Port, WRITE_TIMEOUT, read_some};
use crate::{
    problem::{Problem, Result},
    protocol::{DataBits, LineSettings, Parity},
};

/// What stays the same when a USB device comes back under another name.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct UsbId {
    pub vendor: u16,
    pub product: u16,
    pub serial: Option<String>,
}

impl UsbId {
    /// A chip that only converts USB to serial, so that 1200 baud starts no boot loader.
    pub fn is_bridge(&self) -> bool {
        const FTDI_PROLIFIC_SILABS_WCH: [u16; 4] = [0x0403, 0x067B, 0x10C4, 0x1A86];
        let is_mega = matches!((self.vendor, self.product), (0x2341 | 0x2A03, 0x0010 | 0x0042 | 0x0210 | 0x0242));
        FTDI_PROLIFIC_SILABS_WCH.contains(&self.vendor) || is_mega
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct PortInfo {
    pub name: String,
    pub product: Option<String>,
    pub usb: Option<UsbId>,
}

impl PortInfo {
    pub fn title(&self) -> String {
        self.product.as_ref().map_or_else(|| self.name.clone(), |product| format!("{product} ({})", self.name))
    }
}

/// The computer's serial ports, USB first. None is opened.
pub fn list() -> Vec<PortInfo> {
    // The library panics where sysfs is missing, as in some containers.
    if cfg!(target_os = "linux") && !std::path::Path::new("/sys/class/tty").is_dir() {
        return Vec::new();
    }
    let found = serialport::available_ports().unwrap_or_default().into_iter();
    // macOS lists each port twice, and opening the tty twin waits for a carrier.
    let found = found.filter(|port| !port.port_name.starts_with("/dev/tty."));
    let mut ports: Vec<_> = found
        .map(|port| match port.port_type {
            SerialPortType::UsbPort(usb) => PortInfo {
                name: port.port_name,
                product: usb.product.or(usb.manufacturer),
                usb: Some(UsbId { vendor: usb.vid, product: usb.pid, serial: usb.serial_number }),
            },
            _ => PortInfo { name: port.port_name, product: None, usb: None },
        })
        .collect();
    ports.sort_by_key(|port| (port.usb.is_none(), port.name.len(), port.name.clone()));
    ports
}

#[derive(Clone, Debug)]
pub struct PortLocator {
    name: String,
    usb: Option<UsbId>,
    /// Identical adapters that were there beside ours, and so are not ours.
    twins: Vec<String>,
}

impl PortLocator {
    pub fn new(name: &str, usb: Option<UsbId>) -> Self {
        Self { name: name.into(), usb, twins: Vec::new() }
    }

    /// The name that the device has among `ports` now.
    fn locate(&mut self, ports: &[PortInfo]) -> Result<String> {
        if self.usb.is_none() {
            self.usb = ports.iter().find(|port| port.name == self.name).and_then(|port| port.usb.clone());
        }
        if self.usb.is_none() {
            return Ok(self.name.clone());
        }
        let alike = ports.iter().filter(|port| port.usb == self.usb).map(|port| port.name.clone());
        let alike: Vec<_> = alike.collect();
        let candidates: Vec<_> = alike.iter().filter(|name| !self.twins.contains(name)).collect();
        self.name = match candidates[..] {
            _ if alike.contains(&self.name) => self.name.clone(),
            [only] => only.clone(),
            [] => return Err(missing(&self.name)),
            [first, second, ..] => {
                return Err(Problem::new(
                    format!("Both {first} and {second} look like the device that was on {}.", self.name),
                    "Edit the connection and choose the right port.",
                ));
            }
        };
        self.twins = alike.into_iter().filter(|name| *name != self.name).collect();
        Ok(self.name.clone())
    }

    pub(super) fn open(&mut self, line: LineSettings) -> Result<Box<dyn Port>> {
        let name = self.locate(&list())?;
        let (data_bits, parity) = framing(line);
        let builder = serialport::new(&name, line.baud.get()).data_bits(data_bits).parity(parity);
        let mut port = builder.timeout(WRITE_TIMEOUT).open().map_err(|error| explain(&name, &error))?;
        // Native-USB boards are silent without DTR. A pseudo-terminal has none to raise.
        _ = port.write_data_terminal_ready(true);
        Ok(Box::new(Serial(port)))
    }
}

fn framing(line: LineSettings) -> (serialport::DataBits, serialport::Parity) {
    let data_bits = match line.data_bits {
        DataBits::Seven => serialport::DataBits::Seven,
        DataBits::Eight => serialport::DataBits::Eight,
    };
    let parity = match line.parity {
        Parity::None => serialport::Parity::None,
        Parity::Even => serialport::Parity::Even,
        Parity::Odd => serialport::Parity::Odd,
    };
    (data_bits, parity)
}

fn missing(name: &str) -> Problem {
    Problem::new(format!("There is no port {name}."), "Plug the device in, or choose another port.")
}

fn explain(name: &str, error: &serialport::Error) -> Problem {
    let exists = || std::path::Path::new(name).exists() || list().iter().any(|port| port.name == name);
    match error.kind {
        ErrorKind::Io(io::ErrorKind::PermissionDenied) if cfg!(unix) => {
            Problem::new(format!("You do not have permission to use {name}."), permission_advice(name))
        }
        _ if !exists() => missing(name),
        // The library says "no device" for a busy port too, and Windows says "access denied".
        ErrorKind::NoDevice | ErrorKind::Io(io::ErrorKind::PermissionDenied | io::ErrorKind::ResourceBusy) => {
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
    let gid = std::fs::metadata(name).map(|file| file.gid()).ok();
    match gid.and_then(|gid| nix::unistd::Group::from_gid(gid.into()).ok()?).filter(|group| group.gid.as_raw() != 0) {
        Some(group) => {
            format!("Join its group with “sudo usermod -aG {} $USER”, then log out and in again.", group.name)
        }
        None => "Ask an administrator for access to it.".into(),
    }
}

#[cfg(not(unix))]
fn permission_advice(_: &str) -> String {
    "Ask an administrator for access to it.".into()
}

struct Serial(Box<dyn SerialPort>);

impl Port for Serial {
    /// Never flushes: that can block for ever.
    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.0.set_timeout(WRITE_TIMEOUT)?;
        self.0.write_all(bytes)
    }

    fn read(&mut self, wait: Duration) -> io::Result<Vec<u8>> {
        // A timeout of zero means "for ever" on Windows.
        self.0.set_timeout(wait.max(Duration::from_millis(cfg!(windows).into())))?;
        read_some(&mut self.0)
    }

    fn set_line(&mut self, line: LineSettings) -> io::Result<()> {
        let (data_bits, parity) = framing(line);
        self.0.set_baud_rate(line.baud.get())?;
        self.0.set_data_bits(data_bits)?;
        Ok(self.0.set_parity(parity)?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn port(name: &str, product: u16) -> PortInfo {
        PortInfo { name: name.into(), product: None, usb: Some(UsbId { vendor: 1, product, serial: None }) }
    }

    #[test]
    fn follows_a_device_to_its_new_name_and_not_its_old_name_to_a_new_device() {
        let mut locator = PortLocator::new("ACM0", None);
        assert_eq!(locator.locate(&[port("ACM0", 7)]).unwrap(), "ACM0");
        assert!(locator.locate(&[port("ACM0", 8)]).unwrap_err().what.contains("no port"));
        assert_eq!(locator.locate(&[port("ACM0", 8), port("ACM1", 7)]).unwrap(), "ACM1");
    }

    #[test]
    fn asks_when_two_match() {
        let mut locator = PortLocator::new("ACM0", port("", 7).usb);
        assert!(locator.locate(&[port("ACM1", 7), port("ACM2", 7)]).unwrap_err().what.contains("Both ACM1 and ACM2"));
    }

    #[test]
    fn never_moves_to_the_twin_that_was_there_all_along() {
        let mut locator = PortLocator::new("USB0", None);
        locator.locate(&[port("USB0", 7), port("USB1", 7)]).unwrap();
        assert!(locator.locate(&[port("USB1", 7)]).is_err());
        assert_eq!(locator.locate(&[port("USB1", 7), port("USB2", 7)]).unwrap(), "USB2");
    }

    #[cfg(unix)]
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
