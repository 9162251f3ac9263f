//! Chooses the language in which the project's fields are written.

use eframe::egui::{Button, RichText, ScrollArea, Ui};

use super::{Dialog, DialogFlow, accept_or_cancel, focus_once};
use crate::{
    ui::{
        state::{app_state::AppState, clock},
        widgets,
    },
    values::{clock::MomentFormat, language::Language},
};

const LIST_HEIGHT: f32 = 200.0;

pub struct LanguageDialog {
    /// `None` writes fields as a project with no language does.
    chosen: Option<Language>,
    /// In the order of their titles.
    offered: Vec<Language>,
    search: String,
    focused: bool,
}

impl LanguageDialog {
    pub fn new(app: &AppState) -> Self {
        let chosen = app.project().language;
        let mut offered: Vec<Language> = Language::common()
            .chain(chosen)
            .chain(app.computer_language)
            .collect();
        offered.sort_by_cached_key(|language| language.title());
        offered.dedup();
        Self {
            chosen,
            offered,
            search: String::new(),
            focused: false,
        }
    }

    /// Those whose name has the search in it. A tag such as `lb-LU` also finds one that is not on offer.
    fn found(&self) -> Vec<Option<Language>> {
        let search = self.search.trim().to_lowercase();
        let mut found = Vec::new();
        if search.is_empty() {
            found.push(None);
        }
        let tagged: Option<Language> = if search.contains(['-', '_']) {
            search.parse().ok()
        } else {
            None
        };
        found.extend(tagged.map(Some));
        for &language in &self.offered {
            let names = format!("{} {} {language}", language.title(), language.own_name());
            if names.to_lowercase().contains(&search) && Some(language) != tagged {
                found.push(Some(language));
            }
        }
        found
    }

    fn list(&mut self, ui: &mut Ui, found: &[Option<Language>], shows_chosen: bool) {
        widgets::menu_look(ui);
        for &language in found {
            let title = language.map_or("No language".into(), Language::title);
            let tag = language
                .map(|language| language.to_string())
                .unwrap_or_default();
            let button = Button::selectable(self.chosen == language, title.as_str())
                .right_text(RichText::new(tag).weak())
                .min_size([ui.available_width(), 0.0].into());
            let response = ui.add(button).accessible_name(title);
            if response.clicked() {
                self.chosen = language;
            }
            if response.gained_focus() || (shows_chosen && self.chosen == language) {
                response.scroll_to_me(None);
            }
        }
        if found.is_empty() {
            widgets::hint(ui, "No language has that name. Try its tag, such as lb-LU.");
        }
    }
}

/// Today's date, the time and a number, as `language` writes them.
fn sample(language: Language) -> String {
    let written = |format: MomentFormat| format.write(clock::moment().local, language);
    format!(
        "{}  ·  {}  ·  {}  ·  {}{}5",
        written(MomentFormat::Weekday),
        written(MomentFormat::Date),
        written(MomentFormat::Time),
        language.grouped("12345"),
        language.decimal_mark(),
    )
}

impl Dialog for LanguageDialog {
    fn title(&self) -> String {
        "Language of dates and numbers".into()
    }

    fn width(&self) -> f32 {
        380.0
    }

    fn body(&mut self, ui: &mut Ui, _: &mut AppState) {
        let is_opening = !self.focused;
        let field = ui
            .add(widgets::field(&mut self.search, "Search", f32::INFINITY))
            .accessible_name("Search languages");
        focus_once(ui, &field, &mut self.focused);
        let found = self.found();
        if field.changed()
            && !found.contains(&self.chosen)
            && let Some(&first) = found.first()
        {
            self.chosen = first;
        }
        ScrollArea::vertical()
            .max_height(LIST_HEIGHT)
            .min_scrolled_height(LIST_HEIGHT)
            .auto_shrink(false)
            .show(ui, |ui| {
                self.list(ui, &found, is_opening || field.changed())
            });
        ui.separator();
        ui.label(sample(self.chosen.unwrap_or(Language::UNSET)));
    }

    fn buttons(&mut self, ui: &mut Ui, app: &mut AppState, entered: bool) -> DialogFlow {
        accept_or_cancel(ui, "Use in this project", None, entered, || {
            app.edit("Change language", |project| project.language = self.chosen);
        })
    }
}
