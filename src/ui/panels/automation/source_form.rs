//! The settings of each kind of source. A field is stored only when the user leaves it, so that
//! nothing half-typed is opened.

use std::path::PathBuf;

use eframe::egui::{DragValue, Ui};
use lucide_icons::Icon;

use crate::{
    ids::SourceId,
    project::{
        Address, PrivatePart, Project, Source, SourceKind, Url,
        sources::{CalendarPlace, CalendarSettings, InUse},
    },
    ui::{
        dialogs::{FilePicker, typed_path},
        state::{app_state::AppState, tab::Tab},
        theme::CONTROL_HEIGHT,
        widgets::{self, row},
    },
    values::value::check_name,
};

pub fn store(app: &mut AppState, source: Source) {
    app.adjust("Edit source", source.id.0, |project| {
        if let Some(old) = project.sources.iter_mut().find(|old| old.id == source.id) {
            *old = source;
        }
    });
}

fn text_row(ui: &mut Ui, label: &str, hint: &str, text: &str) -> Option<String> {
    row(ui, label, |ui| {
        widgets::committed(ui, label, hint, ui.available_width(), text)
    })
}

fn edit_row(ui: &mut Ui, label: &str, hint: &str, text: &mut String) {
    if let Some(typed) = text_row(ui, label, hint, text) {
        *text = typed.trim().into();
    }
}

fn number(ui: &mut Ui, label: &str, value: &mut u32, unit: &str) {
    let drag = DragValue::new(value)
        .range(1..=86_400)
        .clamp_existing_to_range(false)
        .update_while_editing(false);
    ui.add_sized([72.0, CONTROL_HEIGHT], drag.suffix(unit))
        .accessible_name(label);
}

pub fn show(ui: &mut Ui, app: &mut AppState, project: &Project, source: &mut Source) {
    if !source.kind.facts().is_sensor
        && let Some(name) = text_row(ui, "Name", "", &source.name)
    {
        match check_name(&name) {
            Ok(()) => source.name = name.trim().into(),
            Err(problem) => app.notices.problem(problem),
        }
    }
    match &mut source.kind {
        SourceKind::Microphone(in_use) | SourceKind::Camera(in_use) => ignored_apps(ui, in_use),
        SourceKind::ScreenLock => widgets::hint(ui, "Follows this computer's lock screen."),
        SourceKind::Calendar(settings) => calendar(ui, app, source.id, settings),
        SourceKind::Mqtt(mqtt) => {
            edit_row(ui, "Topic", "office/temperature", &mut mqtt.topic);
            json_path(ui, &mut mqtt.path);
            row(ui, "Lasts", |ui| {
                let mut ends = mqtt.life_seconds.is_some();
                widgets::segmented(ui, &mut ends, &[(false, "Until the next"), (true, "For")]);
                mqtt.life_seconds = ends.then(|| mqtt.life_seconds.unwrap_or(300));
                if let Some(seconds) = &mut mqtt.life_seconds {
                    number(ui, "Life of a message", seconds, " s");
                }
            });
            if project.broker.is_none()
                && widgets::button(ui, Icon::Server, "Set the broker").clicked()
            {
                app.open_automation(Tab::BROKER);
            }
        }
        SourceKind::Web(web) => {
            if let Some(pasted) = text_row(
                ui,
                "Address",
                "https://…",
                &web.address.shown(PrivatePart::Query),
            ) {
                keep_address(app, &pasted, PrivatePart::Query, |address| {
                    web.address = address
                });
            }
            json_path(ui, &mut web.path);
            row(ui, "Ask every", |ui| {
                number(ui, "Seconds between requests", &mut web.every_seconds, " s")
            });
        }
    }
}

fn json_path(ui: &mut Ui, path: &mut String) {
    edit_row(ui, "Path in JSON", "Optional, like rooms[0].heat", path);
}

fn ignored_apps(ui: &mut Ui, in_use: &mut InUse) {
    if let Some(typed) = text_row(
        ui,
        "Apps to ignore",
        "Names, with commas between",
        &in_use.ignore.join(", "),
    ) {
        in_use.ignore = typed
            .split(',')
            .map(str::trim)
            .filter(|name| !name.is_empty())
            .map(String::from)
            .collect();
    }
    widgets::hint(ui, "Signalbox asks the system. It never listens or looks.");
}

fn keep_address(app: &mut AppState, pasted: &str, private: PrivatePart, set: impl FnOnce(Address)) {
    if pasted.contains('…') {
        let advice = "Its private part is not shown, so paste the whole of the new one.";
        return app.notices.problem(crate::problem::Problem::new(
            "This address cannot be edited.",
            advice,
        ));
    }
    match app.permit(|permissions, home| permissions.keep_address(home, pasted, private)) {
        Ok(address) => set(address),
        Err(problem) => app.notices.problem(problem),
    }
}

fn calendar(ui: &mut Ui, app: &mut AppState, id: SourceId, settings: &mut CalendarSettings) {
    let shown = match &settings.from {
        CalendarPlace::File(path) => path.display().to_string(),
        CalendarPlace::Address(address) => address.shown(PrivatePart::PathAndQuery),
    };
    let typed = row(ui, "From", |ui| {
        let width = ui.available_width() - CONTROL_HEIGHT - 10.0;
        let typed = widgets::committed(
            ui,
            "Calendar's address or file",
            "https or webcal address",
            width,
            &shown,
        );
        if widgets::icon_button(ui, Icon::FolderOpen, "Choose a calendar file").clicked() {
            let picker = FilePicker::open(
                app,
                "Choose a calendar",
                &["ics", "ical"],
                move |app, path| set_calendar_file(app, id, path),
            );
            app.open(picker);
        }
        typed
    });
    match typed {
        Some(typed) if Url::is_meant(&typed) => {
            keep_address(app, &typed, PrivatePart::PathAndQuery, |address| {
                settings.from = CalendarPlace::Address(address)
            });
        }
        Some(typed) => settings.from = CalendarPlace::File(typed_path(&typed)),
        None => {}
    }
    if matches!(settings.from, CalendarPlace::Address(_)) {
        row(ui, "Read every", |ui| {
            number(
                ui,
                "Minutes between downloads",
                &mut settings.every_minutes,
                " min",
            )
        });
    }
    row(ui, "", |ui| {
        ui.checkbox(&mut settings.all_day, "All-day events are busy")
    });
}

fn set_calendar_file(app: &mut AppState, id: SourceId, path: PathBuf) {
    let project = app.project();
    let Some(mut source) = project.sources.iter().find(|it| it.id == id).cloned() else {
        return;
    };
    if let SourceKind::Calendar(settings) = &mut source.kind {
        settings.from = CalendarPlace::File(path);
    }
    store(app, source);
}
