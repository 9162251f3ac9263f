//! Lets other programs use the running Signalbox: one typed request and reply, which the local socket, HTTP and
//! MQTT each carry.

mod answer;
mod dispatch;
mod example;
pub mod home_assistant;
pub mod http;
mod place;

mod request;
mod sending;
mod servers;
mod socket;
mod status;

mod token;

pub use answer::call;
pub use dispatch::WindowEvent;
pub use example::Shell;
pub use home_assistant::HomeAssistantState;
pub use http::Visit;

pub use place::by_name;
pub use request::*;
pub use sending::{
    FontName, Key, LightOptions, PictureOptions, Receipt, SendStatus, Stay, TextOptions,
    claim_options,
};
pub use servers::{HttpState, Remote, Start};
pub use socket::Client;
pub use status::{ClaimStatus, DeviceStatus, ValueStatus};
