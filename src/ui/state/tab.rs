//! Every tab, with the id that the preferences save it under and the title that the user sees.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tab {
    /// It is stored in the user's folder, so it must never change.
    pub id: &'static str,
    pub title: &'static str,
}

impl Tab {
    pub const OVERVIEW: Self = Self::new("overview", "Overview");

    pub const PICTURE: Self = Self::new("picture", "Picture");
    pub const TEXT: Self = Self::new("text", "Text");
    pub const LAYOUT: Self = Self::new("layout", "Layout");
    pub const LIGHTS: Self = Self::new("lights", "Lights");
    pub const SOUND: Self = Self::new("sound", "Sound");

    pub const SHOW: Self = Self::new("show", "Show");
    pub const SETTINGS: Self = Self::new("settings", "Settings");

    pub const WEIGHT: Self = Self::new("weight", "Weight");
    pub const LINKS: Self = Self::new("links", "Links");
    pub const CONSOLE: Self = Self::new("console", "Console");

    pub const SWITCHES: Self = Self::new("switches", "Switches");
    pub const TERMINAL: Self = Self::new("terminal", "Terminal");

    pub const DIGITS: Self = Self::new("digits", "Digits");

    pub const RULES: Self = Self::new("rules", "Rules");
    pub const SOURCES: Self = Self::new("sources", "Sources");
    pub const BROKER: Self = Self::new("home-assistant", "Home Assistant");
    pub const SCRIPTS: Self = Self::new("scripts", "Scripts");
    pub const AUTOMATION: [Self; 4] = [Self::RULES, Self::SOURCES, Self::BROKER, Self::SCRIPTS];

    const fn new(id: &'static str, title: &'static str) -> Self {
        Self { id, title }
    }

    /// Whether the preferences mean this tab by `saved`.
    ///
    /// Earlier releases saved the title. Each id is the title of that time in lower case, with
    /// hyphens for spaces, so those are still found after a title changes.
    pub fn is_saved_as(self, saved: &str) -> bool {
        let id = saved.to_lowercase().replace(' ', "-");
        // Earlier releases had a Graph tab, whose numbers are now a layout.
        id == self.id || (id == "graph" && self == Self::LAYOUT)
    }
}
