//! Turns a record into the orders that make it play again.

use std::{collections::BTreeSet, time::Duration};

use jiff::Timestamp;

use super::{
    Memory,
    record::{End, LogRecord, Record, RecordedContent, SendRecord, ShowRecord},
};
use crate::{
    bus::Recipients,
    engine::{ClaimOptions, GIVE_UP_AFTER, Order, Playable, ShowStart},
    files,
    ids::DeviceId,
    problem::{Result, count},
    project::{LogRequest, Outlet, Project},
    runtime::stored::{self, StoredSlot},
};

/// The orders are in the order in which they must be given.
#[derive(Default)]
pub struct Resumed {
    pub orders: Vec<Order>,
    /// What goes on, each in a few words.
    parts: Vec<String>,
    has_given_up: bool,
}

impl Resumed {
    pub fn from_memory(memory: &Memory, project: &Project, wall: Timestamp) -> Result<Self> {
        let Some(record) = memory.recall()? else {
            return Ok(Self::default());
        };
        let restorer = Restorer {
            project,
            // A clock that is behind, as on a computer with no battery, must not make anything last longer.
            now: wall.max(record.saved_at),
            is_old: Duration::try_from(wall.duration_since(record.saved_at))
                .is_ok_and(|age| age > GIVE_UP_AFTER),
            resumed: Self::default(),
            holds: Vec::new(),
            sent_to: BTreeSet::new(),
        };
        Ok(restorer.restore(record))
    }

    pub fn words(&self) -> Option<String> {
        let mut sentences: Vec<String> = Vec::new();
        match self.parts.split_last() {
            Some((only, [])) => sentences.push(format!("Resumed {only}.")),
            Some((last, others)) => {
                sentences.push(format!("Resumed {} and {last}.", others.join(", ")))
            }
            None => {}
        }
        if self.has_given_up {
            sentences.push("An urgent message that had not been shown was given up, since it is over an hour old.".into());
        }
        (!sentences.is_empty()).then(|| sentences.join(" "))
    }
}

struct Restorer<'a> {
    project: &'a Project,
    now: Timestamp,
    /// The record is so old that an alert in it is no longer news.
    is_old: bool,
    resumed: Resumed,
    holds: Vec<Order>,
    /// The devices that get a plain send back.
    sent_to: BTreeSet<DeviceId>,
}

impl Restorer<'_> {
    fn restore(mut self, record: Record) -> Resumed {
        for send in record.sends {
            self.restore_send(send);
        }
        // Shows come after the plain sends, which would take their devices.
        for show in record.shows {
            self.restore_show(show);
        }
        if !self.holds.is_empty() {
            self.resumed.parts.push(count(self.holds.len(), "hold"));
            self.resumed.orders.append(&mut self.holds);
        }
        self.name_plain_sends();
        for log in record.logs {
            self.restore_log(log);
        }
        self.resumed
    }

    /// `None` if its time is over.
    fn options(&self, slot: StoredSlot, end: End) -> Option<ClaimOptions> {
        let stay = match end {
            End::Never => None,
            End::AfterShowing(_) if self.is_old => return None,
            End::AfterShowing(stay) => Some(stay),
            End::At(at) if at <= self.now => return None,
            End::At(at) => Duration::try_from(at.duration_since(self.now)).ok(),
        };
        Some(ClaimOptions {
            slot: slot.into(),
            stay: stay.map(stored::within_limit),
            read_back: false,
        })
    }

    fn restore_send(&mut self, send: SendRecord) {
        let what: Playable = match send.what {
            RecordedContent::Item(id, transition) => match self.project.item(id) {
                Some(item) => Playable::of(item, transition),
                None => Playable::dark(Outlet::Display),
            },
            RecordedContent::Other(what) => what.into(),
        };
        let outlet_of = |id: DeviceId| what.outlet_of(self.project.device(id)?);
        let Some(outlet) = send.devices.iter().find_map(|&id| outlet_of(id)) else {
            return;
        };
        let devices = send
            .devices
            .into_iter()
            .filter(|&id| outlet_of(id).is_some())
            .collect();
        let to = Recipients {
            devices,
            everyone: false,
        };

        self.resumed.has_given_up |= self.is_old && matches!(send.end, End::AfterShowing(_));
        match self.options(send.slot, send.end) {
            // It ended while Signalbox was down, and the devices may still show it.
            None => self
                .resumed
                .orders
                .push(Order::Restore(to, Playable::dark(outlet))),
            Some(_) if send.was_found => self.resumed.orders.push(Order::Restore(to, what)),
            Some(options) if options.is_plain() => {
                self.sent_to.extend(&to.devices);
                self.resumed.orders.push(Order::Hold(to, what, options));
            }
            Some(options) => self.holds.push(Order::Hold(to, what, options)),
        }
    }

    fn restore_show(&mut self, record: ShowRecord) {
        let Some(show) = self.project.show(record.show) else {
            return;
        };
        let Some(options) = self.options(record.slot, record.end) else {
            return;
        };
        let paused = if record.paused { " (paused)" } else { "" };
        self.resumed.parts.push(format!("“{}”{paused}", show.name));
        self.resumed.orders.push(Order::PlayWith(ShowStart {
            show: record.show,
            to: record.devices.map(|devices| Recipients {
                devices,
                everyone: false,
            }),
            options,
            step: record.step,
            paused: record.paused,
        }));
    }

    fn name_plain_sends(&mut self) {
        let devices = self
            .sent_to
            .iter()
            .filter_map(|&id| self.project.device(id));
        let names: Vec<&str> = devices.map(|device| device.name.as_str()).collect();
        match names[..] {
            [] => {}
            [name] => self
                .resumed
                .parts
                .push(format!("what was last sent to {name}")),
            _ => self
                .resumed
                .parts
                .push(format!("what was last sent to {} devices", names.len())),
        }
    }

    fn restore_log(&mut self, LogRecord { scale, path, rate }: LogRecord) {
        if self.project.device(scale).is_some() {
            self.resumed
                .parts
                .push(format!("the weight log in {}", files::name(&path)));
            self.resumed
                .orders
                .push(Order::ResumeLog(scale, LogRequest { path, rate }));
        }
    }
}
