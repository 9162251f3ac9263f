//! The real window, driven by its accessible labels.

#[path = "../common/mod.rs"]
mod common;

mod always_on;
mod automation;
mod content;
mod desktop;
mod devices;
mod editor;
mod journeys;
mod keyboard;
mod logout;
mod playing;
mod renderer;
mod screens;
mod snapshots;
mod truth;
mod user;
