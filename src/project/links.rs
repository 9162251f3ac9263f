//! A scale's weight, passed on to another device.

use serde::{Deserialize, Serialize};

use super::{Outlet, Project, yes};
use crate::{
    content::text::message::Style,
    ids::DeviceId,
    protocol::{
        Model,
        readerboard::Sequence,
        ricelake::{Decimal, Reading, Unit},
    },
};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ScaleLink {
    pub scale: DeviceId,
    pub to: DeviceId,
    pub output: LinkOutput,
    #[serde(default = "yes")]
    pub enabled: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub enum LinkOutput {
    Digits,
    Text(Style),
    /// A level meter across the sign.
    Bars(WeightRange),
    Light {
        range: WeightRange,
        under: Sequence,
        within: Sequence,
        over: Sequence,
    },
}

impl Project {
    /// Replaces the link that the device's display, or its lights, had.
    pub fn link(&mut self, scale: DeviceId, to: DeviceId, output: LinkOutput) {
        let is_replaced =
            |link: &ScaleLink| link.to == to && link.output.outlet() == output.outlet();
        self.links.retain(|link| !is_replaced(link));
        self.links.push(ScaleLink {
            scale,
            to,
            output,
            enabled: true,
        });
        if let Some(scale) = self.device_mut(scale) {
            scale.polled = true;
        }
    }

    /// The devices whose `outlet` follows a scale.
    pub fn linked(&self, outlet: Outlet) -> impl Iterator<Item = DeviceId> {
        self.links
            .iter()
            .filter(move |link| link.enabled && link.output.outlet() == outlet)
            .map(|link| link.to)
    }

    pub fn is_linked(&self, device: DeviceId, outlet: Outlet) -> bool {
        self.linked(outlet).any(|id| id == device)
    }
}

impl LinkOutput {
    pub fn suits(&self, model: Model) -> bool {
        match model {
            Model::Board(board) => match self {
                Self::Text(_) | Self::Bars(_) => board.is_sign(),
                Self::Light { .. } => true,
                Self::Digits => false,
            },
            Model::Digits => *self == Self::Digits,
            Model::Switch | Model::Scale => false,
        }
    }

    pub fn outlet(&self) -> Outlet {
        match self {
            Self::Light { .. } => Outlet::Lights,
            Self::Digits | Self::Text(_) | Self::Bars(_) => Outlet::Display,
        }
    }

    /// Yellow under the range, green within it, red over it.
    pub fn traffic_light(range: WeightRange) -> Self {
        let light = |letter: &str| letter.parse::<Sequence>().unwrap_or_default();
        Self::Light {
            range,
            under: light("Y"),
            within: light("G"),
            over: light("R"),
        }
    }
}

/// It has a unit of its own, so that the scale's Units key does not change its meaning.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct WeightRange {
    pub low: Decimal,
    pub high: Decimal,
    pub unit: Unit,
}

impl WeightRange {
    /// The reading's weight in this range's unit.
    pub fn convert(self, reading: Reading) -> Option<Decimal> {
        let grams = reading.weight?.checked_mul(reading.unit?.grams())?;
        grams.checked_div(self.unit.grams())
    }
}
