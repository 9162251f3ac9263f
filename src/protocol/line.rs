//! A serial line's speed and framing.

use std::{fmt, num::NonZeroU32, time::Duration};

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum DataBits {
    Seven,
    #[default]
    Eight,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Parity {
    #[default]
    None,
    Even,
    Odd,
}

/// A serial line's speed and framing. There is always one stop bit and no flow control.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct LineSettings {
    pub baud: NonZeroU32,
    #[serde(default)]
    pub data_bits: DataBits,
    #[serde(default)]
    pub parity: Parity,
}

impl LineSettings {
    /// 8N1 at `baud`; zero is taken as one.
    pub const fn at(baud: u32) -> Self {
        let baud = match NonZeroU32::new(baud) {
            Some(baud) => baud,
            None => NonZeroU32::MIN,
        };
        Self {
            baud,
            data_bits: DataBits::Eight,
            parity: Parity::None,
        }
    }

    pub fn data_bit_count(self) -> u32 {
        match self.data_bits {
            DataBits::Seven => 7,
            DataBits::Eight => 8,
        }
    }

    /// How long `bytes` take to leave the wire.
    pub fn wire_time(self, bytes: usize) -> Duration {
        const START_AND_STOP_BITS: u32 = 2;
        let parity_bits = u32::from(self.parity != Parity::None);
        let bits = START_AND_STOP_BITS + self.data_bit_count() + parity_bits;
        let nanos = (bytes as u64).saturating_mul(u64::from(bits) * 1_000_000_000);
        Duration::from_nanos(nanos / u64::from(self.baud.get()))
    }
}

impl Default for LineSettings {
    fn default() -> Self {
        Self::at(9600)
    }
}

impl fmt::Display for LineSettings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} baud", self.baud)?;
        if self.data_bits == DataBits::Seven {
            f.write_str(", 7 bits")?;
        }
        match self.parity {
            Parity::None => Ok(()),
            Parity::Even => f.write_str(", even parity"),
            Parity::Odd => f.write_str(", odd parity"),
        }
    }
}
