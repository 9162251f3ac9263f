//! Decodes each image in a child process, so that no file can hang Signalbox or use up its memory.
//!
//! The child is the running program, started again with a hidden argument. It reads the file from its standard input
//! and writes replies to its standard output. It ends itself when it overspends its `budget`, or when its standard
//! input closes, which happens however the parent ends.

mod budget;
mod child;
mod font;
mod messages;
mod parent;

pub use budget::CappedAllocator;
pub use child::run_decoder_if_asked;
pub(super) use parent::decode;
pub use parent::import_font;
