//! The frames of an animation.

use std::{sync::Arc, time::Duration};

use serde::{Deserialize, Serialize};

use crate::content::{Picture, cycle};

/// One picture of an animation. Undo history shares the pixels of frames that did not change.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Frame {
    pub ms: u32,
    #[serde(rename = "rows")]
    pub picture: Arc<Picture>,
}

impl Frame {
    pub const USUAL_MS: u32 = 200;
    pub const MS_RANGE: std::ops::RangeInclusive<u32> = 10..=3_600_000;
    /// Frames in one animation.
    pub const LIMIT: usize = 20_000;

    pub fn new(picture: Picture) -> Self {
        Self {
            ms: Self::USUAL_MS,
            picture: Arc::new(picture),
        }
    }

    pub fn duration(&self) -> Duration {
        let ms = self
            .ms
            .clamp(*Self::MS_RANGE.start(), *Self::MS_RANGE.end());
        Duration::from_millis(ms.into())
    }

    /// Which frame a looping animation shows after `elapsed`, and how much longer it stays.
    pub fn playing(frames: &[Self], elapsed: Duration) -> Option<(usize, Duration)> {
        let at = cycle::position(frames.iter().map(Self::duration), elapsed)?;
        Some((at.index, frames[at.index].duration() - at.age))
    }
}
