//! What would be sent to a unit and what it would cost, worked out from the plan with no port open.

use std::time::Duration;

use super::{
    features::{self, Feature},
    sending::{
        encoder::{Cost, Encoder},
        framing::Framing,
    },
};
use crate::{
    bus::Plan,
    content::{
        PixelScroll, Prior, Speed, Stride, fonts::font::Fonts, pixels::transition, render::Rendered,
    },
    ids::DeviceId,
    problem::{Problem, Result},
    protocol::readerboard::{Buffer, Command, Header, Transition, WIDTH},
};

impl Plan {
    fn encoder(&self, id: DeviceId) -> Result<Encoder> {
        let encoder = self
            .unit(id)
            .and_then(|unit| Some(Encoder::new(unit, unit.model.board()?, self)));
        encoder.ok_or_else(|| {
            Problem::new(
                "That is no sign or light on this connection.",
                "Choose it again.",
            )
        })
    }

    /// Says why a sign or light cannot do something here: for a disabled control, and for the refusal.
    pub fn check(&self, id: DeviceId, feature: Feature) -> Result<()> {
        features::check(&self.encoder(id)?, self.wiring, feature)
    }

    /// The commands that take a sign from `prior` to `rendered` soonest on this line.
    pub fn commands(
        &self,
        id: DeviceId,
        rendered: &Rendered,
        prior: &Prior,
    ) -> Result<Vec<Command>> {
        let fonts = self
            .unit(id)
            .map_or_else(Fonts::built_in, |unit| unit.fonts.clone());
        self.encoder(id)?
            .commands(rendered.content(), &fonts, prior)
    }

    /// What `commands` take on their way to a unit, with its framing, the line's pace and its own work.
    pub fn cost(&self, id: DeviceId, commands: &[Command]) -> Result<Cost> {
        self.encoder(id)?.cost(commands)
    }

    /// The speed to which a faster scroll is slowed on this line, if nothing else uses it.
    pub fn fastest_scroll(&self, id: DeviceId) -> Result<Speed> {
        let encoder = self.encoder(id)?;
        let scroll = PixelScroll::densest();
        let (commands, _) = scroll.step(Default::default(), encoder.stride(), encoder.board);
        let time = encoder.cost(&commands)?.time;
        let column = match encoder.stride() {
            Stride::Column => time,
            Stride::Page => (time + transition::duration(Transition::ScrollLeft)) / WIDTH as u32,
        };
        Ok(Speed::clamped(
            Duration::from_secs(1).div_duration_f64(column) as u32,
        ))
    }

    /// Every byte that carries `commands` to these units, which are of one model, when nothing is known of them.
    pub fn bytes(&self, ids: &[DeviceId], commands: &[Command]) -> Result<Vec<u8>> {
        let encoders = ids
            .iter()
            .map(|&id| self.encoder(id))
            .collect::<Result<Vec<_>>>()?;
        let Some(first) = encoders.first() else {
            return Ok(Vec::new());
        };
        let addresses: Vec<_> = encoders
            .iter()
            .filter_map(|encoder| encoder.address)
            .collect();
        let framings: Vec<Framing> = if first.published {
            encoders
                .iter()
                .map(|encoder| encoder.framing(Buffer::Unknown, false))
                .collect()
        } else {
            vec![Framing::Guide(Header::reaching(&addresses, self.global))]
        };
        let mut bytes = Vec::new();
        for mut framing in framings {
            bytes.extend(
                framing
                    .frames(commands, first.board)?
                    .into_iter()
                    .flat_map(|frame| frame.bytes),
            );
        }
        Ok(bytes)
    }
}
