//! Web addresses, and which part of one may be shown and saved in a project.

use std::{
    fmt,
    net::{IpAddr, Ipv6Addr},
};

use percent_encoding::{AsciiSet, CONTROLS, percent_decode_str, utf8_percent_encode};
use serde::{Deserialize, Serialize};

use crate::problem::{Problem, Result};

const LONGEST: usize = 4000;

/// A web address as a project holds it. `Permissions::keep_address` makes one.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Address {
    /// The whole address, or its start if there is a `secret`.
    pub public: String,
    /// The name under which this user's folder has the whole address.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub secret: Option<String>,
}

/// How much of an address is a secret. A user name, a password and a query always are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PrivatePart {
    /// For a calendar, since anyone who has its path can read it.
    PathAndQuery,
    Query,
}

/// A whole http or https address. It prints as its host, so that no message can give it away.
#[derive(Clone, PartialEq, Eq)]
pub struct Url {
    is_secure: bool,
    /// With its `@`.
    credentials: String,
    /// With its port.
    host: String,
    path: String,
    /// With its `?`.
    query: String,
}

impl Url {
    /// Whether `text` is meant as an address, and not as the path of a file.
    pub fn is_meant(text: &str) -> bool {
        text.contains("://")
    }

    /// An address as it is pasted. `webcal` means `https`.
    pub fn parse(text: &str) -> Result<Self> {
        let refuse =
            |what: &str| Problem::new(what, "Paste a whole address that starts with https://.");
        let text = text.trim().trim_matches(['<', '>', '"']);
        if text.is_empty() {
            return Err(refuse("There is no address yet."));
        }
        let (scheme, rest) = text.split_once("://").unwrap_or_default();
        let is_secure = match scheme.to_ascii_lowercase().as_str() {
            "https" | "webcal" | "webcals" => true,
            "http" => false,
            _ => return Err(refuse("This is not an https, http or webcal address.")),
        };
        let rest = rest.split('#').next().unwrap_or_default();
        let (rest, query) = rest.split_at(rest.find('?').unwrap_or(rest.len()));
        let (authority, path) = rest.split_at(rest.find('/').unwrap_or(rest.len()));
        let (credentials, host) = authority.split_at(authority.rfind('@').map_or(0, |at| at + 1));
        if !is_host(host) {
            return Err(refuse("The address has no valid host name."));
        }
        let url = Self {
            is_secure,
            credentials: escaped(credentials),
            host: host.to_ascii_lowercase(),
            path: escaped(path),
            query: escaped(query),
        };
        // Measured with its escapes, since that is how it is kept and read again.
        if url.reveal().len() > LONGEST {
            return Err(refuse(&format!(
                "The address is longer than {LONGEST} characters."
            )));
        }
        Ok(url)
    }

    fn scheme(&self) -> &'static str {
        if self.is_secure { "https" } else { "http" }
    }

    pub fn is_secure(&self) -> bool {
        self.is_secure
    }

    pub fn is_loopback(&self) -> bool {
        let name = HostAndPort::split(&self.host).name;
        let address = name.trim_matches(['[', ']']).parse::<IpAddr>();
        name == "localhost" || address.is_ok_and(|address| address.is_loopback())
    }

    pub fn reveal_without_credentials(&self) -> String {
        Self {
            credentials: String::new(),
            ..self.clone()
        }
        .reveal()
    }

    /// As `user:password`, unescaped.
    pub fn reveal_credentials(&self) -> Option<Vec<u8>> {
        let credentials = self.credentials.strip_suffix('@')?;
        let mut bytes: Vec<u8> = percent_decode_str(credentials).collect();
        if !credentials.contains(':') {
            bytes.push(b':');
        }
        Some(bytes)
    }

    /// The whole address. It must be written nowhere but in the file of secrets.
    pub fn reveal(&self) -> String {
        format!(
            "{}://{}{}{}{}",
            self.scheme(),
            self.credentials,
            self.host,
            self.path,
            self.query
        )
    }

    /// The part that may be shown, and saved in a project.
    pub fn public(&self, private: PrivatePart) -> String {
        let path = match private {
            PrivatePart::Query => self.path.as_str(),
            PrivatePart::PathAndQuery => "",
        };
        format!("{}://{}{path}", self.scheme(), self.host)
    }
}

struct HostAndPort<'a> {
    /// An IPv6 address keeps its brackets.
    name: &'a str,
    port: Option<&'a str>,
}

impl<'a> HostAndPort<'a> {
    fn split(text: &'a str) -> Self {
        match text.rsplit_once(':') {
            // A colon inside brackets is part of an IPv6 address.
            Some((name, port)) if !text.ends_with(']') => Self {
                name,
                port: Some(port),
            },
            _ => Self {
                name: text,
                port: None,
            },
        }
    }
}

fn is_host(text: &str) -> bool {
    let HostAndPort { name, port } = HostAndPort::split(text);
    let in_brackets = name
        .strip_prefix('[')
        .and_then(|rest| rest.strip_suffix(']'));
    let is_allowed = |byte: u8| byte.is_ascii_alphanumeric() || b"-._".contains(&byte);
    let is_name = match in_brackets {
        Some(address) => address.parse::<Ipv6Addr>().is_ok(),
        None => !name.is_empty() && name.bytes().all(is_allowed),
    };
    is_name && port.is_none_or(|port| port.parse::<u16>().is_ok())
}

/// Escapes what a browser would.
fn escaped(text: &str) -> String {
    const UNSAFE: &AsciiSet = &CONTROLS.add(b' ').add(b'"').add(b'<').add(b'>').add(b'`');
    utf8_percent_encode(text, UNSAFE).to_string()
}

impl fmt::Display for Url {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.host)
    }
}

impl fmt::Debug for Url {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl Address {
    /// The address as it is shown. An ellipsis stands for what is private, even in a project that was written by hand.
    pub fn shown(&self, private: PrivatePart) -> String {
        let Ok(url) = Url::parse(&self.public) else {
            return String::new();
        };
        let public = url.public(private);
        if self.secret.is_some() || public != url.reveal() {
            public + "…"
        } else {
            public
        }
    }
}
