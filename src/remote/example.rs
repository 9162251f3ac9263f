//! A line to paste into a terminal, which sends a device something over HTTP.

use std::net::{Ipv4Addr, Ipv6Addr, SocketAddr};

use crate::protocol::Model;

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
        match self {
            // Double quotes work in cmd.exe too.
            _ if text
                .chars()
                .all(|it| it.is_alphanumeric() || " -_.,".contains(it)) =>
            {
                format!("\"{text}\"")
            }
            Self::Curl => format!("'{}'", text.replace('\'', r"'\''")),
            Self::PowerShell => {
                // It takes the curly quotes for quotes as well.
                let doubled =
                    |it| std::iter::repeat_n(it, if "'‘’‚‛".contains(it) { 2 } else { 1 });
                format!("'{}'", String::from_iter(text.chars().flat_map(doubled)))
            }
        }
    }
}

/// Held for ten seconds, so that trying it out loses nothing.
pub(super) fn line(
    shell: Shell,
    mut address: SocketAddr,
    token: &str,
    name: &str,
    model: Model,
) -> String {
    if address.ip().is_unspecified() {
        address.set_ip(if address.is_ipv4() {
            Ipv4Addr::LOCALHOST.into()
        } else {
            Ipv6Addr::LOCALHOST.into()
        });
    }
    let escaped = |byte: u8| {
        if byte.is_ascii_alphanumeric() {
            char::from(byte).into()
        } else {
            format!("%{byte:02X}")
        }
    };
    let name: String = name.bytes().map(escaped).collect();
    let (path, body) = match model {
        _ if model.sign().is_some() => (
            format!("devices/{name}/text"),
            Some(r#"{"text": "Hello", "for": "10s"}"#),
        ),
        Model::Board(_) => (
            format!("devices/{name}/lights"),
            Some(r#"{"codes": "0", "for": "10s"}"#),
        ),
        Model::Digits => (
            format!("devices/{name}/digits"),
            Some(r#"{"value": "12.5", "for": "10s"}"#),
        ),
        Model::Scale => ("values".into(), None),
        _ => ("devices".into(), None),
    };
    let url = format!("http://{address}/v1/{path}");
    match shell {
        Shell::Curl => {
            let body = body
                .map(|body| format!(" -H 'Content-Type: application/json' -d '{body}'"))
                .unwrap_or_default();
            format!(
                "curl -H {}{body} '{url}'",
                shell.word(&format!("Authorization: Bearer {token}"))
            )
        }
        Shell::PowerShell => {
            let body = body.map(|body| {
                format!(" -Method Post -ContentType 'application/json' -Body '{body}'")
            });
            let (token, body) = (
                shell.word(&format!("Bearer {token}")),
                body.unwrap_or_default(),
            );
            format!("Invoke-RestMethod -Headers @{{Authorization = {token}}}{body} -Uri '{url}'")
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
