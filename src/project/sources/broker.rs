//! The saved settings of the MQTT broker.

use serde::{Deserialize, Serialize};

/// The MQTT broker. Its password is kept with the user.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Broker {
    pub host: String,
    pub port: u16,
    pub tls: bool,
    /// Empty for a broker that needs none.
    pub user: String,
    /// Whether the devices are offered to Home Assistant.
    pub home_assistant: bool,
}

impl Default for Broker {
    fn default() -> Self {
        Self {
            host: String::new(),
            port: Self::usual_port(false),
            tls: false,
            user: String::new(),
            home_assistant: false,
        }
    }
}

impl Broker {
    pub const fn usual_port(tls: bool) -> u16 {
        if tls { 8883 } else { 1883 }
    }

    /// The host, with no brackets around an IPv6 address.
    pub fn bare_host(&self) -> &str {
        self.host.trim().trim_matches(['[', ']'])
    }

    /// Everything that decides where a password goes, and how: `mqtts://user@host:8883`.
    pub fn address(&self) -> String {
        let scheme = if self.tls { "mqtts" } else { "mqtt" };
        let host = self.bare_host().to_lowercase();
        // Escaped, so that no two brokers have one address.
        let escaped = |text: &str| text.replace('%', "%25").replace('@', "%40");
        let user = if self.user.is_empty() {
            String::new()
        } else {
            format!("{}@", escaped(&self.user))
        };
        let host = if host.contains(':') {
            format!("[{host}]")
        } else {
            host
        };
        format!("{scheme}://{user}{}:{}", escaped(&host), self.port)
    }
}
