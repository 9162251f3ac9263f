//! How a send ended, unless it failed.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::{
    bus::{Delivery, Presence},
    problem::Result,
    remote::status::ClaimStatus,
};

/// The most certain first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "kebab-case")]
#[schema(as = Status)]
pub enum SendStatus {
    Confirmed,
    Sent,
    Accepted,
    Covered,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Receipt {
    /// `confirmed` by reading back; `sent`; `accepted` and not waited for; or `covered` by another claim.
    pub status: SendStatus,
    /// The same in words.
    pub note: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub covered_by: Option<ClaimStatus>,
    /// The show that this has taken its devices from.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub replaces: Option<String>,
    pub warnings: Vec<String>,
}

impl Receipt {
    pub(super) fn new(status: SendStatus, note: impl Into<String>) -> Self {
        Self {
            status,
            note: note.into(),
            covered_by: None,
            replaces: None,
            warnings: Vec::new(),
        }
    }

    /// `why` says why it is not confirmed.
    pub fn sent(why: &str) -> Self {
        Self::new(SendStatus::Sent, format!("Sent. {why}").trim_end())
    }

    pub(super) fn covered(by: ClaimStatus, is_kept: bool) -> Self {
        let ClaimStatus { title, why, .. } = &by;
        let note = if is_kept {
            format!("Kept, but covered by “{title}”: {why}. It shows when that ends.")
        } else {
            format!("Replaced by “{title}” before it was shown.")
        };
        Self {
            covered_by: Some(by),
            ..Self::new(SendStatus::Covered, note)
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
            (Delivery::Confirmed, _) => Ok(Self::new(
                SendStatus::Confirmed,
                "Sent, and confirmed by reading back.",
            )),
            (Delivery::Nothing | Delivery::Waiting | Delivery::Checking, _) => Ok(Self::sent("")),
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
            .max_by_key(|receipt| (receipt.status != SendStatus::Covered, receipt.status));
        Self {
            warnings,
            ..telling.unwrap_or_else(|| Self::sent(""))
        }
    }
}
