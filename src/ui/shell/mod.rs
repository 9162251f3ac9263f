//! The parts of the window around the panels: menus, lists, the header and the Traffic pane.

pub mod answers;
pub mod header;
pub mod item_menu;
pub mod library;
pub mod menu;
pub mod project_files;
pub mod traffic;
pub mod tree;
pub mod trouble;
pub mod welcome;
