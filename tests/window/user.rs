//! A simulated user, who drives the real window by its labels. The harness also fails on an unnamed
//! control or a missing glyph.

use std::{
    cell::RefCell,
    path::{Path, PathBuf},
    rc::Rc,
    time::Duration,
};

use eframe::egui::{Event, Key, Modifiers, PointerButton, Pos2, Rect, Role, Theme, Vec2, vec2};
use egui_kittest::{
    Harness, Node,
    kittest::{NodeT, Queryable},
};
use image::RgbImage;
use signalbox::{
    bus::{Clock, port::SharedWire},
    content::Picture,
    engine::Order,
    project::{Home, Project},
    protocol::Model,
    runtime::Simulation,
    ui::{App, StartOptions},
};

use crate::{
    common::{eventually, samples},
    desktop::TestDesktop,
    renderer::SoftwareRenderer,
};

#[derive(Clone, Copy)]
pub struct Screen {
    /// In points.
    pub size: Vec2,
    pub scale: f32,
    /// The system's, which the window follows.
    pub theme: Theme,
}

pub const PORT: &str = "cable";

pub const SMALL: Screen = Screen {
    size: vec2(1024.0, 640.0),
    scale: 1.0,
    theme: Theme::Dark,
};
pub const LARGE: Screen = Screen {
    size: vec2(1440.0, 900.0),
    ..SMALL
};
pub const DOUBLE: Screen = Screen {
    scale: 2.0,
    ..SMALL
};

impl Screen {
    pub const fn light(self) -> Self {
        Self {
            theme: Theme::Light,
            ..self
        }
    }
}

pub struct User {
    pub window: Harness<'static, App>,
    /// Holds the home folder, and the files of the test.
    pub folder: tempfile::TempDir,
    pub desktop: TestDesktop,
    renderer: SoftwareRenderer,
    screen: Screen,
    /// With none, the window has real threads, ports and time.
    simulation: Option<Rc<RefCell<Simulation>>>,
}

impl User {
    pub fn at(screen: Screen) -> Self {
        Self::returning(
            tempfile::tempdir().unwrap(),
            screen,
            Some(Rc::new(RefCell::new(Simulation::new(Default::default())))),
        )
    }

    /// For what only a real port can show.
    pub fn with_real_ports(screen: Screen) -> Self {
        Self::returning(tempfile::tempdir().unwrap(), screen, None)
    }

    /// Simulated devices on a port of this name, each under its place in the list.
    pub fn plug_in(&self, port: &str, units: &[(Model, Option<u8>)]) -> SharedWire {
        let wire = samples::wire(units);
        wire.lock().keeps_units = true;
        self.simulation
            .as_ref()
            .unwrap()
            .borrow_mut()
            .plug_in(port, wire.clone());
        wire
    }

    /// The wire that this device of the project is on, and the device's key on that wire.
    pub fn wire_of(&self, name: &str) -> (SharedWire, u32) {
        let device = self
            .project()
            .devices
            .iter()
            .find(|device| device.name == name)
            .unwrap();
        let is_simulated = self.project().bus(device.bus).unwrap().is_simulated();
        let place = self
            .project()
            .devices_on(device.bus)
            .take_while(|other| other.id != device.id)
            .count();
        let key = if is_simulated {
            device.id.0
        } else {
            place as u32
        };
        (
            self.simulation
                .as_ref()
                .unwrap()
                .borrow()
                .wire(device.bus)
                .unwrap()
                .clone(),
            key,
        )
    }

    /// What the simulated sign itself shows.
    pub fn on_sign(&self, name: &str) -> Picture {
        let (wire, key) = self.wire_of(name);
        wire.lock().board(key).unwrap().picture(self.now())
    }

    /// The letters of the simulated unit's own lamps that are on.
    pub fn lit(&self, name: &str) -> String {
        let (wire, key) = self.wire_of(name);
        wire.lock()
            .board(key)
            .unwrap()
            .lights(self.now())
            .lit
            .replace('_', "")
    }

    pub fn now(&self) -> Duration {
        self.simulation.as_ref().map_or_else(
            || Clock::Real.now(),
            |simulation| simulation.borrow().moment().now,
        )
    }

    /// Lets virtual time pass, and then draws one frame.
    pub fn pass(&mut self, seconds: f64) {
        let end = self.now() + Duration::from_secs_f64(seconds);
        if let Some(simulation) = &self.simulation {
            while simulation.borrow_mut().step(end) {}
        }
        self.window.step();
    }

    /// Gives the engine an order from outside the window, as a script would.
    pub fn order(&mut self, order: Order) {
        self.simulation.as_ref().unwrap().borrow_mut().order(order);
        self.pass(0.1);
    }

    /// Starts the window on a folder, which may hold what an earlier run left.
    fn returning(
        folder: tempfile::TempDir,
        screen: Screen,
        simulation: Option<Rc<RefCell<Simulation>>>,
    ) -> Self {
        let start = StartOptions {
            simulation: simulation.clone(),
            ..StartOptions::new(Home(folder.path().join("home")))
        };
        let renderer = SoftwareRenderer::default();
        let builder = Harness::builder()
            .renderer(renderer.clone())
            .with_size(screen.size)
            .with_pixels_per_point(screen.scale);
        let builder = builder
            .with_theme(screen.theme)
            .with_step_dt(0.4)
            .with_max_steps(3);
        let desktop = TestDesktop::default();
        let mut user = Self {
            window: builder.build_eframe(|context| {
                App::new(&context.egui_ctx, start).with_desktop(desktop.clone())
            }),
            desktop,
            renderer,
            folder,
            screen,
            simulation,
        };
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
        Self::returning(self.folder, self.screen, self.simulation)
    }

    pub fn file(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn project(&self) -> &Project {
        self.window.state().document().project()
    }

    /// The first frame of the library's last item.
    pub fn picture(&self) -> Picture {
        self.project()
            .library
            .last()
            .map_or(Picture::BLANK, |item| *item.frames()[0].picture)
    }

    /// Draws a few frames, so that the window has caught up with the last input.
    pub fn look(&mut self) {
        self.pass(0.02);
        self.window.run_steps(2);
        self.window.check_accessibility();
    }

    /// A part of the window as it looks with the pointer out of the way.
    pub fn screenshot(&mut self, area: Rect) -> RgbImage {
        self.window.remove_cursor();
        self.look();
        self.renderer
            .render(&self.window.ctx, self.window.output(), area)
    }

    /// Lets the engine run, on its own clock, until the condition holds.
    pub fn wait(&mut self, what: &str, holds: impl Fn(&Self) -> bool) {
        if self.simulation.is_none() {
            return eventually(what, || {
                self.window.step();
                holds(self)
            });
        }
        for _ in 0..600 {
            self.finish_tasks();
            if holds(self) {
                return;
            }
            self.pass(0.1);
        }
        panic!("never happened: {what}");
    }

    /// Files are read and written on threads of their own. No virtual time passes meanwhile.
    fn finish_tasks(&mut self) {
        while self.window.state().has_tasks() {
            eventually("the end of a task", || !self.window.state().has_tasks());
            self.window.run_steps(2);
        }
        self.window.step();
    }

    pub fn sees(&self, words: &str) -> bool {
        self.window
            .query_all_by_label_contains(words)
            .next()
            .is_some()
    }

    pub fn wait_for(&mut self, words: &str) {
        self.wait(words, |user| user.sees(words));
    }

    /// Of several with this label, the enabled control on top.
    fn control<'a>(&'a self, label: &'a str) -> Option<Node<'a>> {
        let usable = |node: &Node| {
            node.accesskit_node().role() != Role::Label && !node.accesskit_node().is_disabled()
        };
        self.window.query_all_by_label(label).rfind(usable)
    }

    pub fn can_use(&self, label: &str) -> bool {
        self.control(label).is_some()
    }

    /// Brings a row of the tree or the library into view, since those lists make only the rows that
    /// can be seen. Does nothing for any other name.
    pub fn scroll_to_row(&mut self, name: &str) {
        let project = self.project().clone();
        let tree = project
            .devices
            .iter()
            .map(|it| &it.name)
            .chain(project.buses.iter().map(|it| &it.name));
        let tree = tree
            .chain(project.groups.iter().map(|it| &it.name))
            .map(String::as_str)
            .chain(["Overview"]);
        let lists: [Vec<_>; 2] = [
            tree.collect(),
            project
                .library
                .iter()
                .map(|item| item.name.as_str())
                .collect(),
        ];
        let Some(list) = lists.iter().find(|list| list.contains(&name)) else {
            return;
        };
        for is_up in [[false; 8], [true; 8]].concat() {
            if let Some(row) = self.control(name) {
                row.scroll_to_me();
                return self.look();
            }
            let Some(row) = list
                .iter()
                .filter_map(|other| self.control(other))
                .find(|row| row.rect().left() < 50.0)
            else {
                return;
            };
            if is_up {
                row.scroll_up()
            } else {
                row.scroll_down()
            }
            self.look();
        }
    }

    /// Waits for a control, scrolls to it, and does something with it.
    fn act(&mut self, label: &str, act: impl Fn(Node)) {
        self.scroll_to_row(label);

        self.wait(label, |user| user.can_use(label));
        self.control(label).unwrap().scroll_to_me();
        self.look();
        act(self
            .control(label)
            .unwrap_or_else(|| panic!("{label} went away")));
        self.look();
    }

    /// Clicks with the pointer, so that a control that is covered or cut off cannot be used.
    pub fn click(&mut self, label: &str) {
        self.act(label, |node| node.click());
    }

    /// As on a touchpad: down and up within one frame.
    pub fn tap(&mut self, label: &str) {
        let pos = self.control(label).unwrap().rect().center();
        self.event(Event::PointerMoved(pos));
        let modifiers = Modifiers::NONE;
        let button = |pressed| Event::PointerButton {
            pos,
            button: PointerButton::Primary,
            pressed,
            modifiers,
        };
        self.window
            .input_mut()
            .events
            .extend([true, false].map(button));
        self.look();
    }

    pub fn clicks(&mut self, labels: &[&str]) {
        for label in labels {
            self.click(label);
        }
    }

    pub fn click_with(&mut self, label: &str, modifiers: Modifiers) {
        self.act(label, |node| node.click_modifiers(modifiers));
    }

    pub fn right_click(&mut self, label: &str) {
        self.act(label, |node| node.click_secondary());
    }

    pub fn focus(&mut self, label: &str) {
        self.act(label, |node| node.focus());
    }

    /// Replaces what a field holds.
    pub fn fill(&mut self, label: &str, text: &str) {
        self.focus(label);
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
        self.window
            .query_all_by_label(label)
            .next()
            .unwrap_or_else(|| panic!("no {label}"))
            .rect()
            .center()
    }

    pub fn drag(&mut self, button: PointerButton, path: &[Pos2]) {
        let press = |pos, pressed| Event::PointerButton {
            pos,
            button,
            pressed,
            modifiers: Modifiers::NONE,
        };
        self.window.event(Event::PointerMoved(path[0]));
        self.window.event(press(path[0], true));
        for &pos in path {
            self.window.event(Event::PointerMoved(pos));
        }
        self.event(press(path[path.len() - 1], false));
    }

    /// Drags one labelled thing to just past the middle of another.
    pub fn drag_onto(&mut self, from: &str, to: &str) {
        let from = self.centre(from);
        let to = self.centre(to) + vec2(4.0, 4.0);
        self.drag(PointerButton::Primary, &[from, from.lerp(to, 0.5), to, to]);
    }

    /// Drags through these cells of the canvas, with no samples between them.
    pub fn stroke(&mut self, button: PointerButton, cells: &[(i32, i32)]) {
        let canvas = self.window.get_by_label("Canvas").rect();
        // A whole number of pixels.
        let pitch =
            ((canvas.width() - 12.0) / 64.0 * self.screen.scale).floor() / self.screen.scale;
        let path: Vec<_> = cells
            .iter()
            .map(|&(x, y)| canvas.center() + vec2(x as f32 - 31.5, y as f32 - 3.5) * pitch)
            .collect();
        self.drag(button, &path);
    }

    pub fn draw(&mut self, cells: &[(i32, i32)]) {
        self.stroke(PointerButton::Primary, cells);
    }

    /// Adds a device on a connection of its own, from the first start or from a project.
    pub fn add_device(&mut self, model: &str, port: &str) {
        self.clicks(&["Devices", "Add a device…", "Model", model]);
        self.fill("Port", port);
        self.click("Add and connect");
    }
}
