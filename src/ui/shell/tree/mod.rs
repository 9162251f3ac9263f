//! The sidebar's list of connections, their devices, and groups.

mod row;

use eframe::egui::{Rect, ScrollArea, Ui};
use lucide_icons::Icon;

use self::row::{ROW_HEIGHT, TreeRow};
use crate::{
    bus::{Job, Link},
    project::{Bus, Device, Group},
    ui::{
        dialogs::{self, ConnectionForm, DeviceForm, GroupForm, RenameDialog},
        parts::{presets, rule_sets},
        state::{
            app_state::AppState,
            chosen::{ChosenDevices, Selection},
            commands::UiCommand,
        },
        widgets::{self, menu_item},
    },
};

/// The most of the sidebar's height that the tree takes. The library gets the rest.
const SHARE: f32 = 0.56;

fn rows<'a>(chosen: &ChosenDevices<'a>) -> Vec<TreeRow<'a>> {
    let project = chosen.project;
    let mut rows = Vec::new();
    if !project.buses.is_empty() {
        rows.push(TreeRow::Overview);
    }
    // A project that has no automation does not list it.
    if chosen.is_automation()
        || !project.rules.is_empty()
        || !project.sources.is_empty()
        || project.broker.is_some()
    {
        rows.push(TreeRow::Automation);
    }
    for bus in &project.buses {
        rows.push(TreeRow::Bus(bus));
        for device in project
            .devices_on(bus.id)
            .filter(|device| device.behind.is_none())
        {
            rows.push(TreeRow::Device(bus, device));
            let children = project
                .devices
                .iter()
                .filter(|child| child.behind == Some(device.id));
            rows.extend(children.map(|child| TreeRow::Device(bus, child)));
        }
    }
    rows.extend(project.groups.iter().map(TreeRow::Group));
    rows
}

pub fn show(ui: &mut Ui, app: &mut AppState, chosen: &ChosenDevices) {
    let add = widgets::sidebar_heading(ui, "Devices", "Add devices");
    widgets::menu(&add, |ui| {
        for command in [UiCommand::AddDevice, UiCommand::Find, UiCommand::AddGroup] {
            if widgets::command_item(ui, command).clicked() {
                app.commands.push(command);
            }
        }
    });
    let rows = rows(chosen);
    if rows.is_empty() {
        ui.vertical_centered_justified(|ui| {
            widgets::command_button(ui, app, UiCommand::Find, None)
        });
        return;
    }
    let stepped_to = step(app, &rows);
    ui.scope(|ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        let area = ScrollArea::vertical()
            .id_salt("tree")
            .max_height(ui.available_height() * SHARE)
            .auto_shrink([false, true]);
        area.show_rows(ui, ROW_HEIGHT, rows.len(), |ui, range| {
            if let Some(at) = stepped_to {
                let top = ui.cursor().top() + ROW_HEIGHT * (at as f32 - range.start as f32);
                let rect = Rect::from_x_y_ranges(ui.max_rect().x_range(), top..=top + ROW_HEIGHT);
                ui.scroll_to_rect(rect, None);
            }
            for &row in &rows[range] {
                show_row(ui, app, chosen, &rows, row);
            }
        });
    });
}

/// Draws a row, and acts on its clicks, keys and menu.
fn show_row(
    ui: &mut Ui,
    app: &mut AppState,
    chosen: &ChosenDevices,
    rows: &[TreeRow],
    row: TreeRow,
) {
    let response = row.draw(ui, app, chosen);
    if response.clicked() {
        response.request_focus();
        choose(app, rows, row, ui.input(|input| input.modifiers));
    }
    if response.double_clicked() {
        edit(app, chosen, row);
    }
    if response.has_focus() {
        app.row_has_focus = true;
        for command in app.commands.clone() {
            run(app, row, command);
        }
    }
    widgets::context_menu(&response, |ui| context_menu(ui, app, chosen, row));
}

/// Chooses the next or the previous device, if its key was pressed. Returns its row.
fn step(app: &mut AppState, rows: &[TreeRow]) -> Option<usize> {
    let forward = app.commands.iter().find_map(|command| match command {
        UiCommand::NextDevice => Some(true),
        UiCommand::PreviousDevice => Some(false),
        _ => None,
    })?;
    let from = rows
        .iter()
        .position(|row| row.selection() == app.workspace.selection)
        .unwrap_or_default();
    let mut others =
        (1..=rows.len()).map(|by| (from + if forward { by } else { rows.len() - by }) % rows.len());
    let at = others.find(|&at| matches!(rows[at], TreeRow::Device(..)))?;
    app.select(rows[at].selection());
    Some(at)
}

/// Ctrl adds or takes away a device, and Shift takes in all up to it.
fn choose(app: &mut AppState, rows: &[TreeRow], row: TreeRow, modifiers: eframe::egui::Modifiers) {
    match (row, &mut app.workspace.selection) {
        (TreeRow::Device(_, device), Selection::Devices(ids)) if modifiers.command => {
            if ids.contains(&device.id) {
                ids.retain(|id| *id != device.id);
            } else {
                ids.push(device.id);
            }
        }
        (TreeRow::Device(_, device), Selection::Devices(ids)) if modifiers.shift => {
            let all: Vec<_> = rows
                .iter()
                .filter_map(|row| match row {
                    TreeRow::Device(_, device) => Some(device.id),
                    _ => None,
                })
                .collect();
            let is_end = |id: &_| *id == device.id || ids.contains(id);
            if let Some(first) = all.iter().position(is_end)
                && let Some(last) = all.iter().rposition(is_end)
            {
                *ids = all[first..=last].into();
            }
        }
        _ => app.select(row.selection()),
    }
    app.ctx.request_repaint();
}

fn edit(app: &mut AppState, chosen: &ChosenDevices, row: TreeRow) {
    match row {
        TreeRow::Overview | TreeRow::Automation => {}
        TreeRow::Bus(bus) => ConnectionForm::edit(app, bus),
        TreeRow::Device(_, device) => DeviceForm::edit(app, device),
        TreeRow::Group(group) => app.open(GroupForm::new(chosen, Some(group))),
    }
}

fn rename(app: &mut AppState, row: TreeRow) {
    let dialog = match row {
        TreeRow::Overview | TreeRow::Automation => return,
        TreeRow::Bus(&Bus { id, ref name, .. }) => {
            RenameDialog::new(name, move |project| Some(&mut project.bus_mut(id)?.name))
        }
        TreeRow::Device(_, &Device { id, ref name, .. }) => {
            RenameDialog::new(name, move |project| Some(&mut project.device_mut(id)?.name))
        }
        TreeRow::Group(&Group { id, ref name, .. }) => {
            RenameDialog::new(name, move |project| Some(&mut project.group_mut(id)?.name))
        }
    };
    app.open(dialog);
}

fn remove(app: &mut AppState, row: TreeRow) {
    match row {
        TreeRow::Overview | TreeRow::Automation => {}
        TreeRow::Bus(bus) => ConnectionForm::remove(app, bus),
        TreeRow::Device(_, device) => DeviceForm::remove(app, device),
        TreeRow::Group(group) => GroupForm::remove(app, group.id),
    }
}

fn run(app: &mut AppState, row: TreeRow, command: UiCommand) {
    match command {
        UiCommand::Rename => rename(app, row),
        UiCommand::Remove => remove(app, row),
        _ => {}
    }
}

fn context_menu(ui: &mut Ui, app: &mut AppState, chosen: &ChosenDevices, row: TreeRow) {
    let own = ChosenDevices::new(chosen.project, &row.selection());
    if own.boards().next().is_some() && !chosen.project.presets.is_empty() {
        presets::entries(ui, app, &own.recipients);
        ui.separator();
        if let Some(device) = own.device {
            rule_sets::entries(ui, app, device);
            ui.separator();
        }
    }
    if matches!(row, TreeRow::Overview | TreeRow::Automation) {
        return widgets::command_button(ui, app, UiCommand::AddDevice, None);
    }
    if let TreeRow::Bus(bus) | TreeRow::Device(bus, _) = row {
        if *app.live().link(bus.id) == Link::Closed {
            if menu_item(ui, Icon::Plug, "Connect", "").clicked() {
                app.set_connected(bus.id, true);
            }
        } else {
            if menu_item(ui, Icon::Unplug, "Disconnect", "").clicked() {
                dialogs::disconnect(app, bus, own.devices.len());
            }
            if matches!(row, TreeRow::Bus(_))
                && menu_item(ui, Icon::PowerOff, "All off", "").clicked()
            {
                app.job(bus.id, Job::AllOff);
            }
        }
    }
    if menu_item(ui, Icon::Settings2, "Edit…", "").clicked() {
        edit(app, chosen, row);
    }
    for (command, label) in [
        (UiCommand::Rename, UiCommand::Rename.label()),
        (UiCommand::Remove, "Remove"),
    ] {
        if menu_item(ui, command.icon(), label, &command.keys(ui.ctx())).clicked() {
            run(app, row, command);
        }
    }
}
