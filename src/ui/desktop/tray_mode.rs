//! Keeps Signalbox running in the tray with its window closed, and the tray up to date.

use std::{sync::Arc, time::Duration};

use eframe::egui::{Ui, ViewportCommand};

use super::{DesktopAction, TrayView, tray};
use crate::{
    project::Project,
    remote::WindowEvent,
    ui::{
        parts::playing,
        state::{
            app_state::{AppState, Dialog, DialogFlow},
            clock::now,
            workspace::set_hidden,
        },
        widgets,
    },
};

/// At login the tray may start after Signalbox.
const TRAY_WAIT: Duration = Duration::from_secs(20);

#[derive(Default)]
pub struct TrayMode {
    /// The project that the tray's menu was last made from.
    last_project: Option<Arc<Project>>,
    /// The preference for keeping the computer awake, as it was then.
    last_keep_awake: bool,
    shown: Option<TrayView>,
    /// Whether the desktop was last asked to keep the computer awake.
    is_awake: bool,
    /// After a start with `--tray`, the window hides as soon as a tray appears, up to this time.
    hide_until: Option<Duration>,
}

impl TrayMode {
    pub fn new(in_tray: bool) -> Self {
        Self {
            hide_until: in_tray.then(|| now() + TRAY_WAIT),
            ..Self::default()
        }
    }

    /// `has_news` says that the engine has reported since the last time.
    pub fn update(&mut self, app: &mut AppState, has_news: bool) {
        let from_second_start = app.remote.events().into_iter().map(|event| match event {
            WindowEvent::Raise => DesktopAction::Open,
            WindowEvent::Open(path) => DesktopAction::OpenProject(path),
        });
        let chosen = app
            .desktop
            .as_mut()
            .map(|desktop| desktop.take_actions())
            .unwrap_or_default();
        for action in from_second_start.chain(chosen) {
            self.hide_until = None;
            run(app, action);
        }
        let project = app.project();
        let keep_awake = app.preferences.keep_awake;
        let is_same_project = self
            .last_project
            .as_ref()
            .is_some_and(|last| Arc::ptr_eq(last, &project));
        let has_changed = !is_same_project || self.last_keep_awake != keep_awake;
        if app.desktop.is_some() && (has_news || has_changed) {
            self.last_project = Some(project);
            self.last_keep_awake = keep_awake;
            self.tell_desktop(app);
        }
        self.hide_at_start(app);
    }

    fn tell_desktop(&mut self, app: &mut AppState) {
        let view = tray::view(app);
        let stay_awake =
            app.preferences.keep_awake && playing::at_stake(app.live(), &app.project()).is_some();
        let Some(desktop) = &mut app.desktop else {
            return;
        };
        if view != self.shown {
            desktop.set_tray(view.as_ref());
            self.shown = view;
        }
        if self.is_awake != stay_awake {
            self.is_awake = stay_awake;
            if let Err(problem) = desktop.keep_awake(stay_awake) {
                app.notices.problem(problem);
            }
        }
    }

    fn hide_at_start(&mut self, app: &mut AppState) {
        let is_in_use =
            !app.dialogs.is_empty() || app.ctx.input(|input| input.pointer.any_pressed());
        let Some(until) = self.hide_until else { return };
        if is_in_use || until < now() {
            self.hide_until = None;
            return;
        }
        // The window library shows the window after its first frame, whatever it was told before.
        let has_drawn = app.ctx.cumulative_frame_nr() > 0;
        if has_drawn && self.has_tray(app) {
            self.hide_until = None;
            hide(app);
        }
        let next_look = if has_drawn { 0.5 } else { 0.0 };
        app.ctx.request_repaint_after_secs(next_look);
    }

    fn has_tray(&self, app: &AppState) -> bool {
        self.shown.is_some()
            && app
                .desktop
                .as_ref()
                .is_some_and(|desktop| desktop.has_tray())
    }

    /// Answers the window's close button: goes to the tray, asks first, or lets the program end.
    pub fn close(&self, app: &mut AppState) {
        let is_wanted = playing::at_stake(app.live(), &app.project()).is_some()
            || app.preferences.http.on
            || app.remote.home_assistant().is_some()
            || app
                .desktop
                .as_ref()
                .is_some_and(|desktop| desktop.starts_at_login());
        let stays = is_wanted && self.has_tray(app);
        if !stays && !app.has_something_to_lose() {
            return;
        }
        app.ctx.send_viewport_cmd(ViewportCommand::CancelClose);
        app.dialogs.clear();
        if !stays {
            run(app, DesktopAction::Quit);
        } else if app.preferences.knows_tray {
            hide(app);
        } else {
            app.open(FirstCloseDialog);
        }
    }
}

pub fn run(app: &mut AppState, action: DesktopAction) {
    match action {
        DesktopAction::Open => raise(app),
        DesktopAction::OpenProject(path) => {
            raise(app);
            let is_open = app
                .workspace
                .document
                .path()
                .is_some_and(|open| open.canonicalize().ok() == path.canonicalize().ok());
            if !is_open {
                app.open_path(path);
            }
        }
        DesktopAction::Quit => {
            app.quit();
            if !app.quitting {
                raise(app);
            }
        }
        DesktopAction::End => {
            app.quitting = true;
            app.ctx.send_viewport_cmd(ViewportCommand::Close);
        }
        DesktopAction::Show {
            device,
            content,
            hold_minutes,
        } => tray::show(app, device, content, hold_minutes),
        DesktopAction::Release(device) => tray::release(app, device),
    }
}

fn hide(app: &mut AppState) {
    set_hidden(&app.ctx, true);
    app.ctx.send_viewport_cmd(ViewportCommand::Visible(false));
}

fn raise(app: &mut AppState) {
    set_hidden(&app.ctx, false);
    for command in [
        ViewportCommand::Visible(true),
        ViewportCommand::Minimized(false),
        ViewportCommand::Focus,
    ] {
        app.ctx.send_viewport_cmd(command);
    }
    app.ctx.request_repaint();
}

/// The two checkboxes for a computer that runs the devices all day.
pub fn options(ui: &mut Ui, app: &mut AppState) {
    let Some(desktop) = &mut app.desktop else {
        return;
    };
    let mut at_login = desktop.starts_at_login();
    let mut awake = app.preferences.keep_awake;
    if ui.checkbox(&mut at_login, "Start when I log in").changed()
        && let Err(problem) = desktop.set_start_at_login(at_login)
    {
        app.notices.problem(problem);
    }
    if ui
        .checkbox(&mut awake, "Keep the computer awake while playing")
        .changed()
    {
        app.remember(|preferences| preferences.keep_awake = awake);
    }
}

/// Says, the first time that the window is closed, that Signalbox stays in the tray.
struct FirstCloseDialog;

impl Dialog for FirstCloseDialog {
    fn title(&self) -> String {
        "Signalbox keeps running".into()
    }

    fn width(&self) -> f32 {
        420.0
    }

    fn body(&mut self, ui: &mut Ui, app: &mut AppState) {
        let place = if ui.ctx().os().is_mac() {
            "menu bar"
        } else {
            "tray"
        };
        ui.weak(format!(
            "Your signs and lights go on with the window closed. Open or quit Signalbox from its icon in the {place}."
        ));
        options(ui, app);
    }

    fn buttons(&mut self, ui: &mut Ui, app: &mut AppState, entered: bool) -> DialogFlow {
        if widgets::primary(ui, None, "Keep running", None).clicked() || entered {
            app.remember(|preferences| preferences.knows_tray = true);
            hide(app);
        } else if ui.button("Quit instead").clicked() {
            app.quit();
        } else {
            return DialogFlow::Stay;
        }
        DialogFlow::Close
    }
}
