//! The dialog that makes or edits a group: a saved selection of signs and lights.

use eframe::egui::Ui;
use lucide_icons::Icon;

use crate::{
    ids::{DeviceId, GroupId},
    project::{Group, Project, unused_name},
    ui::{
        dialogs::{Dialog, DialogFlow, accept_or_cancel, focus_once},
        state::{
            app_state::AppState,
            chosen::{ChosenDevices, Selection},
        },
        widgets,
    },
};

pub struct GroupForm {
    id: Option<GroupId>,
    name: String,
    devices: Vec<DeviceId>,
    focused: bool,
}

/// A box to tick for each device that `wanted` accepts.
pub fn tick_devices(
    ui: &mut Ui,
    project: &Project,
    ticked: &mut Vec<DeviceId>,
    wanted: fn(crate::protocol::Model) -> bool,
) {
    ticked.retain(|&id| {
        project
            .device(id)
            .is_some_and(|device| wanted(device.model))
    });
    ui.horizontal_wrapped(|ui| {
        for device in project.devices.iter().filter(|device| wanted(device.model)) {
            let mut is_in = ticked.contains(&device.id);
            if ui.checkbox(&mut is_in, &device.name).changed() {
                ticked.retain(|&id| id != device.id);
                if is_in {
                    ticked.push(device.id);
                }
            }
        }
    });
}

impl GroupForm {
    /// A new group starts with what is chosen.
    pub fn new(chosen: &ChosenDevices, group: Option<&Group>) -> Self {
        if let Some(group) = group {
            return Self {
                id: Some(group.id),
                name: group.name.clone(),
                devices: group.devices.clone(),
                focused: false,
            };
        }
        let names = chosen.project.groups.iter().map(|it| it.name.as_str());
        Self {
            id: None,
            name: unused_name("Group", names),
            devices: chosen.recipients.devices.clone(),
            focused: false,
        }
    }

    fn save(&self, app: &mut AppState) {
        let id = app.edit("Save group", |project| {
            let id = self.id.unwrap_or_else(|| GroupId(project.new_id()));
            let group = Group {
                id,
                name: self.name.trim().into(),
                devices: self.devices.clone(),
            };
            match project.group_mut(id) {
                Some(old) => *old = group,
                None => project.groups.push(group),
            }
            id
        });
        app.select(Selection::Group(id));
    }

    pub fn remove(app: &mut AppState, id: GroupId) {
        let name = app
            .project()
            .group(id)
            .map(|group| group.name.clone())
            .unwrap_or_default();
        app.remove("Remove group", &name, |project| {
            project.groups.retain(|group| group.id != id)
        });
    }
}

impl Dialog for GroupForm {
    fn title(&self) -> String {
        let title = if self.id.is_some() {
            "Edit the group"
        } else {
            "New group"
        };
        title.into()
    }

    fn body(&mut self, ui: &mut Ui, app: &mut AppState) {
        let field = ui
            .add(widgets::field(&mut self.name, "Name", f32::INFINITY).char_limit(200))
            .accessible_name("Name");
        focus_once(ui, &field, &mut self.focused);
        ui.weak("What you send to a group goes to each sign and light in it.");
        tick_devices(ui, &app.project(), &mut self.devices, |model| {
            model.board().is_some()
        });
    }

    fn buttons(&mut self, ui: &mut Ui, app: &mut AppState, entered: bool) -> DialogFlow {
        let why_not = (self.name.trim().is_empty() || self.devices.is_empty())
            .then_some("Give it a name and a device first.");
        let flow = accept_or_cancel(ui, "Save the group", why_not, entered, || self.save(app));
        if let Some(id) = self.id
            && widgets::quiet_button(ui, Icon::Trash2, "Remove").clicked()
        {
            Self::remove(app, id);
            return DialogFlow::Close;
        }
        flow
    }
}
