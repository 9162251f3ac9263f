//! A line to paste into a terminal, which sends a device something over HTTP.

use std::net::{Ipv4Addr, Ipv6Addr, SocketAddr};

use crate::protocol::Model;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shell {
    Curl,
    PowerShell,
}

/// Held for ten seconds, so that trying it out loses nothing.
pub(super) fn line(shell: Shell, mut address: SocketAddr, token: &str, name: &str, model: Model) -> String {
    if address.ip().is_unspecified() {
        address.set_ip(if address.is_ipv4() { Ipv4Addr::LOCALHOST.into() } else { Ipv6Addr::LOCALHOST.into() });
    }
    let escaped =
        |byte: u8| if byte.is_ascii_alphanumeric() { char::from(byte).into() } else { format!("%{byte:02X}") };
    let name: String = name.bytes().map(escaped).collect();
    let (path, body) = match model {
        _ if model.sign().is_some() => (format!("devices/{name}/text"), Some(r#"{"text": "Hello", "for": "10s"}"#)),
        Model::Board(_) => (format!("devices/{name}/lights"), Some(r#"{"codes": "0", "for": "10s"}"#)),
        Model::Digits => (format!("devices/{name}/digits"), Some(r#"{"value": "12.5", "for": "10s"}"#)),
        Model::Scale => ("values".into(), None),
        _ => ("devices".into(), None),
    };
    let url = format!("http://{address}/v1/{path}");
    match shell {
        Shell::Curl => {
            let body = body.map(|body| format!(" -H 'Content-Type: application/json' -d '{body}'")).unwrap_or_default();
            format!("curl -H 'Authorization: Bearer {}'{body} '{url}'", token.replace('\'', r"'\''"))
        }
        Shell::PowerShell => {
            let body = body.map(|body| format!(" -Method Post -ContentType 'application/json' -Body '{body}'"));
            let (token, body) = (token.replace('\'', "''"), body.unwrap_or_default());
            format!("Invoke-RestMethod -Headers @{{Authorization = 'Bearer {token}'}}{body} -Uri '{url}'")
        }
    }
}
