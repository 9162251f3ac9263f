//! The tabs, and the panel under each.

mod digits;
mod graph;
mod lights;
mod picture;
mod scale;
mod settings;
mod show;
mod switches;
mod terminal;
mod text;

use eframe::egui::{Align2, Role, Sense, Stroke, Ui, WidgetInfo, vec2};
pub use text::composer_id;

use super::{
    app_state::AppState,
    chosen::{ChosenDevices, Selection},
    playing,
    theme::{self, PAD, palette},
    widgets,
};
use crate::{content::Content, protocol::Model};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tab {
    Picture,
    Text,
    Lights,
    Graph,
    Show,
    Settings,
    Weight,
    Links,
    Console,
    Switches,
    Terminal,
    Digits,
}

/// The tabs that what is chosen has.
fn tabs(chosen: &ChosenDevices, selection: &Selection) -> Vec<Tab> {
    let mut tabs = match chosen.device.map(|device| device.model) {
        Some(Model::Scale) => return vec![Tab::Weight, Tab::Links, Tab::Console],
        Some(Model::Switch) => return vec![Tab::Switches, Tab::Terminal],
        Some(Model::Digits) => return vec![Tab::Digits],
        _ if chosen.sign.is_none() && chosen.boards().next().is_some() => vec![Tab::Lights, Tab::Show],
        _ => vec![Tab::Picture, Tab::Text, Tab::Lights, Tab::Graph, Tab::Show],
    };
    let is_bus = matches!(selection, Selection::Bus(_)) && chosen.bus.is_some_and(|bus| bus.wiring.is_shared());
    tabs.extend(chosen.device.map(|_| Tab::Settings).or(is_bus.then_some(Tab::Switches)));
    tabs
}

#[derive(Default)]
pub struct Panels {
    pub picture: picture::PicturePanel,
    pub settings: settings::SettingsPanel,
    pub scale: scale::ScalePanel,
    pub terminal: terminal::Terminal,
    text: text::TextPanel,
    lights: lights::LightsPanel,
    graph: graph::GraphPanel,
    show: show::ShowPanel,
    switches: switches::SwitchesPanel,
    digits: digits::DigitsPanel,
    /// The latest last, so that each kind of device opens where it was left.
    visited: Vec<Tab>,
}

impl Panels {
    pub fn show(&mut self, ui: &mut Ui, app: &mut AppState, chosen: &ChosenDevices) {
        let (tabs, current) = (tabs(chosen, &app.workspace.selection), app.workspace.tab);
        self.visited.retain(|&tab| tab != current);
        self.visited.push(current);
        app.workspace.tab = self.visited.iter().copied().rfind(|tab| tabs.contains(tab)).unwrap_or(tabs[0]);
        if tab_bar(ui, app, chosen, &tabs) == Some(Tab::Text) {
            self.text.invite_typing();
        }
        match (app.workspace.tab, chosen.device, chosen.bus) {
            (Tab::Picture, ..) => self.picture.show(ui, app, chosen),
            (Tab::Text, ..) => self.text.show(ui, app, chosen),
            (Tab::Lights, ..) => self.lights.show(ui, app, chosen),
            (Tab::Graph, ..) => self.graph.show(ui, app, chosen),
            (Tab::Show, ..) => self.show.show(ui, app, chosen),
            (Tab::Settings, Some(device), _) => self.settings.show(ui, app, chosen, device),
            (Tab::Weight, Some(scale), _) => self.scale.show(ui, app, chosen, scale),
            (Tab::Links, Some(scale), _) => scale::links::show(ui, app, chosen, scale),
            (Tab::Console, Some(scale), _) => self.scale.console(scale.id).show(ui, app, scale),
            (Tab::Switches, _, Some(bus)) => self.switches.show(ui, app, chosen, bus),
            (Tab::Terminal, Some(switch), _) => self.terminal.show(ui, app, switch),
            (Tab::Digits, Some(display), _) => self.digits.show(ui, app, chosen, display),
            _ => {}
        }
    }
}

/// Returns the tab that was clicked.
fn tab_bar(ui: &mut Ui, app: &mut AppState, chosen: &ChosenDevices, tabs: &[Tab]) -> Option<Tab> {
    let mut clicked = None;
    let (colours, spacing) = (palette(ui), std::mem::replace(&mut ui.spacing_mut().item_spacing.y, 0.0));
    ui.add_space(-6.0);
    let row = ui.horizontal(|ui| {
        let (gap, current) = (std::mem::replace(&mut ui.spacing_mut().item_spacing.x, 0.0), &mut app.workspace.tab);
        ui.add_space(f32::from(PAD) - 10.0);
        for &tab in tabs {
            let title = format!("{tab:?}");
            let width = ui.painter().layout_no_wrap(title.clone(), theme::strong(13.0), colours.text).size().x;
            let (rect, response) = ui.allocate_exact_size(vec2(width + 24.0, 34.0), Sense::click());
            if response.clicked() {
                (*current, clicked) = (tab, Some(tab));
                ui.request_repaint();
            }
            response.widget_info(|| WidgetInfo::selected(Role::Tab, true, *current == tab, &title));
            let is_lit = *current == tab || response.hovered() || response.has_focus();
            ui.painter().text(
                rect.center(),
                Align2::CENTER_CENTER,
                title,
                theme::strong(13.0),
                if is_lit { colours.text } else { colours.weak },
            );
            if *current == tab || response.has_focus() {
                let ink = if *current == tab { colours.accent } else { colours.weak };
                ui.painter().hline(rect.x_range().shrink(10.0), rect.bottom() - 1.5, Stroke::new(2.0, ink));
            }
        }
        ui.spacing_mut().item_spacing.x = gap;
        widgets::from_right(ui, |ui| {
            ui.add_space(f32::from(PAD));
            playing::controls(ui, app, chosen);
        });
    });
    ui.painter().hline(ui.max_rect().x_range(), row.response.rect.bottom() - 0.5, Stroke::new(1.0, colours.border));
    ui.spacing_mut().item_spacing.y = spacing;
    clicked
}

/// What `content` costs on the line, beside a Send button.
fn cost(ui: &mut Ui, chosen: &ChosenDevices, content: &Content) {
    if let Ok(commands) = content.commands(chosen.board(), &chosen.fonts(), &Default::default(), 1) {
        let (bytes, time) = chosen.cost(&commands);
        ui.weak(format!("{}, {}", crate::problem::count(bytes, "byte"), widgets::seconds(time)));
    }
}

/// What the chosen sign shows now, for previews of what is merged into it.
fn on_sign(app: &AppState, chosen: &ChosenDevices) -> crate::content::Picture {
    let screen = chosen.sign.and_then(|sign| app.live().board(sign.id)?.screen.as_ref());
    screen.map(|screen| screen.settled()).unwrap_or_default()
}
