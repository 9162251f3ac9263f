//! The menu bar.

use eframe::egui::{self, Frame, Margin, MenuBar, Panel, Ui};

use lucide_icons::Icon;

use super::{
    chosen::Chosen,
    commands::Command,
    desk::Desk,
    panels::Tab,
    theme::{self, palette},
    widgets::{Explain, menu_item},
};
use crate::{files, project::Theme};

fn entries(ui: &mut Ui, desk: &mut Desk, commands: &[Command], why_not: Option<&str>) {
    for &command in commands {
        let keys = command.keys(ui.ctx());
        if ui.unless(why_not, |ui| menu_item(ui, command.icon(), command.label(), &keys)).clicked() {
            desk.commands.push(command);
        }
    }
}

pub fn show(ui: &mut Ui, desk: &mut Desk, chosen: &Chosen) {
    use Command::*;
    let frame = Frame::new().fill(palette(ui).sidebar).inner_margin(Margin::symmetric(8, 2));
    Panel::top("menu").frame(frame).show(ui, |ui| {
        MenuBar::new().ui(ui, |ui| {
            (ui.spacing_mut().button_padding.x, ui.spacing_mut().item_spacing.x) = (8.0, 0.0);
            menu(ui, "File", |ui| {
                entries(ui, desk, &[New, Open], None);
                recent(ui, desk);
                entries(ui, desk, &[Demo], None);
                ui.separator();
                entries(ui, desk, &[Save, SaveAs, Import], None);
                ui.separator();
                entries(ui, desk, &[Quit], None);
            });
            menu(ui, "Edit", |ui| {
                let document = &desk.place.document;
                for (command, step) in [(Undo, document.undo_label()), (Redo, document.redo_label())] {
                    let label = format!("{} {}", command.label(), step.unwrap_or_default().to_lowercase());
                    let (keys, why_not) = (command.keys(ui.ctx()), step.is_none().then_some("There is no such step."));
                    if ui.unless(why_not, |ui| menu_item(ui, command.icon(), label.trim(), &keys)).clicked() {
                        desk.commands.push(command);
                    }
                }
                let why_not =
                    (desk.place.tab != Tab::Picture || desk.welcoming).then_some("This is for the Picture tab.");
                ui.separator();
                entries(ui, desk, &[Cut, Copy, Paste, SelectAll, Deselect], why_not);
                ui.separator();
                entries(ui, desk, &[FlipSideways, FlipVertically, Invert, Clear], why_not);
            });
            menu(ui, "View", |ui| view(ui, desk));
            menu(ui, "Devices", |ui| {
                entries(ui, desk, &[Find, AddDevice, AddGroup], None);
                ui.separator();
                let has_signs = chosen.project.devices.iter().any(|device| device.model.sign().is_some());
                entries(ui, desk, &[Interrupt], (!has_signs).then_some("Add a sign first."));
                let why_not = chosen.bus.map_or(Some("Choose a connection first."), |bus| desk.why_closed(bus.id));
                entries(ui, desk, &[AllOff], why_not);
            });
            menu(ui, "Help", |ui| entries(ui, desk, &[Shortcuts, About], None));
        });
    });
}

fn menu(ui: &mut Ui, title: &str, contents: impl FnOnce(&mut Ui)) {
    ui.menu_button(title, |ui| {
        super::widgets::menu_look(ui);
        ui.set_min_width(240.0);
        contents(ui);
    });
}

fn recent(ui: &mut Ui, desk: &mut Desk) {
    let label = (super::widgets::icon(Icon::History), "Open recent");
    let why_not = desk.preferences.recent.is_empty().then_some("No project has been opened yet.");
    ui.unless(why_not, |ui| {
        let shown = ui.menu_button(label, |ui| {
            super::widgets::menu_look(ui);
            for path in desk.preferences.recent.clone() {
                if ui.button(files::name(&path)).on_hover_text(path.display().to_string()).clicked() {
                    desk.open_path(path);
                }
            }
        });
        shown.response.accessible_name("Open recent")
    });
}

fn view(ui: &mut Ui, desk: &mut Desk) {
    entries(ui, desk, &[Command::Traffic], None);
    ui.separator();
    let themes = [
        (Theme::System, Icon::Monitor, "As the system"),
        (Theme::Light, Icon::Sun, "Light"),
        (Theme::Dark, Icon::Moon, "Dark"),
    ];
    for (theme, icon, label) in themes {
        if menu_item(ui, icon, label, if desk.preferences.theme == theme { "✓" } else { "" }).clicked() {
            desk.remember(|preferences| preferences.theme = theme);
            theme::choose(ui.ctx(), theme);
        }
    }
    ui.separator();
    let zooms = [
        (Icon::ZoomIn, "Larger", egui::gui_zoom::zoom_in as fn(&egui::Context)),
        (Icon::ZoomOut, "Smaller", egui::gui_zoom::zoom_out),
        (Icon::Scan, "Usual size", |ctx| ctx.set_zoom_factor(1.0)),
    ];
    for (icon, label, zoom) in zooms {
        if menu_item(ui, icon, label, "").clicked() {
            zoom(ui.ctx());
        }
    }
}
