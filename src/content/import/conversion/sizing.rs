//! How many LEDs an image gets, and what part of it they show.

use super::grid::{Grid, even_lines};
use crate::content::import::{
    analysis::rect::Rect,
    options::{Fit, Layout, Options},
    original::{COLUMNS, ROWS},
};

/// How one direction of an image is laid on the LEDs.
#[derive(Clone, Copy)]
pub struct AxisFit {
    pub leds: u32,
    /// The share of the image's length that they show.
    pub kept: f64,
    /// The share of the image's length that is cut off before that.
    pub skipped: f64,
}

impl AxisFit {
    fn whole(leds: u32) -> Self {
        Self {
            leds,
            kept: 1.0,
            skipped: 0.0,
        }
    }

    fn cropped(leds: u32, kept: f64, options: &Options) -> Self {
        let crop_at = f64::from(options.crop_at.clamp(0.0, 1.0));
        Self {
            leds,
            kept,
            skipped: (1.0 - kept) * crop_at,
        }
    }

    /// The edges of the LEDs, in a stretch of `length` pixels from `start`.
    fn lines(self, start: usize, length: usize) -> Vec<f32> {
        let from = start as f64 + self.skipped * length as f64;
        let to = from + self.kept * length as f64;
        even_lines(from as f32, to as f32, self.leds as usize)
    }
}

pub struct ImageFit {
    pub across: AxisFit,
    pub down: AxisFit,
}

impl ImageFit {
    pub fn new(width: u32, height: u32, options: &Options) -> Self {
        let fit = match options.layout {
            Layout::Banner => Fit::Fit,
            Layout::Frames | Layout::Sheet(_) => options.fit,
        };
        let scale_to_width = f64::from(options.columns()) / f64::from(width);
        let scale_to_height = f64::from(ROWS) / f64::from(height);
        match fit {
            Fit::Auto | Fit::Fit => {
                let scale = scale_to_width.min(scale_to_height);
                let leds = |length: u32| (f64::from(length) * scale).round().max(1.0) as u32;
                Self {
                    across: AxisFit::whole(leds(width)),
                    down: AxisFit::whole(leds(height)),
                }
            }
            Fit::Crop => {
                let scale = scale_to_width.max(scale_to_height);
                Self {
                    across: AxisFit::cropped(COLUMNS, scale_to_width / scale, options),
                    down: AxisFit::cropped(ROWS, scale_to_height / scale, options),
                }
            }
            Fit::Stretch => Self {
                across: AxisFit::whole(COLUMNS),
                down: AxisFit::whole(ROWS),
            },
        }
    }

    pub fn grid(&self, area: Rect) -> Grid {
        Grid {
            columns: self.across.lines(area.left, area.width()),
            rows: self.down.lines(area.top, area.height()),
        }
    }
}
