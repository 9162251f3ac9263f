//! What downloads and the broker share of TLS.

use std::{fmt::Display, sync::Arc};

use rustls::crypto::CryptoProvider;

use crate::problem::Problem;

#[allow(
    deprecated,
    reason = "ring lacks post-quantum key exchange, but builds with only a C compiler"
)]
pub fn provider() -> Arc<CryptoProvider> {
    Arc::new(rustls::crypto::ring::default_provider())
}

pub(super) fn untrusted(host: impl Display, error: impl Display) -> Problem {
    Problem::new(
        format!("No encrypted connection to {host} can be made ({error})."),
        "Check the host's name, the port and this computer's clock. A private certificate authority must be added to \
         those that the system trusts.",
    )
}
