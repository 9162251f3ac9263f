//! A line to paste into a terminal, which sends a device something over HTTP.

use std::net::{Ipv4Addr, Ipv6Addr, SocketAddr};

use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};

use crate::{
    project::{Device, Secret},
    protocol::Model,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shell {
    Curl,
    PowerShell,
}

impl Shell {
    pub const USUAL: Self = if cfg!(windows) {
        Self::PowerShell
    } else {
        Self::Curl
    };

    /// `text` as one argument, whatever it holds.
    pub fn word(self, text: &str) -> String {
        let is_harmless = |it: char| it.is_alphanumeric() || " -_.,".contains(it);
        if text.chars().all(is_harmless) {
            // Double quotes work in cmd.exe too.
            return format!("\"{text}\"");
        }
        let escaped = match self {
            Self::Curl => text.replace('\'', r"'\''"),
            Self::PowerShell => with_quotes_doubled(text),
        };
        format!("'{escaped}'")
    }
}

/// PowerShell takes curly quotes for quotes as well.
fn with_quotes_doubled(text: &str) -> String {
    let mut doubled = String::new();
    for character in text.chars() {
        doubled.push(character);
        if "'‘’‚‛".contains(character) {
            doubled.push(character);
        }
    }
    doubled
}

struct ExampleRequest {
    path: String,
    /// With none, it is a GET.
    body: Option<&'static str>,
}

impl ExampleRequest {
    /// What is sent lasts ten seconds, so that trying it out replaces nothing for good.
    fn for_device(device: &Device) -> Self {
        let name = utf8_percent_encode(&device.name, NON_ALPHANUMERIC);
        let post = |route: &str, body: &'static str| Self {
            path: format!("devices/{name}/{route}"),
            body: Some(body),
        };
        let get = |path: &str| Self {
            path: path.into(),
            body: None,
        };
        match device.model {
            Model::Board(board) if board.is_sign() => {
                post("text", r#"{"text": "Hello", "for": "10s"}"#)
            }
            Model::Board(_) => post("lights", r#"{"codes": "0", "for": "10s"}"#),
            Model::Digits => post("digits", r#"{"value": "12.5", "for": "10s"}"#),
            Model::Scale => get("values"),
            Model::Switch => get("devices"),
        }
    }
}

/// `listening_on`, or loopback if that stands for every address.
fn reachable(listening_on: SocketAddr) -> SocketAddr {
    let port = listening_on.port();
    match listening_on {
        _ if !listening_on.ip().is_unspecified() => listening_on,
        SocketAddr::V4(_) => SocketAddr::new(Ipv4Addr::LOCALHOST.into(), port),
        SocketAddr::V6(_) => SocketAddr::new(Ipv6Addr::LOCALHOST.into(), port),
    }
}

pub(super) fn line(shell: Shell, address: SocketAddr, token: &Secret, device: &Device) -> String {
    let ExampleRequest { path, body } = ExampleRequest::for_device(device);
    let url = format!("http://{}/v1/{path}", reachable(address));
    let credentials = format!("Bearer {}", token.reveal());
    let post = match (shell, body) {
        (_, None) => String::new(),
        (Shell::Curl, Some(body)) => format!(" -H 'Content-Type: application/json' -d '{body}'"),
        (Shell::PowerShell, Some(body)) => {
            format!(" -Method Post -ContentType 'application/json' -Body '{body}'")
        }
    };
    match shell {
        Shell::Curl => {
            let header = shell.word(&format!("Authorization: {credentials}"));
            format!("curl -H {header}{post} '{url}'")
        }
        Shell::PowerShell => {
            let value = shell.word(&credentials);
            format!("Invoke-RestMethod -Headers @{{Authorization = {value}}}{post} -Uri '{url}'")
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Shell;

    #[test]
    fn a_name_never_becomes_a_command() {
        assert_eq!(Shell::Curl.word("Lobby sign 2"), r#""Lobby sign 2""#);
        assert_eq!(Shell::Curl.word("Bob's $(sign)"), r"'Bob'\''s $(sign)'");
        assert_eq!(Shell::PowerShell.word("Bob's ’$sign"), "'Bob''s ’’$sign'");
    }
}
