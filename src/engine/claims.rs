//! The one rule: an outlet shows its highest claim, the newest among equals.

use std::{collections::BTreeMap, time::Duration};

use serde::{Deserialize, Serialize};

use crate::{ids::DeviceId, project::Outlet};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Rank {
    /// The playing show, or the last plain send.
    Base,
    Link,
    /// The first rule in the list that holds.
    Rule,
    Hold,
    Alert,
}

/// An outlet has at most one claim in each slot: a second replaces the first.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Slot {
    pub rank: Rank,
    pub key: String,
}

impl Slot {
    pub const BASE: Self = Self::of(Rank::Base);

    pub const fn of(rank: Rank) -> Self {
        Self {
            rank,
            key: String::new(),
        }
    }
}

/// Later claims have higher ids.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct ClaimId(u64);

pub type OutletId = (DeviceId, Outlet);

#[derive(Debug)]
pub struct Claim<T> {
    pub id: ClaimId,
    pub slot: Slot,
    pub until: Option<Duration>,
    pub what: T,
    outlets: usize,
}

#[derive(Debug)]
pub struct Claims<T> {
    claims: BTreeMap<ClaimId, Claim<T>>,
    /// Each outlet's claims, the highest last.
    stacks: BTreeMap<OutletId, Vec<(Rank, ClaimId)>>,
    revision: u64,
}

impl<T> Default for Claims<T> {
    fn default() -> Self {
        Self {
            claims: BTreeMap::new(),
            stacks: BTreeMap::new(),
            revision: 0,
        }
    }
}

impl<T> Claims<T> {
    /// A claim on no outlet ends at once.
    pub fn add(
        &mut self,
        slot: Slot,
        outlets: &[OutletId],
        until: Option<Duration>,
        what: T,
    ) -> ClaimId {
        self.revision += 1;
        let mut claim = Claim {
            id: ClaimId(self.revision),
            slot,
            until,
            what,
            outlets: 0,
        };
        let entry = (claim.slot.rank, claim.id);
        for &outlet in outlets {
            if self
                .stacks
                .get(&outlet)
                .is_some_and(|stack| stack.contains(&entry))
            {
                continue;
            }
            self.release_outlet(outlet, |other| other.slot == claim.slot);
            let stack = self.stacks.entry(outlet).or_default();
            stack.insert(stack.partition_point(|other| *other < entry), entry);
            claim.outlets += 1;
        }
        if claim.outlets > 0 {
            self.claims.insert(claim.id, claim);
        }
        entry.1
    }

    fn release_outlet(&mut self, outlet: OutletId, ends: impl Fn(&Claim<T>) -> bool) {
        let Some(stack) = self.stacks.get_mut(&outlet) else {
            return;
        };
        let ended: Vec<_> = stack
            .extract_if(.., |(_, id)| self.claims.get(id).is_some_and(&ends))
            .collect();
        if stack.is_empty() {
            self.stacks.remove(&outlet);
        }
        for (_, id) in ended {
            self.revision += 1;
            let Some(claim) = self.claims.get_mut(&id) else {
                continue;
            };
            claim.outlets -= 1;
            if claim.outlets == 0 {
                self.claims.remove(&id);
            }
        }
    }

    pub fn release(&mut self, ends: impl Fn(OutletId, &Claim<T>) -> bool) {
        for outlet in Vec::from_iter(self.stacks.keys().copied()) {
            self.release_outlet(outlet, |claim| ends(outlet, claim));
        }
    }

    pub fn expire(&mut self, now: Duration) {
        if self.next_end().is_some_and(|end| end <= now) {
            self.release(|_, claim| claim.until.is_some_and(|end| end <= now));
        }
    }

    pub fn next_end(&self) -> Option<Duration> {
        self.claims.values().filter_map(|claim| claim.until).min()
    }

    pub fn set_end(&mut self, id: ClaimId, until: Duration) {
        if let Some(claim) = self.claims.get_mut(&id) {
            claim.until = Some(until);
            self.revision += 1;
        }
    }

    /// The highest first.
    pub fn on(&self, outlet: OutletId) -> impl Iterator<Item = &Claim<T>> {
        self.stacks
            .get(&outlet)
            .into_iter()
            .flatten()
            .rev()
            .filter_map(|(_, id)| self.claims.get(id))
    }

    /// Each outlet that has a claim, with the claim that it shows.
    pub fn shown(&self) -> impl Iterator<Item = (OutletId, &Claim<T>)> {
        self.stacks
            .iter()
            .filter_map(|(&outlet, stack)| Some((outlet, self.claims.get(&stack.last()?.1)?)))
    }

    pub fn get(&self, id: ClaimId) -> Option<&Claim<T>> {
        self.claims.get(&id)
    }

    pub fn get_mut(&mut self, id: ClaimId) -> Option<&mut T> {
        self.claims.get_mut(&id).map(|claim| &mut claim.what)
    }

    /// The oldest first.
    pub fn ids(&self) -> Vec<ClaimId> {
        self.claims.keys().copied().collect()
    }

    pub fn outlets_of(&self, id: ClaimId) -> Vec<OutletId> {
        let stacks = self
            .stacks
            .iter()
            .filter(|(_, stack)| stack.iter().any(|&(_, other)| other == id));
        stacks.map(|(&outlet, _)| outlet).collect()
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = (ClaimId, &mut T)> {
        self.claims
            .values_mut()
            .map(|claim| (claim.id, &mut claim.what))
    }

    /// Changes whenever any outlet's claims do.
    pub fn revision(&self) -> u64 {
        self.revision
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The same rule, as a plain list of one entry for each claim and outlet.
    #[test]
    fn every_outlet_shows_what_a_plain_list_says() {
        const RANKS: [Rank; 4] = [Rank::Base, Rank::Link, Rank::Hold, Rank::Alert];
        let mut random = fastrand::Rng::with_seed(485);
        let mut claims = Claims::default();
        let mut now = Duration::ZERO;
        let mut list: Vec<(OutletId, Slot, Option<Duration>, u32)> = Vec::new();
        let outlet = |number: u32| {
            (
                DeviceId(number / 2),
                [Outlet::Display, Outlet::Lights][number as usize % 2],
            )
        };
        for turn in 0..5000 {
            let slot = Slot {
                rank: RANKS[random.usize(..4)],
                key: "k".repeat(random.usize(..2)),
            };
            let outlets: Vec<_> = (0..random.usize(..4))
                .map(|_| outlet(random.u32(..6)))
                .collect();
            let until = random
                .bool()
                .then(|| now + Duration::from_secs(random.u64(..9)));
            if random.u8(..3) == 0 {
                claims.release(|on, claim| outlets.contains(&on) && claim.slot == slot);
                list.retain(|(on, its, ..)| !outlets.contains(on) || *its != slot);
            } else {
                claims.add(slot.clone(), &outlets, until, turn);
                for on in outlets {
                    list.retain(|(other, its, ..)| (*other, its) != (on, &slot));
                    list.push((on, slot.clone(), until, turn));
                }
            }
            now += Duration::from_secs(random.u64(..2));
            claims.expire(now);
            list.retain(|(_, _, until, _)| until.is_none_or(|until| until > now));

            for on in (0..6).map(outlet) {
                let mut expected: Vec<_> = list
                    .iter()
                    .filter(|it| it.0 == on)
                    .map(|it| (it.1.rank, it.3))
                    .collect();
                expected.sort_by(|a, b| b.cmp(a));
                assert!(
                    claims
                        .on(on)
                        .map(|claim| (claim.slot.rank, claim.what))
                        .eq(expected.iter().copied())
                );
                let shown = claims
                    .shown()
                    .find(|(other, _)| *other == on)
                    .map(|(_, claim)| claim.what);
                assert_eq!(shown, expected.first().map(|it| it.1));
            }
            assert_eq!(claims.next_end(), list.iter().filter_map(|it| it.2).min());
            assert!(
                claims
                    .claims
                    .values()
                    .all(|claim| list.iter().any(|it| it.3 == claim.what)),
                "none is kept"
            );
        }
    }
}
