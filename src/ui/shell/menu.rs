//! The menu bar.

use eframe::egui::{self, Frame, Margin, MenuBar, Panel, Ui};

use lucide_icons::Icon;

use crate::{
    files,
    project::Theme,
    ui::{
        desktop::tray_mode,
        state::{app_state::AppState, chosen::ChosenDevices, commands::UiCommand, tab::Tab},
        theme::{self, palette},
        widgets::{self, Explain, menu_item},
    },
};

fn entries(ui: &mut Ui, app: &mut AppState, commands: &[UiCommand], why_not: Option<&str>) {
    for &command in commands {
        if ui
            .unless(why_not, |ui| widgets::command_item_with_keys(ui, command))
            .clicked()
        {
            app.commands.push(command);
        }
    }
}

pub fn show(ui: &mut Ui, app: &mut AppState, chosen: &ChosenDevices) {
    use UiCommand::*;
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
            menu(ui, "File", |ui| {
                entries(ui, app, &[New, Open], None);
                recent(ui, app);
                entries(ui, app, &[Demo], None);
                ui.separator();
                entries(ui, app, &[Save, SaveAs, Import], None);
                ui.separator();
                if app.desktop.is_some() {
                    widgets::inset(ui, |ui| tray_mode::options(ui, app));
                    ui.separator();
                }
                entries(ui, app, &[Quit], None);
            });
            menu(ui, "Edit", |ui| {
                let document = &app.workspace.document;
                for (command, step) in
                    [(Undo, document.undo_label()), (Redo, document.redo_label())]
                {
                    let label = format!(
                        "{} {}",
                        command.label(),
                        step.unwrap_or_default().to_lowercase()
                    );
                    let keys = command.keys(ui.ctx());
                    let why_not = step.is_none().then_some("There is no such step.");
                    if ui
                        .unless(why_not, |ui| {
                            menu_item(ui, command.icon(), label.trim(), &keys)
                        })
                        .clicked()
                    {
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
            });
            menu(ui, "View", |ui| view(ui, app));
            menu(ui, "Devices", |ui| {
                entries(ui, app, &[Find, AddDevice, AddGroup], None);
                ui.separator();
                entries(ui, app, &[Interrupt], chosen.why_no_interrupt());
                let why_not = chosen
                    .bus
                    .map_or(Some("Choose a connection first."), |bus| {
                        app.why_closed(bus.id)
                    });
                entries(ui, app, &[AllOff], why_not);
            });
            menu(ui, "Automation", |ui| {
                let icons = [
                    Icon::Workflow,
                    Icon::Variable,
                    Icon::House,
                    Icon::SquareTerminal,
                ];
                for (tab, icon) in Tab::AUTOMATION.into_iter().zip(icons) {
                    if menu_item(ui, icon, tab.0, "").clicked() {
                        app.open_automation(tab);
                    }
                }
            });
            menu(ui, "Help", |ui| entries(ui, app, &[Shortcuts, About], None));
        });
    });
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

fn view(ui: &mut Ui, app: &mut AppState) {
    entries(ui, app, &[UiCommand::Overview, UiCommand::Traffic], None);
    ui.separator();
    let themes = [
        (Theme::System, Icon::Monitor, "As the system"),
        (Theme::Light, Icon::Sun, "Light"),
        (Theme::Dark, Icon::Moon, "Dark"),
    ];
    for (theme, icon, label) in themes {
        if menu_item(
            ui,
            icon,
            label,
            if app.preferences.theme == theme {
                "✓"
            } else {
                ""
            },
        )
        .clicked()
        {
            app.remember(|preferences| preferences.theme = theme);
            theme::choose(ui.ctx(), theme);
        }
    }
    ui.separator();
    let zooms = [
        (
            Icon::ZoomIn,
            "Larger",
            egui::gui_zoom::zoom_in as fn(&egui::Context),
        ),
        (Icon::ZoomOut, "Smaller", egui::gui_zoom::zoom_out),
        (Icon::Scan, "Usual size", |ctx| ctx.set_zoom_factor(1.0)),
    ];
    for (icon, label, zoom) in zooms {
        if menu_item(ui, icon, label, "").clicked() {
            zoom(ui.ctx());
        }
    }
}
