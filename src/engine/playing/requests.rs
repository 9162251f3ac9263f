//! Gives each outlet's highest claim to its worker, and follows whether it has arrived.

use std::{collections::BTreeMap, sync::Arc};

use super::{
    outlets::{LastRequest, Outlets, Showing},
    player::Audience,
};
use crate::{
    bus::{Presence, Recipients, Request, ShowRequest, Update, Wanted},
    content::{Content, render::render},
    engine::{ClaimId, ClaimInfo, OutletId, Playable, Rank, Report, buses::Buses, claims::Claim},
    ids::{BusId, DeviceId},
    project::Device,
};

/// The requests of one round. Devices that need the same get it together, so that a bus can carry
/// it in the same frames.
#[derive(Default)]
struct Outbox(Vec<(BusId, Request)>);

impl Outbox {
    fn add(&mut self, bus: BusId, request: Request) {
        if let Request::Show(new) = &request
            && let Some(same) = self.same_as(bus, new)
        {
            same.to.devices.extend(&new.to.devices);
        } else {
            self.0.push((bus, request));
        }
    }

    fn same_as(&mut self, bus: BusId, new: &ShowRequest) -> Option<&mut ShowRequest> {
        self.0.iter_mut().find_map(|(on, request)| {
            let Request::Show(other) = request else {
                return None;
            };
            let is_same = *on == bus
                && other.is_urgent == new.is_urgent
                && other.to.everyone == new.to.everyone
                && other.what == new.what;
            is_same.then_some(other)
        })
    }
}

impl Outlets {
    /// These devices are given their claims again, even if nothing has changed.
    pub fn forget(&mut self, devices: &[DeviceId]) {
        self.given
            .retain(|(device, _), _| !devices.contains(device));
    }

    /// For devices that the user has changed by hand, which undoes only a base claim.
    pub fn forget_above_base(&mut self, devices: &[DeviceId]) {
        let is_base = |id: ClaimId| {
            self.claims
                .get(id)
                .is_some_and(|claim| claim.slot.rank == Rank::Base)
        };
        self.given
            .retain(|(device, _), given| !devices.contains(device) || is_base(given.claim));
    }

    fn given_of(&self, claim: ClaimId, outlet: OutletId) -> Option<LastRequest> {
        self.given
            .get(&outlet)
            .copied()
            .filter(|given| given.claim == claim)
    }

    /// How the `outlets` on which a claim is the highest stand with it.
    pub(super) fn audience(
        &self,
        claim: &Claim<Showing>,
        outlets: &[OutletId],
        buses: &Buses,
    ) -> Audience {
        let player = &claim.what.player;
        let devices: Vec<DeviceId> = outlets.iter().map(|&(device, _)| device).collect();
        // Lights and digits take no time to speak of.
        if outlets.is_empty() || player.current.is_none() {
            return Audience {
                devices,
                has_current: true,
                is_awaited: false,
                passes: 0,
            };
        }

        let mut arrived: usize = 0;
        let mut waiting: usize = 0;
        let mut passes: Option<u32> = None;
        for &outlet in outlets {
            let (device, _) = outlet;
            let Some(state) = buses.live.connected_board(device) else {
                continue;
            };
            let given = self.given_of(claim.id, outlet);
            let has_ticket = |ticket: u64| state.content_ticket >= ticket;
            let is_in_reach = matches!(state.presence, Presence::Answering | Presence::OneWay);
            if given
                .is_some_and(|given| given.version == player.version && has_ticket(given.ticket))
            {
                arrived += 1;
            } else if is_in_reach {
                waiting += 1;
            }
            if is_in_reach && given.is_some_and(|given| has_ticket(given.first_ticket)) {
                passes = Some(passes.map_or(state.passes, |fewest| fewest.min(state.passes)));
            }
        }
        Audience {
            devices,
            has_current: arrived > 0 && waiting == 0,
            is_awaited: waiting > 0,
            passes: passes.unwrap_or(0),
        }
    }

    /// Whether a passer-by can see the claim on this outlet, as far as is known.
    pub(super) fn is_in_view(
        &self,
        claim: &Claim<Showing>,
        outlet: OutletId,
        buses: &Buses,
    ) -> bool {
        let (device, _) = outlet;
        let Some(given) = self.given_of(claim.id, outlet) else {
            return false;
        };
        if let Playable::Digits(digits) = claim.what.player.playable {
            return buses.live.digits(device) == Some(digits);
        }
        let Some(state) = buses.live.connected_board(device) else {
            return false;
        };
        let is_showing = matches!(state.presence, Presence::Answering | Presence::OneWay);
        is_showing
            && buses
                .live
                .progress(outlet)
                .is_some_and(|progress| progress.ticket >= given.first_ticket)
    }

    /// Tells the workers of every outlet whose highest claim, or whose claim's content, is not the one that they have.
    pub fn send(&mut self, buses: &mut Buses) {
        let project = buses.project.clone();
        let ticket = self.last_ticket + 1;
        let mut grounds = Outbox::default();
        let mut outbox = Outbox::default();
        for (outlet, claim) in self.claims.shown() {
            let version = claim.what.player.version;
            let had = self.given.get(&outlet).copied();
            let same_claim = had.filter(|had| had.claim == claim.id);
            if same_claim.is_some_and(|had| had.version == version) {
                continue;
            }
            let Some(device) = project.device(outlet.0) else {
                continue;
            };
            let first_ticket = same_claim.map_or(ticket, |had| had.first_ticket);
            self.given.insert(
                outlet,
                LastRequest {
                    claim: claim.id,
                    version,
                    first_ticket,
                    ticket,
                },
            );
            self.last_ticket = ticket;

            let is_new = same_claim.is_none();
            let under = claim.what.drawn_over.get(&device.id);
            if is_new
                && under.is_some_and(|&under| under != had.map(|had| had.claim))
                && let Some(request) = ground_request(claim, device, buses)
            {
                grounds.add(device.bus, request);
            }
            if let Some(request) = request(claim, device, is_new, ticket) {
                outbox.add(device.bus, request);
            }
        }
        for (bus, request) in grounds.0.into_iter().chain(outbox.0) {
            buses.ask(bus, request);
        }
        self.report(buses);
    }

    fn report(&mut self, buses: &mut Buses) {
        let revision = Some(self.claims.revision());
        if self.reported == revision {
            return;
        }
        self.reported = revision;
        self.given
            .retain(|&outlet, _| self.claims.on(outlet).next().is_some());
        let mut all = BTreeMap::new();
        for (outlet, _) in self.claims.shown() {
            let stack = self.claims.on(outlet).map(|claim| self.info(claim, outlet));
            all.insert(outlet, stack.collect());
        }
        buses.tell(Report::Claims(Arc::new(all)));
    }

    fn info(&self, claim: &Claim<Showing>, outlet: OutletId) -> ClaimInfo {
        let Showing {
            owner,
            title,
            player,
            alert,
            ..
        } = &claim.what;
        let alert_stay = alert.as_ref().and_then(|alert| alert.stay);
        let is_unseen = alert.as_ref().is_some_and(|alert| !alert.is_seen);
        let until = match alert_stay {
            Some(stay) => player.expected_end(stay),
            None => claim.until,
        };
        ClaimInfo {
            id: claim.id,
            ticket: self
                .given_of(claim.id, outlet)
                .map(|given| given.first_ticket),
            slot: claim.slot.clone(),
            owner: *owner,
            title: title.clone(),
            until,
            is_unseen,
            unseen_stay: if is_unseen { alert_stay } else { None },
            goes_on: player.goes_on(),
            playable: player.playable.clone(),
        }
    }
}

fn show_request(claim: &Claim<Showing>, device: &Device, what: Wanted, ticket: u64) -> Request {
    Request::Show(ShowRequest {
        to: Recipients {
            devices: vec![device.id],
            everyone: claim.what.may_use_global_address,
        },
        what,
        ticket,
        is_urgent: claim.slot.rank == Rank::Alert,
    })
}

/// Puts back what a claim is drawn over. It has no ticket, since the claim has not arrived with it.
fn ground_request(claim: &Claim<Showing>, sign: &Device, buses: &Buses) -> Option<Request> {
    let ground = Content::picture(claim.what.player.ground(sign.id));
    let rendered = render(&ground, buses.profile(sign.id)?).ok()?;
    Some(show_request(
        claim,
        sign,
        Wanted::Content {
            rendered,
            update: Update::Whole,
        },
        0,
    ))
}

/// `is_new` says that the device had another claim, so that there is nothing of this one to go on from.
fn request(claim: &Claim<Showing>, device: &Device, is_new: bool, ticket: u64) -> Option<Request> {
    let showing = &claim.what;
    let update = match &showing.player.playable {
        Playable::Digits(digits) => return Some(Request::Digits(device.id, *digits)),
        Playable::Lights(lights) => {
            return Some(show_request(
                claim,
                device,
                Wanted::Lights(lights.clone()),
                ticket,
            ));
        }
        Playable::Brightness(brightness) => {
            return Some(show_request(
                claim,
                device,
                Wanted::Brightness(*brightness),
                ticket,
            ));
        }
        Playable::Stroke(_) => Update::Changes,
        playable if !is_new && playable.layout().is_some() => Update::InPlace,
        Playable::Still(_) | Playable::Animation(_) if !is_new => Update::Changes,
        Playable::Still(_) if device.read_back && showing.owed_read_backs.contains(&device.id) => {
            Update::Verified
        }
        Playable::Still(_) | Playable::Animation(_) => Update::Whole,
    };
    let what = match showing.player.rendering(device.id)? {
        // A later pass of a live scroll is merged with the pass before, which this sign did not have.
        Ok(rendered) if is_new && showing.player.playable.live_message().is_some() => {
            Wanted::Content {
                rendered: rendered.clone().unmerged(),
                update,
            }
        }
        Ok(rendered) => Wanted::Content {
            rendered: rendered.clone(),
            update,
        },
        Err(problem) => Wanted::Unshowable(problem.clone()),
    };
    Some(show_request(claim, device, what, ticket))
}
