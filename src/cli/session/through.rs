//! Devices that are reached through the running Signalbox.

use std::{
    sync::{Arc, atomic::Ordering},
    time::Duration,
};

use super::{direct::GLANCE, interface::Session};
use crate::{
    bus::{Answer, Clock, Job, Plan},
    cli::{
        Outcome, interruption,
        target::{Held, Target},
    },
    content::{Content, Frame, fonts::font::Fonts, lights::Lights},
    engine::{ClaimOptions, Playable},
    ids::DeviceId,
    protocol::{
        LineSettings, Model,
        readerboard::{Board, Identity},
        seven_segment::Digits,
    },
    remote::{
        Awaited, Guest, Place, Receipt, Reply, Request, Subject, Unit, UnitState, Wait, Wired,
        misunderstood,
    },
};

pub(super) struct Through {
    held: Held,
    place: Place,
    units: Vec<Unit>,
}

impl Through {
    pub fn to_bus(held: &Held) -> Self {
        let wired = Wired {
            bus: held.bus,
            kind: held.kind,
            addresses: Vec::new(),
            switch: None,
            guest: None,
        };
        Self {
            held: held.clone(),
            place: Place::Wired(wired),
            units: Vec::new(),
        }
    }

    /// `plan` says how to drive those that the project lacks.
    pub fn to_devices(held: &Held, target: &Target, plan: &Plan) -> Outcome<Self> {
        let guest = plan.units.first().map(|unit| {
            let is_given = target.baud.is_some() || unit.route.line != LineSettings::default();
            Guest {
                model: unit.model,
                line: is_given.then_some(unit.route.line),
                paced: !target.no_pacing,
            }
        });
        let mut session = Self {
            place: target.place(held.bus, held.kind, guest),
            ..Self::to_bus(held)
        };
        session.find()?;
        Ok(session)
    }

    fn ask(&self, request: &Request) -> Outcome<Reply> {
        Ok(self.held.client.borrow_mut().ask(request)?)
    }

    fn find(&mut self) -> Outcome {
        let Reply::Found(units) = self.ask(&Request::Find(self.place.clone()))? else {
            return Err(misunderstood().into());
        };
        self.units = units;
        Ok(())
    }

    fn send(&self, what: Playable, wait: Wait) -> Outcome<Receipt> {
        let (to, terms) = (self.place.clone(), self.held.terms.clone());
        match self.ask(&Request::Send {
            to,
            what: Subject::Given(what),
            terms,
            wait,
        })? {
            Reply::Sent(receipt) => Ok(receipt),
            _ => Err(misunderstood().into()),
        }
    }

    fn await_unit(&self, unit: DeviceId, awaited: Awaited) -> Outcome<UnitState> {
        let Reply::State(state) = self.ask(&Request::Await(unit, awaited))? else {
            return Err(misunderstood().into());
        };
        Ok(state)
    }
}

impl Session for Through {
    fn units(&self) -> Vec<DeviceId> {
        self.units.iter().map(|unit| unit.id).collect()
    }

    fn replan(&mut self, plan: Plan) -> Outcome {
        if let (
            Place::Wired(Wired {
                guest: Some(guest), ..
            }),
            Some(unit),
        ) = (&mut self.place, plan.units.first())
        {
            guest.model = unit.model;
        }
        self.find()
    }

    /// What Signalbox has heard may be hours old.
    fn fresh_identity(&self) -> Option<Arc<Identity>> {
        None
    }

    fn wait_for(&mut self, awaited: Awaited) -> Outcome<UnitState> {
        // Signalbox puts back by itself what a job disturbed.
        let awaited = if awaited == Awaited::Recovery {
            Awaited::Reading
        } else {
            awaited
        };
        let states: Outcome<Vec<_>> = self
            .units
            .iter()
            .map(|unit| self.await_unit(unit.id, awaited))
            .collect();
        Ok(states?.into_iter().next().unwrap_or_default())
    }

    fn job(&mut self, job: Job) -> Outcome<Answer> {
        let unit = self.units.iter().find(|unit| Some(unit.id) == job.device());
        // A sign on USB may be starting.
        if let Some(unit) =
            unit.filter(|unit| matches!(unit.model, Model::Board(_)) && unit.address.is_none())
        {
            self.await_unit(unit.id, Awaited::Identity)?;
        }
        match self.ask(&Request::Job(
            unit.map_or(self.held.bus, |unit| unit.bus.id),
            job,
        ))? {
            Reply::Answer(answer) => Ok(answer),
            _ => Err(misunderstood().into()),
        }
    }

    /// A plain send takes as long as it does on its own port, since a script may count on that. What is held, or scrolls
    /// in a loop, is left to Signalbox.
    fn show(
        &mut self,
        mut contents: Vec<(Content, Duration)>,
        board: Board,
        fonts: &Arc<Fonts>,
    ) -> Outcome<Receipt> {
        let is_plain = self.held.terms == ClaimOptions::PLAIN;
        if contents.len() > 1 && !is_plain {
            let frame = |(content, stay): &(Content, Duration)| match content {
                Content::Picture(picture, _) => Some(Frame {
                    picture: picture.clone(),
                    ms: stay.as_millis() as _,
                }),
                _ => None,
            };
            let frames = contents.iter().filter_map(frame).collect();
            return self.send(
                Playable::unsaved_animation(frames, contents[0].0.transition()),
                Wait::Outcome,
            );
        }
        let Some((last, _)) = contents.pop() else {
            return Ok(Receipt::sent(""));
        };
        for (content, stay) in contents {
            let until = Clock::Real.now() + content.moving_time(board, fonts) + stay;
            self.send(Playable::Stroke(content), Wait::Sent)?;
            Clock::Real.wait_until(until);
        }
        let passes_once = matches!(&last, Content::Scroll(scroll) if !scroll.looping);
        self.send(
            Playable::Still(last),
            if passes_once && is_plain {
                Wait::Pass
            } else {
                Wait::Outcome
            },
        )
    }

    fn lights(&mut self, lights: Lights) -> Outcome<Receipt> {
        self.send(Playable::Lights(lights), Wait::Outcome)
    }

    fn digits(&mut self, digits: Digits, hold: Duration) -> Outcome<Receipt> {
        let end = Clock::Real.now() + hold;
        let (receipt, interrupted) = (
            self.send(Playable::Digits(digits), Wait::Outcome)?,
            interruption(),
        );
        while Clock::Real.now() < end && !interrupted.load(Ordering::Relaxed) {
            Clock::Real.wait_until(end.min(Clock::Real.now() + GLANCE * 10));
            // This keeps a display that the project lacks from being let go.
            self.find()?;
        }
        Ok(receipt)
    }
}
