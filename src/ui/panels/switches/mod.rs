//! All 256 switch addresses of a bus, and what can be done with one.

mod terminal;

use eframe::egui::{
    Align2, Color32, DragValue, FontId, Rect, Role, Sense, Stroke, StrokeKind, Ui, WidgetInfo, vec2,
};
use lucide_icons::Icon;

use crate::{
    bus::{Job, Request, SwitchBoard, Tamper},
    engine::{LiveState, Order},
    ids::DeviceId,
    problem::Problem,
    project::{Bus, Device},
    protocol::{
        Model,
        dss::{self, Command, dip_switches},
    },
    ui::{
        state::{
            app_state::{AppState, DeviceKind, Panel},
            chosen::ChosenDevices,
            status::StatusBadge,
            tab::Tab,
        },
        theme::{self, palette},
        widgets::{self, Explain, Tone, row},
    },
};

const SIDE: u8 = 16;

#[derive(Default)]
pub struct SwitchesPanel {
    device: Option<DeviceId>,
    address: u8,
}

fn seen<'a>(live: &'a LiveState, switch: &Device) -> Option<&'a Option<dss::Status>> {
    live.switches(switch.bus)?.seen.get(&switch.address?)
}

fn words(status: Option<&Option<dss::Status>>) -> (Tone, Icon, &'static str) {
    match status {
        None => (Tone::Plain, Icon::CircleDashed, "Not asked"),
        Some(None) => (Tone::Plain, Icon::Minus, "No answer"),
        Some(Some(dss::Status { cts: true, .. })) => {
            (Tone::Warning, Icon::Hand, "Asking for access")
        }
        Some(Some(dss::Status { selected: true, .. })) => (Tone::Accent, Icon::Power, "On"),
        Some(Some(_)) => (Tone::Good, Icon::Check, "Present"),
    }
}

impl SwitchesPanel {
    fn commands(&mut self, ui: &mut Ui, app: &mut AppState, bus: &Bus, board: &SwitchBoard) {
        row(ui, "Address, in hex", |ui| {
            ui.add(
                DragValue::new(&mut self.address)
                    .hexadecimal(2, false, true)
                    .speed(0.2),
            );
            ui.weak(format!("= {}", self.address));
            let (tone, icon, word) = words(board.seen.get(&self.address));
            widgets::badge(ui, tone, Some(icon), word);
        });
        dip(ui, &mut self.address);
        ui.horizontal(|ui| {
            let commands = [
                (Icon::Power, "Turn on", Command::On(self.address)),
                (
                    Icon::RefreshCw,
                    "Ask its status",
                    Command::Status(self.address),
                ),
            ];
            for (icon, label, command) in commands {
                if ui
                    .unless(app.why_closed(bus.id), |ui| {
                        widgets::button(ui, icon, label)
                    })
                    .clicked()
                {
                    app.job(bus.id, Job::Switch(command));
                }
            }
        });
        widgets::hint(
            ui,
            "Signalbox turns switches on and off by itself to reach what is behind them, so one stays on only while the bus is quiet.",
        );
    }

    fn grid(&mut self, ui: &mut Ui, board: &SwitchBoard) {
        let width = (ui.available_width() / f32::from(SIDE)).floor().min(44.0);
        let cell = vec2(width, (width * 0.78).floor());
        let (area, response) = ui.allocate_exact_size(cell * f32::from(SIDE), Sense::CLICK);
        let found: Vec<_> = board
            .seen
            .values()
            .flatten()
            .map(|status| format!("{:02X}", status.address))
            .collect();
        response.widget_info(|| {
            WidgetInfo::labeled(
                Role::Image,
                true,
                format!("Switches found: {}", found.join(", ")),
            )
        });
        let colours = palette(ui);
        for address in 0..=u8::MAX {
            let rect = Rect::from_min_size(
                area.min + vec2(f32::from(address % SIDE), f32::from(address / SIDE)) * cell,
                cell,
            )
            .shrink(1.0);
            let seen = board.seen.get(&address);
            let (tone, icon, _) = words(seen);
            match seen {
                Some(Some(_)) => {
                    ui.painter().rect_filled(rect, 3, tone.colour(ui));
                    ui.painter().text(
                        rect.center(),
                        Align2::CENTER_CENTER,
                        icon.unicode(),
                        theme::icons(12.0),
                        colours.card,
                    );
                }
                _ => {
                    ui.painter().rect_filled(
                        rect,
                        3,
                        if seen.is_some() {
                            colours.field
                        } else {
                            colours.control
                        },
                    );
                    let ink = colours
                        .weak
                        .gamma_multiply(if seen.is_some() { 0.45 } else { 1.0 });
                    ui.painter().text(
                        rect.center(),
                        Align2::CENTER_CENTER,
                        format!("{address:02X}"),
                        FontId::monospace((width * 0.5).min(12.0)),
                        ink,
                    );
                }
            }
            if response.clicked()
                && response
                    .interact_pointer_pos()
                    .is_some_and(|pointer| rect.expand(1.0).contains(pointer))
            {
                self.address = address;
            }
            if address == self.address {
                ui.painter().rect_stroke(
                    rect,
                    3,
                    Stroke::new(1.5, colours.text),
                    StrokeKind::Outside,
                );
            }
        }
        ui.horizontal_wrapped(|ui| {
            ui.weak("Key");
            for (selected, cts) in [(false, false), (true, false), (false, true)] {
                let (tone, icon, word) = words(Some(&Some(dss::Status {
                    address: 0,
                    selected,
                    cts,
                })));
                widgets::badge(ui, tone, Some(icon), word);
            }
        });
    }
}

impl Panel for SwitchesPanel {
    fn tab(&self) -> Tab {
        Tab("Switches")
    }

    fn suits(&self, chosen: &ChosenDevices) -> bool {
        match chosen.model() {
            Some(model) => model == Model::Switch,
            None => {
                !chosen.is_everything()
                    && chosen.recipients.everyone
                    && chosen.bus.is_some_and(|bus| bus.wiring.is_shared())
            }
        }
    }

    fn show(&mut self, ui: &mut Ui, app: &mut AppState, chosen: &ChosenDevices) {
        let Some(bus) = chosen.bus else { return };
        if let Some(switch) = chosen
            .device
            .filter(|switch| self.device.replace(switch.id) != Some(switch.id))
        {
            self.address = switch.address.unwrap_or_default();
        }
        let board = app.live().switches(bus.id).cloned().unwrap_or_default();
        let why_not = app.why_closed(bus.id);
        let in_tree = |address| {
            chosen
                .project
                .devices_on(bus.id)
                .find(|it| it.model == Model::Switch && it.address == Some(address))
        };
        widgets::bar(ui, |ui| {
            if ui
                .unless(why_not, |ui| {
                    widgets::button(ui, Icon::PowerOff, "All switches off")
                })
                .clicked()
            {
                app.job(bus.id, Job::Switch(Command::AllOff));
            }
            let new: Vec<_> = board
                .seen
                .values()
                .flatten()
                .map(|it| it.address)
                .filter(|&it| in_tree(it).is_none())
                .collect();
            if !new.is_empty()
                && widgets::button(ui, Icon::Plus, &format!("Add the {} found", new.len()))
                    .clicked()
            {
                add(app, bus, &new);
            }
            widgets::from_right(ui, |ui| scan(ui, app, bus, &board));
        });
        widgets::page(ui, "switches", |ui| {
            widgets::side_by_side(ui, 340.0, |ui, part| match part {
                0 => widgets::card(ui, "One switch", |ui| {
                    self.commands(ui, app, bus, &board);
                    match in_tree(self.address) {
                        Some(switch) => options(ui, app, bus, switch, &board),
                        None if ui.button("Add it to the device list").clicked() => {
                            add(app, bus, &[self.address])
                        }
                        None => {}
                    }
                }),
                _ => widgets::card(ui, "All addresses", |ui| self.grid(ui, &board)),
            });
        });
    }
}

fn add(app: &mut AppState, bus: &Bus, addresses: &[u8]) {
    app.edit("Add switches", |project| {
        for &address in addresses {
            project.add_device(
                &format!("Switch {address:02X}"),
                bus.id,
                Model::Switch,
                Some(address),
            );
        }
    });
}

/// From the right.
fn scan(ui: &mut Ui, app: &mut AppState, bus: &Bus, board: &SwitchBoard) {
    let job = Job::Switch(Command::StatusOfAll);
    let Some(done) = board.scanning else {
        if widgets::primary(
            ui,
            Some(Icon::Radar),
            "Scan all 256",
            app.why_closed(bus.id),
        )
        .clicked()
        {
            app.job(bus.id, job);
        }
        return;
    };
    if ui.button("Stop the scan").clicked() {
        app.order(Order::Ask(bus.id, Request::Cancel));
    }
    widgets::progress(ui, f32::from(done) / 256.0, 160.0);
    ui.weak(format!("{done} of 256"));
}

fn options(ui: &mut Ui, app: &mut AppState, bus: &Bus, switch: &Device, board: &SwitchBoard) {
    let mut polled = switch.polled;
    if ui
        .checkbox(&mut polled, "Watch for its device asking for access")
        .on_hover_text("Asks for its status every second")
        .changed()
    {
        app.edit("Change polling", |project| {
            project
                .device_mut(switch.id)
                .map(|switch| switch.polled = polled)
        });
    }
    let mut asks = switch
        .address
        .and_then(|address| *board.seen.get(&address)?)
        .is_some_and(|status| status.cts);
    if bus.is_simulated()
        && ui
            .checkbox(&mut asks, "Simulate its device asking")
            .changed()
    {
        app.order(Order::Ask(
            bus.id,
            Request::Tamper(switch.id, Tamper::AskForAccess(asks)),
        ));
        if let Some(address) = switch.address {
            app.job(bus.id, Job::Switch(Command::Status(address)));
        }
    }
}

/// The switch's own DIP switches. Clicking one changes the address.
fn dip(ui: &mut Ui, address: &mut u8) {
    const BODY: Color32 = Color32::from_rgb(196, 48, 43);
    const SLOT: Color32 = Color32::from_rgb(96, 20, 18);
    let (rect, _) = ui.allocate_exact_size(vec2(264.0, 88.0), Sense::hover());
    ui.painter().rect_filled(rect, 5, BODY);
    ui.painter().text(
        rect.min + vec2(14.0, 5.0),
        Align2::LEFT_TOP,
        "ON",
        theme::strong(11.0),
        Color32::WHITE,
    );
    for (bit, is_on) in dip_switches(*address).into_iter().enumerate() {
        let slot = Rect::from_min_size(
            rect.min + vec2(14.0 + 31.0 * bit as f32, 22.0),
            vec2(19.0, 42.0),
        );
        let response = ui.interact(slot.expand(4.0), ui.scope_id().with(bit), Sense::click());
        response.widget_info(|| {
            WidgetInfo::selected(
                Role::CheckBox,
                true,
                is_on,
                format!("DIP switch {}", bit + 1),
            )
        });
        let edge = if response.hovered() || response.has_focus() {
            Stroke::new(1.5, Color32::WHITE)
        } else {
            Stroke::NONE
        };
        ui.painter().rect(slot, 3, SLOT, edge, StrokeKind::Outside);
        let (up, down) = slot.shrink(2.0).split_top_bottom_at_fraction(0.5);
        ui.painter()
            .rect_filled(if is_on { up } else { down }, 2, Color32::WHITE);
        ui.painter().text(
            slot.center_bottom() + vec2(0.0, 5.0),
            Align2::CENTER_TOP,
            bit + 1,
            theme::strong(11.0),
            Color32::WHITE,
        );
        *address ^= u8::from(response.clicked()) << bit;
    }
}

pub struct SwitchKind;

impl DeviceKind for SwitchKind {
    fn has(&self, model: Model) -> bool {
        model == Model::Switch
    }

    fn icon(&self, _: Model) -> Icon {
        Icon::Split
    }

    fn usual_name(&self, _: Model) -> &'static str {
        "Switch"
    }

    fn status(&self, live: &LiveState, switch: &Device) -> StatusBadge {
        match seen(live, switch) {
            Some(Some(status)) if status.cts => {
                StatusBadge::new(Tone::Warning, Icon::Hand, "Asking for access")
            }
            Some(Some(_)) => StatusBadge::well("Connected"),
            Some(None) => StatusBadge::trouble(
                "No answer",
                Problem::new(
                    "The device does not answer.",
                    "Check its power and its DIP switches, then ask for its status.",
                ),
            ),
            None => StatusBadge::waiting("Asking"),
        }
    }

    fn face(&self, ui: &mut Ui, live: &LiveState, switch: &Device) {
        let address = switch
            .address
            .map(|address| switch.address_text(address))
            .unwrap_or_default();
        let (.., state) = words(seen(live, switch).filter(|_| live.is_open(switch.bus)));
        widgets::words_on_face(ui, &address, state);
    }

    fn panels(&self) -> Vec<Box<dyn Panel>> {
        vec![
            Box::<SwitchesPanel>::default(),
            Box::<terminal::TerminalPanel>::default(),
        ]
    }
}
