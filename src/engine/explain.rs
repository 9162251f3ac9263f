//! Claims in words, for the window and the command line alike.

use super::{
    claims::Rank,
    live::LiveState,
    moment::Moment,
    orders::{ClaimInfo, Owner},
};
use crate::{ids::DeviceId, project::Project};

impl ClaimInfo {
    /// Why `device` has it, as in “Lobby loop, step 2” or “Held until 14:05”.
    pub fn why(
        &self,
        device: DeviceId,
        project: &Project,
        live: &LiveState,
        moment: Moment,
    ) -> String {
        let end = self.until.map_or("released".into(), |until| {
            let end = moment.at(until.max(moment.now)).local;
            end.strftime(if end.date() == moment.local.date() {
                "%H:%M"
            } else {
                "%-d %b %H:%M"
            })
            .to_string()
        });
        let key = if self.slot.key.is_empty() {
            String::new()
        } else {
            format!(" ({})", self.slot.key)
        };
        match (self.slot.rank, self.owner) {
            (Rank::Alert, _) => format!("Urgent until {end}{key}"),
            (Rank::Hold, _) => format!("Held until {end}{key}"),
            (_, Owner::Link(scale)) => format!(
                "Follows {}",
                project.device(scale).map_or("a scale", |it| &it.name)
            ),
            (_, Owner::Rule(id)) => project
                .rule(id)
                .map_or("By a rule".into(), |rule| rule.when()),
            (_, Owner::Show(id)) => {
                let name = project.show(id).map_or("a show", |show| &show.name);
                match live.show_of(id, device).map(|playing| playing.step) {
                    Some(Some(step)) => format!("{name}, step {}", step + 1),
                    Some(None) => format!("{name}, no step due"),
                    None => format!("Left by {name}"),
                }
            }
            (_, Owner::Sent) if self.goes_on => "Played by Signalbox".into(),
            (_, Owner::Sent | Owner::Project) => "Last sent".into(),
            (_, Owner::Found) => "As it was".into(),
        }
    }
}
