//! Logos made for white paper, where the paper should be dark and the ink should shine.
//!
//! Colours are multiplied by their alpha. What is transparent counts as paper.

use image::{Rgba, RgbaImage};

/// JPEG files and scans are not quite white.
const PAPER: u8 = 225;
const DARK: u8 = 100;

fn on_paper(Rgba([red, green, blue, alpha]): Rgba<u8>) -> [u8; 3] {
    [red, green, blue].map(|level| level.saturating_add(u8::MAX - alpha))
}

fn span([red, green, blue]: [u8; 3]) -> (u8, u8) {
    (red.min(green).min(blue), red.max(green).max(blue))
}

/// The ink's hue, as bright as the ink is thick. Black and grey become white.
pub(super) fn as_light(pixel: Rgba<u8>) -> [u8; 3] {
    let levels = on_paper(pixel);
    let (least, most) = span(levels);
    let (thickness, chroma) = (u8::MAX - least, most - least);
    levels.map(|level| if chroma < thickness / 4 || level - least > chroma / 2 { thickness } else { 0 })
}

/// Whether its edge is mostly paper, and it would lose its ink or light its paper if taken as it is.
pub(super) fn is_printed(image: &RgbaImage) -> bool {
    let (mut edge, mut clear_edge, mut white_edge, mut dark, mut white) = (0, 0, 0, 0, 0);
    for (x, y, &pixel) in image.enumerate_pixels() {
        let ((least, most), is_clear) = (span(on_paper(pixel)), pixel[3] < u8::MAX / 2);
        let is_white = !is_clear && least >= PAPER;
        dark += u32::from(most < DARK);
        white += u32::from(is_white);
        if x == 0 || y == 0 || x + 1 == image.width() || y + 1 == image.height() {
            edge += 1;
            clear_edge += u32::from(is_clear);
            white_edge += u32::from(is_white);
        }
    }
    white_edge > edge / 2 || (clear_edge > edge / 2 && dark > white)
}
