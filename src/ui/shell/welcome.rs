//! The screen at the first start, with three ways to begin.

use eframe::egui::{
    Align2, CentralPanel, FontId, Rect, Response, RichText, Sense, Ui, UiBuilder, pos2, vec2,
};

use crate::{
    files,
    project::demo,
    ui::{
        state::{app_state::AppState, commands::UiCommand},
        theme::{self, palette},
        widgets::{self, leds},
    },
};

const CARD: [f32; 2] = [236.0, 136.0];
const BETWEEN: f32 = 14.0;
const HEIGHT: f32 = 440.0;
const RECENT: usize = 3;

const SUBTITLE: &str =
    "For LED readerboards, Busylights, and the switches, scales and displays on their bus.";
pub fn show(ui: &mut Ui, app: &mut AppState) {
    CentralPanel::default().show(ui, |ui| {
        let width = 3.0 * CARD[0] + 2.0 * BETWEEN;
        let centre = ui.max_rect().center() - vec2(0.0, 16.0);
        let column = Rect::from_center_size(centre, vec2(width, HEIGHT));
        ui.scope_builder(UiBuilder::new().max_rect(column), |ui| {
            ui.vertical_centered(|ui| contents(ui, app, width));
        });
    });
}

fn contents(ui: &mut Ui, app: &mut AppState, width: f32) {
    leds::panel(ui, &demo::logo(), width, "Signalbox");
    ui.add_space(10.0);
    ui.label(RichText::new("Draw it, type it, send it.").font(theme::strong(24.0)));
    ui.weak(SUBTITLE);
    ui.add_space(14.0);
    ways_in(ui, app);
    ui.add_space(8.0);
    if ui.link("Start with an empty project").clicked() {
        app.welcoming = false;
    }
    for path in app.preferences.recent.clone().into_iter().take(RECENT) {
        if ui
            .link(format!("Open {}", files::name(&path)))
            .on_hover_text(path.display().to_string())
            .clicked()
        {
            app.open_path(path);
        }
    }
}

fn ways_in(ui: &mut Ui, app: &mut AppState) {
    let ways = [
        (
            UiCommand::Find,
            "Find my devices",
            "Look for signs and lights on the ports that you choose.",
        ),
        (
            UiCommand::Open,
            "Open a project",
            "Carry on with a file that you or someone else saved.",
        ),
        (
            UiCommand::Demo,
            "Try the demo",
            "A simulated workshop with one of every device.",
        ),
    ];
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = BETWEEN;
        for (command, title, words) in ways {
            if card(ui, command, title, words).clicked() {
                app.commands.push(command);
            }
        }
    });
}

fn card(ui: &mut Ui, command: UiCommand, title: &str, words: &str) -> Response {
    let (rect, response) = ui.allocate_exact_size(CARD.into(), Sense::click());
    let colours = palette(ui);
    let painter = ui.painter();
    widgets::tile(ui, &response, title, false);
    let left = rect.left() + 18.0;
    let at = |down: f32| pos2(left, rect.top() + down);
    painter.text(
        at(18.0),
        Align2::LEFT_TOP,
        command.icon().unicode(),
        theme::icons(24.0),
        colours.accent_text,
    );
    painter.text(
        at(54.0),
        Align2::LEFT_TOP,
        title,
        theme::strong(15.0),
        colours.text,
    );
    let words = painter.layout(
        words.into(),
        FontId::proportional(13.0),
        colours.weak,
        CARD[0] - 36.0,
    );
    painter.galley(at(80.0), words, colours.weak);
    response
}
