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
    pub const RULES: Self = Self("Rules");
    pub const SOURCES: Self = Self("Sources");
    pub const BROKER: Self = Self("Home Assistant");
    pub const SCRIPTS: Self = Self("Scripts");
    pub const AUTOMATION: [Self; 4] = [Self::RULES, Self::SOURCES, Self::BROKER, Self::SCRIPTS];
}
