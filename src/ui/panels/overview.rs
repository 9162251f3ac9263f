//! A live card for each chosen device: what it shows, why, what waits beneath, and how it stands.

use eframe::egui::{
    Align, Label, Layout, Rect, RichText, Role, ScrollArea, Sense, Ui, UiBuilder, WidgetInfo, vec2,
};

use crate::{
    engine::{ClaimInfo, Owner, Playable},
    project::{Device, Outlet},
    ui::{
        parts::{playing::ActiveClaim, presets},
        state::{
            app_state::{AppState, Panel},
            chosen::ChosenDevices,
            clock,
            status::StatusBadge,
            tab::Tab,
        },
        theme::{self, GAP, PAD},
        widgets::{self, Tone},
    },
};

const LEAST_CARD_WIDTH: f32 = 330.0;
const CARD_HEIGHT: f32 = 206.0;
const FACE_HEIGHT: f32 = 62.0;
/// The width of a preset's button, besides its name.
const PRESET_PADDING: f32 = 48.0;

pub struct OverviewPanel;

impl Panel for OverviewPanel {
    fn tab(&self) -> Tab {
        Tab::OVERVIEW
    }

    fn suits(&self, chosen: &ChosenDevices) -> bool {
        chosen.is_everything() || (chosen.device.is_none() && !chosen.devices.is_empty())
    }

    fn show(&mut self, ui: &mut Ui, app: &mut AppState, chosen: &ChosenDevices) {
        let room = ui.available_width() - 2.0 * f32::from(PAD) + GAP;
        let columns = (room / (LEAST_CARD_WIDTH + GAP)).max(1.0) as usize;
        let width = (room / columns as f32).floor() - GAP;
        let rows = chosen.devices.len().div_ceil(columns);
        ui.add_space(10.0);
        // Only the rows in view are made.
        let area = ScrollArea::vertical()
            .id_salt("overview")
            .auto_shrink(false);
        area.show_rows(ui, CARD_HEIGHT, rows, |ui, range| {
            let all_rows = chosen.devices.chunks(columns);
            for row in all_rows.take(range.end).skip(range.start) {
                card_row(ui, app, row, width);
            }
        });
    }
}

fn card_row(ui: &mut Ui, app: &mut AppState, devices: &[&Device], width: f32) {
    let (_, line) = ui.allocate_space(vec2(ui.available_width(), CARD_HEIGHT));
    for (column, device) in devices.iter().enumerate() {
        let corner = line.min + vec2(f32::from(PAD) + column as f32 * (width + GAP), 0.0);
        let rect = Rect::from_min_size(corner, vec2(width, CARD_HEIGHT));
        ui.painter()
            .add(widgets::card_frame(ui).paint(rect.shrink(13.0)));
        let inside = UiBuilder::new()
            .id_salt(device.id)
            .max_rect(rect.shrink2(vec2(12.0, 8.0)));
        card(&mut ui.new_child(inside), app, device);
    }
}

fn card(ui: &mut Ui, app: &mut AppState, device: &Device) {
    let kind = app.kind(device.model);
    let status = app.status(device);
    ui.spacing_mut().item_spacing.y = 4.0;
    ui.horizontal(|ui| {
        widgets::from_right(ui, |ui| {
            widgets::status(ui, &status);
            widgets::from_left(ui, |ui| title(ui, app, device));
        });
    });
    let (_, face) = ui.allocate_space(vec2(ui.available_width(), FACE_HEIGHT));
    let mut face = ui.new_child(UiBuilder::new().max_rect(face));
    kind.face(&mut face, app.live(), device);
    claim_rows(ui, app, device, &status);

    if device.model.board().is_some() {
        let foot = ui
            .max_rect()
            .with_min_y(ui.max_rect().bottom() - theme::CONTROL_HEIGHT - 4.0);
        let layout = Layout::left_to_right(Align::Center);
        let mut foot = ui.new_child(UiBuilder::new().max_rect(foot).layout(layout));
        preset_row(&mut foot, app, device);
    }
}

/// The device's icon, and its name as a link to its own tabs.
fn title(ui: &mut Ui, app: &mut AppState, device: &Device) {
    let icon = app.kind(device.model).icon(device.model);
    ui.label(widgets::icon(icon).weak())
        .accessible_name(device.model.title());
    let name = Label::new(RichText::new(&device.name).font(theme::strong(14.0)))
        .truncate()
        .sense(Sense::click());
    let name = ui.add(name);
    name.widget_info(|| WidgetInfo::labeled(Role::Link, true, format!("Open {}", device.name)));
    if name
        .on_hover_cursor(eframe::egui::CursorIcon::PointingHand)
        .clicked()
    {
        app.select(device.id.into());
    }
}

/// What the device shows and why, and then its trouble or what waits beneath.
fn claim_rows(ui: &mut Ui, app: &mut AppState, device: &Device, status: &StatusBadge) {
    let active = ActiveClaim::on(app.live(), &[device]);
    let outlet = active
        .as_ref()
        .map_or(device.main_outlet(), |active| active.outlet);
    let project = app.project();
    let claims = app.live().claims_on((device.id, outlet)).to_vec();
    let words = |app: &AppState, claim: &ClaimInfo| {
        let part = if outlet == Outlet::Lights && device.model.sign().is_some() {
            "Lights: "
        } else {
            ""
        };
        let why = claim.why(device.id, &project, app.live(), clock::moment());
        format!("{part}{why} · {}", claim.title)
    };
    ui.horizontal(|ui| {
        widgets::from_right(ui, |ui| {
            if let Some(active) = &active {
                active.end_button(ui, app, &[device.id]);
            }
            widgets::from_left(ui, |ui| match claims.first() {
                // A device that is not well may not have got it.
                Some(claim) if status.tone != Tone::Good => {
                    widgets::aside(ui, format!("Waiting: {}", words(app, claim)))
                }
                Some(claim) => _ = ui.add(Label::new(words(app, claim)).truncate()),
                None => widgets::aside(ui, device.model.title()),
            });
        });
    });
    let beneath: Vec<_> = claims
        .iter()
        .skip(1)
        .filter(|it| it.owner != Owner::Found && !it.title.is_empty())
        .map(|it| words(app, it))
        .collect();
    if let Some(problem) = &status.problem {
        let text = RichText::new(&problem.what).color(status.tone.colour(ui));
        ui.add(Label::new(text).truncate());
    } else if !beneath.is_empty() {
        widgets::aside(ui, format!("Beneath: {}", beneath.join("; ")));
    }
}

/// Buttons for as many presets as fit, and a menu for the rest.
fn preset_row(ui: &mut Ui, app: &mut AppState, unit: &Device) {
    let project = app.project();
    let to = unit.id.into();
    let shown = app
        .live()
        .claims_on((unit.id, Outlet::Lights))
        .first()
        .map(|claim| claim.playable.clone());
    ui.spacing_mut().item_spacing.x = 4.0;
    ui.spacing_mut().button_padding.x = 6.0;
    for (index, preset) in project.presets.iter().enumerate() {
        let name = ui.painter().layout_no_wrap(
            preset.name.clone(),
            eframe::egui::FontId::proportional(13.0),
            Default::default(),
        );
        // Room is kept for the menu's button, except after the last preset.
        let after = if index + 1 < project.presets.len() {
            theme::CONTROL_HEIGHT
        } else {
            -10.0
        };
        if name.size().x + PRESET_PADDING + after > ui.available_width() {
            let more = widgets::icon_button(ui, lucide_icons::Icon::Ellipsis, "All presets");
            widgets::menu(&more, |ui| {
                presets::entries(ui, app, &to);
            });
            return;
        }
        let is_shown = matches!(&shown, Some(Playable::Lights(it)) if *it == preset.lights);
        let button = presets::button(ui, preset, is_shown, "");
        let held = widgets::context_menu(&button, widgets::hold_entries).flatten();
        if let Some(options) = widgets::held_or_plain(held, button.clicked()) {
            presets::apply(app, &to, preset, options);
        }
    }
}
