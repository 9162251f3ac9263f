//! Dialogs that find, add and edit devices, their connections and their groups.

pub mod connection;
mod connection_rows;
pub mod device;
pub mod find;
pub mod group;
mod model_form;
