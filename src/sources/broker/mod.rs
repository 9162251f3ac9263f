//! A connection to an MQTT broker that keeps itself up. Everything is sent at most once (QoS 0).

mod connection;
pub mod packet;
mod stream;

pub use connection::{Connection, Event, Login};
pub use packet::{Message, SIZE_LIMIT, check_filter};
