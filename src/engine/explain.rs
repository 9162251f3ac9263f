//! Says in words why a device shows what it does, for the window and the command line alike.

use std::time::Duration;

use super::{
    claims::Rank,
    live::LiveState,
    moment::Moment,
    orders::{ClaimInfo, Owner},
};
use crate::{
    ids::{DeviceId, ShowId},
    project::Project,
};

impl ClaimInfo {
    /// Why `device` has it, as in “Lobby loop, step 2” or “Held until 14:05”.
    pub fn why(
        &self,
        device: DeviceId,
        project: &Project,
        live: &LiveState,
        moment: Moment,
    ) -> String {
        match self.slot.rank {
            Rank::Alert if self.until.is_none() && self.unseen_stay.is_some() => {
                "Urgent, and waiting to be shown".into()
            }
            Rank::Alert => format!("Urgent until {}", self.end_and_key(moment)),
            Rank::Hold => format!("Held until {}", self.end_and_key(moment)),
            Rank::Base | Rank::Link | Rank::Rule => self.owner_in_words(device, project, live),
        }
    }

    /// As in “14:05 (door)” or “released”.
    fn end_and_key(&self, moment: Moment) -> String {
        let end = match self.until {
            Some(until) => local_time_of(until, moment),
            None => "released".into(),
        };
        if self.slot.key.is_empty() {
            end
        } else {
            format!("{end} ({})", self.slot.key)
        }
    }

    fn owner_in_words(&self, device: DeviceId, project: &Project, live: &LiveState) -> String {
        match self.owner {
            Owner::Link(scale) => {
                let name = project.device(scale).map_or("a scale", |scale| &scale.name);
                format!("Follows {name}")
            }
            Owner::Rule(id) => match project.rule(id) {
                Some(rule) => rule.when(),
                None => "By a rule".into(),
            },
            Owner::Show(id) => show_in_words(id, device, project, live),
            Owner::Sent if self.goes_on => "Played by Signalbox".into(),
            Owner::Sent | Owner::Project => "Last sent".into(),
            Owner::Found => "As it was".into(),
        }
    }
}

/// What the wall clock will show at `deadline`, with the date if that is not today's.
fn local_time_of(deadline: Duration, moment: Moment) -> String {
    let local = moment.at(deadline.max(moment.now)).local;
    if local.date() == moment.local.date() {
        local.strftime("%H:%M").to_string()
    } else {
        local.strftime("%-d %b %H:%M").to_string()
    }
}

fn show_in_words(id: ShowId, device: DeviceId, project: &Project, live: &LiveState) -> String {
    let name = project.show(id).map_or("a show", |show| &show.name);
    let Some(playing) = live.show_of(id, device) else {
        return format!("Left by {name}");
    };
    match playing.step {
        Some(step) => format!("{name}, step {}", step + 1),
        None => format!("{name}, no step due"),
    }
}
