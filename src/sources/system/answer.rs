//! What each system's code gives back.

use crate::{engine::SourceStatus, problem::Problem};

pub type Answer<T> = Result<T, SourceStatus>;
/// It is called once a second, also after it has failed.
pub type Sensor<T> = Box<dyn FnMut() -> Answer<T>>;

pub(super) fn unavailable(what: impl Into<String>, advice: &str) -> SourceStatus {
    SourceStatus::Unavailable(Problem::new(what, advice))
}

#[cfg(not(any(windows, target_os = "linux", target_os = "macos")))]
pub fn unsupported<T>() -> Sensor<T> {
    Box::new(|| {
        Err(unavailable(
            "Signalbox cannot ask this operating system.",
            "Set the value with signalctl set.",
        ))
    })
}
