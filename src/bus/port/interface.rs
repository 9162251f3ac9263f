//! What every kind of port can do.

use std::{io, time::Duration};

use crate::protocol::LineSettings;

/// A port that takes no bytes for this long is stuck.
pub(super) const WRITE_TIMEOUT: Duration = Duration::from_secs(2);
const READ_SIZE: usize = 1024;

/// An error may hold a [`crate::problem::Problem`] that explains it.
pub trait Port: Send {
    /// Hands over all of `bytes`.
    fn write(&mut self, bytes: &[u8]) -> io::Result<()>;
    /// Returns the first bytes to arrive within `wait`, or none.
    fn read(&mut self, wait: Duration) -> io::Result<Vec<u8>>;
    fn set_line(&mut self, line: LineSettings) -> io::Result<()>;

    fn traits(&self) -> PortTraits {
        PortTraits::default()
    }

    /// Makes sure that nothing written so far can arrive later. This may end the connection.
    fn drop_unsent(&mut self) {}
}

/// How a port differs from a plain local one.
#[derive(Clone, Copy, Debug, Default)]
pub struct PortTraits {
    /// How much later than on a local port a reply may come.
    pub delay: Duration,
    /// Its speed is set on the gateway, and cannot be changed from here.
    pub fixed_speed: bool,
    /// A write may not return until its bytes have left.
    pub blocking_writes: bool,
}

/// A timeout gives no bytes, and the end of the stream is an error, since it means that the port has gone.
pub(super) fn read_some(from: &mut impl io::Read) -> io::Result<Vec<u8>> {
    use io::ErrorKind::*;
    let mut bytes = [0; READ_SIZE];
    match from.read(&mut bytes) {
        Ok(0) => Err(UnexpectedEof.into()),
        Ok(length) => Ok(bytes[..length].into()),
        Err(error) if matches!(error.kind(), TimedOut | WouldBlock | Interrupted) => Ok(Vec::new()),
        Err(error) => Err(error),
    }
}
