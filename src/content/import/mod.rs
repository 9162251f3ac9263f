//! Image files and exported commands in, frames or a banner out.
//!
//! The `decoder` uses `formats` to make an `Original` of a file. `analysis` finds what that holds, and `conversion`
//! lays the LEDs over it. `source` is the way in.

mod analysis;
mod commands;
mod conversion;
#[expect(clippy::exit, reason = "The decoding process has nothing to tidy up.")]
mod decoder;
pub mod fonts;
mod formats;
mod options;
mod original;
mod part;
mod source;

pub use conversion::{artwork::Artwork, candidates::Candidate};
pub use decoder::{CappedAllocator, import_font, run_decoder_if_asked};
pub use formats::EXTENSIONS;
pub use options::{CellSize, Fit, Layout, Method, Options};
pub use part::ImagePart;
pub use source::{Imported, Pixels, Preview, Source};

/// The most bytes in one file.
pub const SIZE_LIMIT: u64 = 512 << 20;
