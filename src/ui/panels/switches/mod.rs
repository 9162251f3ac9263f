//! The Switches tab: all 256 switch addresses of a bus, and what can be done with one.

mod dip;
mod terminal;

use eframe::egui::{
    Align2, DragValue, FontId, Rect, Role, Sense, Stroke, StrokeKind, Ui, WidgetInfo, vec2,
};
use lucide_icons::Icon;

use crate::{
    bus::{Job, Request, SwitchBoard, Tamper},
    engine::{LiveState, Order},
    ids::DeviceId,
    problem::Problem,
    project::{Bus, Device},
    protocol::{Model, dss::Command},
    ui::{
        state::{
            app_state::{AppState, DeviceKind, Panel},
            chosen::ChosenDevices,
            status::StatusBadge,
            tab::Tab,
        },
        theme::{self, palette},
        widgets::{self, Tone, row},
    },
};

/// Addresses in each row and column of the grid.
const SIDE: u8 = 16;

#[derive(Default)]
pub struct SwitchesPanel {
    /// The switch that was chosen in the tree when `address` was last set to its own.
    device: Option<DeviceId>,
    address: u8,
}

/// What is known of the switch at one address.
#[derive(Clone, Copy, PartialEq)]
enum SwitchState {
    NotAsked,
    NoAnswer,
    Present,
    On,
    AskingForAccess,
}

impl SwitchState {
    fn at(board: &SwitchBoard, address: u8) -> Self {
        match board.seen.get(&address) {
            None => Self::NotAsked,
            Some(None) => Self::NoAnswer,
            Some(Some(status)) if status.cts => Self::AskingForAccess,
            Some(Some(status)) if status.selected => Self::On,
            Some(Some(_)) => Self::Present,
        }
    }

    fn of(live: &LiveState, switch: &Device) -> Self {
        match live.switches(switch.bus).zip(switch.address) {
            Some((board, address)) => Self::at(board, address),
            None => Self::NotAsked,
        }
    }

    fn badge(self) -> StatusBadge {
        match self {
            Self::NotAsked => StatusBadge::new(Tone::Plain, Icon::CircleDashed, "Not asked"),
            Self::NoAnswer => StatusBadge::new(Tone::Plain, Icon::Minus, "No answer"),
            Self::Present => StatusBadge::new(Tone::Good, Icon::Check, "Present"),
            Self::On => StatusBadge::new(Tone::Accent, Icon::Power, "On"),
            Self::AskingForAccess => {
                StatusBadge::new(Tone::Warning, Icon::Hand, "Asking for access")
            }
        }
    }
}

/// One cell of the grid: an icon for a switch that answered, or else the address.
fn paint_cell(ui: &Ui, rect: Rect, address: u8, state: SwitchState, font: FontId) {
    let colours = palette(ui);
    let painter = ui.painter();
    let (fill, ink) = match state {
        SwitchState::NotAsked => (colours.control, colours.weak),
        SwitchState::NoAnswer => (colours.field, colours.weak.gamma_multiply(0.45)),
        _ => (state.badge().tone.colour(ui), colours.card),
    };
    let (text, font) = match state {
        SwitchState::NotAsked | SwitchState::NoAnswer => (format!("{address:02X}"), font),
        _ => (state.badge().icon.unicode().to_string(), theme::icons(12.0)),
    };
    painter.rect_filled(rect, 3, fill);
    painter.text(rect.center(), Align2::CENTER_CENTER, text, font, ink);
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
            widgets::status(ui, &SwitchState::at(board, self.address).badge());
        });
        dip::show(ui, &mut self.address);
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
                if widgets::button_unless(ui, icon, label, app.why_closed(bus.id)).clicked() {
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
        let font = FontId::monospace((width * 0.5).min(12.0));
        for address in 0..=u8::MAX {
            let place = vec2(f32::from(address % SIDE), f32::from(address / SIDE));
            let rect = Rect::from_min_size(area.min + place * cell, cell).shrink(1.0);
            paint_cell(
                ui,
                rect,
                address,
                SwitchState::at(board, address),
                font.clone(),
            );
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
                    Stroke::new(1.5, palette(ui).text),
                    StrokeKind::Outside,
                );
            }
        }
        ui.horizontal_wrapped(|ui| {
            ui.weak("Key");
            for state in [
                SwitchState::Present,
                SwitchState::On,
                SwitchState::AskingForAccess,
            ] {
                widgets::status(ui, &state.badge());
            }
        });
    }
}

impl Panel for SwitchesPanel {
    fn tab(&self) -> Tab {
        Tab::SWITCHES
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
        if let Some(switch) = chosen.device
            && self.device != Some(switch.id)
        {
            self.device = Some(switch.id);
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
            if widgets::button_unless(ui, Icon::PowerOff, "All switches off", why_not).clicked() {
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
            widgets::side_by_side(ui, 340.0, |ui, column| match column {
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

/// The button that scans every address, or the scan's progress. It is laid out from the right.
fn scan(ui: &mut Ui, app: &mut AppState, bus: &Bus, board: &SwitchBoard) {
    let job = Job::Switch(Command::StatusOfAll);
    let Some(done) = board.scanning else {
        let why_not = app.why_closed(bus.id);
        if widgets::primary(ui, Some(Icon::Radar), "Scan all 256", why_not).clicked() {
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
        app.edit_device("Change polling", switch.id, |switch| switch.polled = polled);
    }
    let mut asks = switch
        .address
        .is_some_and(|address| SwitchState::at(board, address) == SwitchState::AskingForAccess);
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

pub struct SwitchKind;

impl DeviceKind for SwitchKind {
    fn icon(&self, _: Model) -> Icon {
        Icon::Split
    }

    fn usual_name(&self, _: Model) -> &'static str {
        "Switch"
    }

    fn status(&self, live: &LiveState, switch: &Device) -> StatusBadge {
        match SwitchState::of(live, switch) {
            SwitchState::AskingForAccess => SwitchState::AskingForAccess.badge(),
            SwitchState::Present | SwitchState::On => StatusBadge::well("Connected"),
            SwitchState::NoAnswer => StatusBadge::trouble(
                "No answer",
                Problem::new(
                    "The device does not answer.",
                    "Check its power and its DIP switches, then ask for its status.",
                ),
            ),
            SwitchState::NotAsked => StatusBadge::waiting("Asking"),
        }
    }

    fn face(&self, ui: &mut Ui, live: &LiveState, switch: &Device) {
        let address = switch
            .address
            .map(|address| switch.address_text(address))
            .unwrap_or_default();
        let state = if live.is_open(switch.bus) {
            SwitchState::of(live, switch)
        } else {
            SwitchState::NotAsked
        };
        widgets::words_on_face(ui, &address, state.badge().word);
    }

    fn panels(&self) -> Vec<Box<dyn Panel>> {
        vec![
            Box::<SwitchesPanel>::default(),
            Box::<terminal::TerminalPanel>::default(),
        ]
    }
}
