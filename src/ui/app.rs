//! The window's layout, and the commands that belong to no panel.

use eframe::egui::{
    CentralPanel, Context, Event, Frame, Margin, Panel, Popup, Ui, Vec2, ViewportCommand, vec2,
};

use super::{
    desktop::{Desktop, tray_mode::TrayMode},
    dialogs,
    panels::{self, Panels},
    parts::presets,
    shell::{answers, header, library::Library, menu, traffic::Traffic, tree, welcome},
    state::{
        app_state::{AppState, StartOptions},
        chosen::{ChosenDevices, Selection},
        clock,
        commands::{CommandScope, NumberedShortcut, UiCommand},
        history::HistoryStep,
        notices::NoticeAction,
        tab::Tab,
        workspace::is_hidden,
    },
    theme::{self, SIDEBAR_WIDTH, palette},
    widgets,
};
use crate::{
    bus::Job,
    problem::Problem,
    project::{Document, recovery::Autosave},
    remote::HttpState,
    runtime::session_end::ExitTask,
};

/// A window of at least this size, in points, is zoomed by [`LARGE_ZOOM`].
const LARGE_WINDOW: Vec2 = vec2(2200.0, 1200.0);
const LARGE_ZOOM: f32 = 1.5;

/// The whole window: the shared state, and the parts that keep state of their own.
pub struct App {
    /// Leaves work that is still unsaved, as at a logout, for the next start.
    _close_autosave: ExitTask,
    state: AppState,
    panels: Panels,
    traffic: Traffic,
    library: Library,
    tray_mode: TrayMode,
    /// Whether the window counted as large in the last frame.
    was_large: Option<bool>,
    /// The title that the window was last given.
    title: String,
    /// Kept so that a failing autosave is reported once, not in every frame.
    autosave_trouble: Option<Problem>,
}

impl App {
    pub fn new(ctx: &Context, start: StartOptions) -> Self {
        clock::follow(start.simulation.clone());
        let mut app = AppState::new(ctx, &start, panels::kind_of);
        let panels = Panels::default();
        theme::install(ctx);
        theme::choose(ctx, app.preferences.theme);
        let waker = ctx.clone();
        app.remote.on_event(move || waker.request_repaint());
        app.remote.attach(&*app.workspace.engine);
        let view = app.preferences.view.clone();
        let is_reopened = app.restore(&start);
        if is_reopened && let Some(tab) = panels.tab_saved_as(&view.tab) {
            app.workspace.return_to(&view, tab);
        }
        if let Some(problem) = start.trouble.clone() {
            app.notices.problem(problem);
        }
        if let HttpState::Failed(problem) = app.remote.set_http(&app.preferences.http) {
            app.notices.problem(problem);
        }
        let autosave = app.autosave.clone();
        let close_autosave = ExitTask::new(move || {
            if let Some(autosave) = autosave {
                autosave.close();
            }
        });
        Self {
            _close_autosave: close_autosave,
            state: app,
            panels,
            traffic: Traffic::default(),
            library: Library::default(),
            tray_mode: TrayMode::new(start.in_tray),
            was_large: None,
            title: String::new(),
            autosave_trouble: None,
        }
    }

    pub fn with_desktop(mut self, desktop: impl Desktop + 'static) -> Self {
        self.state.desktop = Some(Box::new(desktop));
        self
    }

    pub fn document(&self) -> &Document {
        &self.state.workspace.document
    }

    pub fn autosave(&self) -> Option<Autosave> {
        self.state.autosave.clone()
    }

    /// Whether any background task, such as reading a file, is still running.
    pub fn has_tasks(&self) -> bool {
        std::sync::Arc::strong_count(&self.state.tasks) > 1
    }

    /// Adds to the Traffic pane, as a bus does.
    pub fn record(&mut self, bus: &str, entry: crate::bus::traffic::TrafficEntry) {
        self.traffic.add(bus, entry);
    }

    /// Everything grows in a very large window. The user's own zoom holds until the window changes
    /// class again.
    fn suit_zoom(&mut self, ctx: &Context) {
        let size = ctx.content_rect().size() * ctx.zoom_factor();
        let is_large = size.x >= LARGE_WINDOW.x && size.y >= LARGE_WINDOW.y;
        // The size is a frame late after a change of zoom, and not known in the first.
        let is_steady = self.was_large == Some(is_large);
        self.was_large = Some(is_large);
        if is_large == self.state.preferences.large_window {
            return;
        }
        if is_steady {
            ctx.set_zoom_factor(if is_large { LARGE_ZOOM } else { 1.0 });
            self.state
                .remember(|preferences| preferences.large_window = is_large);
        }
        ctx.request_repaint();
    }

    /// Turns this frame's keys, drops and pastes into commands, unless a dialog has the input.
    fn take_input(&mut self, ctx: &Context) {
        let app = &mut self.state;
        if ctx.input(|input| input.pointer.any_pressed()) {
            app.workspace.document.end_gesture();
        }
        if !app.dialogs.is_empty() {
            return;
        }
        let typing = ctx.text_edit_focused();
        let in_menu = Popup::is_any_open(ctx);
        let on_row = std::mem::take(&mut app.row_has_focus) && !in_menu;
        let drawing = app.workspace.tab == Tab::PICTURE && !app.welcoming && !typing && !in_menu;
        let composing = ctx.memory(|memory| memory.has_focus(panels::composer_id()));
        let pressed = UiCommand::pressed(ctx, |command| {
            if matches!(command, UiCommand::Undo | UiCommand::Redo) {
                // Fields other than the composer undo their own typing.
                return !typing || composing;
            }
            match command.scope() {
                CommandScope::App => true,
                CommandScope::Row => on_row,
                CommandScope::Tools | CommandScope::Picture | CommandScope::Frames => drawing,
            }
        });
        app.commands.extend(pressed);
        if let Some(index) = NumberedShortcut::Preset.pressed(ctx) {
            presets::apply_by_number(app, index);
        }
        open_dropped_files(ctx, app);
        take_paste(ctx, app, drawing);
    }

    /// Runs the commands that belong to no panel, and leaves the others in the queue.
    fn run_commands(&mut self) {
        let project = self.state.project();
        let app = &mut self.state;
        let chosen = &ChosenDevices::new(&project, &app.workspace.selection);
        for command in std::mem::take(&mut app.commands) {
            match command {
                UiCommand::New => app.new_project(),
                UiCommand::Open => app.choose_project(),
                UiCommand::Save => app.save(),
                UiCommand::SaveAs => app.save_as(),
                UiCommand::Import => dialogs::import::choose(app),
                UiCommand::Demo => app.try_demo(),
                UiCommand::Quit => app.quit(),
                UiCommand::Undo => dialogs::undo(app),
                UiCommand::Overview => app.select(Selection::Everything),
                UiCommand::Redo => app.step_history(HistoryStep::Redo),
                UiCommand::Traffic => self.traffic.toggle(),
                UiCommand::AddDevice => dialogs::DeviceForm::add(app, chosen),
                UiCommand::AddGroup => app.open(dialogs::GroupForm::new(chosen, None)),
                UiCommand::Find => dialogs::FindDialog::start(app),
                UiCommand::Interrupt => app.open(dialogs::InterruptDialog::new(chosen)),
                UiCommand::AllOff => {
                    if let Some(bus) = chosen.bus {
                        app.job(bus.id, Job::AllOff);
                    }
                }
                UiCommand::Shortcuts => app.open(dialogs::ShortcutsDialog),
                UiCommand::Language => app.open(dialogs::LanguageDialog::new(app)),
                UiCommand::About => app.open(dialogs::AboutDialog),
                other => app.commands.push(other),
            }
        }
    }

    /// Draws the sidebar, the Traffic pane, the header and the current panel.
    fn show_workspace(&mut self, ui: &mut Ui) {
        let app = &mut self.state;
        let colours = palette(ui);
        let frame = Frame::new()
            .fill(colours.sidebar)
            .inner_margin(Margin::symmetric(8, 6));
        let sidebar = Panel::left("sidebar")
            .frame(frame)
            .default_size(SIDEBAR_WIDTH)
            .size_range(SIDEBAR_WIDTH..=360.0);
        sidebar.show(ui, |ui| {
            ui.spacing_mut().scroll.floating_allocated_width = 8.0;
            with_chosen(app, |app, chosen| tree::show(ui, app, chosen));
            ui.separator();
            with_chosen(app, |app, chosen| self.library.show(ui, app, chosen));
        });
        with_chosen(app, |app, chosen| self.traffic.show(ui, app, chosen));
        CentralPanel::default()
            .frame(Frame::new().fill(colours.page))
            .show(ui, |ui| {
                let margin = Margin {
                    left: theme::PAD,
                    right: theme::PAD,
                    top: 10,
                    bottom: 0,
                };
                Frame::new().inner_margin(margin).show(ui, |ui| {
                    with_chosen(app, |app, chosen| header::show(ui, app, chosen))
                });
                with_chosen(app, |app, chosen| self.panels.show(ui, app, chosen));
            });
    }

    fn remember_view(&mut self) {
        let view = self.state.workspace.view();
        if !self.state.welcoming && view != self.state.preferences.view {
            self.state
                .remember(|preferences| preferences.view.clone_from(&view));
        }
    }

    fn report_autosave_trouble(&mut self) {
        let trouble = self.state.autosave.as_ref().and_then(Autosave::trouble);
        if self.autosave_trouble.is_none()
            && let Some(problem) = trouble.clone()
        {
            self.state
                .notices
                .problem(problem.about("No recovery copy can be kept"));
        }
        self.autosave_trouble = trouble;
    }

    fn update_title(&mut self, ctx: &Context) {
        let document = self.document();
        let unsaved_mark = if document.is_unsaved() { "• " } else { "" };
        let title = format!("{unsaved_mark}{} – Signalbox", document.name());
        if title != self.title {
            ctx.send_viewport_cmd(ViewportCommand::Title(title.clone()));
            self.title = title;
        }
    }
}

fn open_dropped_files(ctx: &Context, app: &mut AppState) {
    let files = ctx.input(|input| input.raw.dropped_files.clone());
    for file in files {
        app.open_dropped(file.path().to_owned());
    }
}

/// A pasted image is imported on any tab. Pasted text counts only while the user is `drawing`.
fn take_paste(ctx: &Context, app: &mut AppState, drawing: bool) {
    let is_paste = |event: &&Event| matches!(event, Event::Paste(_) | Event::PasteImage(_));
    let pasted = ctx.input(|input| input.events.iter().find(is_paste).cloned());
    match pasted {
        Some(Event::PasteImage(image)) => dialogs::import::pasted_image(app, &image),
        Some(Event::Paste(text)) if drawing && panels::was_copied_here(ctx, &text) => {
            app.commands.push(UiCommand::Paste)
        }
        Some(Event::Paste(text)) if drawing => dialogs::import::pasted_text(app, text),
        _ => {}
    }
}

/// Runs one part of the window. The selection is looked up afresh, since an earlier part may have
/// changed it.
fn with_chosen(app: &mut AppState, part: impl FnOnce(&mut AppState, &ChosenDevices)) {
    let project = app.project();
    let chosen = ChosenDevices::new(&project, &app.workspace.selection);
    part(app, &chosen);
}

impl eframe::App for App {
    /// Runs while the window is hidden, too.
    fn logic(&mut self, ctx: &Context, _: &mut eframe::Frame) {
        if std::mem::take(&mut self.state.workspace.is_fresh) {
            self.panels = Panels::default();
            self.traffic.clear();
        }
        let has_news = answers::collect(&mut self.state, &mut self.panels, &mut self.traffic);
        self.state.run_callbacks();
        self.report_autosave_trouble();
        // A simulation must not connect to a real broker.
        if self.state.simulation.is_none() {
            self.state
                .remote
                .set_home_assistant(&self.state.project(), &self.state.workspace.permissions);
        }
        self.tray_mode.update(&mut self.state, has_news);
        if ctx.input(|input| input.viewport().close_requested()) && !self.state.quitting {
            self.tray_mode.close(&mut self.state);
        }
    }

    /// eframe calls this now and then, so a crash loses little of the user's place.
    fn save(&mut self, _: &mut dyn eframe::Storage) {
        self.remember_view();
    }

    fn ui(&mut self, ui: &mut Ui, _: &mut eframe::Frame) {
        let ctx = ui.ctx().clone();
        if is_hidden(&ctx) {
            return;
        }
        self.suit_zoom(&ctx);
        self.take_input(&ctx);
        with_chosen(&mut self.state, |app, chosen| menu::show(ui, app, chosen));
        self.run_commands();
        if self.state.welcoming {
            welcome::show(ui, &mut self.state);
        } else {
            self.show_workspace(ui);
        }
        // The workspace's buttons may have given more commands.
        self.run_commands();
        self.state.commands.clear();
        dialogs::show(&ctx, &mut self.state);
        match widgets::notices::show(&ctx, &mut self.state.notices) {
            Some(NoticeAction::Undo) => self.state.with_document(Document::undo),
            Some(NoticeAction::Order(_, order)) => self.state.order(*order),
            None => {}
        }
        self.update_title(&ctx);
    }
}

impl Drop for App {
    fn drop(&mut self) {
        self.remember_view();
    }
}
