//! What is kept in the user's folder, outside any project.

pub mod home;
pub mod permissions;
pub mod recovery;
pub mod secrets;
