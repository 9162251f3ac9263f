//! A format 1 project plays as it did. The fixture is what `transcript` gave in the first release.

use std::{collections::BTreeSet, fmt::Write};

use signalbox::{
    bus::Delivery,
    content::Content,
    engine::{Order, Playable},
    ids::{DeviceId, ShowId},
    project::{Project, Schedule, Step, StepContent, Target, file},
    protocol::readerboard::{HEIGHT, Transition, WIDTH},
};

use crate::common::rig::Rig;

const LOBBY_LOOP: ShowId = ShowId(23);
const NIGHTS: ShowId = ShowId(26);
const SIGNS: [DeviceId; 3] = [DeviceId(7), DeviceId(8), DeviceId(9)];
const PACKING_LIGHT: DeviceId = DeviceId(11);
const DIGITS: DeviceId = DeviceId(14);

/// Without the lobby sign's own fonts, which have one letter: what a font lacks was left out, and is now drawn.
fn project() -> Project {
    let mut project = file::parse(include_bytes!("../../fixtures/format-1.signalbox")).unwrap();
    project.device_mut(SIGNS[0]).unwrap().fonts = None;
    // The release that was recorded did not keep the graph in the library.
    project.library.retain(|item| item.layout().is_none());
    project
}

fn rows(rig: &Rig, sign: DeviceId) -> String {
    let picture = rig.picture(sign);
    // A one-colour sign showed flashing text steadily then, and flashes it now.
    let picture = picture.on(rig.project.device(sign).unwrap().model.sign().unwrap());
    let row = |y| {
        (0..WIDTH as i32)
            .map(|x| format!("{:x}", picture.get(x, y).bits()))
            .collect::<String>()
    };
    (0..HEIGHT as i32)
        .map(|y| row(y).replace('0', ".") + "\n")
        .collect()
}

/// Each item on each sign. Of one that moves, two pictures that do not depend on its timing.
fn items(out: &mut String) {
    for (item, sign) in project()
        .library
        .iter()
        .flat_map(|item| SIGNS.map(|sign| (item, sign)))
    {
        let mut project = project();
        project.links.clear();
        let show = project.show_mut(LOBBY_LOOP).unwrap();
        show.target = Some(Target::Device(sign));
        show.steps = vec![Step::new(
            StepContent::Item(item.id),
            600_000,
            Transition::None,
        )];
        let mut rig = Rig::new(project);
        rig.order(Order::Play(LOBBY_LOOP));
        rig.run(10.8);
        writeln!(
            out,
            "{} on {}",
            item.name,
            rig.project.device(sign).unwrap().name
        )
        .unwrap();
        // Its fields were cut off, and are now fitted. As literal text it is still cut in the same place.
        if item.name == "Every part" {
            let mut literal = rig
                .live()
                .values
                .fill(item.message().unwrap(), rig.moment());
            literal.fit = None;
            literal.merge = false;
            rig.send(sign, Playable::Still(Content::Message(literal)));
            rig.run(10.0);
        }
        let is_animation = item.frames().len() > 1;
        if !is_animation
            && item
                .message()
                .is_none_or(|message| message.scroll.is_none())
        {
            *out += &rows(&rig, sign);
            continue;
        }
        let glimpse = |_| {
            rig.run(0.05);
            (
                rows(&rig, sign),
                rig.state(sign).content == Delivery::Waiting,
            )
        };
        let glimpses: Vec<_> = (0..if is_animation { 100 } else { 800 })
            .map(glimpse)
            .collect();
        // A frame that is half drawn does not stay, unless the rest of it waits for the scale and the display.
        let is_whole = |same: &&[(String, bool)]| {
            !is_animation || (same.len() > 3 && same.iter().any(|it| !it.1))
        };
        let runs = glimpses.chunk_by(|a, b| a.0 == b.0);
        let seen: BTreeSet<_> = runs
            .filter(is_whole)
            .map(|same| same[0].0.as_str())
            .collect();
        out.extend(seen.into_iter().rev().take(2));
    }
}

fn shows_and_links(out: &mut String) {
    let mut project = project();
    // The virtual clock starts on a Monday at 08:00.
    let (days, from, until) = (
        "Mon".parse().unwrap(),
        "8:02".parse().unwrap(),
        "8:03".parse().unwrap(),
    );
    project.show_mut(NIGHTS).unwrap().steps[0].schedule = Some(Schedule { days, from, until });
    let mut rig = Rig::new(project);
    rig.run(10.0);
    let digits = rig
        .wire_of(DIGITS)
        .digits(DIGITS.0)
        .unwrap()
        .shown(rig.now)
        .unwrap();
    write!(
        out,
        "Links: digits {digits}, light {}, sign\n{}",
        rig.lit(PACKING_LIGHT),
        rows(&rig, SIGNS[2])
    )
    .unwrap();

    rig.order(Order::Play(LOBBY_LOOP));
    let step = |rig: &Rig, show| rig.live().show(show).and_then(|playing| playing.step);
    for _ in 0..7 {
        let (since, playing) = (rig.now, step(&rig, LOBBY_LOOP));
        assert!(rig.until(60.0, |rig| step(rig, LOBBY_LOOP) != playing));
        writeln!(
            out,
            "Lobby loop: step {playing:?} for {:.0} s",
            (rig.now - since).as_secs_f64()
        )
        .unwrap();
    }

    rig.order(Order::Play(NIGHTS));
    for time in [90.0, 150.0, 210.0] {
        rig.run(time - rig.now.as_secs_f64());
        let flashing = SIGNS.map(|sign| rig.unit(sign, |unit| unit.lights(rig.now).flash.steps));
        writeln!(
            out,
            "Nights at {}: step {:?}, flashing {flashing:?}",
            rig.local().time(),
            step(&rig, NIGHTS)
        )
        .unwrap();
    }
}

fn transcript() -> String {
    let mut out = String::new();
    items(&mut out);
    shows_and_links(&mut out);
    out
}

/// A step may last a second more or less, since it waits for the sign's own scroll or transition.
fn agrees(line: &str, released: &str) -> bool {
    let timed = |line: &str| {
        let (step, seconds) = line.strip_suffix(" s")?.rsplit_once(' ')?;
        Some((step.to_owned(), seconds.parse::<u32>().ok()?))
    };
    timed(line)
        .zip(timed(released))
        .map_or(line == released, |(now, then)| {
            now.0 == then.0 && now.1.abs_diff(then.1) <= 1
        })
}

#[test]
fn format_1_plays_the_same() {
    // The first release left a show's lights flashing after its hours, which was a fault.
    let stale = r#"08:03:30: step None, flashing ["Rr", "Rr", "Rr"]"#;
    let then = super::fixture("playing.txt").replace(stale, &stale.replace("Rr", ""));
    let now = transcript();
    for (number, (line, released)) in (1..).zip(now.lines().zip(then.lines())) {
        assert!(
            agrees(line, released),
            "line {number} was\n{released}\nand is\n{line}\nin\n{now}"
        );
    }
    assert_eq!(now.lines().count(), then.lines().count());
}
