//! Names by which the parts of a project refer to each other.

macro_rules! ids {
    ($($name:ident),*) => {$(
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize, serde::Deserialize)]
        pub struct $name(pub u32);
    )*};
}

ids!(
    BusId,
    DeviceId,
    GroupId,
    ItemId,
    PresetId,
    ProjectFontId,
    RuleId,
    ShowId,
    SoundId,
    SourceId
);
