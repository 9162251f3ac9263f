//! A scale on its own cable, and the ways in which its owner may have set it up.

use proptest::prelude::*;
use serde_json::json;
use signalbox::{
    bus::{Answer, Job, Request, Tamper, Weighing, Wiring, port::SIMULATED},
    cli::sim_server::SimServer,
    engine::Order,
    ids::{BusId, DeviceId},
    project::{Project, WeightRange},
    protocol::{
        DataBits, Decoded, Model, Parity,
        ricelake::{Command, Decimal, Key, Reading, Unit, decode_line, is_stream_part},
    },
    sim::SimScale,
};

use crate::{
    cli::{json_of, simulate, succeed},
    common::{
        cases,
        rig::{Rig, seconds},
        samples::wire,
    },
};

struct Bench {
    rig: Rig,
    bus: BusId,
    scale: DeviceId,
}

impl Bench {
    fn new(address: Option<u8>, set_up: impl FnOnce(&mut SimScale)) -> Self {
        let mut project = Project::default();
        let bus = project.add_bus("Cable", SIMULATED, Wiring::Direct);
        let scale = project.add_device("Scale", bus, Model::Scale, address).id;
        let mut rig = Rig::new(project);
        set_up(rig.wire(bus).scale(scale.0).unwrap());
        rig.run(4.0);
        Self { rig, bus, scale }
    }

    fn load(&mut self, pounds: Decimal) {
        self.rig.order(Order::Ask(
            self.bus,
            Request::Tamper(self.scale, Tamper::Load { pounds }),
        ));
    }

    fn send(&mut self, command: Command) -> String {
        match self
            .rig
            .job(self.bus, Job::Scale(self.scale, command))
            .unwrap()
        {
            Answer::Text(text) => text,
            other => panic!("{other:?}"),
        }
    }

    fn weighing(&self) -> &Weighing {
        self.rig.live().weighing(self.scale).unwrap()
    }

    /// Runs on, and fails if the weight is ever stale, missing or another.
    fn holds(&mut self, expected: &str) {
        let scale = self.scale;
        let weight = |rig: &Rig| {
            rig.live()
                .good_reading(scale, rig.now)
                .map(|reading| reading.to_string())
        };
        let strayed = self
            .rig
            .until(25.0, |rig| weight(rig).as_deref() != Some(expected));
        assert!(
            !strayed,
            "not {expected} at {:?}: {:?}",
            self.rig.now,
            self.weighing()
        );
    }
}

#[test]
fn polled_or_streaming_at_any_rate_it_weighs_and_takes_commands() {
    for every in [
        None,
        Some(0.02),
        Some(0.033),
        Some(0.1),
        Some(0.2),
        Some(1.0),
    ] {
        let mut bench = Bench::new(None, |scale| scale.streams_every = every.map(seconds));
        bench.holds("12.50 lb");
        assert!(bench.weighing().is_settled(), "{every:?}");
        assert_eq!(
            bench.send(Command::dump_all()).lines().count(),
            5,
            "{every:?}"
        );
        assert_eq!(bench.send(Command::stream_frame()), "   12.50LG ");
        for key in [Key::Tare, Key::Units] {
            assert_eq!(bench.send(Command::key(key)), "OK");
        }
        bench.load(100.into());
        bench.rig.run(2.5);
        bench.holds("39.69 kg");
        assert_eq!(bench.weighing().tare.unwrap().to_string(), "5.67 kg");
        assert_eq!(bench.weighing().simulated_load, Some(100.into()));
    }
}

#[test]
fn a_stream_is_read_from_a_port_that_takes_no_commands() {
    for every in [0.0, 0.1, 1.0] {
        for (unit, expected) in [
            (Some(Unit::Pound), "12.50 lb"),
            (Some(Unit::Tonne), "0.01"),
            (None, "12.50"),
        ] {
            let mut bench = Bench::new(None, |scale| {
                (scale.streams_every, scale.silenced) = (Some(seconds(every)), true);
                (scale.units[0], scale.plus) = (unit, '+');
            });
            bench.holds(expected);
        }
    }
}

#[test]
fn a_scale_that_was_given_an_address_keeps_using_it_on_a_direct_connection() {
    let mut bench = Bench::new(Some(65), |scale| assert_eq!(scale.address, Some(65)));
    bench.send(Command::errors());
    assert_eq!(bench.rig.sent(), [b"\x02AXE\r"]);
}

#[test]
fn an_address_too_many_or_too_few_is_named() {
    for (given, real, cause) in [
        (Some(65), None, "on its own RS-232"),
        (None, Some(65), "on RS-485"),
    ] {
        let bench = Bench::new(given, |scale| scale.address = real);
        assert!(
            bench
                .weighing()
                .reading
                .clone()
                .unwrap_err()
                .advice
                .contains(cause)
        );
    }
}

#[test]
fn a_tonne_is_never_taken_for_a_short_ton() {
    for (address, every) in [(Some(65), None), (None, None), (None, Some(seconds(0.1)))] {
        let mut bench = Bench::new(address, |scale| {
            (scale.units, scale.streams_every) = ([Some(Unit::Tonne), Some(Unit::ShortTon)], every);
            scale.load(4409.into(), seconds(0.0));
        });
        bench.holds("2.00 t");
        let range = WeightRange {
            low: 0.into(),
            high: 1.into(),
            unit: Unit::Kilogram,
        };
        assert_eq!(
            range.convert(bench.weighing().reading.clone().unwrap()),
            Some(2000.into())
        );
        bench.send(Command::key(Key::Units));
        let (scale, before) = (bench.scale, bench.weighing().at);
        assert!(
            bench
                .rig
                .until(1.0, |rig| rig.live().weighing(scale).unwrap().at > before)
        );
        bench.holds("2.20 tn");
    }
}

#[test]
fn a_weight_is_settled_only_when_the_scale_says_so() {
    for address in [Some(65), None] {
        let mut bench = Bench::new(address, |_| {});
        bench.load(50.into());
        bench.rig.run(0.5);
        assert!(!bench.weighing().is_settled() && !bench.weighing().is_motion_unknown());

        let mut bench = Bench::new(address, |scale| scale.refuses_stream = true);
        bench.holds("12.50 lb");
        assert!(!bench.weighing().is_settled() && bench.weighing().is_motion_unknown());
    }
}

#[test]
fn seven_bits_and_even_parity_are_named_among_the_causes() {
    for (address, every) in [(Some(65), None), (None, None), (None, Some(seconds(0.1)))] {
        let bench = Bench::new(address, |scale| {
            (scale.line.data_bits, scale.line.parity, scale.streams_every) =
                (DataBits::Seven, Parity::Even, every);
        });
        let problem = bench.weighing().reading.clone().unwrap_err();
        assert!(
            problem.advice.contains("7E1")
                && (every.is_none() || problem.what.contains("cannot be read"))
        );
    }
}

#[test]
fn signalctl_needs_no_address() {
    assert_eq!(succeed("scale send KTARE --dry-run"), b"KTARE\r");
    for flag in ["--own-cable", "--stream"] {
        let (_simulator, port) = simulate(&format!("ricelake-880 {flag} --listen 127.0.0.1:0"));
        assert_eq!(
            json_of(&format!("scale weigh --port {port}"))["weight"],
            "12.50"
        );
        assert_eq!(
            json_of(&format!("scale send KTARE --port {port}")),
            json!({ "reply": "OK" })
        );
    }
}

#[test]
fn signalctl_says_what_is_not_known() {
    let wire = wire(&[(Model::Scale, None)]);
    let server =
        SimServer::start(wire.clone(), Some("127.0.0.1:0"), Default::default(), None).unwrap();
    if let Some(scale) = wire.lock().scale(0) {
        (scale.refuses_stream, scale.units[0]) = (true, None);
    }
    let call = format!("scale weigh --port {}", server.port);
    assert_eq!(
        succeed(&call),
        b"12.50 gross, valid, unit not known, motion not known\n"
    );
    assert_eq!(json_of(&call)["motion_known"], false);
}

proptest! {
    #![proptest_config(cases(200))]

    #[test]
    fn a_frame_is_read_whole_and_no_end_of_it_passes_for_an_answer(
        frame in "[-+ ] {2}[1-9][0-9][.,][0-9]{2}[LKTOG ][GN][ MZ]",
        end in "\r\n?",
    ) {
        let bytes = format!("\x02{frame}{end}").into_bytes();
        let line = format!("\x02{frame}").into_bytes();
        prop_assert_eq!(decode_line(&bytes), Decoded::Frame { value: line.clone(), used: bytes.len() });
        let weight = Reading::from_stream(&line).unwrap().weight.unwrap();
        prop_assert_eq!(weight.is_sign_negative(), frame.starts_with('-'));
        for start in 0..line.len() {
            prop_assert!(is_stream_part(&line[start..]));
            prop_assert!(start < 2 || Reading::from_stream(&line[start..]).is_err());
        }
    }

    #[test]
    fn no_answer_passes_for_the_stream(answer in "[-+ ][ 0-9]{0,3}[0-9]\\.[0-9]{2}( (lb|kg|oz|tn|t|g|))?") {
        prop_assert!(!is_stream_part(answer.as_bytes()));
    }
}
