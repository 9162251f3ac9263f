//! Sources: what they read, and what they may open.

mod calendars;
mod permissions;
mod real_servers;
mod running;
mod session;
