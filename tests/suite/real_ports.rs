//! The real threads and the real serial library, on pseudo-terminals and loopback ports.
#![cfg(target_os = "linux")]

use std::{io::Write, net::TcpListener, sync::Arc};

use signalbox::{
    bus::{
        Clock, Event, Link, Presence,
        find::probe,
        port::{Port, SharedWire, Transport},
    },
    cli::sim_server::SimServer,
    engine::{LiveState, Order, Report},
    project::Project,
    protocol::{LineSettings, Model, readerboard::Board},
    runtime::{EngineThread, Runtime},
};

use crate::common::{eventually, samples::*, workshop::Workshop};

pub struct Session(pub EngineThread, LiveState);

impl Session {
    fn new(project: Project) -> Self {
        let engine = EngineThread::start(Arc::new(project.clone()), || {});
        project
            .buses
            .iter()
            .for_each(|bus| engine.order(Order::Connect(bus.id)));
        Self(engine, LiveState::default())
    }

    pub fn until(&mut self, what: &str, holds: impl Fn(&LiveState) -> bool) {
        eventually(what, || {
            self.0
                .reports()
                .into_iter()
                .for_each(|report| _ = self.1.apply(&report));
            holds(&self.1)
        });
    }
}

pub fn at(port: &str, board: Board) -> (Session, signalbox::ids::BusId, signalbox::ids::DeviceId) {
    let (mut project, bus, unit) = on_usb(board);
    project.buses[0].port = port.into();
    (Session::new(project), bus, unit)
}

#[test]
fn the_busy_bus_runs_through_a_pseudo_terminal() {
    let simulated = Workshop::on("").project;
    let wire = SharedWire::of(&simulated.plan(&simulated.buses[0]));
    // A pseudo-terminal does not say which bytes were written before a change of speed.
    wire.lock().any_speed = true;
    wire.lock().faults.two_wire = false;
    let server = SimServer::start(wire.clone(), None, LineSettings::default(), None).unwrap();
    let Workshop {
        project,
        sign,
        light,
        scale,
        displays,
        show,
        ..
    } = Workshop::on(&server.port);
    let mut session = Session::new(project);
    session.0.order(Order::Play(show));
    session.until("everything at work", |live| {
        let mut wire = wire.lock();
        let shown = displays.map(|id| {
            wire.digits(id.0)
                .unwrap()
                .shown(Clock::Real.now())
                .map(|digits| digits.to_string())
        });
        live.good_reading(scale, Clock::Real.now()).is_some()
            && shown == [Some("12.50".into()), Some("42".into())]
            && wire.board(sign.0).unwrap().obeyed > 20
    });
    let mut wire = wire.lock();
    assert_eq!(
        [sign, light].map(|id| wire.board(id.0).unwrap().errors),
        [0, 0]
    );
    assert_eq!(
        (
            wire.board(light.0).unwrap().obeyed,
            wire.scale(scale.0).unwrap().refusals
        ),
        (0, 0)
    );
}

#[test]
fn a_busy_port_is_named_and_taken_once_it_is_free() {
    let (server, _wire) = served(&[(Model::Board(Board::Busylight2023), None)]);
    let other_program = serialport::new(&server.port, 9600).open().unwrap();
    let (mut session, bus, unit) = at(&server.port, Board::Busylight2023);
    session.until(
        "in use",
        |live| matches!(live.link(bus), Link::Retrying(problem) if problem.what.contains("in use")),
    );
    drop(other_program);
    session.until("an answer", |live| {
        live.board(unit)
            .is_some_and(|state| state.presence == Presence::Answering)
    });
}

#[test]
fn an_unplug_is_noticed_and_the_picture_restored_on_the_port_that_comes_back() {
    let folder = tempfile::tempdir().unwrap();
    let link = folder.path().join("by-id");
    let (mut session, bus, sign) = at(link.to_str().unwrap(), Board::Sign2023);
    session.0.order(Order::Send(sign.into(), still(noise(1))));
    for _ in 0..2 {
        let (server, wire) = served(&[(Model::Board(Board::Sign2023), None)]);
        std::os::unix::fs::symlink(&server.port, &link).unwrap();
        eventually("the picture", || {
            wire.lock().board(0).unwrap().picture(Clock::Real.now()) == noise(1).on(Board::Sign2023)
        });
        // The link goes first, so that it never names a terminal that is someone else's by then.
        std::fs::remove_file(&link).unwrap();
        drop(server);
        session.until(
            "the loss",
            |live| matches!(live.link(bus), Link::Retrying(problem) if problem.what.contains("no port")),
        );
    }
}

#[test]
fn an_endless_stream_of_garbage_is_reported_in_bounded_pieces_and_closing_does_not_hang() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let (session, ..) = at(
        &format!("tcp://{}", listener.local_addr().unwrap()),
        Board::Busylight2024,
    );
    let (mut host, _) = listener.accept().unwrap();
    let babbler = std::thread::spawn(move || {
        (0..1 << 20)
            .take_while(|_| host.write_all(&[b'x'; 4096]).is_ok())
            .count()
    });
    let mut unreadable = false;
    eventually("an unreadable answer", || {
        for report in session.0.reports().into_iter() {
            match report {
                Report::Bus(_, Event::Traffic(entry)) => assert!(entry.bytes.len() <= 1024),
                Report::Bus(_, Event::Board(_, state)) => {
                    unreadable |= matches!(&state.presence, Presence::Trouble(it) if it.what.contains("cannot be read"))
                }
                _ => {}
            }
        }
        unreadable
    });
    drop(session);
    assert!(babbler.join().unwrap() < 1 << 20, "the port was closed");
}

#[test]
fn closing_leaves_dtr_up_and_an_unusual_speed_is_set_all_the_same() {
    use nix::sys::termios::{ControlFlags, SetArg, tcgetattr, tcsetattr};
    use serialport::SerialPort;

    let (master, slave) = serialport::TTYPort::pair().unwrap();
    let name = slave.name().unwrap();
    let flags =
        nix::fcntl::OFlag::O_RDWR | nix::fcntl::OFlag::O_NOCTTY | nix::fcntl::OFlag::O_CLOEXEC;
    let terminal = nix::fcntl::open(name.as_str(), flags, nix::sys::stat::Mode::empty()).unwrap();
    let mut settings = tcgetattr(&terminal).unwrap();
    settings.control_flags.insert(ControlFlags::HUPCL);
    tcsetattr(&terminal, SetArg::TCSANOW, &settings).unwrap();

    let mut port = Transport::real(&name, None)
        .open(LineSettings::at(31_250), true, &Clock::Real)
        .unwrap();
    assert_eq!(master.baud_rate().unwrap(), 31_250);
    assert!(port.set_line(LineSettings::at(1200)).is_err());
    drop(port);
    assert_eq!(master.baud_rate().unwrap(), 31_250);
    assert!(
        !tcgetattr(&terminal)
            .unwrap()
            .control_flags
            .contains(ControlFlags::HUPCL)
    );
}

#[test]
fn a_found_port_stays_open_until_its_last_holder_drops_it() {
    let (server, _wire) = served(&[(Model::Board(Board::Busylight2023), None)]);
    let found = probe(
        Transport::real(&server.port, None),
        Clock::Real,
        Arc::default(),
        drop,
    )
    .unwrap();
    let (copy, is_free) = (found.transport.clone(), || {
        serialport::new(&server.port, 9600).open().is_ok()
    });
    drop(found);
    assert!(!is_free());
    drop(copy);
    eventually("a free port", is_free);
}
