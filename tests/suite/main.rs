//! Everything but the window, as one program so that it links once.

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

mod any_content;
mod any_text;
mod busy_units;
mod claims;
mod cli;
mod codecs;
mod connection;
mod delta;
mod endurance;
mod fitting;
mod font_files;
mod formats;
mod gateways;
mod home_assistant;
mod import;
mod layouts;
mod layouts_in_use;
mod leaving;
mod lettering;
mod lights;
mod manuals;
mod motion;
mod numbers;
mod own_fonts;
mod parsers;
mod ports;
mod preview;
mod project_file;
mod promises;
mod published_bus;
mod real_ports;
mod recovery;
mod reference;
mod remote;
mod rules;
mod rules_model;
mod scale_cables;
mod scales;
mod scrolls;
mod ser2net;
mod settings;
mod shared_bus;
mod shows;
mod simulators;
mod sources;
mod steady;
mod templates;
mod text;
mod text_cli;
mod values;
mod weight_log;
