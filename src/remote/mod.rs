//! Lets other programs use the running Signalbox: one typed request and reply, with the local socket, HTTP and
//! MQTT as thin doors to it.

mod answer;
mod dispatch;
mod doors;
mod example;
mod home_assistant;
mod http;
mod place;
mod receipt;
mod request;
mod send;
mod socket;
mod status;
mod terms;
mod token;

pub use answer::call;
pub use dispatch::WindowEvent;
pub use doors::{HttpState, Remote, Start};
pub use example::Shell;
pub use home_assistant::HomeAssistantState;
pub use http::Visit;
pub use receipt::{Receipt, Status};
pub use request::*;
pub use socket::Client;
pub use status::{ClaimStatus, DeviceStatus, ValueStatus};
pub use terms::{Key, Stay, terms};
