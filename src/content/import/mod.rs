//! Image files and exported commands in, frames or a banner out.
//!
//! `formats` decodes a file into an `Original`. `plain` converts that as it is. The other methods find the `subject`,
//! measure its `ink`, look for a `logo` in it, and lay a `grid` of LEDs over the whole or over each letter.

mod artwork;
mod candidates;
mod commands;
mod decoder;
mod formats;
mod grid;
mod ground;
mod ink;
mod lettering;
mod logo;
mod options;
mod original;
mod pixel_art;
mod plain;
mod rect;
mod shapes;
mod sheet;
mod source;
mod subject;

pub use artwork::Artwork;
pub use candidates::Candidate;
pub use decoder::{CappedAllocator, run_decoder_if_asked};
pub use formats::EXTENSIONS;
pub use options::{CellSize, Fit, Layout, Method, Options};
pub use source::{Imported, Pixels, Preview, Source};

/// Bytes in one file.
pub const SIZE_LIMIT: u64 = 512 << 20;
