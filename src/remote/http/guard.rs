//! Who may ask, and the list of who did.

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
    names: Vec<String>,
}

fn computer_name() -> Option<String> {
    #[cfg(unix)]
    return nix::unistd::gethostname().ok()?.into_string().ok();
    #[cfg(not(unix))]
    return std::env::var("COMPUTERNAME").ok();
}

fn only(headers: &HeaderMap, name: HeaderName) -> Option<&str> {
    let mut values = headers.get_all(name).iter();
    values
        .next()
        .filter(|_| values.next().is_none())?
        .to_str()
        .ok()
}

impl Guard {
    /// `asked` is the address as the user wrote it, and `bound` what came of it.
    pub fn new(token: Secret, asked: &str, bound: SocketAddr) -> Self {
        let is_loopback = bound.ip().is_loopback();
        let mut names = vec!["localhost".to_owned()];
        names.extend(asked.rsplit_once(':').map(|(host, _)| host.into()));
        if let Some(own) = computer_name().filter(|_| !is_loopback) {
            names.extend([
                format!("{}.local", own.split('.').next().unwrap_or_default()),
                own,
            ]);
        }
        Self {
            token: Mutex::new(token),
            visits: Mutex::default(),
            is_loopback,
            names,
        }
    }

    /// A web page can point a name of its own at this computer, but not a number.
    fn knows(&self, host: &str) -> bool {
        let Some(authority) = host
            .parse::<Authority>()
            .ok()
            .filter(|_| !host.contains('@'))
        else {
            return false;
        };
        match authority.host().trim_matches(['[', ']']).parse::<IpAddr>() {
            Ok(address) => address.is_loopback() || !self.is_loopback,
            Err(_) => self
                .names
                .iter()
                .any(|name| name.eq_ignore_ascii_case(authority.host())),
        }
    }

    fn check(&self, headers: &HeaderMap) -> Result<(), Error> {
        let Some(host) = only(headers, header::HOST).filter(|host| self.knows(host)) else {
            let advice = "Use the address that Signalbox listens on.";
            return Err(Error::new(
                StatusCode::FORBIDDEN,
                "The request is for an unknown Host.",
                advice,
            ));
        };
        let is_own = |origin: &str| {
            origin
                .strip_prefix("http://")
                .is_some_and(|it| it.eq_ignore_ascii_case(host))
        };
        if headers.contains_key(header::ORIGIN)
            && !only(headers, header::ORIGIN).is_some_and(is_own)
        {
            let advice = "Send it from a script or a server, with no Origin.";
            return Err(Error::new(
                StatusCode::FORBIDDEN,
                "Requests from web pages are refused.",
                advice,
            ));
        }
        let credentials =
            only(headers, header::AUTHORIZATION).and_then(|value| value.split_once(' '));
        let given = credentials
            .filter(|(scheme, _)| scheme.eq_ignore_ascii_case("Bearer"))
            .map(|(_, it)| it.trim());
        let what = match given {
            Some(given)
                if given
                    .as_bytes()
                    .ct_eq(locked(&self.token).reveal().as_bytes())
                    .into() =>
            {
                return Ok(());
            }
            Some(_) => "The token is wrong.",
            None => "The request has no token.",
        };
        let advice =
            "Send the header Authorization: Bearer TOKEN, with the token that Signalbox shows.";
        Err(Error::new(StatusCode::UNAUTHORIZED, what, advice))
    }

    fn note(&self, from: IpAddr, request: &str, response: &Response) {
        // Somebody may have put the token where a name belongs.
        let token = locked(&self.token).clone();
        let clean = |text: &str| text.replace(token.reveal(), "(token)");
        let visit = Visit {
            at: real_moment().local,
            from,
            request: clean(request).chars().take(LONGEST_PATH).collect(),
            status: response.status().as_u16(),
            error: response
                .extensions()
                .get::<Error>()
                .map(|error| clean(&error.error)),
        };
        let mut visits = locked(&self.visits);
        visits.truncate(MOST_VISITS - 1);
        visits.push_front(visit);
    }
}

pub async fn admit(
    State(guard): State<Arc<Guard>>,
    Extension(peer): Extension<SocketAddr>,
    request: Request,
    next: Next,
) -> Response {
    let line = format!("{} {}", request.method(), request.uri().path());
    let mut response = match guard.check(request.headers()) {
        Ok(()) => next.run(request).await,
        // A stranger does not get to keep one of the connections.
        Err(error) => (
            [
                (header::CONNECTION, "close"),
                (header::WWW_AUTHENTICATE, "Bearer"),
            ],
            error,
        )
            .into_response(),
    };
    response
        .headers_mut()
        .insert(header::CACHE_CONTROL, HeaderValue::from_static("no-store"));
    guard.note(peer.ip(), &line, &response);
    response
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_its_own_names_and_numbers_are_known() {
        let guard =
            |asked: &str, bound: &str| Guard::new(Secret::new("t"), asked, bound.parse().unwrap());
        let (local, open) = (
            guard("127.0.0.1:1", "127.0.0.1:1"),
            guard("sign.test:1", "192.0.2.1:1"),
        );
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
