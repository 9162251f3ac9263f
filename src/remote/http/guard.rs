//! Checks each request's host, origin and token, and keeps a list of the latest requests.

use std::{
    collections::VecDeque,
    net::{IpAddr, SocketAddr},
    sync::{Arc, Mutex},
};

use axum::{
    Extension,
    extract::{Request, State},
    http::{HeaderMap, HeaderName, HeaderValue, StatusCode, header, uri::Authority},
    middleware::Next,
    response::{IntoResponse, Response},
};
use jiff::civil::DateTime;
use subtle::ConstantTimeEq;

use super::error::Error;
use crate::{project::Secret, remote::dispatch::locked, runtime::real_moment};

const MOST_VISITS: usize = 50;
const LONGEST_PATH: usize = 120;

/// One request, without its body, its query or its token.
#[derive(Clone, Debug, PartialEq)]
pub struct Visit {
    pub at: DateTime,
    pub from: IpAddr,
    /// Its method and path.
    pub request: String,
    pub status: u16,
    pub error: Option<String>,
}

pub struct Guard {
    pub token: Mutex<Secret>,
    /// The newest first.
    pub visits: Mutex<VecDeque<Visit>>,
    is_loopback: bool,
    /// The host names that a request may give.
    names: Vec<String>,
}

fn computer_name() -> Option<String> {
    #[cfg(unix)]
    return nix::unistd::gethostname().ok()?.into_string().ok();
    #[cfg(not(unix))]
    return std::env::var("COMPUTERNAME").ok();
}

/// The value of a header. `None` if it is missing, is given twice or is not ASCII.
fn single_header(headers: &HeaderMap, name: HeaderName) -> Option<&str> {
    let mut values = headers.get_all(name).iter();
    let first = values.next()?;
    if values.next().is_some() {
        return None;
    }
    first.to_str().ok()
}

fn bearer_token(headers: &HeaderMap) -> Option<&str> {
    let (scheme, token) = single_header(headers, header::AUTHORIZATION)?.split_once(' ')?;
    scheme.eq_ignore_ascii_case("Bearer").then(|| token.trim())
}

/// A browser names the page that sends a request. Only a page from this server itself is let in.
fn check_origin(headers: &HeaderMap, host: &str) -> Result<(), Error> {
    if !headers.contains_key(header::ORIGIN) {
        return Ok(());
    }
    let origin = single_header(headers, header::ORIGIN);
    let origin_host = origin.and_then(|origin| origin.strip_prefix("http://"));
    if origin_host.is_some_and(|it| it.eq_ignore_ascii_case(host)) {
        return Ok(());
    }
    Err(Error::new(
        StatusCode::FORBIDDEN,
        "Requests from web pages are refused.",
        "Send it from a script or a server, with no Origin.",
    ))
}

impl Guard {
    /// `asked` is the address as the user wrote it, and `bound` is the one that the server listens on.
    pub fn new(token: Secret, asked: &str, bound: SocketAddr) -> Self {
        let is_loopback = bound.ip().is_loopback();
        let mut names = vec!["localhost".to_owned()];
        if let Some((host, _port)) = asked.rsplit_once(':') {
            names.push(host.into());
        }
        if !is_loopback && let Some(name) = computer_name() {
            let first_label = name.split('.').next().unwrap_or_default();
            names.push(format!("{first_label}.local"));
            names.push(name);
        }
        Self {
            token: Mutex::new(token),
            visits: Mutex::default(),
            is_loopback,
            names,
        }
    }

    /// Whether a Host header names this server.
    ///
    /// Names are checked against a list, since a web page can point a name of its own at this computer. It cannot do
    /// that with an IP address.
    fn knows(&self, host: &str) -> bool {
        if host.contains('@') {
            return false;
        }
        let Ok(authority) = host.parse::<Authority>() else {
            return false;
        };
        let name = authority.host();
        match name.trim_matches(['[', ']']).parse::<IpAddr>() {
            Ok(address) => address.is_loopback() || !self.is_loopback,
            Err(_) => self.names.iter().any(|own| own.eq_ignore_ascii_case(name)),
        }
    }

    fn check(&self, headers: &HeaderMap) -> Result<(), Error> {
        let host = self.check_host(headers)?;
        check_origin(headers, host)?;
        self.check_token(headers)
    }

    fn check_host<'a>(&self, headers: &'a HeaderMap) -> Result<&'a str, Error> {
        match single_header(headers, header::HOST) {
            Some(host) if self.knows(host) => Ok(host),
            _ => Err(Error::new(
                StatusCode::FORBIDDEN,
                "The request is for an unknown Host.",
                "Use the address that Signalbox listens on.",
            )),
        }
    }

    fn check_token(&self, headers: &HeaderMap) -> Result<(), Error> {
        let what = match bearer_token(headers) {
            Some(given) if self.is_token(given) => return Ok(()),
            Some(_) => "The token is wrong.",
            None => "The request has no token.",
        };
        let advice =
            "Send the header Authorization: Bearer TOKEN, with the token that Signalbox shows.";
        Err(Error::new(StatusCode::UNAUTHORIZED, what, advice))
    }

    /// The time that this takes does not tell how much of `given` is right.
    fn is_token(&self, given: &str) -> bool {
        let token = locked(&self.token);
        given.as_bytes().ct_eq(token.reveal().as_bytes()).into()
    }

    fn record_visit(&self, from: IpAddr, request: &str, response: &Response) {
        // Somebody may have put the token where a name belongs.
        let token = locked(&self.token).clone();
        let without_token = |text: &str| text.replace(token.reveal(), "(token)");
        let visit = Visit {
            at: real_moment().local,
            from,
            request: without_token(request).chars().take(LONGEST_PATH).collect(),
            status: response.status().as_u16(),
            error: response
                .extensions()
                .get::<Error>()
                .map(|error| without_token(&error.error)),
        };
        let mut visits = locked(&self.visits);
        visits.truncate(MOST_VISITS - 1);
        visits.push_front(visit);
    }
}

/// The middleware in front of every route.
pub async fn admit(
    State(guard): State<Arc<Guard>>,
    Extension(peer): Extension<SocketAddr>,
    request: Request,
    next: Next,
) -> Response {
    let line = format!("{} {}", request.method(), request.uri().path());
    let mut response = match guard.check(request.headers()) {
        Ok(()) => next.run(request).await,
        Err(error) => {
            // The connection is closed, so that a stranger cannot keep one of the few that there are.
            let headers = [
                (header::CONNECTION, "close"),
                (header::WWW_AUTHENTICATE, "Bearer"),
            ];
            (headers, error).into_response()
        }
    };
    response
        .headers_mut()
        .insert(header::CACHE_CONTROL, HeaderValue::from_static("no-store"));
    guard.record_visit(peer.ip(), &line, &response);
    response
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_its_own_names_and_numbers_are_known() {
        let guard =
            |asked: &str, bound: &str| Guard::new(Secret::new("t"), asked, bound.parse().unwrap());
        let local = guard("127.0.0.1:1", "127.0.0.1:1");
        let open = guard("sign.test:1", "192.0.2.1:1");
        for (host, known) in [
            ("localhost:8485", [true, true]),
            ("[::1]:8485", [true, true]),
            ("192.0.2.1", [false, true]),
            ("SIGN.test:1", [false, true]),
            ("localhost.other.test", [false, false]),
            ("other.test@localhost", [false, false]),
            ("", [false, false]),
        ] {
            assert_eq!([local.knows(host), open.knows(host)], known, "{host}");
        }
    }
}
