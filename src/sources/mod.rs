//! The sources of values. Each runs on a thread of its own, which nothing ever waits for.

pub mod broker;
pub mod calendar;
mod download;
mod mqtt;
pub mod payload;
mod plan;
mod sensors;
mod system;
pub mod tls;
mod watcher;
mod web;

pub use plan::SourcePlan;
pub use watcher::{SourceReading, SourceThread};
