//! The two rows above the canvas.

use eframe::egui::Ui;

use super::{PicturePanel, TOOLS, Tool};
use crate::{
    bus::Job,
    content::{
        fonts::repertoire::Repertoire,
        pixels::draw::Clip,
        text::{
            message::{Message, Style},
            pixel_text::PixelText,
        },
    },
    protocol::readerboard::Font,
    ui::{
        shell::item_menu,
        state::{app_state::AppState, chosen::ChosenDevices, commands::UiCommand},
        widgets::{self, Explain, command_icon},
    },
};

impl PicturePanel {
    /// A command's icon, which runs it.
    pub(super) fn icon(
        &mut self,
        ui: &mut Ui,
        app: &mut AppState,
        chosen: &ChosenDevices,
        command: UiCommand,
        selected: Option<bool>,
    ) {
        if command_icon(ui, command, selected).clicked() {
            self.run(app, chosen, command);
        }
    }

    pub(super) fn toolbar(&mut self, ui: &mut Ui, app: &mut AppState, chosen: &ChosenDevices) {
        use UiCommand::*;
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = 2.0;
            for (tool, command) in TOOLS {
                self.icon(ui, app, chosen, command, Some(self.pen.tool == tool));
            }
            for group in [
                [FlipSideways, FlipVertically, Invert, Clear],
                [NudgeLeft, NudgeRight, NudgeUp, NudgeDown],
            ] {
                widgets::divider(ui);
                for command in group {
                    self.icon(ui, app, chosen, command, None);
                }
            }
            self.icon(ui, app, chosen, Wrap, Some(self.pen.wrap));
            widgets::divider(ui);
            let document = &app.workspace.document;
            for (command, step) in [(Undo, document.undo_label()), (Redo, document.redo_label())] {
                let why_not = step.is_none().then_some("There is no such step.");
                if ui
                    .unless(why_not, |ui| command_icon(ui, command, None))
                    .clicked()
                {
                    app.commands.push(command);
                }
            }
            widgets::from_right(ui, |ui| {
                let is_reading = app.is_busy_with(|job| matches!(job, Job::ReadPicture(_)));
                let why_not = app
                    .why_no_answer(chosen.sign)
                    .or(is_reading.then_some("It is being read."));
                if ui
                    .unless(why_not, |ui| command_icon(ui, ReadFromSign, None))
                    .clicked()
                {
                    self.run(app, chosen, ReadFromSign);
                }
                if command_icon(ui, Import, None).clicked() {
                    app.commands.push(Import);
                }
            });
        });
        ui.add_space(-4.0);
        ui.horizontal(|ui| {
            if chosen.board().is_rgb() {
                if widgets::swatches(ui, &mut self.pen.colour)
                    && matches!(self.pen.tool, Tool::Eraser | Tool::Pick)
                {
                    self.pen.choose(Tool::Pencil);
                }
                self.icon(ui, app, chosen, Flashing, Some(self.pen.colour.flashes()));
            } else {
                ui.weak("This sign has one colour.");
            }
            self.tool_options(ui, app, chosen);
            widgets::from_right(ui, |ui| {
                if let Some(item) = self.item(app) {
                    item_menu::name_button(ui, app, chosen, &item);
                }
                let is_on_canvas = self.pixels(app).area().contains(self.cursor);
                match self.pen.selection {
                    Some(area) => _ = ui.weak(format!("{} × {}", area.width(), area.height())),
                    None if is_on_canvas && ui.available_width() > 130.0 => {
                        ui.weak(format!("Column {}, row {}", self.cursor.0, self.cursor.1));
                    }
                    None => {}
                }
            });
        });
    }

    fn tool_options(&mut self, ui: &mut Ui, app: &mut AppState, chosen: &ChosenDevices) {
        match self.pen.tool {
            Tool::Rectangle | Tool::Ellipse => _ = ui.checkbox(&mut self.pen.filled, "Filled"),
            Tool::Select => {
                for command in [
                    UiCommand::Cut,
                    UiCommand::Copy,
                    UiCommand::Paste,
                    UiCommand::Animate,
                ] {
                    self.icon(ui, app, chosen, command, None);
                }
            }
            Tool::Stamp => {
                if let Some((_, bitmap)) =
                    widgets::icons::picker(ui, chosen.project, chosen.board())
                {
                    self.stamp.0 = String::new();
                    self.stamp_icon = Some(bitmap);
                    self.awaits_text = false;
                }
                let (text, font) = &mut self.stamp;
                let hint = if self.stamp_icon.is_some() {
                    "Click below"
                } else {
                    "Type, then click"
                };
                let field = ui.add(widgets::field(text, hint, 120.0).char_limit(400));
                self.stamp_icon.take_if(|_| !text.is_empty());
                // After the key or the click that asked for it, which would be typed or would take the focus back.
                if self.awaits_text && !ui.input(|input| input.pointer.any_down()) {
                    self.awaits_text = false;
                    field.request_focus();
                }
                let entered = widgets::entered(&field.accessible_name("Text to stamp"));
                widgets::choice(
                    ui,
                    "Font",
                    100.0,
                    font,
                    Font::ALL.map(|font| (font, font.title().into())),
                );
                let message = Message::plain(
                    text,
                    Style {
                        font: *font,
                        color: self.pen.colour,
                    },
                );
                let fonts = chosen.fonts();
                let lettering = || {
                    PixelText::new(
                        &message,
                        Repertoire {
                            board: chosen.board(),
                            fonts: &fonts,
                        },
                    )
                    .bitmap()
                };
                self.pen.stamp = Clip::around_lit(
                    &self
                        .stamp_icon
                        .as_deref()
                        .cloned()
                        .unwrap_or_else(lettering),
                );
                if entered {
                    self.press(app, chosen, false, false);
                }
            }
            _ => {}
        }
    }
}
