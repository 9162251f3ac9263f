//! Passes a scale's weight on to displays, signs and lights.

use eframe::egui::Ui;
use lucide_icons::Icon;

use crate::{
    bus::Recipients,
    content::{Content, text::message::Style},
    engine::{Owner, Playable, links::shown},
    ids::DeviceId,
    project::{Device, LinkOutput, Rule, RuleCondition, RuleSet, ScaleLink, Target, WeightRange},
    protocol::{
        Model,
        readerboard::{Font, Sequence},
        ricelake::Unit,
    },
    ui::{
        parts::rule_sets,
        state::{
            app_state::{AppState, Panel},
            chosen::ChosenDevices,
            clock::now,
            status::StatusBadge,
            tab::Tab,
        },
        widgets::{self, Tone, row},
    },
    values::{numbers, value::ValueKey},
};

/// Links a scale to a device, and connects both.
pub fn add(app: &mut AppState, scale: DeviceId, to: DeviceId, output: LinkOutput) {
    app.edit("Link scale", |project| project.link(scale, to, output));
    app.reach(&Recipients {
        devices: vec![scale, to],
        everyone: false,
    });
}

fn shown_as(output: &LinkOutput) -> &'static str {
    match output {
        LinkOutput::Digits => "as digits",
        LinkOutput::Text(_) => "as text",
        LinkOutput::Bars(_) => "as bars",
        LinkOutput::Light { .. } => "as a light",
    }
}

pub struct LinksPanel;

impl Panel for LinksPanel {
    fn tab(&self) -> Tab {
        Tab::LINKS
    }

    fn suits(&self, chosen: &ChosenDevices) -> bool {
        chosen.model() == Some(Model::Scale)
    }

    fn show(&mut self, ui: &mut Ui, app: &mut AppState, chosen: &ChosenDevices) {
        if let Some(scale) = chosen.device {
            show(ui, app, chosen, scale);
        }
    }
}

/// Whether the weight is reaching the link's device.
fn health(app: &AppState, link: &ScaleLink, device: &Device) -> StatusBadge {
    let own = app.status(device);
    let top = app
        .live()
        .claims_on((link.to, link.output.outlet()))
        .first();
    let is_covered = top.is_some_and(|claim| claim.owner != Owner::Link(link.scale));
    let weighing = app.live().weighing(link.scale);
    let has_weight = weighing.is_some_and(|it| it.fresh(now()).is_some());

    if !link.enabled {
        StatusBadge::new(Tone::Plain, Icon::Pause, "Paused")
    } else if own.is_bad() {
        own
    } else if own.tone != Tone::Good {
        StatusBadge {
            tone: Tone::Warning,
            ..own
        }
    } else if is_covered {
        StatusBadge::new(Tone::Warning, Icon::EyeOff, "Covered")
    } else if !has_weight {
        StatusBadge::new(Tone::Warning, Icon::Hourglass, "No weight")
    } else {
        StatusBadge::well("Following")
    }
}

/// What the link makes of the weight now.
fn output(app: &AppState, link: &ScaleLink, device: &Device) -> String {
    let reading = app
        .live()
        .weighing(link.scale)
        .and_then(|weighing| weighing.fresh(now()));
    match shown(&link.output, reading) {
        Playable::Digits(digits) => digits.to_string(),
        Playable::Stroke(Content::Message(message)) => message.plain_text(),
        Playable::Lights(lights) => {
            let letters = lights.steps.to_string();
            let lit = device
                .lamps()
                .into_iter()
                .find(|lamp| letters.contains(lamp.letter));
            lit.map_or("dark", |lamp| lamp.colour_name()).into()
        }
        _ => "a level meter".into(),
    }
}

/// Each link's output and health, for beside the weight.
pub fn summary(ui: &mut Ui, app: &AppState, chosen: &ChosenDevices, scale: &Device) {
    let own = chosen
        .project
        .links
        .iter()
        .filter(|link| link.scale == scale.id);
    let own: Vec<_> = own
        .filter_map(|link| Some((link, chosen.project.device(link.to)?)))
        .collect();
    for pair in own.chunks(2) {
        ui.columns(2, |columns| {
            for (ui, &(link, device)) in columns.iter_mut().zip(pair) {
                ui.horizontal(|ui| {
                    widgets::status(ui, &health(app, link, device));
                    let words = if link.enabled {
                        format!("{}: {}", device.name, output(app, link, device))
                    } else {
                        device.name.clone()
                    };
                    widgets::aside(ui, words);
                });
            }
        });
    }
}

fn show(ui: &mut Ui, app: &mut AppState, chosen: &ChosenDevices, scale: &Device) {
    widgets::bar(ui, |ui| {
        ui.weak("With no good weight, displays and signs show dashes, and lights go dark.");
        add_button(ui, app, chosen, scale);
    });
    widgets::page(ui, "links", |ui| link_cards(ui, app, chosen, scale));
}

/// The button whose menu offers every output of every device that could follow this scale.
fn add_button(ui: &mut Ui, app: &mut AppState, chosen: &ChosenDevices, scale: &Device) {
    let project = chosen.project;
    let unit = app
        .live()
        .good_reading(scale.id, now())
        .and_then(|reading| reading.unit)
        .unwrap_or(Unit::Pound);
    let range = |low: i32, high: i32| WeightRange {
        low: low.into(),
        high: high.into(),
        unit,
    };
    let outputs = [
        LinkOutput::Digits,
        LinkOutput::Text(Style::default()),
        LinkOutput::Bars(range(0, 100)),
        LinkOutput::traffic_light(range(10, 50)),
    ];
    let offers = project.devices.iter().flat_map(|device| {
        outputs
            .iter()
            .filter(|it| it.suits(device.model))
            .map(move |it| (device, it))
    });
    let why_not = offers
        .clone()
        .next()
        .is_none()
        .then_some("Add a display, a sign or a light first.");
    let button = widgets::from_right(ui, |ui| {
        widgets::primary(ui, Some(Icon::Link), "Add a link", why_not)
    });
    widgets::menu(&button, |ui| {
        for (device, output) in offers {
            let is_same = |link: &ScaleLink| {
                link.scale == scale.id
                    && link.to == device.id
                    && shown_as(&link.output) == shown_as(output)
            };
            let is_linked = project.links.iter().any(is_same);
            let why_not = is_linked.then_some("It is linked so already.");
            let label = format!("{}, {}", device.name, shown_as(output));
            let icon = app.kind(device.model).icon(device.model);
            if widgets::menu_item_unless(ui, icon, &label, why_not).clicked() {
                add(app, scale.id, device.id, output.clone());
            }
        }
    });
}

fn link_cards(ui: &mut Ui, app: &mut AppState, chosen: &ChosenDevices, scale: &Device) {
    let project = chosen.project;
    let own = project
        .links
        .iter()
        .enumerate()
        .filter(|(_, link)| link.scale == scale.id);
    if own.clone().next().is_none() {
        widgets::note(
            ui,
            Tone::Plain,
            "A link shows this scale's weight on a display or a sign, or turns it into a light's colour.",
        );
    }
    for (at, stored) in own {
        let Some(device) = project.device(stored.to) else {
            continue;
        };
        let mut link = stored.clone();
        let shown = ui.push_id(at, |ui| {
            widgets::card_frame(ui).show(ui, |ui| card(ui, app, &mut link, device))
        });
        let removed = shown.inner.inner;
        if removed {
            app.edit("Remove link", |project| {
                project.links.retain(|other| other != stored)
            });
        } else if link != *stored {
            app.adjust("Edit link", at as u32, |project| {
                if let Some(old) = project.links.get_mut(at) {
                    *old = link;
                }
            });
        }
    }
}

/// Returns whether the link is to be removed.
fn card(ui: &mut Ui, app: &mut AppState, link: &mut ScaleLink, device: &Device) -> bool {
    let top = ui.horizontal(|ui| {
        widgets::heading(
            ui,
            &format!("To “{}”, {}", device.name, shown_as(&link.output)),
        );
        widgets::from_right(ui, |ui| {
            let removed = widgets::icon_button(ui, Icon::Trash2, "Remove the link").clicked();
            let (icon, label) = if link.enabled {
                (Icon::Pause, "Pause")
            } else {
                (Icon::Play, "Resume")
            };
            if widgets::button(ui, icon, label).clicked() {
                link.enabled = !link.enabled;
            }
            widgets::status(ui, &health(app, link, device));
            if link.enabled {
                widgets::aside(ui, format!("Now: {}", output(app, link, device)));
            }
            removed
        })
    });
    output_rows(ui, app, link, device);
    top.inner
}

/// The settings that the link's kind of output has.
fn output_rows(ui: &mut Ui, app: &mut AppState, link: &mut ScaleLink, device: &Device) {
    match &mut link.output {
        LinkOutput::Digits => {}
        LinkOutput::Text(style) => row(ui, "Style", |ui| {
            widgets::segmented(
                ui,
                &mut style.font,
                &Font::ALL.map(|font| (font, font.title())),
            );
            if device.model.sign().is_some_and(|board| board.is_rgb()) {
                widgets::swatches(ui, &mut style.color);
                widgets::from_right(ui, |ui| limit_button(ui, app, link.scale, device));
            }
        }),
        LinkOutput::Bars(range) => range_row(ui, "Empty to full", range),
        LinkOutput::Light {
            range,
            under,
            within,
            over,
        } => {
            range_row(ui, "Wanted range", range);
            row(ui, "Light to show", |ui| {
                for (label, steps) in [("Under", under), ("Within", within), ("Over", over)] {
                    let lit = device.lamps().into_iter().filter_map(|lamp| {
                        Some((lamp.letter.to_string().parse().ok()?, lamp.title()))
                    });
                    ui.weak(label);
                    widgets::choice(
                        ui,
                        label,
                        112.0,
                        steps,
                        lit.chain([(Sequence::default(), "None".into())]),
                    );
                }
            });
        }
    }
}

/// Leads to the rule that watches the weight for this sign, and makes it if there is none.
fn limit_button(ui: &mut Ui, app: &mut AppState, scale: DeviceId, sign: &Device) {
    let project = app.project();
    let weight = project
        .weight_names()
        .into_iter()
        .find(|(id, _)| *id == scale)
        .map(|(_, name)| ValueKey::of(&name));
    let reads_weight = |rule: &&Rule| {
        rule.conditions
            .iter()
            .flat_map(RuleCondition::reads)
            .any(|name| Some(ValueKey::of(name)) == weight)
    };
    let own = project
        .rules
        .iter()
        .filter(|rule| rule.target == Some(Target::Device(sign.id)))
        .find(reads_weight);
    let label = if own.is_some() {
        "Change its limit…"
    } else {
        "Red over a limit…"
    };
    if widgets::button(ui, Icon::Workflow, label).clicked() {
        let Some(rule) = own else {
            return rule_sets::add(app, RuleSet::WeightWarning, sign);
        };
        app.workspace.rule = Some(rule.id);
        app.open_automation(Tab::RULES);
    }
}

fn range_row(ui: &mut Ui, label: &str, range: &mut WeightRange) {
    // Reading a number may give a note, such as on how its comma was taken. The first is shown.
    let note = std::cell::RefCell::new(None);
    let read = |text: &str| {
        let read = numbers::one(text).ok()?;
        note.replace_with(|earlier| earlier.take().or(read.note));
        Some(read.value)
    };
    row(ui, label, |ui| {
        widgets::parsed(ui, "Lowest weight", 84.0, &mut range.low, read);
        ui.weak("to");
        widgets::parsed(ui, "Highest weight", 84.0, &mut range.high, read);
        widgets::weight_unit(ui, &mut range.unit);
    });
    if let Some(note) = note.take() {
        widgets::note(ui, Tone::Plain, &note);
    }
    if range.low >= range.high {
        widgets::note(
            ui,
            Tone::Warning,
            "The range is empty. Make its second weight greater than its first.",
        );
    }
}
