//! The real window, driven by its accessible labels.

#[path = "../common/mod.rs"]
mod common;

mod devices;
mod editor;
mod journeys;
mod keyboard;
mod playing;
mod screens;
mod user;
