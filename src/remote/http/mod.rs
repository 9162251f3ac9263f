//! The HTTP door. Its routes and JSON are released: add to them, never change them.

mod bodies;
mod error;
mod formats;
mod guard;
mod routes;
mod server;

pub use guard::Visit;
pub(super) use server::Server;
