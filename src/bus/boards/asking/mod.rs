//! Questions to signs and lights. Nothing is acknowledged, so an answer is the only proof of anything.
//!
//! `?` asks for the lights, and does not show. `Q` asks for everything, and a sign is dark while it answers.

mod answers;
mod checking;
pub mod contact;
mod question;
pub mod seeking;
