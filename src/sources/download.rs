//! One GET, with limits of size and time. No message holds more of the address than its host.

use std::{io::Read, time::Duration};

use base64::{Engine, prelude::BASE64_STANDARD};
use ureq::{
    Agent, Error, Proxy,
    config::RedirectAuthHeaders,
    tls::{RootCerts, TlsConfig},
};

use super::tls::{provider, untrusted};
use crate::{
    problem::{Problem, Result},
    project::Url,
};

const MOST_REDIRECTS: u32 = 5;

fn agent_for(url: &Url, time_limit: Duration) -> Agent {
    let proxy = if url.is_loopback() {
        None
    } else {
        Proxy::try_from_env()
    };
    let tls = TlsConfig::builder()
        .root_certs(RootCerts::PlatformVerifier)
        .unversioned_rustls_crypto_provider(provider());
    let config = Agent::config_builder()
        .tls_config(tls.build())
        .https_only(url.is_secure())
        .proxy(proxy)
        .timeout_global(Some(time_limit))
        .max_redirects(MOST_REDIRECTS)
        .redirect_auth_headers(RedirectAuthHeaders::SameHost)
        .user_agent(concat!("Signalbox/", env!("CARGO_PKG_VERSION")));
    config.build().new_agent()
}

pub(super) fn download(url: &Url, size_limit: u64, time_limit: Duration) -> Result<Vec<u8>> {
    let mut request = agent_for(url, time_limit).get(url.reveal_without_credentials());
    if let Some(credentials) = url.reveal_credentials() {
        request = request.header(
            "Authorization",
            format!("Basic {}", BASE64_STANDARD.encode(credentials)),
        );
    }
    let explain = |error| explain(url, &error, time_limit);
    let body = request.call().map_err(explain)?.into_body();

    // The limit is on what comes out, since a small download can unpack to any size.
    let mut bytes = Vec::new();
    body.into_reader()
        .take(size_limit + 1)
        .read_to_end(&mut bytes)
        .map_err(Error::from)
        .map_err(explain)?;
    if bytes.len() as u64 > size_limit {
        let what = format!(
            "{url} sent more than the limit of {} MiB.",
            size_limit >> 20
        );
        return Err(Problem::new(what, "Use an address that sends less."));
    }
    Ok(bytes)
}

fn explain(url: &Url, error: &Error, time_limit: Duration) -> Problem {
    const CHECK: &str = "Check the address and the network.";
    let (what, advice) = match error {
        Error::StatusCode(code @ (401 | 403)) => (
            format!("wants a sign-in (status {code})"),
            "Use an address that works without signing in.",
        ),
        Error::StatusCode(code @ (404 | 410)) => (
            format!("has nothing at this address (status {code})"),
            "Copy the address again: it may have changed.",
        ),
        Error::StatusCode(code) => (
            format!("answered with an error (status {code})"),
            "Try again later.",
        ),
        Error::Timeout(_) => (
            format!("took longer than {} seconds", time_limit.as_secs()),
            CHECK,
        ),
        Error::HostNotFound => ("cannot be found".into(), CHECK),
        Error::TooManyRedirects | Error::RedirectFailed => {
            ("leads from one address to another".into(), CHECK)
        }
        Error::RequireHttpsOnly(_) => (
            "leads to an address that is not encrypted".into(),
            "Use the final address.",
        ),
        Error::Io(error)
            if error
                .get_ref()
                .is_some_and(|inner| inner.is::<rustls::Error>()) =>
        {
            return untrusted(url, error);
        }
        Error::Rustls(error) => return untrusted(url, error),
        Error::Io(error) => (format!("cannot be reached ({error})"), CHECK),
        // The other errors can quote the address.
        _ => ("did not answer as a web server does".into(), CHECK),
    };
    Problem::new(format!("{url} {what}."), advice)
}

pub(super) fn is_web_page(bytes: &[u8]) -> bool {
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(2048)]).to_ascii_lowercase();
    let tags = [
        "<!doctype html",
        "<html",
        "<head",
        "<body",
        "<script",
        "<form",
        "<meta",
    ];
    start
        .trim_start_matches('\u{FEFF}')
        .trim_start()
        .starts_with('<')
        && tags.iter().any(|tag| start.contains(tag))
}
