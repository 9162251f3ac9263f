//! The Text tab, where a message is typed, styled and sent.

mod cells;
mod chips;
mod field;
pub mod fonts;
mod insert;
mod layout;
mod own_fonts;
mod style;

use std::{ops::Range, sync::Arc, time::Duration};

use cells::TextCells;
use eframe::egui::{Align, Id, Layout, Ui, vec2};
pub use layout::fit_picker;
use lucide_icons::Icon;

use super::sending::{cost, on_sign, speed_limit};
use crate::{
    content::{
        Bitmap, Content, Frame, Picture, PixelScroll, Speed,
        text::{
            message::{Message, Scroll, Span},
            pixel_text::PixelText,
        },
    },
    engine::Playable,
    ids::ItemId,
    project::{Item, ItemContent},
    protocol::readerboard::WIDTH,
    ui::{
        parts::{
            composition::{Composer, Composition},
            thumbnails,
        },
        shell::item_menu,
        state::{
            app_state::{AppState, Panel},
            chosen::ChosenDevices,
            clock::now,
            tab::Tab,
        },
        widgets::{self, DisableWithReason, leds, transitions},
    },
};

/// The id of the message's text field.
pub fn composer_id() -> Id {
    Id::unique("composer")
}

/// The field that a message is typed in, and its tools.
#[derive(Default)]
pub struct MessageEditor {
    cells: TextCells,
    /// In cells. It outlasts the field's focus, so that buttons can act on it.
    selection: Range<usize>,
    /// Gives the field the keyboard, and its selection, back.
    refocus: bool,
    insert_menu: insert::InsertMenu,
    /// The cell whose field is being edited.
    open_chip: Option<usize>,
}

impl MessageEditor {
    /// Starts on another message, with the cursor at its end.
    pub fn start(&mut self, spans: &[Span]) {
        self.cells.load(spans);
        let end = self.cells.all().len();
        self.selection = end..end;
        self.open_chip = None;
        self.refocus = false;
    }

    pub fn focus(&mut self) {
        self.refocus = true;
    }

    /// The tools over the field. Only the message's spans change.
    pub fn edit(
        &mut self,
        ui: &mut Ui,
        app: &AppState,
        chosen: &ChosenDevices,
        message: &mut Message,
    ) {
        // Loading joins and splits spans, which is no edit.
        self.cells.load(&message.spans);
        let unedited = self.cells.spans();
        self.tools(ui, app, chosen, message.scroll.is_some());
        self.field(ui, app, chosen);
        let edited = self.cells.spans();
        if edited != unedited {
            message.spans = edited;
        }
    }

    fn tools(&mut self, ui: &mut Ui, app: &AppState, chosen: &ChosenDevices, scrolls: bool) {
        ui.horizontal(|ui| {
            self.style_tools(ui, chosen);
            self.insert_tools(ui, app, chosen, scrolls);
        });
    }
}

#[derive(Default)]
pub struct TextPanel {
    item: Option<ItemId>,
    editor: MessageEditor,
    changed_at: Duration,
    /// Where the cursor was at the last edit.
    edited_at: usize,
    composer: Composer,
    /// For the text before the cursor, which a scroll holds at.
    typed: Composer,
}

impl TextPanel {
    fn store(&mut self, app: &mut AppState, message: Message) {
        let id = app.adjust("Edit message", 0, |project| {
            let id = self.item.unwrap_or_else(|| {
                project.add_item("Message", ItemContent::Message(Message::empty()))
            });
            project.set_message(id, message);
            id
        });
        self.item = Some(id);
        app.workspace.mark_opened(id);
        self.changed_at = now();
        self.edited_at = self.editor.selection.end;
    }

    fn preview(
        &mut self,
        ui: &mut Ui,
        app: &AppState,
        chosen: &ChosenDevices,
        message: &Message,
        composition: Option<&Composition>,
    ) {
        let picture = match composition {
            Some(composition) => {
                let column = self
                    .columns_before_edit(app, chosen)
                    .max(composition.columns.min(WIDTH));
                composition.picture(ui, column, now() - self.changed_at)
            }
            None => Picture::BLANK,
        };
        if message.fields().next().is_some() {
            ui.request_repaint_after_secs(0.5);
        }
        leds::preview(ui, &picture, "Preview");
    }

    /// The width of the text up to the last edit, which is where a scrolling preview starts.
    fn columns_before_edit(&mut self, app: &AppState, chosen: &ChosenDevices) -> usize {
        let typed = Message {
            spans: self.editor.cells.spans_before(self.edited_at),
            scroll: Some(Scroll::ONCE),
            ..Message::default()
        };
        let typed = self
            .typed
            .compose(chosen, &thumbnails::filled(app, &typed), Picture::BLANK);
        match &*typed {
            Ok(composition) => composition.columns,
            Err(_) => 0,
        }
    }

    /// Starts on another item, with the cursor at its end.
    fn switch_to(&mut self, id: Option<ItemId>, spans: &[Span]) {
        self.editor.start(spans);
        self.editor.refocus = self.editor.cells.all().is_empty();
        self.edited_at = 0;
        self.item = id;
        self.changed_at = now();
    }

    /// The style tools, and beneath them the field with the item's name beside it.
    fn editor(
        &mut self,
        ui: &mut Ui,
        app: &mut AppState,
        chosen: &ChosenDevices,
        item: Option<&Arc<Item>>,
        scrolls: bool,
    ) {
        self.editor.tools(ui, app, chosen, scrolls);
        ui.allocate_ui_with_layout(
            vec2(ui.available_width(), 0.0),
            Layout::right_to_left(Align::Min),
            |ui| {
                if let Some(item) = item {
                    item_menu::name_button(ui, app, chosen, item);
                }
                ui.vertical(|ui| self.editor.field(ui, app, chosen));
            },
        );
    }

    /// The preview, the options for placing the message, and how it will be sent.
    fn result(
        &mut self,
        ui: &mut Ui,
        app: &AppState,
        chosen: &ChosenDevices,
        message: &mut Message,
    ) {
        let filled = thumbnails::filled(app, message);
        let composed = self
            .composer
            .compose(chosen, &filled, background(app, chosen, message));
        self.preview(ui, app, chosen, message, composed.as_ref().as_ref().ok());
        if let Ok(composition) = &*composed {
            layout::meter(ui, message, composition);
        }
        layout::options(ui, message);
        match &*composed {
            Err(problem) => widgets::problem(ui, problem),
            Ok(_) if message.spans.is_empty() => {}
            Ok(composition) => {
                composition.warn(ui);
                if let Some(speed) = message.scroll.and_then(|scroll| scroll.speed) {
                    speed_limit(ui, chosen, speed);
                }
                let is_live = message.fields().next().is_some();
                let explanation = if is_live && !composition.is_driven {
                    "Signalbox keeps its fields up to date while it runs."
                } else {
                    &composition.explanation
                };
                widgets::hint(ui, explanation);
            }
        }
    }
}

impl Panel for TextPanel {
    fn tab(&self) -> Tab {
        Tab::TEXT
    }

    fn suits(&self, chosen: &ChosenDevices) -> bool {
        chosen.is_for_signs()
    }

    fn show(&mut self, ui: &mut Ui, app: &mut AppState, chosen: &ChosenDevices) {
        let item = app.workspace.item_in(Tab::TEXT);
        let item = item.as_ref();
        let id = item.map(|item| item.id);
        let stored = item
            .and_then(|item| item.message())
            .cloned()
            .unwrap_or_else(Message::empty);

        self.editor.cells.load(&stored.spans);
        if self.item != id {
            self.switch_to(id, &stored.spans);
        }

        let mut message = stored.clone();
        let name = item.map_or("Message", |item| &item.name);
        widgets::bar(ui, |ui| {
            send_bar(ui, app, chosen, &mut self.composer, &mut message, name)
        });
        widgets::page(ui, "text", |ui| {
            self.editor(ui, app, chosen, item, message.scroll.is_some());
            message.spans = self.editor.cells.spans();
            self.result(ui, app, chosen, &mut message);
            if let Some(show) =
                item.and_then(|item| chosen.project.shows.iter().find(|show| show.has(item.id)))
            {
                widgets::hint(
                    ui,
                    format!(
                        "The show “{}” has this message, and changes with it.",
                        show.name
                    ),
                );
            }
            widgets::card(ui, "Your fonts", |ui| {
                own_fonts::show(ui, app, chosen.project)
            });
            widgets::card(ui, "Fonts in the preview", |ui| {
                fonts::show(ui, app, chosen.sign)
            });
        });
        // Loading joins and splits spans, which is no edit, so the stored message is compared as it
        // loads.
        self.editor.cells.load(&stored.spans);
        let unedited = Message {
            spans: self.editor.cells.spans(),
            ..stored
        };
        if message != unedited {
            self.store(app, message);
        }
    }

    /// An empty field takes the keyboard.
    fn entered(&mut self) {
        self.editor.open_chip = None;
        self.editor.refocus |= self.editor.cells.all().is_empty();
    }
}

/// The picture that a message is drawn over.
fn background(app: &AppState, chosen: &ChosenDevices, message: &Message) -> Picture {
    if message.merge {
        on_sign(app, chosen)
    } else {
        Picture::BLANK
    }
}

/// A message with its fields filled in, as a banner if it is wider than the sign, or else as one
/// frame.
fn as_picture(chosen: &ChosenDevices, filled: &Message, is_wide: bool) -> ItemContent {
    if !is_wide {
        let picture = thumbnails::opening(chosen, filled.clone());
        return ItemContent::Frames(vec![Frame::new(picture)]);
    }
    let profile = chosen.profile();
    let mut columns = PixelText::new(filled, profile.repertoire()).bitmap();
    columns.0.truncate(Bitmap::WIDEST);
    let Some(scroll) = filled.scroll else {
        return ItemContent::banner(columns);
    };
    ItemContent::Banner(PixelScroll {
        columns: Arc::new(columns),
        speed: scroll.speed.unwrap_or(Speed::OF_SIGN),
        looping: scroll.looping,
    })
}

fn send_bar(
    ui: &mut Ui,
    app: &mut AppState,
    chosen: &ChosenDevices,
    composer: &mut Composer,
    message: &mut Message,
    name: &str,
) {
    let filled = thumbnails::filled(app, message);
    let composed = composer.compose(chosen, &filled, background(app, chosen, message));
    let composed = composed.as_ref().as_ref();
    let picture = || thumbnails::opening(chosen, filled.clone());
    ui.unless(
        message.scroll.map(|_| "Scrolling text has no transition."),
        |ui| {
            ui.scope(|ui| transitions::picker(ui, &mut message.transition, picture))
                .response
        },
    );
    let is_live = message.fields().next().is_some();
    if is_live {
        message.merge = false;
    }
    let merge = ui.unless(
        is_live.then_some("A live field must replace its last value."),
        |ui| ui.checkbox(&mut message.merge, "Merge"),
    );
    merge.on_hover_text("Add to what the sign shows, instead of replacing it");
    let empty = message.spans.is_empty().then_some("Type a message first.");
    if widgets::button_unless(ui, Icon::Image, "Convert to picture", empty).clicked() {
        let is_wide = composed.is_ok_and(|composition| composition.columns > WIDTH);
        let body = as_picture(chosen, &filled, is_wide);
        app.add_item("Convert to picture", &format!("{name} picture"), body);
        if is_live {
            let frozen = "The picture has the fields as they are now. Only the message keeps them up to date.";
            app.notices.undoable(frozen.into());
        }
    }
    let content = Content::Message(filled);
    let too_long = composed.err().map(|problem| problem.what.as_str());
    let why_not = app.why_no_send(chosen).or(empty).or(too_long);
    widgets::from_right(ui, |ui| {
        if let Some(options) = widgets::send_button(ui, app, "Send", why_not) {
            app.send(
                &chosen.recipients,
                Playable::Still(Content::Message(message.clone())),
                options,
            );
        }
        if composed.is_ok_and(|composition| !composition.is_driven) && empty.is_none() {
            cost(ui, chosen, &content);
        }
    });
}
