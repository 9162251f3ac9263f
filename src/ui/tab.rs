//! The tabs that other parts of the window refer to. A panel that none refers to names its own.

/// Its title.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tab(pub &'static str);

impl Tab {
    pub const OVERVIEW: Self = Self("Overview");
    pub const PICTURE: Self = Self("Picture");
    pub const TEXT: Self = Self("Text");
    pub const LIGHTS: Self = Self("Lights");
    pub const SHOW: Self = Self("Show");
}
