//! Answers each request beside the engine. One that must wait holds no other up.

use std::time::Duration;

use tokio::sync::oneshot;

use super::{
    place::{check_usable, find, still_there, units},
    request::{Awaited, Cause, DeviceFilter, Outcome, Place, Reply, Request},
    sending::{self, Sending, release},
    status::{DeviceStatus, ValueStatus},
};
use crate::{
    bus::{self, Job, Link},
    engine::{Moment, Order, Origin},
    ids::{BusId, DeviceId},
    runtime::{Call, Running},
    values::value::Value,
};

/// Morse on a lamp, and a scale's longest report at a low speed, take minutes.
const LONGEST_JOB: Duration = Duration::from_secs(15 * 60);

enum Stage {
    Asked(Request),
    Sending(Sending),
    Working {
        bus: BusId,
        job: Job,
        deadline: Duration,
    },
    Awaiting {
        unit: DeviceId,
        awaited: Awaited,
        deadline: Duration,
    },
    Done(Reply),
}

/// The call that answers `request`, and where its reply arrives. Dropping that ends the wait, but not the send.
pub fn call(request: Request) -> (Call, oneshot::Receiver<Outcome>) {
    let (sender, receiver) = oneshot::channel();
    let mut open = Some((Stage::Asked(request), sender));
    let call = move |running: &mut dyn Running, moment| {
        let Some((stage, sender)) = open.take() else {
            return true;
        };
        match advance(stage, running, moment) {
            Ok(Stage::Done(reply)) => _ = sender.send(Ok(reply)),
            Err(refusal) => _ = sender.send(Err(refusal)),
            Ok(_) if sender.is_closed() => {}
            Ok(stage) => open = Some((stage, sender)),
        }
        open.is_none()
    };
    (Box::new(call), receiver)
}

fn advance(mut stage: Stage, running: &mut dyn Running, moment: Moment) -> Outcome<Stage> {
    if let Stage::Asked(request) = stage {
        stage = start(request, running, moment)?;
    }
    let reply = match &mut stage {
        Stage::Asked(_) | Stage::Done(_) => None,
        Stage::Sending(sending) => sending.outcome(running, moment)?.map(Reply::Sent),
        Stage::Working { bus, job, .. } => job_reply(*bus, job, running, moment)?,
        Stage::Awaiting { unit, awaited, .. } => state_reply(*unit, *awaited, running, moment)?,
    };
    match (reply, stage) {
        (Some(reply), _) => Ok(Stage::Done(reply)),
        (None, Stage::Working { deadline, .. } | Stage::Awaiting { deadline, .. })
            if deadline <= moment.now =>
        {
            Err(Cause::TimedOut.because(
                "The device has not finished.",
                "Look at it before you try again.",
            ))
        }
        (None, stage) => Ok(stage),
    }
}

fn job_reply(
    bus: BusId,
    job: &Job,
    running: &mut dyn Running,
    moment: Moment,
) -> Outcome<Option<Reply>> {
    if let Some(device) = job.device() {
        running.note_use(device, moment);
    }
    match running.take_answer(bus, job) {
        Some(Ok(answer)) => Ok(Some(Reply::Answer(answer))),
        Some(Err(problem)) => Err(Cause::Failed.of(problem)),
        None => check_usable(bus, &running.project(), running.live()).map(|()| None),
    }
}

fn state_reply(
    unit: DeviceId,
    awaited: Awaited,
    running: &mut dyn Running,
    moment: Moment,
) -> Outcome<Option<Reply>> {
    running.note_use(unit, moment);
    let project = running.project();
    check_usable(still_there(unit, &project)?.bus, &project, running.live())?;
    let state = running
        .live()
        .board(unit)
        .filter(|state| awaited.is_so(state));
    Ok(state.map(|state| Reply::State(state.into())))
}

fn start(request: Request, running: &mut dyn Running, moment: Moment) -> Outcome<Stage> {
    let project = running.project();
    let deadline = moment.now + LONGEST_JOB;
    Ok(Stage::Done(match request {
        Request::Ports => {
            let held = project
                .buses
                .iter()
                .filter(|bus| *running.live().link(bus.id) != Link::Closed);
            Reply::Ports(held.cloned().collect())
        }
        Request::Devices => Reply::Devices(
            project
                .devices
                .iter()
                .map(|it| DeviceStatus::of(it, &project, running.live(), moment))
                .collect(),
        ),
        Request::Find(place) => Reply::Found(units(
            &find(&place, running, moment)?,
            &running.project(),
            running.live(),
        )),
        Request::Picture(name) => picture(name, running, moment)?,
        Request::Send(request) => {
            return sending::start(request, running, moment).map(Stage::Sending);
        }
        Request::Release { from, key } => Reply::Released(release(
            &find(&from, running, moment)?,
            key,
            running,
            moment,
        )),
        Request::Job(bus, job) => {
            check_usable(bus, &project, running.live())?;
            running.carry_out(Order::Ask(bus, bus::Request::Job(job.clone())), moment);
            return Ok(Stage::Working { bus, job, deadline });
        }
        Request::Await(unit, awaited) => {
            return Ok(Stage::Awaiting {
                unit,
                awaited,
                deadline,
            });
        }
        Request::Values => Reply::Values(
            running
                .live()
                .values
                .list(moment)
                .into_iter()
                .map(|it| ValueStatus::of(it, moment.now))
                .collect(),
        ),
        Request::SetValue { name, value, life } => set_value(&name, value, life, running, moment)?,
        Request::Raise(_) => {
            let what = "Signalbox is running without a window, as `signalctl serve`.";
            return Err(Cause::Unavailable
                .because(what, "Stop that first, or use signalctl to talk to it."));
        }
    }))
}

fn set_value(
    name: &str,
    value: Option<Value>,
    life: Option<Duration>,
    running: &mut dyn Running,
    moment: Moment,
) -> Outcome {
    let wrong = |problem| Cause::Wrong.of(problem);
    running
        .live()
        .values
        .check(name, Origin::Pushed)
        .map_err(wrong)?;
    if let Some(value) = &value {
        value.check().map_err(wrong)?;
    }
    let values = vec![(name.into(), value)];
    running.carry_out(
        Order::SetValues {
            origin: Origin::Pushed,
            values,
            life,
        },
        moment,
    );
    let set = running.live().values.named(name, moment);
    Ok(Reply::Values(Vec::from_iter(
        set.map(|named| ValueStatus::of(named, moment.now)),
    )))
}

fn picture(name: String, running: &mut dyn Running, moment: Moment) -> Outcome {
    let signs = find(&Place::Named(name, DeviceFilter::Sign), running, moment)?.devices;
    let [sign] = signs[..] else {
        return Err(Cause::Wrong.because(
            "A group of signs has no one picture.",
            "Name one of its signs.",
        ));
    };
    let project = running.project();
    let sign = still_there(sign, &project)?;
    check_usable(sign.bus, &project, running.live())?;
    match running
        .live()
        .board(sign.id)
        .and_then(|state| state.screen.as_ref())
    {
        Some(screen) => Ok(Reply::Picture(Box::new(screen.picture_at(moment.now)))),
        None => Err(Cause::Unavailable.because(
            format!("What “{}” shows is not known.", sign.name),
            "Send it something.",
        )),
    }
}
