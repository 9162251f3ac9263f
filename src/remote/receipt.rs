//! How a send ended, unless it failed.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::status::ClaimStatus;
use crate::{
    bus::{Delivery, Presence},
    problem::Result,
};

/// The most certain first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Status {
    Confirmed,
    Sent,
    Accepted,
    Covered,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Receipt {
    /// `confirmed` by reading back; `sent`; `accepted` and not waited for; or `covered` by another claim.
    pub status: Status,
    /// The same in words.
    pub note: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub covered_by: Option<ClaimStatus>,
    pub warnings: Vec<String>,
}

impl Receipt {
    pub(super) fn new(status: Status, note: impl Into<String>) -> Self {
        Self {
            status,
            note: note.into(),
            covered_by: None,
            warnings: Vec::new(),
        }
    }

    /// `why` says why it is not confirmed.
    pub fn sent(why: &str) -> Self {
        Self::new(Status::Sent, format!("Sent. {why}").trim_end())
    }

    pub(super) fn covered(by: ClaimStatus, is_kept: bool) -> Self {
        let ClaimStatus { title, why, .. } = &by;
        let note = match is_kept {
            true => format!("Kept, but covered by “{title}”: {why}. It shows when that ends."),
            false => format!("Replaced by “{title}” before it was shown."),
        };
        Self {
            covered_by: Some(by),
            ..Self::new(Status::Covered, note)
        }
    }

    /// For one unit, once its delivery is no longer pending.
    pub fn of_delivery(
        delivery: &Delivery,
        presence: &Presence,
        address: Option<u8>,
    ) -> Result<Self> {
        match (delivery, presence) {
            (Delivery::Failed(problem), _) => Err(problem.clone()),
            (Delivery::Sent(why), Presence::Trouble(_)) => Ok(Self {
                warnings: vec![format!("Address {}: {why}", address.unwrap_or_default())],
                ..Self::sent(why)
            }),
            (Delivery::Sent(why), _) => Ok(Self::sent(why)),
            _ => Ok(Self::new(
                Status::Confirmed,
                "Sent, and confirmed by reading back.",
            )),
        }
    }

    /// For several units: the least certain of those that are not covered, with the warnings of all.
    pub fn of_all(receipts: Vec<Self>) -> Self {
        let warnings = receipts
            .iter()
            .flat_map(|receipt| receipt.warnings.clone())
            .collect();
        let telling = receipts
            .into_iter()
            .max_by_key(|receipt| (receipt.status != Status::Covered, receipt.status));
        Self {
            warnings,
            ..telling.unwrap_or_else(|| Self::sent(""))
        }
    }
}
