//! The gallery of templates, and the few questions that each asks.

use eframe::egui::{Rect, Sense, TextStyle, Ui, vec2};

use crate::{
    content::{
        Picture,
        layout::{Layout, lay_out},
    },
    engine::Origin,
    project::{
        ItemContent,
        templates::{self, Asked, Question, SampleValues, Template},
    },
    ui::{
        state::{
            app_state::{AppState, Dialog, DialogFlow},
            chosen::ChosenDevices,
            clock,
        },
        theme::palette,
        widgets::{self, leds},
    },
};

const COLUMNS: usize = 3;
const TILE_HEIGHT: f32 = 72.0;
const THUMBNAIL_HEIGHT: f32 = 40.0;
const FIELD_WIDTH: f32 = 260.0;
const LONGEST_ANSWER: usize = 200;

#[derive(Default)]
pub struct GalleryDialog {
    /// With none, the gallery is on show.
    form: Option<TemplateForm>,
}

struct TemplateForm {
    template: &'static Template,
    answers: Vec<String>,
    /// The last layout that the answers made, which stays on show while one cannot be read.
    layout: Layout,
    has_focused: bool,
}

impl TemplateForm {
    fn new(template: &'static Template) -> Self {
        let answers = template.usual_answers(clock::moment().local);
        Self {
            template,
            layout: template.make(&answers).unwrap_or_default(),
            answers,
            has_focused: false,
        }
    }

    /// What it shows now on the chosen sign.
    fn picture(&self, ui: &Ui, app: &AppState) -> Picture {
        let project = app.project();
        let sign = ChosenDevices::new(&project, &app.workspace.selection).profile();
        let moment = clock::moment();
        let live = &app.live().values;
        let values = SampleValues {
            template: self.template,
            answers: &self.answers,
            context: live.format_context(moment),
            real: &|field| live.of_field(field, moment),
        };
        let laid_out = lay_out(&self.layout, &values, &sign);
        let next_move = laid_out
            .next_change(moment.now)
            .unwrap_or(moment.next_second());
        ui.request_repaint_after(next_move.min(moment.next_second()) - moment.now);
        laid_out.picture_at(moment.now)
    }

    fn show(&mut self, ui: &mut Ui, app: &AppState) {
        leds::preview(ui, &self.picture(ui, app), "Template preview");
        ui.add_space(4.0);
        for (question, answer) in self.template.questions.iter().zip(&mut self.answers) {
            widgets::row(ui, question.label, |ui| {
                let field = widgets::field(answer, "", FIELD_WIDTH).char_limit(LONGEST_ANSWER);
                let field = ui.add(field).accessible_name(question.label);
                super::focus_once(ui, &field, &mut self.has_focused);
                value_choices(ui, app, question, answer);
            });
        }
        match self.template.make(&self.answers) {
            Ok(layout) => self.layout = layout,
            Err(problem) => widgets::problem(ui, &problem),
        }
    }
}

/// Beside a question that asks for a value: the known ones, and whether the named one is among them.
fn value_choices(ui: &mut Ui, app: &AppState, question: &Question, answer: &mut String) {
    if !matches!(question.asks, Asked::Value { .. }) {
        return;
    }
    let values = &app.live().values;
    let mut known = values.list(clock::moment());
    known.retain(|named| named.origin != Origin::Clock);
    if !known.is_empty() {
        let button = widgets::dropdown(ui, "Values");
        widgets::menu(&button, |ui| {
            for named in known {
                let entry = ui.button(&named.name);
                if widgets::close_if_chosen(ui, entry).clicked() {
                    *answer = named.name;
                }
            }
        });
    }
    let is_set = values
        .named(answer, clock::moment())
        .is_some_and(|it| it.value.is_some());
    if !is_set {
        widgets::aside(ui, "A sample, until a source or script sets it");
    }
}

/// Returns the template that was clicked.
fn gallery(ui: &mut Ui, app: &AppState) -> Option<&'static Template> {
    let gaps = ui.spacing().item_spacing.x * (COLUMNS - 1) as f32;
    let width = ((ui.available_width() - gaps) / COLUMNS as f32).floor();
    let mut clicked = None;
    for group in &templates::GROUPS {
        widgets::heading(ui, group.title);
        for row in group.templates.chunks(COLUMNS) {
            ui.horizontal(|ui| {
                for template in row {
                    if tile(ui, app, template, width) {
                        clicked = Some(template);
                    }
                }
            });
        }
    }
    clicked
}

/// Returns whether it was clicked.
fn tile(ui: &mut Ui, app: &AppState, template: &'static Template, width: f32) -> bool {
    let (rect, response) = ui.allocate_exact_size(vec2(width, TILE_HEIGHT), Sense::click());
    widgets::tile(ui, &response, template.name, false);
    if response.gained_focus() {
        response.scroll_to_me(None);
    }
    if ui.is_rect_visible(rect) {
        let inner: Rect = rect.shrink(6.0);
        let (face, name) = inner.split_top_bottom_at_y(inner.top() + THUMBNAIL_HEIGHT);
        leds::thumbnail(ui, face, &TemplateForm::new(template).picture(ui, app));
        let font = TextStyle::Body.resolve(ui.style());
        widgets::cut_text(
            ui,
            name.translate(vec2(2.0, 2.0)),
            template.name,
            font,
            palette(ui).text,
        );
    }
    response.clicked()
}

impl Dialog for GalleryDialog {
    fn title(&self) -> String {
        let chosen = self.form.as_ref().map(|form| form.template.name);
        chosen.unwrap_or("Templates").into()
    }

    fn width(&self) -> f32 {
        if self.form.is_some() { 720.0 } else { 860.0 }
    }

    fn body(&mut self, ui: &mut Ui, app: &mut AppState) {
        match &mut self.form {
            Some(form) => form.show(ui, app),
            None => self.form = gallery(ui, app).map(TemplateForm::new),
        }
    }

    fn buttons(&mut self, ui: &mut Ui, app: &mut AppState, entered: bool) -> DialogFlow {
        let Some(form) = &self.form else {
            let is_cancelled = ui.button("Cancel").clicked();
            return if is_cancelled {
                DialogFlow::Close
            } else {
                DialogFlow::Stay
            };
        };
        let problem = form.template.make(&form.answers).err();
        let why_not = problem.as_ref().map(|problem| problem.what.as_str());
        let flow = super::accept_or_cancel(ui, "Add", why_not, entered, || {
            let content = ItemContent::Layout(form.layout.clone());
            app.add_item("Add a template", form.template.name, content);
        });
        if ui.button("All templates").clicked() {
            self.form = None;
        }
        flow
    }
}
