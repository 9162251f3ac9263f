//! The HTTP server. Its routes and JSON are released: add to them, never change them.

mod bodies;
mod error;
mod formats;
mod guard;
mod reading;
mod routes;
mod server;

pub use guard::Visit;
pub use routes::unguarded_router;
pub(super) use server::HttpServer;
