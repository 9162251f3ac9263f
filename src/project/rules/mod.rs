//! "While these values are so, show this on these devices."

mod condition;
mod names;
mod rule;
mod sets;

pub use condition::{Comparison, RuleCondition, ValueTest};
pub use names::{OfferedValue, Setter};
pub use rule::{ConditionJoin, Rule, RuleEffect};
pub use sets::RuleSet;
