//! How an image becomes LEDs.

use std::{fmt, str::FromStr};

use crate::{
    content::Bitmap,
    protocol::readerboard::{Colour, WIDTH},
};

/// The middle level of a colour or of alpha.
pub(super) const HALF: u8 = 128;

/// What is taken from the image.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Method {
    /// All of it, with red, green and blue each compared with the threshold.
    #[default]
    Plain,
    /// What stands out from the background, without its margins, in the nearest hues.
    Trimmed,
    /// A logo's mark and its name, each at full height. As `Trimmed` if it has no lettering.
    MarkAndLettering,
    /// A logo's name at full height. As `Trimmed` if it has no lettering.
    Lettering,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Layout {
    /// One picture of the sign's size for each frame.
    #[default]
    Frames,
    /// The sign's height, and as wide as that makes it.
    Banner,
    /// One picture for each cell of a sprite sheet, row by row.
    Sheet(CellSize),
}

/// The size of one frame in a sprite sheet, in the image's pixels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CellSize {
    pub width: u32,
    pub height: u32,
}

impl fmt::Display for CellSize {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}×{}", self.width, self.height)
    }
}

impl FromStr for CellSize {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        const FORM: &str = "give one frame's width and height in pixels, such as 8x8";
        let length = |text: &str| match text.trim().parse() {
            Ok(length) if length > 0 => Ok(length),
            _ => Err(FORM),
        };
        let (width, height) = text.split_once(['x', 'X', '×', '*']).ok_or(FORM)?;
        Ok(Self {
            width: length(width)?,
            height: length(height)?,
        })
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Fit {
    /// Pixel for pixel if the image or its pixel art fits, otherwise as `Fit`.
    #[default]
    Auto,
    /// All of the image, centred.
    Fit,
    /// Fills the sign and cuts off the rest.
    Crop,
    Stretch,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Options {
    pub method: Method,
    pub layout: Layout,
    /// Counts only where [`Self::uses_fit`].
    pub fit: Fit,
    /// Which part a crop keeps, from 0 (top or left) to 1.
    pub crop_at: f32,
    /// The least brightness that lights an LED.
    pub threshold: u8,
    pub dither: bool,
    pub invert: bool,
    /// White is the ground and stays dark; what is printed on it lights up.
    pub on_white: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            method: Method::Plain,
            layout: Layout::Frames,
            fit: Fit::Auto,
            crop_at: 0.5,
            threshold: HALF,
            dither: false,
            invert: false,
            on_white: false,
        }
    }
}

impl Options {
    /// Whether `fit` counts. Lettering and banners find their own size.
    pub fn uses_fit(&self) -> bool {
        self.layout != Layout::Banner && matches!(self.method, Method::Plain | Method::Trimmed)
    }

    /// Whether the owner has left the size to Signalbox.
    pub(super) fn is_sized_automatically(&self) -> bool {
        !self.uses_fit() || self.fit == Fit::Auto
    }

    /// The most columns that the result can have.
    pub(super) fn columns(&self) -> u32 {
        match self.layout {
            Layout::Banner => Bitmap::WIDEST as u32,
            Layout::Frames | Layout::Sheet(_) => WIDTH as u32,
        }
    }

    /// Whether `level` lights the LED at `x` and `y`.
    ///
    /// Dithering uses an ordered pattern, which unlike error diffusion does not shimmer from frame to frame.
    pub(super) fn lights(&self, level: u8, x: usize, y: usize) -> bool {
        const BAYER: [[i32; 4]; 4] = [[0, 8, 2, 10], [12, 4, 14, 6], [3, 11, 1, 9], [15, 7, 13, 5]];
        let shift = if self.dither {
            16 * BAYER[y % 4][x % 4] - 120
        } else {
            0
        };
        i32::from(level) >= (i32::from(self.threshold) + shift).clamp(1, 255)
    }

    pub(super) fn inverted_if_asked(&self, colour: Colour) -> Colour {
        match (self.invert, colour) {
            (false, _) => colour,
            (true, Colour::OFF) => Colour::WHITE,
            (true, _) => Colour::OFF,
        }
    }
}
