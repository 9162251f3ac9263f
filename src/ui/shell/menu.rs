//! The menu bar.

use UiCommand::*;
use eframe::egui::{self, Frame, Margin, MenuBar, Panel, Ui};
use lucide_icons::Icon;

use crate::{
    files,
    project::Theme,
    ui::{
        desktop::tray_mode,
        state::{app_state::AppState, chosen::ChosenDevices, commands::UiCommand, tab::Tab},
        theme::{self, palette},
        widgets::{self, DisableWithReason, menu_item},
    },
};

fn entries(ui: &mut Ui, app: &mut AppState, commands: &[UiCommand], why_not: Option<&str>) {
    for &command in commands {
        let entry = ui.unless(why_not, |ui| widgets::command_item_with_keys(ui, command));
        if entry.clicked() {
            app.commands.push(command);
        }
    }
}

pub fn show(ui: &mut Ui, app: &mut AppState, chosen: &ChosenDevices) {
    let frame = Frame::new()
        .fill(palette(ui).sidebar)
        .inner_margin(Margin::symmetric(8, 2));
    Panel::top("menu").frame(frame).show(ui, |ui| {
        // A dialog lies below the menus' layer, and would not keep them from opening another.
        if !app.dialogs.is_empty() {
            ui.disable();
        }
        MenuBar::new().ui(ui, |ui| {
            ui.spacing_mut().button_padding.x = 8.0;
            ui.spacing_mut().item_spacing.x = 0.0;
            menu(ui, "File", |ui| file_menu(ui, app));
            menu(ui, "Edit", |ui| edit_menu(ui, app));
            menu(ui, "View", |ui| view_menu(ui, app));
            menu(ui, "Devices", |ui| devices_menu(ui, app, chosen));
            menu(ui, "Automation", |ui| automation_menu(ui, app));
            menu(ui, "Help", |ui| {
                entries(ui, app, &[UiCommand::Shortcuts, UiCommand::About], None)
            });
        });
    });
}

fn file_menu(ui: &mut Ui, app: &mut AppState) {
    entries(ui, app, &[New, Open], None);
    recent(ui, app);
    entries(ui, app, &[Demo], None);
    ui.separator();
    entries(ui, app, &[Save, SaveAs, Import, Language], None);
    ui.separator();
    if app.desktop.is_some() {
        widgets::inset(ui, |ui| tray_mode::options(ui, app));
        ui.separator();
    }
    entries(ui, app, &[Quit], None);
}

fn edit_menu(ui: &mut Ui, app: &mut AppState) {
    let document = &app.workspace.document;
    for (command, step) in [(Undo, document.undo_label()), (Redo, document.redo_label())] {
        let label = format!(
            "{} {}",
            command.label(),
            step.unwrap_or_default().to_lowercase()
        );
        let keys = command.keys(ui.ctx());
        let why_not = step.is_none().then_some("There is no such step.");
        let entry = ui.unless(why_not, |ui| {
            menu_item(ui, command.icon(), label.trim(), &keys)
        });
        if entry.clicked() {
            app.commands.push(command);
        }
    }
    let why_not = (app.workspace.tab != Tab::PICTURE || app.welcoming)
        .then_some("This is for the Picture tab.");
    ui.separator();
    entries(ui, app, &[Cut, Copy, Paste, SelectAll, Deselect], why_not);
    ui.separator();
    entries(
        ui,
        app,
        &[FlipSideways, FlipVertically, Invert, Clear],
        why_not,
    );
}

fn devices_menu(ui: &mut Ui, app: &mut AppState, chosen: &ChosenDevices) {
    entries(ui, app, &[Find, AddDevice, AddGroup], None);
    ui.separator();
    entries(ui, app, &[Interrupt], chosen.why_no_interrupt());
    let why_not = chosen
        .bus
        .map_or(Some("Choose a connection first."), |bus| {
            app.why_closed(bus.id)
        });
    entries(ui, app, &[AllOff], why_not);
}

fn automation_menu(ui: &mut Ui, app: &mut AppState) {
    let icons = [
        Icon::Workflow,
        Icon::Variable,
        Icon::House,
        Icon::SquareTerminal,
    ];
    for (tab, icon) in Tab::AUTOMATION.into_iter().zip(icons) {
        if menu_item(ui, icon, tab.title, "").clicked() {
            app.open_automation(tab);
        }
    }
}

fn menu(ui: &mut Ui, title: &str, contents: impl FnOnce(&mut Ui)) {
    ui.menu_button(title, |ui| {
        widgets::menu_look(ui);
        ui.set_min_width(240.0);
        contents(ui);
    });
}

fn recent(ui: &mut Ui, app: &mut AppState) {
    let label = (widgets::icon(Icon::History), "Open recent");
    let why_not = app
        .preferences
        .recent
        .is_empty()
        .then_some("No project has been opened yet.");
    ui.unless(why_not, |ui| {
        let shown = ui.menu_button(label, |ui| {
            widgets::menu_look(ui);
            for path in app.preferences.recent.clone() {
                if menu_item(ui, Icon::File, &files::name(&path), "")
                    .on_hover_text(path.display().to_string())
                    .clicked()
                {
                    app.open_path(path);
                }
            }
        });
        shown.response.accessible_name("Open recent")
    });
}

fn view_menu(ui: &mut Ui, app: &mut AppState) {
    entries(ui, app, &[UiCommand::Overview, UiCommand::Traffic], None);
    ui.separator();
    let themes = [
        (Theme::System, Icon::Monitor, "As the system"),
        (Theme::Light, Icon::Sun, "Light"),
        (Theme::Dark, Icon::Moon, "Dark"),
    ];
    for (theme, icon, label) in themes {
        let tick = if app.preferences.theme == theme {
            "✓"
        } else {
            ""
        };
        if menu_item(ui, icon, label, tick).clicked() {
            app.remember(|preferences| preferences.theme = theme);
            theme::choose(ui.ctx(), theme);
        }
    }
    ui.separator();
    if menu_item(ui, Icon::ZoomIn, "Larger", "").clicked() {
        egui::gui_zoom::zoom_in(ui.ctx());
    }
    if menu_item(ui, Icon::ZoomOut, "Smaller", "").clicked() {
        egui::gui_zoom::zoom_out(ui.ctx());
    }
    if menu_item(ui, Icon::Scan, "Usual size", "").clicked() {
        ui.ctx().set_zoom_factor(1.0);
    }
}
