//! Where content is sent: to a device, a group, or everyone on a bus.

use serde::{Deserialize, Serialize};

use crate::{
    bus::Recipients,
    ids::{BusId, DeviceId, GroupId},
    project::Project,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Target {
    Device(DeviceId),
    Group(GroupId),
    Everyone(BusId),
}

impl Project {
    pub fn target_name(&self, target: Target) -> Option<String> {
        match target {
            Target::Device(id) => self.device(id).map(|device| device.name.clone()),
            Target::Group(id) => self.group(id).map(|group| group.name.clone()),
            Target::Everyone(id) => self.bus(id).map(|bus| format!("Everyone on {}", bus.name)),
        }
    }

    /// Where a show or a rule can be shown, with the name of each.
    pub fn board_targets(&self) -> impl Iterator<Item = (Target, String)> {
        let boards = self
            .devices
            .iter()
            .filter(|device| device.model.board().is_some())
            .map(|device| Target::Device(device.id));
        let groups = self.groups.iter().map(|group| Target::Group(group.id));
        let buses = self
            .buses
            .iter()
            .filter(|bus| bus.wiring.is_shared())
            .map(|bus| Target::Everyone(bus.id));
        let all = boards.chain(groups).chain(buses);
        all.filter_map(|target| Some((target, self.target_name(target)?)))
    }

    pub fn recipients(&self, target: Target) -> Recipients {
        let devices = match target {
            Target::Device(id) => vec![id],
            Target::Group(id) => self
                .group(id)
                .map(|group| group.devices.clone())
                .unwrap_or_default(),
            Target::Everyone(bus) => self.devices_on(bus).map(|device| device.id).collect(),
        };
        Recipients {
            devices,
            everyone: matches!(target, Target::Everyone(_)),
        }
    }
}
