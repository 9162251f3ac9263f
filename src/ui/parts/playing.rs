//! Why a device shows what it shows, and the way to end that.

use eframe::egui::Ui;
use lucide_icons::Icon;

use crate::{
    engine::{ClaimInfo, LiveState, Order, Owner, Rank},
    ids::DeviceId,
    project::{Device, Outlet, Project},
    ui::{
        state::{app_state::AppState, chosen::ChosenDevices, clock, status::StatusBadge, tab::Tab},
        widgets::{self, Tone},
    },
};

/// A claim that goes on by itself or covers others.
#[derive(Clone)]
pub struct ActiveClaim<'a> {
    pub device: &'a Device,
    pub outlet: Outlet,
    pub claim: ClaimInfo,
}

impl<'a> ActiveClaim<'a> {
    /// The one of the highest rank on any of `devices`. Among equals it is the last.
    pub fn on(live: &LiveState, devices: &[&'a Device]) -> Option<Self> {
        let mut active = Vec::new();
        for &device in devices {
            for outlet in [Outlet::Lights, Outlet::Display] {
                let Some(claim) = live.claims_on((device.id, outlet)).first() else {
                    continue;
                };
                let goes_on = match claim.owner {
                    Owner::Show(id) => live.show_of(id, device.id).is_some(),
                    _ => claim.goes_on,
                };
                if goes_on || claim.slot.rank > Rank::Base {
                    active.push(Self {
                        device,
                        outlet,
                        claim: claim.clone(),
                    });
                }
            }
        }
        active.into_iter().max_by_key(|it| it.claim.slot.rank)
    }

    /// How it stands on its device, which is not always as it was told.
    pub fn status(&self, app: &AppState) -> StatusBadge {
        if let Owner::Show(id) = self.claim.owner
            && let Some(playing) = app.live().show_of(id, self.device.id)
            && playing.paused
        {
            return StatusBadge::new(Tone::Accent, Icon::Pause, "Paused");
        }
        if app.status(self.device).tone != Tone::Good {
            return StatusBadge::new(Tone::Warning, Icon::Hourglass, "Waiting for its device");
        }
        match self.claim.slot.rank {
            Rank::Alert => StatusBadge::new(Tone::Warning, Icon::Siren, "Urgent"),
            Rank::Hold => StatusBadge::new(Tone::Accent, Icon::Pin, "Held"),
            Rank::Rule => StatusBadge::new(Tone::Accent, Icon::Workflow, "By rule"),
            Rank::Link => StatusBadge::new(Tone::Accent, Icon::Link, "Linked"),
            Rank::Base => StatusBadge::new(Tone::Accent, Icon::Play, "Playing"),
        }
    }

    /// What it is or why it shows, for beside its badge.
    pub fn words(&self, app: &AppState) -> String {
        match (self.claim.slot.rank, self.claim.owner) {
            (Rank::Base, Owner::Sent) => self.claim.title.clone(),
            _ => self
                .claim
                .why(self.device.id, &app.project(), app.live(), clock::moment()),
        }
    }

    /// The button that ends it on `devices`, or leads to its rule.
    pub fn end_button(&self, ui: &mut Ui, app: &mut AppState, devices: &[DeviceId]) {
        let (icon, label) = match self.claim.slot.rank {
            Rank::Alert | Rank::Hold => (Icon::PinOff, "Release"),
            Rank::Rule => (Icon::Workflow, "Rules"),
            Rank::Link => (Icon::Unlink, "Pause the link"),
            Rank::Base => (Icon::CircleStop, "Stop"),
        };
        if !widgets::quiet_button(ui, icon, label).clicked() {
            return;
        }
        match self.claim.slot.rank {
            Rank::Alert | Rank::Hold => {
                app.order(Order::Release(
                    devices.iter().map(|&id| (id, self.outlet)).collect(),
                    self.claim.slot.clone(),
                ));
            }
            Rank::Rule => app.open_automation(Tab::RULES),
            Rank::Link => app.edit("Pause link", |project| {
                for link in &mut project.links {
                    if link.to == self.device.id && link.output.outlet() == self.outlet {
                        link.enabled = false;
                    }
                }
            }),
            Rank::Base => app.order(Order::Freeze(devices.into())),
        }
    }
}

/// What is playing on the chosen devices, and the button that ends it. It is laid out from the
/// right, beside the tabs, where nothing moves when it appears.
pub fn controls(ui: &mut Ui, app: &mut AppState, chosen: &ChosenDevices) {
    let tab = app.workspace.tab;
    let show = app.workspace.show;
    if tab == Tab::OVERVIEW {
        return;
    }
    let Some(active) = ActiveClaim::on(app.live(), &chosen.devices) else {
        return;
    };
    // The Show tab has its own button.
    if tab != Tab::SHOW || show.map(Owner::Show) != Some(active.claim.owner) {
        active.end_button(ui, app, &chosen.recipients.devices);
    }
    widgets::status(ui, &active.status(app));
    let place = if chosen.devices.len() > 1 {
        format!("{}: ", active.device.name)
    } else {
        String::new()
    };
    widgets::aside(ui, place + &active.words(app));
}

/// What would stop on real devices if the project were closed.
pub fn at_stake(live: &LiveState, project: &Project) -> Option<String> {
    let is_real = |device: &&Device| {
        project
            .bus(device.bus)
            .is_some_and(|bus| !bus.is_simulated() && live.is_open(bus.id))
    };
    let real: Vec<_> = project.devices.iter().filter(is_real).collect();
    let ids: Vec<_> = real.iter().map(|device| device.id).collect();
    if let Some(show) = live
        .show_on(&ids)
        .and_then(|playing| project.show(playing.show))
    {
        return Some(format!("“{}” will stop playing.", show.name));
    }
    if live.logs.keys().any(|scale| ids.contains(scale)) {
        return Some("The weight log will end.".into());
    }
    let targets = project
        .rules
        .iter()
        .filter(|rule| rule.is_in_force())
        .filter_map(|rule| rule.target);
    if targets
        .flat_map(|target| project.recipients(target).devices)
        .any(|device| ids.contains(&device))
    {
        return Some("Its rules will no longer be followed.".into());
    }
    let ActiveClaim { claim, .. } = ActiveClaim::on(live, &real)?;
    Some(match claim.slot.rank {
        Rank::Link => "The scale's weight will no longer be passed on.".into(),
        Rank::Base => format!("“{}” will stop playing.", claim.title),
        _ => format!(
            "“{}” will stay up, and what it covers will not come back.",
            claim.title
        ),
    })
}
