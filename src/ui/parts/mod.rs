//! What several panels, dialogs and the tray have in common, beyond plain widgets.

pub mod composition;
pub mod demo;
pub mod fields;
pub mod playing;
pub mod presets;
pub mod rule_sets;
pub mod thumbnails;
