//! What each device shows and why, and each value. These shapes are released as JSON.

use std::{collections::BTreeMap, time::Duration};

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::{
    bus::{Link, Presence},
    engine::{Appearance, ClaimInfo, LiveState, Moment, NamedValue, Rank, TEXT_IS_CUT},
    problem::Problem,
    project::{Device, Outlet, Project},
    protocol::Model,
    values::value::Value,
};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct DeviceStatus {
    pub name: String,
    #[schema(value_type = String, examples("readerboard-2024-rgb"))]
    pub model: Model,
    /// Whether its port is open.
    pub connected: bool,
    /// Why it cannot be reached.
    pub trouble: Option<String>,
    /// The claims on its `display` and its `lights`, the highest first. The first is what it shows.
    /// It has `brightness` too, once that has been set.
    #[schema(value_type = BTreeMap<String, Vec<ClaimStatus>>)]
    pub outlets: BTreeMap<Outlet, Vec<ClaimStatus>>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct ClaimStatus {
    /// alert, hold, rule, link or base.
    #[schema(value_type = String)]
    pub rank: Rank,
    pub key: Option<String>,
    /// What it shows.
    pub title: String,
    pub why: String,
    /// Null if it has no end.
    pub seconds_left: Option<f64>,
    /// Says so if its text is cut. It is left out if there are none.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct ValueStatus {
    pub name: String,
    /// A text, a number, true or false. Null while it is unknown.
    pub value: serde_json::Value,
    pub age_seconds: f64,
    /// Null if it has no end.
    pub seconds_left: Option<f64>,
}

fn seconds(time: Duration) -> f64 {
    time.as_millis() as f64 / 1000.0
}

impl ClaimStatus {
    pub(super) fn of(
        claim: &ClaimInfo,
        device: &Device,
        project: &Project,
        live: &LiveState,
        moment: Moment,
    ) -> Self {
        let is_cut = live.sign_profile(device, project).is_some_and(|sign| {
            Appearance::of(&claim.playable, &live.values, moment, &sign).is_ok_and(|it| it.is_cut)
        });
        Self {
            warnings: Vec::from_iter(is_cut.then(|| TEXT_IS_CUT.into())),
            rank: claim.slot.rank,
            key: Some(claim.slot.key.clone()).filter(|key| !key.is_empty()),
            title: claim.title.clone(),
            why: claim.why(device.id, project, live, moment),
            seconds_left: claim
                .until
                .map(|until| until.saturating_sub(moment.now))
                .or(claim.unseen_stay)
                .map(seconds),
        }
    }
}

impl DeviceStatus {
    pub(super) fn of(device: &Device, project: &Project, live: &LiveState, moment: Moment) -> Self {
        let mut outlets = BTreeMap::new();
        for outlet in [Outlet::Display, Outlet::Lights, Outlet::Brightness] {
            let claims = live.claims_on((device.id, outlet));
            let is_listed = match outlet {
                Outlet::Display => device.model.sign().is_some() || device.model == Model::Digits,
                Outlet::Lights => device.model.board().is_some(),
                Outlet::Brightness => !claims.is_empty(),
            };
            if is_listed {
                let statuses = claims
                    .iter()
                    .map(|claim| ClaimStatus::of(claim, device, project, live, moment));
                outlets.insert(outlet, statuses.collect());
            }
        }
        Self {
            name: device.name.clone(),
            model: device.model,
            connected: live.is_open(device.bus),
            trouble: trouble(device, live).map(|problem| problem.what.clone()),
            outlets,
        }
    }
}

fn trouble<'a>(device: &Device, live: &'a LiveState) -> Option<&'a Problem> {
    match (
        live.link(device.bus),
        live.board(device.id).map(|state| &state.presence),
    ) {
        (Link::Retrying(problem), _) | (_, Some(Presence::Trouble(problem))) => Some(problem),
        _ => live
            .unreachable(device.id)
            .or_else(|| live.weighing(device.id)?.reading.as_ref().err()),
    }
}

impl ValueStatus {
    pub(super) fn of(named: NamedValue, now: Duration) -> Self {
        Self {
            value: named.value.as_ref().map(Value::to_json).unwrap_or_default(),
            age_seconds: seconds(named.age(now)),
            seconds_left: named.until.map(|until| seconds(until.saturating_sub(now))),
            name: named.name,
        }
    }
}
