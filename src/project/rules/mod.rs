//! "While these values are so, show this on these devices."

mod condition;
mod names;
mod rule;
mod sets;

pub use condition::{Comparison, Condition, Test};
pub use names::{OfferedValue, Setter};
pub use rule::{Effect, Join, Rule};
pub use sets::RuleSet;
