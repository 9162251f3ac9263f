//! The two rows above the canvas.

use UiCommand::*;
use eframe::egui::Ui;

use super::{PicturePanel, TOOLS, Tool, canvas::PressKind};
use crate::{
    bus::Job,
    content::{
        Bitmap,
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
        widgets::{self, DisableWithReason, command_icon},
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
        ui.horizontal(|ui| self.tool_row(ui, app, chosen));
        ui.add_space(-4.0);
        ui.horizontal(|ui| self.option_row(ui, app, chosen));
    }

    fn tool_row(&mut self, ui: &mut Ui, app: &mut AppState, chosen: &ChosenDevices) {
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
    }

    /// The colours, the tool's own options, and the item's name.
    fn option_row(&mut self, ui: &mut Ui, app: &mut AppState, chosen: &ChosenDevices) {
        if chosen.board().is_rgb() {
            if widgets::swatches(ui, &mut self.pen.colour)
                && matches!(self.pen.tool, Tool::Eraser | Tool::Pick)
            {
                self.pen.choose(Tool::Pencil);
            }
            let flashes = self.pen.colour.flashes();
            self.icon(ui, app, chosen, UiCommand::Flashing, Some(flashes));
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
            Tool::Stamp => self.stamp_options(ui, app, chosen),
            _ => {}
        }
    }

    fn stamp_options(&mut self, ui: &mut Ui, app: &mut AppState, chosen: &ChosenDevices) {
        if let Some(icon) = widgets::icons::picker(ui, chosen.project, chosen.board()) {
            self.stamp_text.clear();
            self.stamp_icon = Some(icon.bitmap);
            self.awaits_text = false;
        }
        let hint = if self.stamp_icon.is_some() {
            "Click below"
        } else {
            "Type, then click"
        };
        let field = ui.add(widgets::field(&mut self.stamp_text, hint, 120.0).char_limit(400));
        if !self.stamp_text.is_empty() {
            self.stamp_icon = None;
        }
        // The field gets the keyboard only after the key or the click that chose the tool. The key
        // would be typed into it, and the click would take the keyboard back.
        if self.awaits_text && !ui.input(|input| input.pointer.any_down()) {
            self.awaits_text = false;
            field.request_focus();
        }
        let entered = widgets::entered(&field.accessible_name("Text to stamp"));
        let fonts = Font::ALL.map(|font| (font, font.title().into()));
        widgets::choice(ui, "Font", 100.0, &mut self.stamp_font, fonts);

        self.pen.stamp = match &self.stamp_icon {
            Some(icon) => Clip::around_lit(icon),
            None => Clip::around_lit(&self.stamp_lettering(chosen)),
        };
        if entered {
            self.press(app, chosen, PressKind::UseTool);
        }
    }

    fn stamp_lettering(&self, chosen: &ChosenDevices) -> Bitmap {
        let style = Style::new(self.stamp_font, self.pen.colour);
        let message = Message::plain(&self.stamp_text, style);
        let fonts = chosen.fonts();
        let repertoire = Repertoire::of_sign(chosen.board(), &fonts);
        PixelText::new(&message, repertoire).bitmap()
    }
}
