//! What the code for each operating system provides: a function that asks it one question.

use crate::{engine::SourceStatus, problem::Problem};

/// What the system says, or why it does not say.
pub type SensorResult<T> = Result<T, SourceStatus>;

/// Asks the system. It is called once a second, also after it has failed.
pub type Sensor<T> = Box<dyn FnMut() -> SensorResult<T>>;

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
