//! The names of the values that a project has.

use std::collections::HashSet;

use crate::{content::value::ValueKey, ids::DeviceId, project::Project, protocol::Model};

impl Project {
    /// The value that holds each scale's weight. Scales of the same name are told apart by a number.
    pub fn weight_names(&self) -> Vec<(DeviceId, String)> {
        let (mut names, mut taken) = (Vec::new(), HashSet::new());
        for scale in self.devices.iter().filter(|device| device.model == Model::Scale) {
            let mut name = format!("{} weight", scale.name.trim());
            if !taken.insert(ValueKey::of(&name)) {
                name = format!("{name} {}", names.len() + 1);
            }
            names.push((scale.id, name));
        }
        names
    }
}
