//! Widgets that take a choice or a value from the user.

pub mod buttons;
pub mod controls;
pub mod dragging;
pub mod fields;
pub mod icons;
pub mod menus;
pub mod schedule;
pub mod send;
pub mod transitions;
