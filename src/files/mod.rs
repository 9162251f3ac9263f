//! Reading with a limit and writing atomically, with errors for people.

mod encoding;
mod reading;
mod temporary;
mod writing;

pub use encoding::{decode_any_text, decode_text};
pub use reading::{has_extension, name, read, read_fonts, read_image};
pub use temporary::remove_abandoned;
pub use writing::{unwritable, write, write_private};
