//! The end of a simulated wire that a host connects to.

use std::time::Duration;

pub trait Endpoint: Send {
    /// The name that a host opens.
    fn port_name(&self) -> &str;
    /// What arrives within `wait`, or `None` while no host is there.
    fn receive(&mut self, wait: Duration) -> Option<Vec<u8>>;
    /// What the host does not take is lost.
    fn send(&mut self, bytes: &[u8]);
    /// The host's speed, where it can be seen.
    fn baud(&self) -> Option<u32>;
    /// Drops the host, and returns whether one can connect again.
    fn unplug(&mut self) -> bool;
}
