//! Connections, their devices, and groups.

use eframe::egui::{Align2, Rect, Response, ScrollArea, Sense, TextStyle, Ui, pos2, vec2};
use lucide_icons::Icon;

use crate::{
    bus::{Job, Link},
    project::{Bus, Device, Group, hazards},
    ui::{
        dialogs::{self, ConnectionForm, DeviceForm, GroupForm, Rename},
        parts::{playing::ActiveClaim, presets, rule_sets},
        state::{
            app_state::AppState,
            chosen::{ChosenDevices, Selection},
            commands::UiCommand,
            status::StatusBadge,
        },
        theme::{self, palette},
        widgets::{self, Tone, menu_item},
    },
};

const ROW: f32 = 26.0;
const INDENT: f32 = 14.0;
/// The library gets the rest.
const SHARE: f32 = 0.56;

#[derive(Clone, Copy)]
enum Row<'a> {
    Overview,
    Automation,
    Bus(&'a Bus),
    Device(&'a Bus, &'a Device),
    Group(&'a Group),
}

impl Row<'_> {
    fn selection(self) -> Selection {
        match self {
            Self::Overview => Selection::Everything,
            Self::Automation => Selection::Automation,
            Self::Bus(bus) => Selection::Bus(bus.id),
            Self::Device(_, device) => device.id.into(),
            Self::Group(group) => Selection::Group(group.id),
        }
    }
}

fn rows<'a>(chosen: &ChosenDevices<'a>) -> Vec<Row<'a>> {
    let project = chosen.project;
    let mut rows = Vec::from_iter((!project.buses.is_empty()).then_some(Row::Overview));
    // Someone who has no use for it never sees it.
    if chosen.is_automation()
        || !project.rules.is_empty()
        || !project.sources.is_empty()
        || project.broker.is_some()
    {
        rows.push(Row::Automation);
    }
    for bus in &project.buses {
        rows.push(Row::Bus(bus));
        for device in project
            .devices_on(bus.id)
            .filter(|device| device.behind.is_none())
        {
            rows.push(Row::Device(bus, device));
            if device.model == crate::protocol::Model::Switch {
                let children = project
                    .devices
                    .iter()
                    .filter(|child| child.behind == Some(device.id));
                rows.extend(children.map(|child| Row::Device(bus, child)));
            }
        }
    }
    rows.extend(project.groups.iter().map(Row::Group));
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
        area.show_rows(ui, ROW, rows.len(), |ui, range| {
            if let Some(at) = stepped_to {
                let top = ui.cursor().top() + ROW * (at as f32 - range.start as f32);
                ui.scroll_to_rect(
                    Rect::from_x_y_ranges(ui.max_rect().x_range(), top..=top + ROW),
                    None,
                );
            }
            for &row in &rows[range] {
                let response = draw(ui, app, chosen, row);
                if response.clicked() {
                    response.request_focus();
                    choose(app, &rows, row, ui.input(|input| input.modifiers));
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
        });
    });
}

/// Chooses the next or the previous device, if its key was pressed. Returns its row.
fn step(app: &mut AppState, rows: &[Row]) -> Option<usize> {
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
    let at = others.find(|&at| matches!(rows[at], Row::Device(..)))?;
    app.select(rows[at].selection());
    Some(at)
}

fn draw(ui: &mut Ui, app: &AppState, chosen: &ChosenDevices, row: Row) -> Response {
    let live = app.live();
    let selection = &app.workspace.selection;
    let (icon, name, depth, selected, status) = match row {
        Row::Overview => (
            UiCommand::Overview.icon(),
            UiCommand::Overview.label(),
            0.0,
            *selection == Selection::Everything,
            None,
        ),
        Row::Automation => {
            let bridge = app
                .remote
                .home_assistant()
                .map(|state| StatusBadge::of_source(&state.status));
            let sources = chosen
                .project
                .sources
                .iter()
                .map(|it| StatusBadge::of_own_source(live, chosen.project, it));
            // A sensor that the system lacks cannot be mended, so it is no reason for a mark.
            let needs_user = |status: &StatusBadge| {
                status.is_bad() || (status.tone == Tone::Warning && status.problem.is_none())
            };
            let status = sources
                .chain(bridge)
                .filter(needs_user)
                .min_by_key(|status| !status.is_bad());
            (
                Icon::Workflow,
                "Automation",
                0.0,
                chosen.is_automation(),
                status,
            )
        }
        Row::Bus(bus) => {
            let icon = if bus.wiring.is_shared() {
                Icon::Network
            } else {
                Icon::Usb
            };
            (
                icon,
                &*bus.name,
                0.0,
                *selection == Selection::Bus(bus.id),
                Some(StatusBadge::of_bus(live, bus.id)),
            )
        }
        Row::Device(bus, device) => {
            let hazard = hazards::of(chosen.project, bus, device).into_iter().next();
            let clash = hazard.map(|it| StatusBadge {
                tone: Tone::Warning,
                icon: Icon::TriangleAlert,
                word: "Clash",
                problem: Some(it),
            });
            let status =
                clash.or_else(|| (*live.link(bus.id) != Link::Closed).then(|| app.status(device)));
            let selected = matches!(selection, Selection::Devices(ids) if ids.contains(&device.id));
            (
                app.kind(device.model).icon(device.model),
                &*device.name,
                if device.behind.is_some() { 2.0 } else { 1.0 },
                selected,
                status,
            )
        }
        Row::Group(group) => (
            Icon::Boxes,
            &*group.name,
            0.0,
            *selection == Selection::Group(group.id),
            None,
        ),
    };
    let (rect, _) = ui.allocate_exact_size(vec2(ui.available_width(), ROW), Sense::hover());
    // Its own id, so that the keyboard never passes to the row that takes its place.
    let response = ui.interact(
        rect,
        eframe::egui::Id::unique(row.selection()),
        Sense::click(),
    );
    widgets::list_row(ui, &response, name, selected);
    let colours = palette(ui);
    let painter = ui.painter();
    let middle = rect.center().y;
    let left = rect.left() + 8.0 + depth * INDENT;
    let ink = if selected {
        colours.accent_text
    } else {
        colours.weak
    };
    painter.text(
        pos2(left, middle),
        Align2::LEFT_CENTER,
        icon.unicode(),
        theme::icons(14.0),
        ink,
    );
    let mut right = rect.right() - 28.0;
    let aside = match row {
        Row::Device(_, device) => chosen
            .project
            .address_in_use(device)
            .map(|address| device.address_text(address)),
        Row::Bus(bus) if bus.is_simulated() => Some("simulated".into()),
        _ => None,
    };
    if let Some(aside) = aside {
        let font = TextStyle::Small.resolve(ui.style());
        right = painter
            .text(
                pos2(right, middle),
                Align2::RIGHT_CENTER,
                aside,
                font,
                colours.weak,
            )
            .left()
            - 6.0;
    }
    if let Row::Device(_, device) = row
        && let Some(active) = ActiveClaim::on(live, &[device])
    {
        let StatusBadge { icon, tone, .. } = active.status(app);
        let at = pos2(right, middle);
        right = painter
            .text(
                at,
                Align2::RIGHT_CENTER,
                icon.unicode(),
                theme::icons(12.0),
                tone.colour(ui),
            )
            .left()
            - 6.0;
    }
    let font = if depth == 0.0 {
        theme::strong(13.0)
    } else {
        TextStyle::Body.resolve(ui.style())
    };
    widgets::cut_text(
        ui,
        Rect::from_x_y_ranges(left + 22.0..=right, rect.y_range()),
        name,
        font,
        colours.text,
    );
    let Some(status) = status else {
        return response;
    };
    let at = pos2(rect.right() - 8.0, middle);
    painter.text(
        at,
        Align2::RIGHT_CENTER,
        status.icon.unicode(),
        theme::icons(13.0),
        status.tone.colour(ui),
    );
    response.on_hover_ui(|ui| {
        ui.label(status.word);
        if let Some(problem) = &status.problem {
            ui.weak(problem.to_string());
        }
    })
}

/// Ctrl adds or takes away a device, and Shift takes in all up to it.
fn choose(app: &mut AppState, rows: &[Row], row: Row, modifiers: eframe::egui::Modifiers) {
    match (row, &mut app.workspace.selection) {
        (Row::Device(_, device), Selection::Devices(ids)) if modifiers.command => {
            if ids.extract_if(.., |id| *id == device.id).count() == 0 {
                ids.push(device.id);
            }
        }
        (Row::Device(_, device), Selection::Devices(ids)) if modifiers.shift => {
            let all: Vec<_> = rows
                .iter()
                .filter_map(|row| {
                    if let Row::Device(_, it) = row {
                        Some(it.id)
                    } else {
                        None
                    }
                })
                .collect();
            let is_end = |id: &_| *id == device.id || ids.contains(id);
            if let (Some(first), Some(last)) =
                (all.iter().position(is_end), all.iter().rposition(is_end))
            {
                *ids = all[first..=last].into();
            }
        }
        _ => app.select(row.selection()),
    }
    app.ctx.request_repaint();
}

fn edit(app: &mut AppState, chosen: &ChosenDevices, row: Row) {
    match row {
        Row::Overview | Row::Automation => {}
        Row::Bus(bus) => ConnectionForm::edit(app, bus),
        Row::Device(_, device) => DeviceForm::edit(app, device),
        Row::Group(group) => app.open(GroupForm::new(chosen, Some(group))),
    }
}

fn run(app: &mut AppState, row: Row, command: UiCommand) {
    match (command, row) {
        (UiCommand::Rename, Row::Bus(&Bus { id, ref name, .. })) => app
            .open(Rename::new(name, move |project| {
                Some(&mut project.bus_mut(id)?.name)
            })),
        (UiCommand::Rename, Row::Device(_, &Device { id, ref name, .. })) => app
            .open(Rename::new(name, move |project| {
                Some(&mut project.device_mut(id)?.name)
            })),
        (UiCommand::Rename, Row::Group(&Group { id, ref name, .. })) => app
            .open(Rename::new(name, move |project| {
                Some(&mut project.group_mut(id)?.name)
            })),
        (UiCommand::Remove, Row::Bus(bus)) => ConnectionForm::remove(app, bus),
        (UiCommand::Remove, Row::Device(_, device)) => DeviceForm::remove(app, device),
        (UiCommand::Remove, Row::Group(group)) => GroupForm::remove(app, group.id),
        _ => {}
    }
}

fn context_menu(ui: &mut Ui, app: &mut AppState, chosen: &ChosenDevices, row: Row) {
    let own = ChosenDevices::new(chosen.project, &row.selection());
    if own.boards().next().is_some() && !chosen.project.presets.is_empty() {
        presets::entries(ui, app, &own.recipients);
        ui.separator();
        if let Some(device) = own.device {
            rule_sets::entries(ui, app, device);
            ui.separator();
        }
    }
    if matches!(row, Row::Overview | Row::Automation) {
        return widgets::command_button(ui, app, UiCommand::AddDevice, None);
    }
    if let Row::Bus(bus) | Row::Device(bus, _) = row {
        if *app.live().link(bus.id) == Link::Closed {
            if menu_item(ui, Icon::Plug, "Connect", "").clicked() {
                app.set_connected(bus.id, true);
            }
        } else {
            if menu_item(ui, Icon::Unplug, "Disconnect", "").clicked() {
                dialogs::disconnect(app, bus, own.devices.len());
            }
            if matches!(row, Row::Bus(_)) && menu_item(ui, Icon::PowerOff, "All off", "").clicked()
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
