//! Decides what every device shows. Orders, events and time go in; requests and reports come out. No I/O, no clock.

mod appearance;
mod buses;
mod claims;
mod decide;
mod explain;
pub mod links;
mod live;
mod moment;
mod orders;
mod playable;
mod playing;
mod rules;
mod values;

pub use appearance::{Appearance, TEXT_IS_CUT};
pub use buses::Instruction;
pub use claims::{ClaimId, OutletId, Rank, Slot};
pub use decide::Engine;
pub use live::{LiveState, OutletProgress};
pub use moment::Moment;
pub use orders::{
    ClaimInfo, ClaimOptions, LogState, Order, Owner, Playing, QueuedReport, Report, ShowStart,
    SourceState, SourceStatus,
};
pub use playable::{Animation, Playable};
pub use playing::GIVE_UP_AFTER;
pub use rules::phase::RulePhase;
pub use rules::rule_state::{Rival, RuleState};
pub use values::{MOST_VALUES, NamedValue, Origin, Values};
