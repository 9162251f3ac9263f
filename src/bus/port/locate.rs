//! Listing serial ports, and finding one again after a replug.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use serialport::SerialPortType;

use crate::problem::{Problem, Result};

/// What stays the same when a USB device comes back under another name.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct UsbId {
    pub vendor: u16,
    pub product: u16,
    pub serial: Option<String>,
}

impl UsbId {
    /// Whether its maker's boards start their boot loader when the port is set to 1200 baud.
    pub(super) fn is_arduino(&self) -> bool {
        const ARDUINO_ATMEL_SPARKFUN_ADAFRUIT: [u16; 5] = [0x2341, 0x2A03, 0x03EB, 0x1B4F, 0x239A];
        ARDUINO_ATMEL_SPARKFUN_ADAFRUIT.contains(&self.vendor)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct PortInfo {
    pub name: String,
    pub product: Option<String>,
    pub usb: Option<UsbId>,
}

impl PortInfo {
    /// A port of which nothing is known but its name.
    fn named(name: String) -> Self {
        Self {
            name,
            product: None,
            usb: None,
        }
    }

    fn of(port: serialport::SerialPortInfo) -> Self {
        let SerialPortType::UsbPort(usb) = port.port_type else {
            return Self::named(port.port_name);
        };
        Self {
            name: port.port_name,
            product: usb.product.or(usb.manufacturer),
            usb: Some(UsbId {
                vendor: usb.vid,
                product: usb.pid,
                serial: usb.serial_number,
            }),
        }
    }

    pub fn title(&self) -> String {
        match &self.product {
            Some(product) => format!("{product} ({})", self.name),
            None => self.name.clone(),
        }
    }
}

/// The computer's serial ports, USB first. None is opened.
pub fn list() -> Vec<PortInfo> {
    // The library panics where sysfs is missing, as in some containers.
    if cfg!(target_os = "linux") && !Path::new("/sys/class/tty").is_dir() {
        return Vec::new();
    }
    let mut ports: Vec<PortInfo> = serialport::available_ports()
        .unwrap_or_default()
        .into_iter()
        .map(PortInfo::of)
        .collect();
    // macOS lists each port twice, and opening the one named tty waits for a carrier.
    ports.retain(|port| !port.name.starts_with("/dev/tty."));
    // Shorter names come first, so that COM2 is before COM10.
    ports.sort_by_key(|port| (port.usb.is_none(), port.name.len(), port.name.clone()));
    ports
}

/// The USB device that now has the port `name`, if the device `usb` that had it is no longer among `ports`.
pub fn replacement<'a>(name: &str, usb: &UsbId, ports: &'a [PortInfo]) -> Option<&'a PortInfo> {
    let is_gone = ports.iter().all(|port| port.usb.as_ref() != Some(usb));
    listed(name, ports).filter(|port| is_gone && port.usb.is_some())
}

/// Whether `name` means the port that a connection has as `held`, and that may since have come back as `usb` under
/// another name.
pub fn is_same(name: &str, held: &str, usb: Option<&UsbId>) -> bool {
    let name = name.trim();
    let held = held.trim();
    let ports = if usb.is_some() { list() } else { Vec::new() };
    match PortLocator::new(held, usb.cloned()).locate(&ports) {
        Ok(port) => canonical(name) == canonical(&port.name),
        // The connection's device is gone. If a port of that name is listed, it is another device's.
        Err(_) => listed(name, &ports).is_none() && name == held,
    }
}

/// The same for every spelling of a port's name, and for every link to it.
fn canonical(name: &str) -> PathBuf {
    if cfg!(windows) {
        name.trim_start_matches(r"\\.\").to_uppercase().into()
    } else {
        std::fs::canonicalize(name).unwrap_or_else(|_| name.into())
    }
}

/// The port that `name` means. It may be a link, or on Windows be spelt in other ways.
fn listed<'a>(name: &str, ports: &'a [PortInfo]) -> Option<&'a PortInfo> {
    if cfg!(windows) {
        let name = name.trim_start_matches(r"\\.\");
        return ports
            .iter()
            .find(|port| name.eq_ignore_ascii_case(&port.name));
    }
    let resolved = canonical(name);
    ports
        .iter()
        .find(|port| name == port.name || resolved == Path::new(&port.name))
}

/// Follows one device, whose port may have another name after a replug.
#[derive(Clone, Debug)]
pub struct PortLocator {
    name: String,
    usb: Option<UsbId>,
    /// Identical adapters that were there beside ours, and so are not ours.
    twins: Vec<String>,
}

impl PortLocator {
    pub fn new(name: &str, usb: Option<UsbId>) -> Self {
        Self {
            name: name.into(),
            usb,
            twins: Vec::new(),
        }
    }

    /// The device among `ports` now. A name that is not listed is taken as it is.
    pub(super) fn locate(&mut self, ports: &[PortInfo]) -> Result<PortInfo> {
        if self.usb.is_none() {
            self.usb = ports
                .iter()
                .find(|port| port.name == self.name)
                .and_then(|port| port.usb.clone());
        }
        let Some(usb) = &self.usb else {
            let unlisted = || PortInfo::named(self.name.clone());
            return Ok(listed(&self.name, ports).cloned().unwrap_or_else(unlisted));
        };

        let alike: Vec<&PortInfo> = ports.iter().filter(|port| port.usb == self.usb).collect();
        let found = match alike.iter().find(|port| port.name == self.name) {
            Some(&port) => port,
            None => self.under_new_name(usb, &alike, ports)?,
        };
        self.name.clone_from(&found.name);
        self.twins = alike
            .iter()
            .map(|port| port.name.clone())
            .filter(|name| *name != self.name)
            .collect();
        Ok(found.clone())
    }

    /// The device is not under its old name. `alike` are those of `ports` that have its identity, `usb`.
    fn under_new_name<'a>(
        &self,
        usb: &UsbId,
        alike: &[&'a PortInfo],
        ports: &[PortInfo],
    ) -> Result<&'a PortInfo> {
        let candidates: Vec<&PortInfo> = alike
            .iter()
            .copied()
            .filter(|port| !self.twins.contains(&port.name))
            .collect();
        let old_name = &self.name;
        match candidates[..] {
            [only] => Ok(only),
            [] if replacement(old_name, usb, ports).is_some() => Err(Problem::new(
                format!(
                    "{old_name} is now another adapter or device: its serial number or make differs."
                ),
                "If it replaces the old one, choose it for this connection and connect again. \
                 Otherwise plug the old one in.",
            )),
            [] => Err(missing(old_name)),
            [first, second, ..] => Err(Problem::new(
                format!(
                    "Both {} and {} look like the device that was on {old_name}.",
                    first.name, second.name
                ),
                "Edit the connection and choose the right port.",
            )),
        }
    }
}

pub(super) fn missing(name: &str) -> Problem {
    Problem::new(
        format!("There is no port {name}."),
        "Plug the device in, or choose another port.",
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    fn port(name: &str, product: u16) -> PortInfo {
        PortInfo {
            name: name.into(),
            product: None,
            usb: Some(UsbId {
                vendor: 1,
                product,
                serial: None,
            }),
        }
    }

    #[test]
    fn follows_a_device_to_its_new_name_and_not_its_old_name_to_a_new_device() {
        let mut locator = PortLocator::new("ACM0", None);
        assert_eq!(locator.locate(&[port("ACM0", 7)]).unwrap().name, "ACM0");
        assert!(
            locator
                .locate(&[port("ACM0", 8)])
                .unwrap_err()
                .what
                .contains("another adapter")
        );
        assert_eq!(
            locator
                .locate(&[port("ACM0", 8), port("ACM1", 7)])
                .unwrap()
                .name,
            "ACM1"
        );
    }

    #[test]
    fn asks_when_two_match() {
        let mut locator = PortLocator::new("ACM0", port("", 7).usb);
        assert!(
            locator
                .locate(&[port("ACM1", 7), port("ACM2", 7)])
                .unwrap_err()
                .what
                .contains("Both ACM1 and ACM2")
        );
    }

    #[test]
    fn never_moves_to_the_twin_that_was_there_all_along() {
        let mut locator = PortLocator::new("USB0", None);
        locator.locate(&[port("USB0", 7), port("USB1", 7)]).unwrap();
        assert!(locator.locate(&[port("USB1", 7)]).is_err());
        assert_eq!(
            locator
                .locate(&[port("USB1", 7), port("USB2", 7)])
                .unwrap()
                .name,
            "USB2"
        );
    }

    #[test]
    fn a_replacement_is_named_and_offered_but_not_taken() {
        let adapter = |name: &str, serial: &str| PortInfo {
            usb: Some(UsbId {
                vendor: 0x0403,
                product: 0x6001,
                serial: Some(serial.into()),
            }),
            ..port(name, 0)
        };
        let old = adapter("USB0", "A").usb.unwrap();
        let new = [adapter("USB0", "B")];
        let mut locator = PortLocator::new("USB0", Some(old.clone()));
        assert!(locator.locate(&[]).unwrap_err().what.contains("no port"));
        assert!(
            locator
                .locate(&new)
                .unwrap_err()
                .what
                .contains("serial number")
        );
        assert_eq!(replacement("USB0", &old, &new), Some(&new[0]));
        assert_eq!(
            replacement("USB0", &old, &[adapter("USB0", "B"), adapter("USB1", "A")]),
            None
        );
    }

    #[cfg(unix)]
    #[test]
    fn a_link_does_not_hide_what_a_port_is() {
        let folder = tempfile::tempdir().unwrap();
        let [target, link] =
            ["ACM0", "by-id"].map(|name| folder.path().canonicalize().unwrap().join(name));
        std::fs::write(&target, "").unwrap();
        std::os::unix::fs::symlink(&target, &link).unwrap();
        let ports = [port(target.to_str().unwrap(), 7)];
        assert_eq!(
            PortLocator::new(link.to_str().unwrap(), None)
                .locate(&ports)
                .unwrap(),
            ports[0]
        );
    }
}
