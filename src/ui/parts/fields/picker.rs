//! The list of every value, with a search that also takes a new name.

use std::collections::HashSet;

use eframe::egui::{Button, Popup, RichText, ScrollArea, Ui};
use lucide_icons::Icon;

use super::names;
use crate::{
    content::text::message::{CLOCK_VALUES, Field},
    project::Setter,
    ui::{
        state::{app_state::AppState, clock},
        widgets,
    },
    values::{
        format::ValueFormat,
        value::{ValueKey, check_name},
    },
};

const WIDTH: f32 = 320.0;
const LIST_HEIGHT: f32 = 246.0;
/// Scripts can set thousands of values. The search finds the rest.
const MOST_ROWS: usize = 200;

/// What a picker lists.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Listing {
    /// All that a message can show.
    Fields,
    /// Only values by their names, without the clock's.
    Names,
}

/// The search and the list, for a popup. Returns the field that was chosen.
pub fn list(ui: &mut Ui, app: &AppState) -> Option<Field> {
    searchable_list(ui, app, Listing::Fields)
}

/// A button that names `field` and opens the list. Returns whether it changed.
pub fn field_button(
    ui: &mut Ui,
    app: &AppState,
    label: &str,
    width: f32,
    field: &mut Field,
) -> bool {
    let title = names::title(&app.project(), field);
    let Some(picked) = popup(
        ui,
        app,
        &ButtonLook {
            label,
            title: &title,
            width,
        },
        Listing::Fields,
    ) else {
        return false;
    };
    let stays_countdown = matches!(
        (&picked, &*field),
        (Field::Countdown(_), Field::Countdown(_))
    );
    if stays_countdown || picked == *field {
        return false;
    }
    *field = picked;
    true
}

/// As [`field_button`], for something that follows a value by its name. Returns whether it changed.
pub fn name_button(
    ui: &mut Ui,
    app: &AppState,
    label: &str,
    width: f32,
    name: &mut String,
) -> bool {
    let title = if name.is_empty() {
        "Choose a value…"
    } else {
        name.as_str()
    };
    match popup(
        ui,
        app,
        &ButtonLook {
            label,
            title,
            width,
        },
        Listing::Names,
    ) {
        Some(Field::Value(picked)) if picked != *name => {
            *name = picked;
            true
        }
        _ => false,
    }
}

struct ButtonLook<'a> {
    /// Its name for screen readers.
    label: &'a str,
    title: &'a str,
    width: f32,
}

fn popup(ui: &mut Ui, app: &AppState, look: &ButtonLook, listing: Listing) -> Option<Field> {
    let button = widgets::wide_dropdown(ui, look.title, look.width).accessible_name(look.label);
    let picked = widgets::form_popup(&button)
        .show(|ui| searchable_list(ui, app, listing))?
        .inner?;
    Popup::close_all(ui.ctx());
    button.request_focus();
    Some(picked)
}

/// The clock's fields, then the project's values, then those that only a script knows.
fn offered(app: &AppState, listing: Listing) -> Vec<Field> {
    let moment = clock::moment();
    let mut fields = Vec::new();
    if listing == Listing::Fields {
        fields.extend(CLOCK_VALUES.iter().map(|clock| clock.field.clone()));
        let tomorrow = moment
            .local
            .date()
            .tomorrow()
            .unwrap_or(moment.local.date());
        fields.push(Field::Countdown(tomorrow.at(12, 0, 0, 0)));
    }
    let mut listed = HashSet::new();
    for value in app.project().offered_values() {
        listed.insert(ValueKey::of(&value.name));
        match value.setter {
            Setter::Clock => {}
            Setter::Scale(id) if listing == Listing::Fields => fields.push(Field::Weight(id)),
            _ => fields.push(Field::Value(value.name)),
        }
    }
    for value in app.live().values.list(moment) {
        if listed.insert(ValueKey::of(&value.name)) {
            fields.push(Field::Value(value.name));
        }
    }
    fields
}

/// One row of the list.
struct PickerRow {
    field: Field,
    title: String,
    icon: Icon,
}

/// The rows whose titles have every word of the search. An exact match leads.
fn rows(app: &AppState, listing: Listing, search: &str) -> Vec<PickerRow> {
    let project = app.project();
    let wanted = ValueKey::of(search);
    let is_exact = |row: &PickerRow| ValueKey::of(&row.title) == wanted;
    let mut rows = Vec::new();
    for field in offered(app, listing) {
        let title = names::title(&project, &field);
        let words = title.to_lowercase();
        if wanted.as_str().split(' ').all(|word| words.contains(word)) {
            rows.push(PickerRow {
                icon: names::icon(&field),
                field,
                title,
            });
        }
    }
    rows.sort_by_cached_key(|row| !is_exact(row));
    rows
}

/// The row that takes the search as the name of a value, unless a row has that name already.
fn new_name_row(rows: &[PickerRow], search: &str) -> Option<PickerRow> {
    let name = search.trim();
    let key = ValueKey::of(name);
    let is_listed = rows
        .first()
        .is_some_and(|row| ValueKey::of(&row.title) == key);
    if is_listed || check_name(name).is_err() {
        return None;
    }
    Some(PickerRow {
        field: Field::Value(name.into()),
        title: format!("New value “{name}”"),
        icon: Icon::Plus,
    })
}

fn searchable_list(ui: &mut Ui, app: &AppState, listing: Listing) -> Option<Field> {
    ui.set_width(WIDTH);
    let id = ui.make_persistent_id("Search values");
    let mut search: String = ui.data(|data| data.get_temp(id)).unwrap_or_default();
    // A popup is measured each time that it opens.
    let is_opening = ui.is_sizing_pass();
    if is_opening {
        search.clear();
    }
    let field = ui
        .add(widgets::field(
            &mut search,
            "Search, or type a new name",
            f32::INFINITY,
        ))
        .accessible_name("Search values");
    let is_entered = widgets::entered(&field);
    let was_opening: bool = ui.data(|data| data.get_temp(id)).unwrap_or(false);
    ui.data_mut(|data| data.insert_temp(id, is_opening));
    if was_opening || ui.memory(|memory| memory.focused().is_none()) {
        field.request_focus();
    }

    let mut rows = rows(app, listing, &search);
    let left_out = rows.len().saturating_sub(MOST_ROWS);
    rows.truncate(MOST_ROWS);
    rows.extend(new_name_row(&rows, &search));

    let mut picked = None;
    if is_entered && !search.trim().is_empty() {
        picked = rows.first();
    }
    let area = ScrollArea::vertical()
        .max_height(LIST_HEIGHT)
        .min_scrolled_height(LIST_HEIGHT)
        .auto_shrink(false);
    area.show(ui, |ui| {
        widgets::menu_look(ui);
        ui.spacing_mut().interact_size.y = 24.0;
        for row in &rows {
            if row_button(ui, app, row) {
                picked = Some(row);
            }
        }
        if left_out > 0 {
            widgets::inset(ui, |ui| ui.weak(format!("Search to find {left_out} more.")));
        }
        if rows.is_empty()
            && !search.trim().is_empty()
            && let Err(problem) = check_name(&search)
        {
            widgets::hint(ui, problem.what);
        }
    });
    ui.data_mut(|data| data.insert_temp(id, search));
    picked.map(|row| row.field.clone())
}

/// Returns whether it was chosen.
fn row_button(ui: &mut Ui, app: &AppState, row: &PickerRow) -> bool {
    let blank_while_unknown = ValueFormat {
        unknown: Some(String::new()),
        ..ValueFormat::default()
    };
    let present = match row.field {
        Field::Countdown(_) => String::new(),
        _ => app
            .live()
            .values
            .write(&row.field, &blank_while_unknown, clock::moment()),
    };
    let button = Button::new((widgets::icon(row.icon), row.title.as_str()))
        .right_text(RichText::new(widgets::shortened(&present, 14)).weak())
        .frame_when_inactive(false)
        .min_size([ui.available_width(), 0.0].into())
        .truncate();
    let response = ui.add(button).accessible_name(&row.title);
    if response.gained_focus() {
        response.scroll_to_me(None);
    }
    response.clicked()
}
