//! The text composer.

mod cells;
mod field;
pub mod fonts;
mod insert;
mod layout;

use std::{ops::Range, time::Duration};

use super::sending::{cost, on_sign, speed_limit};
use crate::{
    content::{
        Bitmap, Content, Frame, Picture,
        fonts::repertoire::Repertoire,
        text::{
            message::{Message, Scroll},
            pixel_text::PixelText,
        },
    },
    engine::Playable,
    ids::ItemId,
    project::ItemContent,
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
        widgets::{self, Explain, leds, transitions},
    },
};
use cells::Cells;
use eframe::egui::{Align, Id, Layout, Ui, vec2};
use lucide_icons::Icon;

pub fn composer_id() -> Id {
    Id::unique("composer")
}

#[derive(Default)]
pub struct TextPanel {
    item: Option<ItemId>,
    cells: Cells,
    /// In cells. It outlasts the field's focus, so that buttons can act on it.
    selection: Range<usize>,
    /// Gives the field the keyboard, and its selection, back.
    refocus: bool,
    inserter: insert::Inserter,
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
                project.add_item("Message", ItemContent::Message(Message::default()))
            });
            project.set_message(id, message);
            id
        });
        self.item = Some(id);
        app.workspace.mark_opened(id);
        self.changed_at = now();
        self.edited_at = self.selection.end;
    }

    fn preview(
        &mut self,
        ui: &mut Ui,
        app: &AppState,
        chosen: &ChosenDevices,
        message: &Message,
        set: Option<&Composition>,
    ) {
        let picture = set.map_or(Picture::BLANK, |set| {
            let typed = Message {
                spans: self.cells.spans_before(self.edited_at),
                scroll: Some(Scroll::ONCE),
                ..Message::default()
            };
            let typed =
                self.typed
                    .compose(chosen, &thumbnails::filled(app, &typed), Picture::BLANK);
            let column = typed
                .as_ref()
                .as_ref()
                .map_or(0, |typed| typed.columns)
                .max(set.columns.min(WIDTH));
            set.picture(
                ui,
                message.scroll.is_some(),
                column,
                now() - self.changed_at,
            )
        });
        if message.fields().next().is_some() {
            ui.request_repaint_after_secs(0.5);
        }
        leds::preview(ui, &picture, "Preview");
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
        let (item, id) = (item.as_ref(), item.as_ref().map(|item| item.id));
        let stored = item
            .and_then(|item| item.message())
            .cloned()
            .unwrap_or_default();

        self.cells.load(&stored.spans);
        if self.item != id {
            let end = self.cells.all().len();
            self.edited_at = 0;
            self.item = id;
            self.selection = end..end;
            self.changed_at = now();
            self.refocus = end == 0;
        }

        let mut message = stored.clone();
        widgets::bar(ui, |ui| {
            send_bar(
                ui,
                app,
                chosen,
                &mut self.composer,
                &mut message,
                item.map_or("Message", |item| &item.name),
            )
        });
        widgets::page(ui, "text", |ui| {
            ui.horizontal(|ui| {
                self.style_tools(ui, chosen);
                self.insert_tools(ui, chosen, message.scroll.is_some());
            });
            ui.allocate_ui_with_layout(
                vec2(ui.available_width(), 0.0),
                Layout::right_to_left(Align::Min),
                |ui| {
                    if let Some(item) = item {
                        item_menu::name_button(ui, app, chosen, item);
                    }
                    ui.vertical(|ui| self.field(ui, chosen));
                },
            );
            message.spans = self.cells.spans();
            let filled = thumbnails::filled(app, &message);
            let before = if message.merge {
                on_sign(app, chosen)
            } else {
                Picture::BLANK
            };
            let composed = self.composer.compose(chosen, &filled, before);
            self.preview(ui, app, chosen, &message, composed.as_ref().as_ref().ok());
            if let Ok(set) = &*composed {
                layout::meter(ui, chosen, &mut message, &filled, set);
            }
            layout::options(ui, &mut message);
            match &*composed {
                Err(problem) => widgets::problem(ui, problem),
                Ok(_) if message.spans.is_empty() => {}
                Ok(set) => {
                    set.warn(ui);
                    if let Some(speed) = message.scroll.and_then(|scroll| scroll.speed) {
                        speed_limit(ui, chosen, speed);
                    }
                    let is_live = message.fields().next().is_some();
                    widgets::hint(
                        ui,
                        if is_live && !set.is_driven {
                            "Signalbox keeps its fields up to date while it runs."
                        } else {
                            &set.explanation
                        },
                    );
                }
            }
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
            widgets::card(ui, "Fonts in the preview", |ui| {
                fonts::show(ui, app, chosen.sign)
            });
        });
        // Loading joins and splits spans, which is no edit.
        self.cells.load(&stored.spans);
        if message
            != (Message {
                spans: self.cells.spans(),
                ..stored
            })
        {
            self.store(app, message);
        }
    }

    /// An empty field takes the keyboard.
    fn entered(&mut self) {
        self.refocus |= self.cells.all().is_empty();
    }
}

fn send_bar(
    ui: &mut Ui,
    app: &mut AppState,
    chosen: &ChosenDevices,
    composer: &mut Composer,
    message: &mut Message,
    name: &str,
) {
    let board = chosen.board();
    let fonts = chosen.fonts();
    let filled = thumbnails::filled(app, message);
    let composed = composer.compose(
        chosen,
        &filled,
        if message.merge {
            on_sign(app, chosen)
        } else {
            Picture::BLANK
        },
    );
    let picture = || thumbnails::opening(chosen, filled.clone());
    ui.unless(
        message.scroll.map(|_| "Scrolling text has no transition."),
        |ui| {
            ui.scope(|ui| transitions::picker(ui, &mut message.transition, picture))
                .response
        },
    );
    let is_live = message.fields().next().is_some();
    message.merge &= !is_live;
    let merge = ui.unless(
        is_live.then_some("A live field must replace its last value."),
        |ui| ui.checkbox(&mut message.merge, "Merge"),
    );
    merge.on_hover_text("Add to what the sign shows, instead of replacing it");
    let empty = message.spans.is_empty().then_some("Type a message first.");
    if ui
        .unless(empty, |ui| {
            widgets::button(ui, Icon::Image, "Convert to picture")
        })
        .clicked()
    {
        let mut columns = PixelText::new(
            &filled,
            Repertoire {
                board,
                fonts: &fonts,
            },
        )
        .bitmap();
        columns.0.truncate(Bitmap::WIDEST);
        let is_wide = composed
            .as_ref()
            .as_ref()
            .is_ok_and(|set| set.columns > WIDTH);
        let body = if is_wide {
            ItemContent::banner(columns)
        } else {
            ItemContent::Frames(vec![Frame::new(picture())])
        };
        app.add_item("Convert to picture", &format!("{name} picture"), body);
    }
    let content = Content::Message(filled);
    let too_long = composed
        .as_ref()
        .as_ref()
        .err()
        .map(|problem| problem.what.clone());
    widgets::from_right(ui, |ui| {
        if let Some(terms) = widgets::send_button(
            ui,
            app,
            "Send",
            app.why_no_send(chosen).or(empty).or(too_long.as_deref()),
        ) {
            app.send(
                &chosen.recipients,
                Playable::Still(Content::Message(message.clone())),
                terms,
            );
        }
        if composed.as_ref().as_ref().is_ok_and(|set| !set.is_driven) && empty.is_none() {
            cost(ui, chosen, &content);
        }
    });
}
