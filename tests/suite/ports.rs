//! What a port refuses, and how the line allows for its ways. All on the virtual clock.

use std::{
    collections::VecDeque,
    io,
    sync::{Arc, mpsc},
    time::Duration,
};

use signalbox::{
    bus::{
        Answer, Clock, Event, Job, Link, Plan, Request, Route, UnitPlan, Wiring, Worker,
        find::probe,
        port::{
            OpenPort, Port, PortTraits, SIMULATED, SharedWire, Transport, UsbId,
            boot_loader_refusal,
        },
    },
    engine::{LiveState, Report},
    ids::{BusId, DeviceId},
    project::Project,
    protocol::{
        LineSettings, Model, dss,
        readerboard::{BaudRate, Board, Settings},
        seven_segment::{self, Digits},
    },
    sim::START_UP,
};

use crate::{
    cli::run,
    common::{
        rig::{Rig, seconds},
        samples::*,
    },
};

const SLOW: LineSettings = LineSettings::at(1200);

#[test]
fn no_sign_or_light_is_opened_at_moved_to_or_set_to_1200_baud() {
    for board in BOARDS {
        let (project, bus, unit) = on_usb(board);
        let mut rig = Rig::new(project);
        rig.run(3.0);
        let wanted = Settings {
            usb_baud: BaudRate::BOOT_LOADER,
            ..Settings::default()
        };
        assert!(
            rig.job(bus, Job::Configure(unit, wanted))
                .unwrap_err()
                .what
                .contains("boot loader")
        );
        assert_eq!(
            rig.unit(unit, |unit| unit.settings.usb_baud),
            BaudRate::FACTORY
        );

        let written = rig.wire(bus).bytes_written;
        rig.edit(|project| project.buses[0].line = SLOW);
        rig.run(5.0);
        assert!(
            matches!(rig.live().link(bus), Link::Retrying(problem) if problem.what.contains("boot loader"))
        );
        assert_eq!(rig.wire(bus).bytes_written, written, "{board:?}");
    }
}

#[test]
fn force_does_not_get_past_the_guard() {
    for call in [
        "configure --port simulated --set-usb-baud 1200 --force",
        "configure --dry-run --model readerboard-2024-rgb --set-usb-baud 1200 --force",
        "clear --port simulated --baud 1200 --model readerboard-2023 --one-way",
    ] {
        let output = run(call);
        assert!(
            !output.status.success() && output.stdout.is_empty(),
            "{call}"
        );
        assert!(
            String::from_utf8_lossy(&output.stderr).contains("boot loader"),
            "{call}"
        );
    }
}

#[test]
fn a_scale_and_a_bus_still_work_at_1200_baud() {
    let mut project = Project::default();
    let [cable, bus] =
        [Wiring::Direct, Wiring::Rs485].map(|wiring| project.add_bus("", SIMULATED, wiring));
    for bus in &mut project.buses {
        bus.line = SLOW;
    }
    let scale = project.add_device("Scale", cable, Model::Scale, None).id;
    let sign = project
        .add_device("Sign", bus, Model::Board(Board::Sign2023), Some(3))
        .id;
    let mut rig = Rig::new(project);
    rig.send(sign, still(noise(1)));
    rig.run(10.0);
    assert!(rig.live().good_reading(scale, rig.now).is_some());
    assert_eq!(rig.picture(sign), noise(1).on(Board::Sign2023));
}

#[test]
fn an_arduino_is_spared_even_when_it_is_taken_for_a_scale() {
    let [due, ftdi] = [(0x2341, 0x003D), (0x0403, 0x6001)].map(|(vendor, product)| UsbId {
        vendor,
        product,
        serial: None,
    });
    assert!(OpenPort::new(SLOW, false, Some(due), || panic!("it was opened")).is_err());
    assert_eq!(boot_loader_refusal(SLOW, false, Some(&ftdi)), None);
}

/// A worker by itself, with what it reports.
struct Bench {
    worker: Worker,
    clock: Clock,
    events: mpsc::Receiver<Event>,
}

impl Bench {
    fn new(transport: Transport, plan: Plan, clock: Clock) -> Self {
        let (sender, events) = mpsc::channel();
        let worker = Worker::new(
            transport,
            plan,
            clock.clone(),
            Arc::new(move |event| _ = sender.send(event)),
        );
        Self {
            worker,
            clock,
            events,
        }
    }

    /// The simulated devices of `plan`, behind a port with these ways.
    fn with(traits: PortTraits, plan: Plan) -> (Self, SharedWire) {
        let (wire, clock) = (SharedWire::of(&plan), Clock::new_virtual());
        let mut transport = Transport::Simulated(wire.clone());
        let inner = transport.open(plan.line, false, &clock).unwrap();
        let odd = OddPort {
            inner,
            traits,
            wire: wire.clone(),
            clock: clock.clone(),
            held: VecDeque::new(),
        };
        let port = OpenPort::new(plan.line, false, None, || Ok(Box::new(odd))).unwrap();
        (Self::new(transport.already_open(port), plan, clock), wire)
    }

    fn until<T>(&mut self, mut pick: impl FnMut(Event) -> Option<T>) -> T {
        loop {
            let next = self.worker.step();
            if let Some(found) = self.events.try_iter().find_map(&mut pick) {
                return found;
            }
            assert!(next < seconds(600.0), "it never came");
            self.clock.wait_until(next);
        }
    }

    fn job(&mut self, job: Job) -> Answer {
        self.worker.take(Request::Job(job));
        self.until(|event| {
            if let Event::Finished(_, answer) = event {
                Some(answer.unwrap())
            } else {
                None
            }
        })
    }
}

/// Really does what its traits say.
struct OddPort {
    inner: OpenPort,
    traits: PortTraits,
    wire: SharedWire,
    clock: Clock,
    held: VecDeque<(Duration, Vec<u8>)>,
}

impl Port for OddPort {
    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.inner.write(bytes)?;
        if self.traits.blocking_writes {
            self.clock.wait_until(self.wire.lock().host_done_at());
        }
        Ok(())
    }

    fn read(&mut self, wait: Duration) -> io::Result<Vec<u8>> {
        let bytes = self.inner.read(wait.min(seconds(0.005)))?;
        let now = self.clock.now();
        self.held.push_back((now + self.traits.delay, bytes));
        Ok(
            std::iter::from_fn(|| self.held.pop_front_if(|(at, _)| *at <= now))
                .flat_map(|(_, bytes)| bytes)
                .collect(),
        )
    }

    fn set_line(&mut self, line: LineSettings) -> io::Result<()> {
        self.inner.set_line(line)
    }

    fn traits(&self) -> PortTraits {
        self.traits
    }
}

fn unit(id: u32, model: Model, address: Option<u8>) -> UnitPlan {
    UnitPlan::new(
        DeviceId(id),
        model,
        address,
        Route::at(LineSettings::default()),
    )
}

fn bus(units: Vec<UnitPlan>) -> Plan {
    Plan::new(Wiring::Rs485, LineSettings::default(), units)
}

#[test]
fn a_found_sign_is_not_restarted_by_connecting() {
    let sign = unit(0, Model::Board(Board::Rgb2024), None);
    let plan = Plan::new(Wiring::Direct, LineSettings::default(), vec![sign]);
    let (wire, clock) = (SharedWire::of(&plan), Clock::new_virtual());
    wire.lock().board(0).unwrap().limits.start_up = START_UP;
    let found = probe(
        Transport::Simulated(wire),
        clock.clone(),
        Arc::default(),
        drop,
    )
    .unwrap();
    let time_to_answer = |transport| {
        let start = clock.now();
        Bench::new(transport, plan.clone(), clock.clone()).until(|event| {
            matches!(event, Event::Board(_, state) if state.identity.is_some()).then_some(())
        });
        clock.now() - start
    };
    assert!(time_to_answer(found.transport.clone()) < seconds(3.0));
    assert!(
        time_to_answer(found.transport) >= START_UP,
        "the second taker opens the port afresh"
    );
}

#[test]
fn a_scan_and_a_scale_wait_for_a_slow_gateway_and_its_echo() {
    let plan = bus(vec![
        unit(0, Model::Switch, Some(9)),
        unit(1, Model::Scale, Some(65)),
    ]);
    let (mut bench, wire) = Bench::with(
        PortTraits {
            delay: seconds(0.25),
            ..PortTraits::default()
        },
        plan,
    );
    wire.lock().faults.echo = true;
    let Answer::Switches(found) = bench.job(Job::Switch(dss::Command::StatusOfAll)) else {
        panic!()
    };
    assert_eq!(
        found,
        [dss::Status {
            address: 9,
            selected: false,
            cts: false
        }]
    );
    assert!(
        matches!(bench.job(Job::Weigh(DeviceId(1))), Answer::Weight(weighing) if weighing.is_settled())
    );
}

#[test]
fn a_blocking_write_takes_its_wire_time_once() {
    let time = |blocking_writes| {
        let (mut bench, _) = Bench::with(
            PortTraits {
                blocking_writes,
                ..PortTraits::default()
            },
            bus(Vec::new()),
        );
        bench.job(Job::Raw(None, vec![b'x'; 2048]));
        bench.clock.now()
    };
    assert!(
        time(true).abs_diff(time(false)) < seconds(0.02),
        "{:?}, {:?}",
        time(true),
        time(false)
    );
}

#[test]
fn a_port_with_one_speed_names_the_display_that_it_cannot_reach_and_serves_the_rest() {
    let display = UnitPlan {
        route: Route {
            switch: Some(9),
            line: seven_segment::LINE,
        },
        ..unit(2, Model::Digits, None)
    };
    let plan = bus(vec![
        unit(0, Model::Switch, Some(9)),
        unit(1, Model::Scale, Some(65)),
        display,
    ]);
    let (mut bench, wire) = Bench::with(
        PortTraits {
            fixed_speed: true,
            ..PortTraits::default()
        },
        plan,
    );
    bench
        .worker
        .take(Request::Digits(DeviceId(2), Digits::DASHES));
    let problem = bench.until(|event| match event {
        Event::Digits(..) => panic!("it was called sent"),
        Event::Unreachable(DeviceId(2), problem) => Some(problem),
        _ => None,
    });
    assert!(problem.what.contains("2400 baud") && problem.advice.contains("rfc2217://"));
    assert!(!wire.lock().switch(0).unwrap().selected);
    assert!(matches!(
        bench.job(Job::Weigh(DeviceId(1))),
        Answer::Weight(_)
    ));

    let mut live = LiveState::default();
    live.apply(&Report::Bus(
        BusId(0),
        Event::Unreachable(DeviceId(2), problem),
    ));
    bench
        .worker
        .take(Request::Replan(bus(vec![unit(2, Model::Digits, None)])));
    let shown = bench.until(|event| matches!(event, Event::Digits(..)).then_some(event));
    live.apply(&Report::Bus(BusId(0), shown));
    assert_eq!(
        (live.unreachable(DeviceId(2)), live.digits(DeviceId(2))),
        (None, Some(Digits::DASHES))
    );
}

#[test]
fn a_scan_that_the_port_cannot_make_is_refused_and_keeps_the_connection() {
    let line = LineSettings::at(19_200);
    let plan = Plan::new(
        Wiring::Rs485,
        line,
        vec![UnitPlan::new(
            DeviceId(0),
            Model::Scale,
            Some(65),
            Route::at(line),
        )],
    );
    let (mut bench, _) = Bench::with(
        PortTraits {
            fixed_speed: true,
            ..PortTraits::default()
        },
        plan,
    );
    bench
        .worker
        .take(Request::Job(Job::Switch(dss::Command::StatusOfAll)));
    let answer = bench.until(|event| match event {
        Event::Link(Link::Retrying(problem)) => panic!("{problem:?}"),
        Event::Finished(_, answer) => Some(answer),
        _ => None,
    });
    assert!(answer.unwrap_err().advice.contains("rfc2217://"));
}
