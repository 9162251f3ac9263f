//! The real window, driven by its accessible labels.

#[path = "../common/mod.rs"]
mod common;

mod content;
mod devices;
mod truth;
mod editor;
mod journeys;
mod keyboard;
mod playing;
mod screens;
mod user;
