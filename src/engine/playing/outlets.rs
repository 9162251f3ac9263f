//! Makes claims, and moves them on in time.

use std::{collections::BTreeMap, time::Duration};

use super::{
    alert::AlertTime,
    player::{Audience, Player},
};
use crate::{
    bus::Recipients,
    content::{
        Content, Picture,
        brightness::{Brightness, DisplayBrightness},
    },
    engine::{
        ClaimId, ClaimOptions, OutletId, Owner, Playable, Rank, Report, Slot,
        buses::Buses,
        claims::{Claim, Claims},
    },
    ids::DeviceId,
    problem::Problem,
    project::{Device, Outlet},
};

/// What one claim shows, and for whom.
#[derive(Debug)]
pub struct Showing {
    pub owner: Owner,
    pub player: Player,
    pub title: String,
    pub(super) may_use_global_address: bool,
    /// The signs on which its sender waits for a read-back that has not been made yet.
    pub(super) owed_read_backs: Vec<DeviceId>,
    /// For content that is drawn over something, the claim that it is drawn over on each sign.
    pub(super) drawn_over: BTreeMap<DeviceId, Option<ClaimId>>,
    pub(super) alert: Option<AlertTime>,
}

/// What an outlet's worker was last asked for.
#[derive(Clone, Copy, Debug)]
pub struct LastRequest {
    pub claim: ClaimId,
    pub version: u64,
    /// The ticket with which this claim first went to the outlet.
    pub first_ticket: u64,
    pub ticket: u64,
}

#[derive(Debug, Default)]
pub struct Outlets {
    pub claims: Claims<Showing>,
    /// What each outlet's worker has.
    pub(super) given: BTreeMap<OutletId, LastRequest>,
    pub(super) last_ticket: u64,
    /// The revision of the claims that was last reported. `None` once anything else about them has changed.
    pub(super) reported: Option<u64>,
}

impl Outlets {
    /// Returns the last claim that it made.
    pub fn claim(
        &mut self,
        to: &Recipients,
        what: Playable,
        owner: Owner,
        options: ClaimOptions,
        buses: &mut Buses,
    ) -> Option<ClaimId> {
        // An alert keeps its own time on each device, and a brightness builds on each device's own.
        if !is_alert(owner, &options) && !matches!(what, Playable::Brightness(_)) {
            return Some(self.claim_together(to, what, owner, &options, buses));
        }
        let mut last = None;
        for &device in &to.devices {
            let one = Recipients {
                devices: vec![device],
                everyone: to.everyone,
            };
            let what = self.with_earlier_brightness(device, what.clone(), options.slot.rank);
            last = Some(self.claim_together(&one, what, owner, &options, buses));
        }
        last
    }

    /// It takes nothing from a higher claim, which may be meant for a short time only.
    fn with_earlier_brightness(&self, device: DeviceId, what: Playable, rank: Rank) -> Playable {
        let earlier = self
            .claims
            .on((device, Outlet::Brightness))
            .find(|claim| claim.slot.rank <= rank);
        match (&what, earlier.map(|claim| &claim.what.player.playable)) {
            (Playable::Brightness(new), Some(Playable::Brightness(earlier))) => {
                Playable::Brightness(new.or(*earlier))
            }
            _ => what,
        }
    }

    fn claim_together(
        &mut self,
        to: &Recipients,
        what: Playable,
        owner: Owner,
        options: &ClaimOptions,
        buses: &mut Buses,
    ) -> ClaimId {
        let project = buses.project.clone();
        let rank = options.slot.rank;
        let is_partial = what
            .opening()
            .is_some_and(|content| !content.replaces_everything());

        let mut outlets: Vec<OutletId> = Vec::new();
        let mut drawn_over = BTreeMap::new();
        let mut grounds = BTreeMap::new();
        for device in to.devices.iter().filter_map(|&id| project.device(id)) {
            let Some(part) = what.outlet_of(device) else {
                continue;
            };
            let outlet = (device.id, part);
            outlets.push(outlet);
            if rank > Rank::Base {
                self.ensure_base(outlet, as_found(device, part, buses), buses);
            }
            self.report_replaced_alert(outlet, &options.slot, &what, buses);
            if is_partial {
                let under = self.claims.on(outlet).find(|claim| claim.slot.rank <= rank);
                let picture = under.and_then(|claim| claim.what.player.picture(device.id, buses));
                drawn_over.insert(device.id, under.map(|claim| claim.id));
                grounds.insert(
                    device.id,
                    picture.unwrap_or_else(|| reported_picture(device.id, buses)),
                );
            }
        }

        let now = buses.moment.now;
        let alert = is_alert(owner, options).then(|| AlertTime::new(options.stay, &what, now));
        let until = if alert.is_some() {
            None
        } else {
            options.stay.map(|stay| now + stay)
        };
        let is_still = matches!(what, Playable::Still(_)) && !what.changes();
        let devices: Vec<DeviceId> = outlets.iter().map(|&(device, _)| device).collect();
        let reads_back = owner == Owner::Sent && options.read_back && is_still;
        let owed_read_backs = if reads_back {
            devices.clone()
        } else {
            Vec::new()
        };
        let showing = Showing {
            owner,
            title: what.title(&project),
            player: Player::new(what, devices, grounds, buses),
            may_use_global_address: to.everyone,
            owed_read_backs,
            drawn_over,
            alert,
        };
        self.claims
            .add(options.slot.clone(), &outlets, until, showing)
    }

    /// Gives an outlet something to go back to, unless it has a base claim.
    pub fn ensure_base(&mut self, outlet: OutletId, what: Playable, buses: &mut Buses) {
        if self.in_slot(outlet, &Slot::BASE).is_none() {
            let (device, _) = outlet;
            self.claim(
                &device.into(),
                what,
                Owner::Found,
                ClaimOptions::PLAIN,
                buses,
            );
        }
    }

    pub fn in_slot(&self, outlet: OutletId, slot: &Slot) -> Option<&Claim<Showing>> {
        self.claims.on(outlet).find(|claim| claim.slot == *slot)
    }

    fn report_replaced_alert(
        &self,
        outlet: OutletId,
        slot: &Slot,
        new: &Playable,
        buses: &mut Buses,
    ) {
        if let Some(Claim { what: old, .. }) = self.in_slot(outlet, slot)
            && old.alert.as_ref().is_some_and(|alert| !alert.is_seen)
            && old.player.playable != *new
        {
            let advice = "To have both shown, give each a key of its own.";
            report_given_up(
                &old.title,
                outlet,
                "a newer one replaced it before it had played",
                advice,
                buses,
            );
        }
    }

    /// Ends what goes on in these signs' base claims, and leaves what they show.
    pub fn freeze(&mut self, signs: &[DeviceId], buses: &mut Buses) {
        for &sign in signs {
            let outlet = (sign, Outlet::Display);
            let Some(Claim { what, .. }) = self.in_slot(outlet, &Slot::BASE) else {
                continue;
            };
            let is_covered = self.claims.on(outlet).count() > 1;
            let is_moving = what.player.is_driven_scroll() || what.player.turns_pages();
            let left = match what.player.content_for(sign) {
                _ if !what.player.goes_on() => continue,
                None => continue,
                Some(_) if is_moving && is_covered => Content::Clear,
                Some(_) if is_moving => Content::picture(reported_picture(sign, buses)),
                Some(current) => current.standing_alone(),
            };
            self.claim(
                &sign.into(),
                Playable::Stroke(left),
                what.owner,
                ClaimOptions::PLAIN,
                buses,
            );
        }
    }

    /// Gives other titles to the claims of those owners that `title_of` has one for.
    pub fn retitle<'a>(&mut self, title_of: impl Fn(Owner) -> Option<&'a str>) {
        for (_, showing) in self.claims.iter_mut() {
            if let Some(title) = title_of(showing.owner)
                && title != showing.title
            {
                showing.title = title.into();
                self.reported = None;
            }
        }
    }

    /// Renders every claim again, since a sign has turned out to be another model or has another look.
    pub fn render_again(&mut self, buses: &Buses) {
        for (id, showing) in self.claims.iter_mut() {
            for sign in showing.player.render(buses) {
                let outlet = (sign, Outlet::Display);
                if self
                    .given
                    .get(&outlet)
                    .is_some_and(|given| given.claim == id)
                {
                    self.given.remove(&outlet);
                }
            }
        }
    }

    /// Moves each claim on in time. Returns when to call again.
    pub fn play(&mut self, buses: &mut Buses) -> Duration {
        self.claims.expire(buses.moment.now);
        let mut shown_on: BTreeMap<ClaimId, Vec<OutletId>> = BTreeMap::new();
        for (outlet, claim) in self.claims.shown() {
            shown_on.entry(claim.id).or_default().push(outlet);
        }

        let mut next = self.claims.next_end().unwrap_or(Duration::MAX);
        for id in self.claims.ids() {
            let outlets = shown_on.get(&id).map_or(&[][..], Vec::as_slice);
            self.settle_read_backs(id, outlets, buses);
            next = next.min(self.play_claim(id, outlets, buses));
        }
        next
    }

    /// A read-back is owed only until the claim has first been delivered or covered.
    fn settle_read_backs(&mut self, id: ClaimId, shown_on: &[OutletId], buses: &Buses) {
        let Some(showing) = self.claims.get_mut(id) else {
            return;
        };
        showing.owed_read_backs.retain(|&sign| {
            let outlet = (sign, Outlet::Display);
            let is_delivered = match (self.given.get(&outlet), buses.live.progress(outlet)) {
                (Some(given), Some(progress)) if given.claim == id => {
                    progress.ticket >= given.ticket && !progress.delivery.is_pending()
                }
                _ => false,
            };
            shown_on.contains(&outlet) && !is_delivered
        });
    }

    /// `outlets` are those on which it is the highest.
    fn play_claim(&mut self, id: ClaimId, outlets: &[OutletId], buses: &mut Buses) -> Duration {
        let Some(claim) = self.claims.get(id) else {
            return Duration::MAX;
        };
        if claim.what.alert.is_some() {
            return self.play_alert(id, outlets.first().copied(), buses);
        }
        let audience = self.audience(claim, outlets, buses);
        self.tick_player(id, &audience, buses)
    }

    fn tick_player(&mut self, id: ClaimId, audience: &Audience, buses: &Buses) -> Duration {
        let Some(showing) = self.claims.get_mut(id) else {
            return Duration::MAX;
        };

        let went_on = showing.player.goes_on();
        let had_opened = showing.player.timeline.is_some();
        let next = showing.player.tick(audience, buses);
        let has_just_opened = !had_opened && showing.player.timeline.is_some();
        if showing.player.goes_on() != went_on || (has_just_opened && showing.alert.is_some()) {
            self.reported = None;
        }
        next
    }

    /// `shown_on` is its outlet, unless something covers it there.
    fn play_alert(
        &mut self,
        id: ClaimId,
        shown_on: Option<OutletId>,
        buses: &mut Buses,
    ) -> Duration {
        let now = buses.moment.now;
        let Some(claim) = self.claims.get(id) else {
            return Duration::MAX;
        };
        let is_seen = claim.what.alert.as_ref().is_some_and(|alert| alert.is_seen);
        let audience = match shown_on {
            Some(outlet) if self.is_in_view(claim, outlet, buses) => {
                self.audience(claim, &[outlet], buses)
            }
            _ if is_seen => self.audience(claim, &[], buses),
            _ => return self.hold_back_alert(id, buses),
        };
        let next = self.tick_player(id, &audience, buses);

        let Some(Showing {
            alert: Some(alert),
            player,
            ..
        }) = self.claims.get_mut(id)
        else {
            return next;
        };
        if !alert.is_seen {
            let seen_at = alert.seen_at(player).unwrap_or(Duration::MAX);
            if now < seen_at {
                return next.min(seen_at);
            }
            alert.is_seen = true;
            self.reported = None;
        }
        let end = alert
            .stay
            .and_then(|stay| player.end(stay))
            .unwrap_or(Duration::MAX);
        if now < end {
            return next.min(end);
        }
        self.claims.release(|_, claim| claim.id == id);
        // What it covered may have waited for this.
        now
    }

    /// For an alert that has not been seen, and cannot be seen now.
    fn hold_back_alert(&mut self, id: ClaimId, buses: &mut Buses) -> Duration {
        let outlets = self.claims.outlets_of(id);
        let Some(showing) = self.claims.get_mut(id) else {
            return Duration::MAX;
        };
        if showing.player.timeline.is_some() {
            showing.player.restart(buses);
            self.given.retain(|_, given| given.claim != id);
            self.reported = None;
        }
        let give_up_at = showing
            .alert
            .as_ref()
            .map_or(Duration::MAX, |alert| alert.give_up_at);
        if buses.moment.now < give_up_at {
            return give_up_at;
        }
        for outlet in outlets {
            let advice = "Check the device, and send it again if it still matters.";
            report_given_up(
                &showing.title,
                outlet,
                "it could not be shown for an hour",
                advice,
                buses,
            );
        }
        self.claims.release(|_, claim| claim.id == id);
        buses.moment.now
    }
}

/// An urgent show keeps its own time.
fn is_alert(owner: Owner, options: &ClaimOptions) -> bool {
    options.slot.rank == Rank::Alert && owner == Owner::Sent
}

fn report_given_up(title: &str, (device, _): OutletId, why: &str, advice: &str, buses: &mut Buses) {
    let name = buses
        .project
        .device(device)
        .map_or("its device", |device| &device.name);
    let what = format!("The urgent message “{title}” for {name} was given up: {why}.");
    buses.tell(Report::Trouble(Problem::new(what, advice)));
}

fn reported_picture(sign: DeviceId, buses: &Buses) -> Picture {
    let screen = buses
        .live
        .board(sign)
        .and_then(|state| state.screen.as_ref());
    screen.map_or(Picture::BLANK, |screen| screen.settled())
}

/// What an outlet shows that nobody has claimed.
fn as_found(device: &Device, outlet: Outlet, buses: &Buses) -> Playable {
    let state = buses.live.board(device.id).cloned().unwrap_or_default();
    match outlet {
        Outlet::Lights => Playable::Lights(state.lights.lights),
        Outlet::Display => match reported_picture(device.id, buses) {
            Picture::BLANK => Playable::Still(Content::Clear),
            picture => Playable::Still(Content::picture(picture)),
        },
        Outlet::Brightness => {
            let percent = state.brightness.matrix.map_or(100, |level| level.percent());
            Playable::Brightness(Brightness {
                display: Some(DisplayBrightness::steady(percent)),
                lamps: state.brightness.lamps.map(|level| level.or(Some(u8::MAX))),
            })
        }
    }
}
