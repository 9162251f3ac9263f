//! Someone at the window. The harness also fails on an unnamed control or a missing glyph.

use std::path::{Path, PathBuf};

use eframe::egui::{Event, Key, Modifiers, PointerButton, Pos2, Role, Theme, Vec2, vec2};
use egui_kittest::{
    Harness, Node,
    kittest::{NodeT, Queryable},
};
use signalbox::{
    content::Picture,
    project::{Home, Project},
    ui::{App, Start},
};

use crate::common::eventually;

#[derive(Clone, Copy)]
pub struct Screen {
    /// In points.
    pub size: Vec2,
    pub scale: f32,
    /// The system's, which the window follows.
    pub theme: Theme,
}

pub const SMALL: Screen = Screen { size: vec2(1024.0, 640.0), scale: 1.0, theme: Theme::Dark };
pub const LARGE: Screen = Screen { size: vec2(1440.0, 900.0), ..SMALL };
pub const DOUBLE: Screen = Screen { scale: 2.0, ..SMALL };

impl Screen {
    pub const fn light(self) -> Self {
        Self { theme: Theme::Light, ..self }
    }
}

pub struct User {
    pub window: Harness<'static, App>,
    /// Holds the home folder, and the files of the test.
    pub folder: tempfile::TempDir,
    screen: Screen,
}

impl User {
    pub fn at(screen: Screen) -> Self {
        Self::returning(tempfile::tempdir().unwrap(), screen)
    }

    pub fn returning(folder: tempfile::TempDir, screen: Screen) -> Self {
        let start = Start { home: Home(folder.path().join("home")), project: None, demo: false, native_dialogs: false };
        let builder = Harness::builder().with_size(screen.size).with_pixels_per_point(screen.scale);
        let builder = builder.with_theme(screen.theme).with_step_dt(0.4).with_max_steps(3);
        let mut user =
            Self { window: builder.build_eframe(|context| App::new(&context.egui_ctx, start)), folder, screen };
        user.look();
        user
    }

    pub fn in_demo(screen: Screen) -> Self {
        let mut user = Self::at(screen);
        user.click("Try the demo");
        user
    }

    /// Closes the program as a shutdown would, with no questions asked, and starts it again.
    pub fn restart(self) -> Self {
        drop(self.window);
        Self::returning(self.folder, self.screen)
    }

    pub fn file(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn project(&self) -> &Project {
        self.window.state().document().project()
    }

    /// The first frame of the library's last item.
    pub fn picture(&self) -> Picture {
        self.project().library.last().map_or(Picture::BLANK, |item| *item.frames()[0].picture)
    }

    pub fn look(&mut self) {
        self.window.run_steps(3);
        self.window.check_accessibility();
    }

    pub fn wait(&mut self, what: &str, holds: impl Fn(&Self) -> bool) {
        eventually(what, || {
            self.window.step();
            holds(self)
        });
    }

    pub fn sees(&self, words: &str) -> bool {
        self.window.query_all_by_label_contains(words).next().is_some()
    }

    pub fn wait_for(&mut self, words: &str) {
        self.wait(words, |user| user.sees(words));
    }

    /// Of several with this label, the enabled control on top.
    fn control<'a>(&'a self, label: &'a str) -> Option<Node<'a>> {
        let usable = |node: &Node| node.accesskit_node().role() != Role::Label && !node.accesskit_node().is_disabled();
        self.window.query_all_by_label(label).rfind(usable)
    }

    pub fn can_use(&self, label: &str) -> bool {
        self.control(label).is_some()
    }

    fn act(&mut self, label: &str, act: impl Fn(Node)) {
        self.wait(label, |user| user.can_use(label));
        self.control(label).unwrap().scroll_to_me();
        self.look();
        act(self.control(label).unwrap_or_else(|| panic!("{label} went away")));
        self.look();
    }

    /// With the pointer, so that a control that is covered or cut off cannot be used.
    pub fn click(&mut self, label: &str) {
        self.act(label, |node| node.click());
    }

    /// As on a touchpad: down and up within one frame.
    pub fn tap(&mut self, label: &str) {
        let pos = self.control(label).unwrap().rect().center();
        self.event(Event::PointerMoved(pos));
        let modifiers = Modifiers::NONE;
        let button = |pressed| Event::PointerButton { pos, button: PointerButton::Primary, pressed, modifiers };
        self.window.input_mut().events.extend([true, false].map(button));
        self.look();
    }

    pub fn clicks(&mut self, labels: &[&str]) {
        labels.iter().for_each(|label| self.click(label));
    }

    pub fn click_with(&mut self, label: &str, modifiers: Modifiers) {
        self.act(label, |node| node.click_modifiers(modifiers));
    }

    pub fn right_click(&mut self, label: &str) {
        self.act(label, |node| node.click_secondary());
    }

    /// Replaces what a field holds.
    pub fn fill(&mut self, label: &str, text: &str) {
        self.act(label, |node| node.focus());
        self.press_with(Modifiers::COMMAND, Key::A);
        self.event(Event::Text(text.into()));
    }

    pub fn enter(&mut self, label: &str, text: &str) {
        self.fill(label, text);
        self.press(Key::Enter);
    }

    pub fn choose_file(&mut self, path: &Path) {
        self.enter("Path", path.to_str().unwrap());
    }

    pub fn event(&mut self, event: Event) {
        self.window.event(event);
        self.look();
    }

    pub fn press(&mut self, key: Key) {
        self.press_with(Modifiers::NONE, key);
    }

    pub fn press_with(&mut self, modifiers: Modifiers, key: Key) {
        self.window.key_press_modifiers(modifiers, key);
        self.look();
    }

    pub fn centre(&self, label: &str) -> Pos2 {
        self.window.query_all_by_label(label).next().unwrap_or_else(|| panic!("no {label}")).rect().center()
    }

    pub fn drag(&mut self, button: PointerButton, path: &[Pos2]) {
        let press = |pos, pressed| Event::PointerButton { pos, button, pressed, modifiers: Modifiers::NONE };
        self.window.event(Event::PointerMoved(path[0]));
        self.window.event(press(path[0], true));
        path.iter().for_each(|&pos| self.window.event(Event::PointerMoved(pos)));
        self.event(press(path[path.len() - 1], false));
    }

    /// Drags one labelled thing to just past the middle of another.
    pub fn drag_onto(&mut self, from: &str, to: &str) {
        let (from, to) = (self.centre(from), self.centre(to) + vec2(4.0, 4.0));
        self.drag(PointerButton::Primary, &[from, from.lerp(to, 0.5), to, to]);
    }

    /// Through these cells of the canvas, with no samples between them.
    pub fn stroke(&mut self, button: PointerButton, cells: &[(i32, i32)]) {
        let canvas = self.window.get_by_label("Canvas").rect();
        // A whole number of pixels.
        let pitch = ((canvas.width() - 12.0) / 64.0 * self.screen.scale).floor() / self.screen.scale;
        let path: Vec<_> =
            cells.iter().map(|&(x, y)| canvas.center() + vec2(x as f32 - 31.5, y as f32 - 3.5) * pitch).collect();
        self.drag(button, &path);
    }

    pub fn draw(&mut self, cells: &[(i32, i32)]) {
        self.stroke(PointerButton::Primary, cells);
    }

    /// From the first start or from a project, on a connection of its own.
    pub fn add_device(&mut self, model: &str, port: &str) {
        self.clicks(&["Devices", "Add a device…", "Model", model]);
        self.fill("Port", port);
        self.click("Add and connect");
    }
}
