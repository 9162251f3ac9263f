//! Signalbox drives LED readerboards, Busylights and the devices that share their RS-485 bus.
//!
//! [`protocol`] is the library's stable surface. The hidden modules serve the two programs and their
//! tests, and may change in any release.

#![cfg_attr(
    test,
    allow(clippy::disallowed_methods, reason = "Tests write their own files.")
)]

pub mod protocol;

#[doc(hidden)]
pub mod bus;
#[doc(hidden)]
#[expect(clippy::disallowed_types, reason = "It times real connections.")]
pub mod cli;
#[doc(hidden)]
pub mod content;
#[doc(hidden)]
pub mod engine;
#[doc(hidden)]
pub mod files;
#[doc(hidden)]
pub mod ids;
#[doc(hidden)]
pub mod problem;
#[doc(hidden)]
#[warn(
    clippy::wildcard_enum_match_arm,
    reason = "The compiler must find every place that a new model or source affects."
)]
pub mod project;
#[doc(hidden)]
#[expect(clippy::disallowed_types, reason = "It times real connections.")]
pub mod remote;
#[doc(hidden)]
pub mod runtime;
#[doc(hidden)]
pub mod sim;
#[doc(hidden)]
#[expect(clippy::disallowed_types, reason = "It times real connections.")]
pub mod sources;
#[cfg(feature = "window")]
#[doc(hidden)]
pub mod ui;
#[doc(hidden)]
pub mod values;
