//! Tells the formats of image files apart. Each has a file here that decodes it, which only `decoder` may call.

mod apng;
pub mod limits;
pub mod raster;
pub mod svg;
pub mod xbm;

use image::ImageFormat;

use crate::files::decode_text;

/// For a file picker. The last two are for exported commands.
pub const EXTENSIONS: &[&str] = &[
    "png", "apng", "gif", "svg", "jpg", "jpeg", "jfif", "webp", "bmp", "ico", "tif", "tiff", "xbm",
    "pbm", "pgm", "ppm", "pnm", "pam", "bin", "txt",
];
pub const NAMES: &str = "PNG, GIF, SVG, JPEG, WebP, BMP, ICO, TIFF, XBM, PBM, PGM or PPM";
/// A text file's format must show within this many bytes.
const OPENING_BYTES: usize = 64 << 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Raster(ImageFormat),
    Svg,
    Xbm,
}

impl Format {
    /// Looks only at the start of the file, so this is quick for any file.
    pub fn of(file: &[u8]) -> Option<Self> {
        if let Some(format) = raster::format_of(file) {
            return Some(Self::Raster(format));
        }
        let opening = decode_text(&file[..file.len().min(OPENING_BYTES)]).0;
        if svg::is_svg(&opening) {
            Some(Self::Svg)
        } else if xbm::is_xbm(&opening) {
            Some(Self::Xbm)
        } else {
            None
        }
    }

    pub fn limits(self) -> limits::WorkLimits {
        match self {
            Self::Svg => limits::FOR_SVG,
            Self::Raster(_) | Self::Xbm => limits::FOR_PIXELS,
        }
    }
}
