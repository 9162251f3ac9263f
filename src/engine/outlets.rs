//! Keeps each outlet showing its highest claim.

use std::{collections::BTreeMap, sync::Arc, time::Duration};

use super::{
    buses::Buses,
    claims::{Claim, ClaimId, Claims, OutletId, Rank, Slot},
    orders::{ClaimInfo, ClaimOptions, Owner, Report},
    playable::Playable,
    player::{Current, Player},
};
use crate::{
    bus::{Recipients, Request, Update},
    content::{Content, Picture},
    ids::{BusId, DeviceId},
    project::{Device, Outlet},
};

/// An alert's time starts when it reaches its sign, which it waits this long for: a sign may be starting.
const ALERT_WAIT: Duration = Duration::from_secs(30);

#[derive(Debug)]
pub(super) struct Showing {
    pub owner: Owner,
    pub player: Player,
    title: String,
    /// The global address may carry it.
    everyone: bool,
    /// For content that is drawn over something: that claim, and its picture.
    grounds: BTreeMap<DeviceId, (Option<ClaimId>, Picture)>,
    /// An alert's time, until it starts.
    stay: Option<Duration>,
}

impl Showing {
    /// What it leaves on the sign.
    pub fn picture(&self, sign: &Device) -> Option<Picture> {
        let ground = self
            .grounds
            .get(&sign.id)
            .map_or(Picture::BLANK, |(_, picture)| *picture);
        let screen = self.player.current.as_ref()?.content.preview(
            sign.model.sign()?,
            &sign.fonts(),
            ground,
        );
        Some(screen.ok()?.settled())
    }
}

#[derive(Debug, Default)]
pub(super) struct Outlets {
    pub claims: Claims<Showing>,
    /// The claim and the ticket that each outlet's worker has.
    given: BTreeMap<OutletId, (ClaimId, u64)>,
    reported: u64,
}

impl Outlets {
    pub fn claim(
        &mut self,
        to: &Recipients,
        what: Playable,
        owner: Owner,
        terms: ClaimOptions,
        buses: &mut Buses,
    ) -> ClaimId {
        let (project, ClaimOptions { slot, stay }) = (buses.project.clone(), terms);
        let devices = to.devices.iter().filter_map(|&id| project.device(id));
        let outlets: Vec<_> = devices
            .filter_map(|device| Some((device, what.outlet_of(device)?)))
            .collect();
        let is_partial = what
            .opening()
            .is_some_and(|content| !content.replaces_everything());
        let mut grounds = BTreeMap::new();
        for &(device, outlet) in &outlets {
            if slot.rank > Rank::Base && !self.has_base((device.id, outlet)) {
                self.claim(
                    &device.id.into(),
                    as_found(device, outlet, buses),
                    Owner::Found,
                    ClaimOptions::PLAIN,
                    buses,
                );
            }
            if is_partial {
                let under = self
                    .claims
                    .on((device.id, outlet))
                    .find(|claim| claim.slot.rank <= slot.rank);
                let picture = under.and_then(|claim| claim.what.picture(device));
                let picture = picture.unwrap_or_else(|| reported_picture(device, buses));
                grounds.insert(device.id, (under.map(|claim| claim.id), picture));
            }
        }
        let is_alert = slot.rank == Rank::Alert;
        let until = stay.map(|stay| {
            buses.moment.now + stay + if is_alert { ALERT_WAIT } else { Duration::ZERO }
        });
        let showing = Showing {
            owner,
            title: what.title(&project),
            player: Player::new(
                what,
                &Vec::from_iter(outlets.iter().map(|(device, _)| device.id)),
                buses,
            ),
            everyone: to.everyone,
            grounds,
            stay: stay.filter(|_| is_alert),
        };
        let outlets: Vec<_> = outlets
            .into_iter()
            .map(|(device, outlet)| (device.id, outlet))
            .collect();
        self.claims.add(slot, &outlets, until, showing)
    }

    pub fn in_slot(&self, outlet: OutletId, slot: &Slot) -> Option<&Claim<Showing>> {
        self.claims.on(outlet).find(|claim| claim.slot == *slot)
    }

    pub fn has_base(&self, outlet: OutletId) -> bool {
        self.in_slot(outlet, &Slot::BASE).is_some()
    }

    /// Ends what goes on in these signs' base claims, and leaves what they show.
    pub fn freeze(&mut self, signs: &[DeviceId], buses: &mut Buses) {
        for &sign in signs {
            let Some(Claim { what, .. }) = self.in_slot((sign, Outlet::Display), &Slot::BASE)
            else {
                continue;
            };
            let Some(current) = what
                .player
                .current
                .as_ref()
                .filter(|_| what.player.goes_on())
            else {
                continue;
            };
            let is_seen = self.claims.on((sign, Outlet::Display)).count() == 1;
            let left = match buses
                .project
                .device(sign)
                .filter(|_| what.player.is_driven_scroll())
            {
                Some(device) if is_seen => Content::picture(reported_picture(device, buses)),
                Some(_) => Content::Clear,
                None => current.content.clone().standing_alone(),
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
            if let Some(title) = title_of(showing.owner).filter(|title| *title != showing.title) {
                (showing.title, self.reported) = (title.into(), 0);
            }
        }
    }

    /// These devices are given their claims again, even if nothing has changed.
    pub fn forget(&mut self, devices: &[DeviceId]) {
        self.given
            .retain(|(device, _), _| !devices.contains(device));
    }

    /// For devices that the user has changed by hand, which undoes only a base claim.
    pub fn forget_above_base(&mut self, devices: &[DeviceId]) {
        let is_base = |id| {
            self.claims
                .get(id)
                .is_some_and(|claim| claim.slot.rank == Rank::Base)
        };
        self.given
            .retain(|(device, _), (id, _)| !devices.contains(device) || is_base(*id));
    }

    /// Moves each claim on in time. Returns when to call again.
    pub fn play(&mut self, buses: &mut Buses) -> Duration {
        self.claims.expire(buses.moment.now);
        let mut signs = BTreeMap::<_, Vec<_>>::new();
        for ((device, _), claim) in self.claims.shown() {
            signs.entry(claim.id).or_default().push(device);
        }
        let (mut next, mut ends) = (Duration::MAX, Vec::new());
        for (id, showing) in self.claims.iter_mut() {
            let went_on = showing.player.goes_on();
            next = next.min(
                showing
                    .player
                    .tick(signs.get(&id).map_or(&[], Vec::as_slice), buses),
            );
            if showing.player.goes_on() != went_on {
                self.reported = 0;
            }
            if let Some(end) = showing.stay.and_then(|stay| showing.player.end(stay)) {
                showing.stay = None;
                ends.push((id, end));
            }
        }
        for (id, end) in ends {
            self.claims.set_end(id, end);
        }
        next.min(self.claims.next_end().unwrap_or(Duration::MAX))
    }

    /// Tells the workers of every outlet whose highest claim, or whose claim's content, is not the one that they have.
    pub fn send(&mut self, buses: &mut Buses) {
        let project = buses.project.clone();
        // Devices that need the same request get it together, so that a bus can carry it in the same frames.
        let mut due = BTreeMap::<(ClaimId, BusId, bool), Vec<DeviceId>>::new();
        for (outlet, claim) in self.claims.shown() {
            let wanted = (
                claim.id,
                claim
                    .what
                    .player
                    .current
                    .as_ref()
                    .map_or(0, |current| current.ticket),
            );
            let had = self.given.insert(outlet, wanted);
            if had == Some(wanted) {
                continue;
            }
            let Some(device) = project.device(outlet.0) else {
                continue;
            };
            let had = had.map(|(id, _)| id);
            let is_new = had != Some(claim.id);
            if let Some((_, ground)) = claim
                .what
                .grounds
                .get(&device.id)
                .filter(|(under, _)| is_new && *under != had)
            {
                let (to, content) = (device.id.into(), Content::picture(*ground));
                buses.ask(
                    device.bus,
                    Request::Show {
                        to,
                        content,
                        update: Update::Whole,
                        ticket: 0,
                    },
                );
            }
            due.entry((claim.id, device.bus, is_new))
                .or_default()
                .push(device.id);
        }
        for ((id, bus, is_new), devices) in due {
            let Some(Claim { what, .. }) = self.claims.get(id) else {
                continue;
            };
            for request in requests(
                what,
                Recipients {
                    devices,
                    everyone: what.everyone,
                },
                is_new,
            ) {
                buses.ask(bus, request);
            }
        }
        if std::mem::replace(&mut self.reported, self.claims.revision()) != self.claims.revision() {
            self.given
                .retain(|&outlet, _| self.claims.on(outlet).next().is_some());
            let all = self
                .claims
                .shown()
                .map(|(outlet, _)| (outlet, self.claims.on(outlet).map(info).collect()));
            buses.tell(Report::Claims(Arc::new(all.collect())));
        }
    }
}

/// `is_new` says that the devices had another claim, so that there is nothing of this one to go on from.
fn requests(showing: &Showing, to: Recipients, is_new: bool) -> Vec<Request> {
    match (&showing.player.playable, showing.player.current.clone()) {
        (Playable::Lights(lights), _) => vec![Request::Lights {
            to,
            lights: lights.clone(),
        }],
        (Playable::Digits(digits), _) => to
            .devices
            .iter()
            .map(|&id| Request::Digits(id, *digits))
            .collect(),
        (
            playable,
            Some(Current {
                content,
                update: Update::Changes,
                ticket,
            }),
        ) if is_new && playable.changes() => {
            vec![Request::Show {
                to,
                content: content.standing_alone(),
                update: Update::Whole,
                ticket,
            }]
        }
        (
            _,
            Some(Current {
                content,
                update,
                ticket,
            }),
        ) => vec![Request::Show {
            to,
            content,
            update,
            ticket,
        }],
        (_, None) => Vec::new(),
    }
}

fn info(claim: &Claim<Showing>) -> ClaimInfo {
    let Showing {
        owner,
        title,
        player,
        ..
    } = &claim.what;
    let (slot, playable) = (claim.slot.clone(), player.playable.clone());
    let (id, ticket) = (
        claim.id,
        player.current.as_ref().map(|current| current.ticket),
    );
    ClaimInfo {
        id,
        ticket,
        slot,
        owner: *owner,
        title: title.clone(),
        until: claim.until,
        goes_on: player.goes_on(),
        playable,
    }
}

fn reported_picture(sign: &Device, buses: &Buses) -> Picture {
    let screen = buses
        .live
        .board(sign.id)
        .and_then(|state| state.screen.as_ref());
    screen.map_or(Picture::BLANK, |screen| screen.settled())
}

/// What an outlet shows that nobody has claimed, so that it has something to go back to.
fn as_found(device: &Device, outlet: Outlet, buses: &Buses) -> Playable {
    match (outlet, reported_picture(device, buses)) {
        (Outlet::Lights, _) => Playable::Lights(
            buses
                .live
                .board(device.id)
                .map(|state| state.lights.0.clone())
                .unwrap_or_default(),
        ),
        (_, Picture::BLANK) => Playable::Still(Content::Clear),
        (_, picture) => Playable::Still(Content::picture(picture)),
    }
}
