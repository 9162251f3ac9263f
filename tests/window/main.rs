//! The real window, driven by its accessible labels.

#![allow(
    clippy::expect_used,
    clippy::panic,
    clippy::unreachable,
    clippy::unwrap_used,
    reason = "A test fails by panicking."
)]
#![allow(
    clippy::disallowed_methods,
    clippy::disallowed_types,
    reason = "It uses real files, threads and time."
)]
#![allow(clippy::too_many_lines, reason = "Many tests are long tables.")]

#[path = "../common/mod.rs"]
mod common;

mod always_on;
mod automation;
mod brightness;
mod content;
mod desktop;
mod devices;
mod editor;
mod fields;
mod gallery;
mod journeys;
mod keyboard;
mod layouts;
mod lettering;
mod logout;
mod playing;
mod renderer;
mod screens;
mod snapshots;
mod truth;
mod user;
