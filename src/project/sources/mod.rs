//! Sources as the project knows them: their settings, and the values that they give.

mod broker;
mod settings;
mod values;

pub use broker::Broker;
pub use settings::{
    CalendarPlace, CalendarSettings, InUse, MOST_SOURCES, MqttSettings, Source, SourceFacts,
    SourceKind, WebSettings,
};
pub(super) use values::CalendarNames;
pub use values::{CalendarValues, DeviceUse, SourceValue, SourceValues};
