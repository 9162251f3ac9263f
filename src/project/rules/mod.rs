//! "While these values are so, show this on these devices."

mod names;
