//! The window's layout, and the commands that belong to no panel.

use std::path::PathBuf;

use eframe::egui::{CentralPanel, Context, Event, Frame, Margin, Panel, Ui, UiBuilder, Vec2, ViewportCommand, vec2};

use super::{
    answers,
    app_state::AppState,
    chosen::ChosenDevices,
    commands::{Command, Scope},
    dialogs, header, library, menu,
    panels::{self, Panels, Tab},
    theme::{self, SIDEBAR_WIDTH, palette},
    traffic::Traffic,
    tree, welcome,
};
use crate::{
    bus::Job,
    engine::Document,
    problem::Problem,
    project::{Home, recovery::Autosave},
};

const LARGE_WINDOW: Vec2 = vec2(2200.0, 1200.0);
const LARGE_ZOOM: f32 = 1.5;

#[derive(Clone, Debug)]
pub struct Start {
    pub home: Home,
    pub project: Option<PathBuf>,
    pub demo: bool,
    /// Without them, files are chosen by typing their path.
    pub native_dialogs: bool,
}

pub struct App {
    state: AppState,
    panels: Panels,
    traffic: Traffic,
    header_height: f32,
    was_large: Option<bool>,
    title: String,
    autosave_trouble: Option<Problem>,
}

impl App {
    pub fn new(ctx: &Context, start: Start) -> Self {
        let mut app = AppState::new(ctx, &start);
        theme::install(ctx);
        theme::choose(ctx, app.preferences.theme);
        app.restore(&start);
        Self {
            state: app,
            panels: Panels::default(),
            traffic: Traffic::default(),
            header_height: 0.0,
            was_large: None,
            title: String::new(),
            autosave_trouble: None,
        }
    }

    pub fn document(&self) -> &Document {
        &self.state.workspace.document
    }

    pub fn autosave(&self) -> Option<Autosave> {
        self.state.autosave.clone()
    }

    /// Adds to the Traffic pane, as a bus does.
    pub fn record(&mut self, bus: &str, entry: crate::bus::traffic::TrafficEntry) {
        self.traffic.add(bus, entry);
    }

    /// Everything grows in a very large window. The user's own zoom holds until the window changes class again.
    fn suit_zoom(&mut self, ctx: &Context) {
        let size = ctx.content_rect().size() * ctx.zoom_factor();
        let is_large = size.x >= LARGE_WINDOW.x && size.y >= LARGE_WINDOW.y;
        // The size is a frame late after a change of zoom, and not known in the first.
        let is_steady = self.was_large.replace(is_large) == Some(is_large);
        if is_large != self.state.preferences.large_window {
            if is_steady {
                ctx.set_zoom_factor(if is_large { LARGE_ZOOM } else { 1.0 });
                self.state.remember(|preferences| preferences.large_window = is_large);
            }
            ctx.request_repaint();
        }
    }

    fn take_input(&mut self, ctx: &Context) {
        let app = &mut self.state;
        if ctx.input(|input| input.pointer.any_pressed()) {
            app.workspace.document.end_gesture();
        }
        if !app.dialogs.is_empty() {
            return;
        }
        let (typing, in_menu) = (ctx.text_edit_focused(), ctx.any_popup_open());
        let drawing = app.workspace.tab == Tab::Picture && !app.welcoming && !typing && !in_menu;
        let composing = ctx.memory(|memory| memory.has_focus(panels::composer_id()));
        app.commands.extend(Command::pressed(ctx, |command| match command {
            // Other fields undo their own typing.
            Command::Undo | Command::Redo => !typing || composing,
            _ => command.scope() == Scope::App || drawing,
        }));
        let (dropped, pasted) = ctx.input(|input| {
            let pasted = input.events.iter().find(|event| matches!(event, Event::Paste(_) | Event::PasteImage(_)));
            (input.raw.dropped_files.iter().map(|file| file.path().to_owned()).collect::<Vec<_>>(), pasted.cloned())
        });
        dropped.into_iter().for_each(|path| app.open_dropped(path));
        match pasted {
            Some(Event::PasteImage(image)) => dialogs::import::pasted_image(app, &image),
            Some(Event::Paste(text)) if drawing && self.panels.picture.has_copied(&text) => {
                app.commands.push(Command::Paste)
            }
            Some(Event::Paste(text)) if drawing => dialogs::import::pasted_text(app, text),
            _ => {}
        }
    }

    /// Leaves the panels' commands in the queue.
    fn run_commands(&mut self, chosen: &ChosenDevices) {
        let app = &mut self.state;
        for command in std::mem::take(&mut app.commands) {
            match command {
                Command::New => app.new_project(),
                Command::Open => app.choose_project(),
                Command::Save => app.save(),
                Command::SaveAs => app.save_as(),
                Command::Import => dialogs::import::choose(app),
                Command::Demo => app.try_demo(),
                Command::Quit => app.quit(),
                Command::Undo => app.step_history(true),
                Command::Redo => app.step_history(false),
                Command::Traffic => self.traffic.toggle(),
                Command::AddDevice => dialogs::DeviceForm::add(app, chosen),
                Command::AddGroup => app.open(dialogs::GroupForm::new(chosen, None)),
                Command::Find => dialogs::FindDialog::start(app),
                Command::Interrupt => app.open(dialogs::Interruption::new(chosen)),
                Command::AllOff => chosen.bus.into_iter().for_each(|bus| app.job(bus.id, Job::AllOff)),
                Command::Shortcuts => app.open(dialogs::Shortcuts),
                Command::About => app.open(dialogs::About),
                other => app.commands.push(other),
            }
        }
    }

    fn workspace(&mut self, ui: &mut Ui, chosen: &ChosenDevices) {
        let (app, colours) = (&mut self.state, palette(ui));
        let frame = Frame::new().fill(colours.sidebar).inner_margin(Margin::symmetric(8, 6));
        Panel::left("sidebar").frame(frame).default_size(SIDEBAR_WIDTH).size_range(SIDEBAR_WIDTH..=360.0).show(
            ui,
            |ui| {
                ui.spacing_mut().scroll.floating_allocated_width = 8.0;
                tree::show(ui, app, chosen);
                ui.separator();
                library::show(ui, app, chosen);
            },
        );
        self.traffic.show(ui, app, chosen);
        CentralPanel::default().frame(Frame::new().fill(colours.page)).show(ui, |ui| {
            let margin = Margin { left: theme::PAD, right: theme::PAD, top: 10, bottom: 0 };
            Frame::new().inner_margin(margin).show(ui, |ui| {
                // A banner that comes or goes must not move the canvas under the pen.
                let held = ui.input(|input| input.pointer.any_down() || input.pointer.any_released());
                let mut header = ui.new_child(UiBuilder::new());
                if held {
                    header.shrink_clip_rect(ui.max_rect().with_max_y(ui.max_rect().top() + self.header_height));
                }
                header::show(&mut header, app, chosen);
                self.header_height = if held { self.header_height } else { header.min_rect().height() };
                ui.allocate_space(vec2(ui.available_width(), self.header_height));
            });
            self.panels.show(ui, app, chosen);
        });
    }
}

impl eframe::App for App {
    /// Runs while the window is hidden, too.
    fn logic(&mut self, ctx: &Context, _: &mut eframe::Frame) {
        if std::mem::take(&mut self.state.workspace.is_fresh) {
            self.panels = Panels::default();
            self.traffic.clear();
        }
        answers::collect(&mut self.state, &mut self.panels, &mut self.traffic);
        self.state.run_callbacks();
        let trouble = self.state.autosave.as_ref().and_then(Autosave::trouble);
        if let Some(problem) = trouble.clone().filter(|_| self.autosave_trouble.is_none()) {
            self.state.notices.problem(problem.about("No recovery copy can be kept"));
        }
        self.autosave_trouble = trouble;
        if ctx.input(|input| input.viewport().close_requested())
            && !self.state.quitting
            && self.state.has_something_to_lose()
        {
            ctx.send_viewport_cmd(ViewportCommand::CancelClose);
            ctx.send_viewport_cmd(ViewportCommand::Focus);
            self.state.dialogs.clear();
            self.state.quit();
        }
    }

    fn ui(&mut self, ui: &mut Ui, _: &mut eframe::Frame) {
        let ctx = ui.ctx().clone();
        self.suit_zoom(&ctx);
        self.take_input(&ctx);
        let project = self.state.project();
        let chosen = ChosenDevices::new(&project, &self.state.workspace.selection);
        menu::show(ui, &mut self.state, &chosen);
        self.run_commands(&chosen);

        // A command may have changed the project.
        let project = self.state.project();
        let chosen = ChosenDevices::new(&project, &self.state.workspace.selection);
        match self.state.welcoming {
            true => welcome::show(ui, &mut self.state),
            false => self.workspace(ui, &chosen),
        }
        self.run_commands(&chosen);
        self.state.commands.clear();
        dialogs::show(&ctx, &mut self.state);
        if self.state.notices.show(&ctx) {
            self.state.with_document(Document::undo);
        }

        let document = self.document();
        let title = format!("{}{} – Signalbox", if document.is_unsaved() { "• " } else { "" }, document.name());
        if title != self.title {
            ctx.send_viewport_cmd(ViewportCommand::Title(title.clone()));
            self.title = title;
        }
    }
}

impl Drop for App {
    /// Work that is still unsaved, as at a shutdown, stays for the next start.
    fn drop(&mut self) {
        self.state.autosave.iter().for_each(Autosave::close);
    }
}
