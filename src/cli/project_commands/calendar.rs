//! `calendar`: the busy times that a calendar source would see.

use jiff::{SignedDuration, Timestamp, tz::TimeZone};

use crate::{
    cli::{
        Failure, Outcome, args,
        output::{Output, note, warn},
        wrong_call,
    },
    problem::{Problem, count},
    project::Url,
    sources::calendar::CalendarLocation,
};

const USUAL_RANGE: SignedDuration = SignedDuration::from_hours(7 * 24);
const MOST_WARNINGS: usize = 10;

#[expect(clippy::disallowed_methods, reason = "`--from` sets another time.")]
pub fn run(args: &args::CalendarArgs, out: Output) -> Outcome {
    let from = args.from.unwrap_or_else(Timestamp::now);
    let until = args
        .until
        .unwrap_or_else(|| from.checked_add(USUAL_RANGE).unwrap_or(Timestamp::MAX));
    if until <= from {
        return Err(wrong_call(
            "--until is not after --from.",
            "Give a later --until, or an earlier --from.",
        ));
    }
    let location = match args.place.to_str() {
        Some(address) if Url::is_meant(address) => {
            CalendarLocation::Address(Url::parse(address).map_err(Failure::WrongCall)?)
        }
        _ => CalendarLocation::File(args.place.clone().into()),
    };
    let calendar = location.load()?;
    warn_of_left_out(&calendar.left_out);

    let busy = calendar.busy(from..until, args.all_day)?;
    if busy.is_empty() && !out.json {
        note("Nothing is busy in that time.");
    }
    let zone = TimeZone::system();
    let local = |time| {
        zone.to_datetime(time)
            .strftime("%a %Y-%m-%d %H:%M")
            .to_string()
    };
    let lines = busy
        .iter()
        .map(|it| format!("{}\t{}\t{}", local(it.start), local(it.end), it.title));
    out.result(&busy, lines.collect::<Vec<_>>().join("\n"))
}

fn warn_of_left_out(events: &[Problem]) {
    for problem in events.iter().take(MOST_WARNINGS) {
        warn(&problem.what);
    }
    if events.len() > MOST_WARNINGS {
        let all = count(events.len(), "event");
        warn(format!("In all, {all} cannot be read."));
    }
}
