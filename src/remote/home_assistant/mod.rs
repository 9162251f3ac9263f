//! Offers the devices to Home Assistant by MQTT discovery, and takes its commands as requests.

mod bridge;
pub mod command;
mod entities;
pub mod topics;

pub(super) use bridge::Bridge;
pub use bridge::HomeAssistantState;
