//! One row of the device tree: what it stands for, and how it is drawn.

use eframe::egui::{Align2, Id, Rect, Response, Sense, TextStyle, Ui, pos2, vec2};
use lucide_icons::Icon;

use crate::{
    bus::Link,
    project::{Bus, Device, Group, Project, hazards},
    ui::{
        parts::playing::ActiveClaim,
        state::{
            app_state::AppState,
            chosen::{ChosenDevices, Selection},
            commands::UiCommand,
            status::StatusBadge,
        },
        theme::{self, palette},
        widgets::{self, Tone},
    },
};

pub const ROW_HEIGHT: f32 = 26.0;
const INDENT: f32 = 14.0;

#[derive(Clone, Copy)]
pub enum TreeRow<'a> {
    Overview,
    Automation,
    Bus(&'a Bus),
    Device(&'a Bus, &'a Device),
    Group(&'a Group),
}

impl<'a> TreeRow<'a> {
    pub fn selection(self) -> Selection {
        match self {
            Self::Overview => Selection::Everything,
            Self::Automation => Selection::Automation,
            Self::Bus(bus) => Selection::Bus(bus.id),
            Self::Device(_, device) => device.id.into(),
            Self::Group(group) => Selection::Group(group.id),
        }
    }

    fn name(self) -> &'a str {
        match self {
            Self::Overview => UiCommand::Overview.label(),
            Self::Automation => "Automation",
            Self::Bus(bus) => &bus.name,
            Self::Device(_, device) => &device.name,
            Self::Group(group) => &group.name,
        }
    }

    fn icon(self, app: &AppState) -> Icon {
        match self {
            Self::Overview => UiCommand::Overview.icon(),
            Self::Automation => Icon::Workflow,
            Self::Bus(bus) if bus.wiring.is_shared() => Icon::Network,
            Self::Bus(_) => Icon::Usb,
            Self::Device(_, device) => app.kind(device.model).icon(device.model),
            Self::Group(_) => Icon::Boxes,
        }
    }

    /// How many levels it is indented by.
    fn depth(self) -> u8 {
        match self {
            Self::Device(_, device) if device.behind.is_some() => 2,
            Self::Device(..) => 1,
            _ => 0,
        }
    }

    fn is_selected(self, selection: &Selection) -> bool {
        match (self, selection) {
            (Self::Device(_, device), Selection::Devices(ids)) => ids.contains(&device.id),
            _ => self.selection() == *selection,
        }
    }

    /// The small text after the name.
    fn aside(self, project: &Project) -> Option<String> {
        match self {
            Self::Device(_, device) => Some(device.address_text(project.address_in_use(device)?)),
            Self::Bus(bus) if bus.is_simulated() => Some("simulated".into()),
            _ => None,
        }
    }

    /// The mark at the right end.
    fn status(self, app: &AppState, project: &Project) -> Option<StatusBadge> {
        match self {
            Self::Overview | Self::Group(_) => None,
            Self::Automation => automation_trouble(app, project),
            Self::Bus(bus) => Some(StatusBadge::of_bus(app.live(), bus.id)),
            Self::Device(bus, device) => device_status(app, project, bus, device),
        }
    }

    pub fn draw(self, ui: &mut Ui, app: &AppState, chosen: &ChosenDevices) -> Response {
        let (rect, _) =
            ui.allocate_exact_size(vec2(ui.available_width(), ROW_HEIGHT), Sense::hover());
        // Its own id, so that the keyboard never passes to the row that takes its place.
        let response = ui.interact(rect, Id::unique(self.selection()), Sense::click());
        let is_selected = self.is_selected(&app.workspace.selection);
        widgets::list_row(ui, &response, self.name(), is_selected);
        self.paint_label(ui, app, chosen.project, rect);

        let Some(status) = self.status(app, chosen.project) else {
            return response;
        };
        ui.painter().text(
            pos2(rect.right() - 8.0, rect.center().y),
            Align2::RIGHT_CENTER,
            status.icon.unicode(),
            theme::icons(13.0),
            status.tone.colour(ui),
        );
        response.on_hover_ui(|ui| {
            ui.label(status.word);
            if let Some(problem) = &status.problem {
                ui.weak(problem.to_string());
            }
        })
    }

    /// The icon and the name from the left, and the aside and what is playing from the right.
    fn paint_label(self, ui: &Ui, app: &AppState, project: &Project, rect: Rect) {
        let colours = palette(ui);
        let painter = ui.painter();
        let middle = rect.center().y;
        let left = rect.left() + 8.0 + f32::from(self.depth()) * INDENT;
        let ink = if self.is_selected(&app.workspace.selection) {
            colours.accent_text
        } else {
            colours.weak
        };
        painter.text(
            pos2(left, middle),
            Align2::LEFT_CENTER,
            self.icon(app).unicode(),
            theme::icons(14.0),
            ink,
        );

        let mut right = rect.right() - 28.0;
        let mut paint_at_right = |text: String, font, ink| {
            let taken = painter.text(pos2(right, middle), Align2::RIGHT_CENTER, text, font, ink);
            right = taken.left() - 6.0;
        };
        if let Some(aside) = self.aside(project) {
            paint_at_right(aside, TextStyle::Small.resolve(ui.style()), colours.weak);
        }
        if let Self::Device(_, device) = self
            && let Some(active) = ActiveClaim::on(app.live(), &[device])
        {
            let StatusBadge { icon, tone, .. } = active.status(app);
            paint_at_right(icon.unicode().into(), theme::icons(12.0), tone.colour(ui));
        }
        let font = if self.depth() == 0 {
            theme::strong(13.0)
        } else {
            TextStyle::Body.resolve(ui.style())
        };
        let room = Rect::from_x_y_ranges(left + 22.0..=right, rect.y_range());
        widgets::cut_text(ui, room, self.name(), font, colours.text);
    }
}

/// The worst state among the sources and the broker, if it is one that the user can mend.
fn automation_trouble(app: &AppState, project: &Project) -> Option<StatusBadge> {
    let bridge = app
        .remote
        .home_assistant()
        .map(|state| StatusBadge::of_source(&state.status));
    let sources = project
        .sources
        .iter()
        .map(|source| StatusBadge::of_own_source(app.live(), project, source));
    // A sensor that the system lacks cannot be mended, so it is no reason for a mark.
    let needs_user = |status: &StatusBadge| {
        status.is_bad() || (status.tone == Tone::Warning && status.problem.is_none())
    };
    sources
        .chain(bridge)
        .filter(needs_user)
        .min_by_key(|status| !status.is_bad())
}

fn device_status(
    app: &AppState,
    project: &Project,
    bus: &Bus,
    device: &Device,
) -> Option<StatusBadge> {
    if let Some(hazard) = hazards::of(project, bus, device).into_iter().next() {
        return Some(StatusBadge {
            tone: Tone::Warning,
            icon: Icon::TriangleAlert,
            word: "Clash",
            problem: Some(hazard),
        });
    }
    if *app.live().link(bus.id) == Link::Closed {
        return None;
    }
    Some(app.status(device))
}
