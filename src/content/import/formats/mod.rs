//! Image files to frames of pixels.

mod apng;
mod limits;
mod raster;
mod svg;
mod svg_arcs;
mod svg_references;
mod svg_work;
mod xbm;

use std::panic::catch_unwind;

use super::original::Original;
use crate::{files::decode_text, problem::Result};

/// For a file picker. The last two are for exported commands.
pub const EXTENSIONS: &[&str] = &[
    "png", "apng", "gif", "svg", "jpg", "jpeg", "jfif", "webp", "bmp", "ico", "tif", "tiff", "xbm",
    "pbm", "pgm", "ppm", "pnm", "pam", "bin", "txt",
];
pub const NAMES: &str = "PNG, GIF, SVG, JPEG, WebP, BMP, ICO, TIFF, XBM, PBM, PGM or PPM";
/// Bytes at the start of a text file in which its format must show.
const OPENING: usize = 64 << 10;

/// `None` if it is in none of the formats.
pub fn decode(bytes: &[u8]) -> Option<Result<Original>> {
    let decode = || {
        if let Some(format) = raster::format_of(bytes) {
            return Some(raster::decode(bytes, format));
        }
        match decode_text(&bytes[..bytes.len().min(OPENING)]).0 {
            opening if svg::is_svg(&opening) => Some(svg::decode(bytes)),
            opening if xbm::is_xbm(&opening) => Some(xbm::decode(bytes)),
            _ => None,
        }
    };
    // The decoders are other people's, and assert things that a damaged file can make untrue.
    catch_unwind(decode).unwrap_or_else(|_| Some(Err(limits::damaged("it cannot be decoded"))))
}
