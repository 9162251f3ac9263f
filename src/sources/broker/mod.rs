//! A connection to an MQTT broker that keeps itself up. Everything is sent at most once (QoS 0).

mod connection;
pub mod packet;
mod stream;

pub use connection::{BrokerConnection, BrokerEvent, Login};
pub use packet::{MqttMessage, SIZE_LIMIT, check_filter};
