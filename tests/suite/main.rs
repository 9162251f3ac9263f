//! Everything but the window, as one program so that it links once.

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
mod font_files;
mod formats;
mod gateways;
mod home_assistant;
mod import;
mod lights;
mod manuals;
mod motion;
mod numbers;
mod parsers;
mod ports;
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
mod text;
mod text_cli;
mod values;
mod weight_log;
