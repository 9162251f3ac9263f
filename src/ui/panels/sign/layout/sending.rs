//! The Layout tab's send bar, which says what the sign's line can carry.

use std::{sync::Arc, time::Duration};

use eframe::egui::Ui;

use crate::{
    content::{
        Content,
        layout::{LEAST_SCROLL_STEPS, LaidOut, Layout, RegionMotion, RegionReport},
    },
    engine::Playable,
    problem::count,
    project::Item,
    ui::{
        panels::sign::sending::cost,
        state::{app_state::AppState, chosen::ChosenDevices},
        widgets,
    },
};

/// A layout as it would be sent now.
pub struct ReadyLayout<'a> {
    /// There is none until the first region is added.
    pub item: Option<&'a Arc<Item>>,
    pub layout: &'a Layout,
    pub laid_out: &'a LaidOut,
    /// Something that was typed cannot be read, so the layout is not what the user sees.
    pub has_bad_input: bool,
}

pub fn bar(ui: &mut Ui, app: &mut AppState, chosen: &ChosenDevices, ready: &ReadyLayout) {
    let is_empty = ready.layout.regions.is_empty();
    let why_not = app
        .why_no_send(chosen)
        .or(is_empty.then_some("Add something to the layout first."))
        .or(ready.has_bad_input.then_some("Correct the numbers first."));
    widgets::from_right(ui, |ui| {
        if let Some(options) = widgets::send_button(ui, app, "Send", why_not)
            && let Some(item) = ready.item
        {
            let playable = Playable::of(item, item.transition());
            app.send(&chosen.recipients, playable, options);
        }
        if is_empty {
            return;
        }
        let opening = Content::picture(ready.laid_out.picture_at(Duration::ZERO));
        cost(ui, chosen, &opening);
        widgets::from_left(ui, |ui| widgets::aside(ui, summary(ready)));
    });
}

fn summary(ready: &ReadyLayout) -> String {
    let mut sentences = Vec::new();
    for (number, report) in (1..).zip(ready.laid_out.regions()) {
        sentences.extend(motion_words(report).map(|words| format!("Region {number} {words}.")));
    }
    if !sentences.is_empty() {
        return sentences.join(" ");
    }
    let moves = ready.laid_out.next_change(Duration::ZERO).is_some();
    if moves || ready.layout.is_live() {
        "Signalbox keeps it up to date while it runs.".into()
    } else {
        "It stays when Signalbox quits.".into()
    }
}

/// How a region's text moves, and what the line allows.
fn motion_words(report: &RegionReport) -> Option<String> {
    let most = report.most_steps_a_second;
    match report.motion {
        RegionMotion::Still | RegionMotion::Animation => None,
        // A message that fills the sign is moved by the sign itself, not redrawn.
        RegionMotion::Scroll(speed) if speed.get() > most => Some(format!("scrolls at {speed}")),
        RegionMotion::Scroll(speed) => {
            Some(format!("scrolls at {speed}, and the line can carry {most}"))
        }
        RegionMotion::Pages(pages) if most < LEAST_SCROLL_STEPS => Some(format!(
            "turns {pages} pages: the line can scroll only {} a second",
            count(most as usize, "column")
        )),
        RegionMotion::Pages(pages) => Some(format!("turns {pages} pages")),
    }
}
