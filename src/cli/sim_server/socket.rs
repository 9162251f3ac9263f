//! Where hosts connect.

use std::time::Duration;

pub trait Socket: Send {
    /// What arrives within `wait`, or `None` while no host is there.
    fn receive(&mut self, wait: Duration) -> Option<Vec<u8>>;
    /// What the host does not take is lost.
    fn send(&mut self, bytes: &[u8]);
    /// The host's speed, where it can be seen.
    fn baud(&self) -> Option<u32>;
    /// Returns whether a host can come again.
    fn unplug(&mut self) -> bool;
}
