//! Offers the devices to Home Assistant by MQTT discovery, and takes its commands as requests.

mod bridge;
mod command;
mod entities;
mod topics;

pub(super) use bridge::Bridge;
pub use bridge::HomeAssistantState;
