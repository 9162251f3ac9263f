//! Replays what the published firmware did, and holds the simulators to every field of every step.

use std::{fmt::Debug, sync::Arc, time::Duration};

use serde::{Deserialize, de::IgnoredAny};
use serde_json::Value;
use signalbox::{
    content::{Picture, fonts::font::Fonts},
    protocol::{
        LineSettings, Model,
        readerboard::{Address, Board, BusFirmware, GlobalAddress, Reply},
    },
    sim::{SimBoard, SoundChange, SpeakerSound},
};

use super::{firmware_fonts, reference};

/// Each file, with the model of the recordings that name none.
const FILES: [(&str, Option<Board>); 9] = [
    ("busylight-2.0.0", Some(Board::Busylight2023)),
    ("busylight-2.3.7", Some(Board::Busylight2024)),
    ("readerboard-mono-2.3.7", Some(Board::Mono2024)),
    ("readerboard-rgb-2.3.7", Some(Board::Rgb2024)),
    ("readerboard-rgb-2.3.7-faults", None),
    ("readerboard-rgb-2.3.7-pace", None),
    ("sound-2.3.7", None),
    ("bus-2.0.0", None),
    ("bus-2.3.7", None),
];

type Rows = Vec<String>;
/// Milliseconds, and the state from then on.
type Changes<T> = Vec<(u64, T)>;
type Checked = Result<(), String>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Recording {
    name: String,
    model: Option<Model>,
    board: Option<String>,
    #[serde(default)]
    clock: Clock,
    #[serde(default)]
    units: Vec<OnBus>,
    steps: Vec<Step>,
}

#[derive(Clone, Copy, Default, Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
enum Clock {
    /// The firmware's work takes no time.
    #[default]
    Ideal,
    Fitted,
    Simavr,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct OnBus {
    model: Model,
    address: Address,
    global: GlobalAddress,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Step {
    send: String,
    usb: Option<Address>,
    send_each: Vec<String>,
    every_ms: u64,
    wait_ms: u64,
    /// `true`, or an address on a bus.
    restart: Option<Value>,
    reply: String,
    reply_lost: String,
    display: Option<Rows>,
    frames: Option<Vec<Rows>>,
    speaker: Option<Changes<Value>>,
    lamp_changes: Option<Changes<String>>,
    deaf_ms: Option<u64>,
    hung: bool,
    lost_bytes: u64,
    /// Only whether any byte was lost is held against a simulator.
    #[serde(rename = "buffer_peak")]
    _buffer_peak: IgnoredAny,
    units: std::collections::BTreeMap<u8, UnitAfter>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct UnitAfter {
    lamps: String,
    #[serde(default)]
    error: bool,
    status: Option<String>,
    /// Only if it changed.
    display: Option<Rows>,
    speaker: Option<Changes<Value>>,
}

struct Unit {
    board: Board,
    address: Option<Address>,
    sim: SimBoard,
    display: Picture,
    errors: u64,
}

fn bytes(text: &str) -> Vec<u8> {
    text.chars().map(|character| character as u8).collect()
}

fn picture(rows: &Rows) -> Picture {
    Picture::from_rows(rows).unwrap()
}

fn ms(count: u64) -> Duration {
    Duration::from_millis(count)
}

fn agree<T: Debug>(what: &str, ours: T, theirs: T, rule: impl Fn(&T, &T) -> bool) -> Checked {
    if rule(&ours, &theirs) {
        Ok(())
    } else {
        Err(format!("{what}:\nours {ours:?}\nfirmware's {theirs:?}"))
    }
}

fn same<T: Debug + PartialEq>(what: &str, ours: T, theirs: T) -> Checked {
    agree(what, ours, theirs, T::eq)
}

fn same_bytes(what: &str, ours: &[u8], theirs: &str) -> Checked {
    same(
        what,
        ours.escape_ascii().to_string(),
        bytes(theirs).escape_ascii().to_string(),
    )
}

impl Clock {
    fn is_near(self, ours: u64, theirs: u64) -> bool {
        ours.abs_diff(theirs) <= if self == Self::Ideal { 0 } else { theirs / 10 }
    }
}

impl Unit {
    fn lit(&self, now: Duration) -> String {
        self.sim.lights(now).lit.replace('_', "")
    }

    fn check_speaker(&self, theirs: &Changes<Value>, from: Duration, to: Duration) -> Checked {
        let names_pitches = theirs.iter().any(|(_, sound)| sound.is_number());
        let name = |sound| match sound {
            SpeakerSound::Off => Value::from("off"),
            SpeakerSound::Hertz(hertz) if names_pitches => hertz.into(),
            _ => "on".into(),
        };
        let changes = self.sim.speaker.changes(from, to).into_iter();
        let mut ours: Changes<Value> = changes
            .map(|SoundChange { at, sound }| ((at - from).as_millis() as u64, name(sound)))
            .collect();
        ours.dedup_by(|later, earlier| later.1 == earlier.1);
        same("speaker", &ours, theirs)
    }

    fn check_lamps(
        &self,
        theirs: &Changes<String>,
        from: Duration,
        to: Duration,
        clock: Clock,
    ) -> Checked {
        // The gap between two lamps of a flash is one round of the firmware's loop, which sampling may miss.
        let without_flickers = |changes: &Changes<String>| -> Changes<String> {
            let lasts = |index: usize| {
                changes
                    .get(index + 1)
                    .is_none_or(|next| next.0 > changes[index].0 + 2)
            };
            (0..changes.len())
                .filter(|&index| lasts(index))
                .map(|index| changes[index].clone())
                .collect()
        };
        let samples = (0..=(to - from).as_millis() as u64).map(|at| (at, self.lit(from + ms(at))));
        let mut ours: Changes<String> = samples.skip_while(|(_, lit)| lit.is_empty()).collect();
        ours.dedup_by(|later, earlier| later.1 == earlier.1);
        agree(
            "lamps",
            without_flickers(&ours),
            without_flickers(theirs),
            |ours, theirs| {
                ours.len() == theirs.len()
                    && ours
                        .iter()
                        .zip(theirs)
                        .all(|(a, b)| a.1 == b.1 && clock.is_near(a.0, b.0))
            },
        )
    }

    fn check_alone(&self, step: &Step, from: Duration, to: Duration, clock: Clock) -> Checked {
        same(
            "hung",
            self.sim.is_hung(to) && (step.hung || step.send.is_empty()),
            step.hung,
        )?;
        same("bytes lost", self.sim.bytes_lost > 0, step.lost_bytes > 0)?;
        if let Some(rows) = &step.display {
            same("display", self.sim.picture(to), picture(rows))?;
        }
        if let Some(frames) = &step.frames {
            let mut seen: Vec<_> = (0..=step.wait_ms)
                .step_by(10)
                .map(|at| self.sim.picture(from + ms(at)))
                .collect();
            seen.dedup();
            // The recordings list changes, not the picture that the wait starts with.
            same(
                "frames",
                &seen[1..],
                &frames.iter().map(picture).collect::<Vec<_>>(),
            )?;
        }
        if let Some(deaf) = step.deaf_ms {
            // It is recorded to the nearest tenth of a second.
            let ours = ((to - from).as_millis() as u64 + 50) / 100 * 100;
            agree("deaf", ours, deaf, |ours, theirs| {
                clock.is_near(*ours, *theirs)
            })?;
        }
        step.speaker
            .iter()
            .try_for_each(|theirs| self.check_speaker(theirs, from, to))?;
        step.lamp_changes
            .iter()
            .try_for_each(|theirs| self.check_lamps(theirs, from, to, clock))
    }

    fn check_on_bus(&mut self, theirs: &UnitAfter, from: Duration, to: Duration) -> Checked {
        self.display = theirs.display.as_ref().map_or(self.display, picture);
        same("display", self.sim.picture(to), self.display)?;
        same("lamps", &self.lit(to), &theirs.lamps)?;
        same(
            "error",
            std::mem::replace(&mut self.errors, self.sim.errors) < self.sim.errors,
            theirs.error,
        )?;
        if let Some(status) = &theirs.status {
            same_bytes(
                "status",
                &Reply::Lights(self.sim.lights(to)).encode(self.board),
                status,
            )?;
        }
        theirs
            .speaker
            .iter()
            .try_for_each(|theirs| self.check_speaker(theirs, from, to))
    }

    /// Plays its part of `step`, and returns its answer and when the step is over.
    fn take(&mut self, step: &Step, from: Duration) -> (Vec<u8>, Duration) {
        let is_named = |value: &Value| {
            value == true || value.as_u64() == self.address.map(|it| it.get().into())
        };
        if step.restart.as_ref().is_some_and(is_named) {
            self.sim.restart(from);
        }
        let mut reply = Vec::new();
        for byte in bytes(&step.send) {
            let now = from.max(self.sim.ready_at());
            match step.usb {
                None => reply.extend(self.sim.exchange(&[byte], now)),
                usb if usb == self.address => reply.extend(self.sim.exchange_on_usb(&[byte], now)),
                _ => {}
            }
        }
        let mut arrival = from;
        for (index, command) in (0..).zip(&step.send_each) {
            arrival = arrival.max(from + ms(step.every_ms * index));
            for byte in bytes(command) {
                arrival += LineSettings::at(9600).wire_time(1);
                reply.extend(self.sim.exchange(&[byte], arrival));
            }
        }
        (reply, (from + ms(step.wait_ms)).max(self.sim.ready_at()))
    }
}

fn units(recording: &Recording, usual: Option<Board>, fonts: &Arc<Fonts>) -> Vec<Unit> {
    let unit = |board, address, global| {
        let mut sim = SimBoard::wired(board, address, LineSettings::default());
        (sim.firmware, sim.settings.global) = (BusFirmware::Published, global);
        sim.arduino = recording
            .board
            .as_deref()
            .unwrap_or("mega")
            .parse()
            .unwrap();
        sim.limits.small_buffer = recording.clock != Clock::Ideal;
        sim.screen.set_fonts(fonts.clone());
        Unit {
            board,
            address,
            sim,
            display: Picture::BLANK,
            errors: 0,
        }
    };
    match recording.model.and_then(Model::board).or(usual) {
        Some(board) => vec![unit(board, None, GlobalAddress::FACTORY)],
        None => recording
            .units
            .iter()
            .map(|it| unit(it.model.board().unwrap(), Some(it.address), it.global))
            .collect(),
    }
}

/// Returns when the step is over.
fn replay(
    step: &Step,
    units: &mut [Unit],
    from: Duration,
    clock: Clock,
) -> Result<Duration, String> {
    let (mut reply, mut lost, mut to) = (Vec::new(), Vec::new(), from);
    for unit in &mut *units {
        let (answer, end) = unit.take(step, from);
        if unit.address.is_none() && !answer.is_empty() {
            same(
                "understood",
                Reply::decode(&answer, unit.board.spec().dialect)
                    .frame()
                    .is_some(),
                true,
            )?;
        }
        reply.extend(answer);
        lost.append(&mut unit.sim.reply_lost);
        to = to.max(end);
    }
    same_bytes("reply", &reply, &step.reply)?;
    same_bytes("lost reply", &lost, &step.reply_lost)?;
    for unit in units {
        match unit.address {
            None => unit.check_alone(step, from, to, clock)?,
            Some(address) => unit
                .check_on_bus(&step.units[&address.get()], from, to)
                .map_err(|why| format!("unit {address}, {why}"))?,
        }
    }
    Ok(to)
}

#[test]
#[ignore = "needs SIGNALBOX_REFERENCE"]
fn the_simulators_reproduce_every_recorded_step() {
    assert_eq!(
        std::fs::read_dir(reference("recordings")).unwrap().count(),
        FILES.len(),
        "a file is not replayed"
    );
    let (fonts, mut failures) = (firmware_fonts(), Vec::new());
    for (file, usual) in FILES {
        let lines =
            std::fs::read_to_string(reference(&format!("recordings/{file}.jsonl"))).unwrap();
        assert!(!lines.is_empty(), "{file}");
        for line in lines.lines() {
            let recording: Recording = serde_json::from_str(line).unwrap();
            let mut units = units(&recording, usual, &fonts);
            assert!(!units.is_empty(), "{}", recording.name);
            let end = recording.steps.iter().enumerate().try_fold(
                Duration::ZERO,
                |now, (number, step)| {
                    replay(step, &mut units, now, recording.clock)
                        .map_err(|why| format!("step {number}, {why}"))
                },
            );
            failures.extend(
                end.err()
                    .map(|why| format!("{file}, {}: {why}", recording.name)),
            );
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n\n"));
}
