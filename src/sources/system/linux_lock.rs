//! Asks logind and the desktop's screensaver over D-Bus. Some desktops tell only one of them, so a yes from either
//! counts.

use std::time::Duration;

use zbus::{
    blocking::{Connection, connection::Builder},
    zvariant::OwnedValue,
};

use super::sensor::{Sensor, SensorResult, unavailable};

const TIME_LIMIT: Duration = Duration::from_secs(3);
/// A screensaver can start after Signalbox does, so one look in this many searches for services.
const LOOKS_FOR_A_SEARCH: u32 = 30;
/// Each is a service's name and its interface, and with slashes its path.
const SCREENSAVERS: [&str; 5] = [
    "org.freedesktop.ScreenSaver",
    "org.gnome.ScreenSaver",
    "org.cinnamon.ScreenSaver",
    "org.mate.ScreenSaver",
    "org.xfce.ScreenSaver",
];

/// Asks one service whether the screen is locked. It gives `None` if it gets no answer.
type LockQuestion = Box<dyn Fn() -> Option<bool>>;

#[derive(Default)]
struct LockServices {
    /// One for each service that has answered every time since the last search.
    questions: Vec<LockQuestion>,
    looks_since_search: u32,
}

pub fn screen_lock() -> Sensor<bool> {
    let mut services = LockServices::default();
    Box::new(move || services.look())
}

impl LockServices {
    fn look(&mut self) -> SensorResult<bool> {
        let is_searching = self.looks_since_search == 0;
        if is_searching {
            self.questions = all_questions();
        }

        let asked = self.questions.len();
        let mut is_locked = false;
        self.questions.retain(|question| {
            let answer = question();
            is_locked |= answer == Some(true);
            answer.is_some()
        });

        // A service that answered before has gone, perhaps to start again.
        let has_lost_one = !is_searching && self.questions.len() < asked;
        self.looks_since_search = if has_lost_one {
            0
        } else {
            (self.looks_since_search + 1) % LOOKS_FOR_A_SEARCH
        };

        if self.questions.is_empty() {
            let what = "Neither logind nor a screensaver says whether the screen is locked.";
            return Err(unavailable(
                what,
                "Have the screen locker set the value with signalctl set.",
            ));
        }
        Ok(is_locked)
    }
}

fn all_questions() -> Vec<LockQuestion> {
    let connect =
        |bus: zbus::Result<Builder<'_>>| bus.ok()?.method_timeout(TIME_LIMIT).build().ok();
    let mut questions: Vec<LockQuestion> = Vec::new();
    if let Some(system) = connect(Builder::system()) {
        questions.push(Box::new(move || locked_hint(&system)));
    }
    if let Some(session) = connect(Builder::session()) {
        questions.extend(
            SCREENSAVERS
                .into_iter()
                .filter_map(|name| screensaver(session.clone(), name)),
        );
    }
    questions
}

/// `auto` is this program's session, or else its user's graphical one.
fn locked_hint(system: &Connection) -> Option<bool> {
    let path = "/org/freedesktop/login1/session/auto";
    let property = ("org.freedesktop.login1.Session", "LockedHint");
    let reply = system.call_method(
        Some("org.freedesktop.login1"),
        path,
        Some("org.freedesktop.DBus.Properties"),
        "Get",
        &property,
    );
    reply
        .ok()?
        .body()
        .deserialize::<OwnedValue>()
        .ok()?
        .try_into()
        .ok()
}

/// Calls go to the service's current owner. A call to `name` itself would start a screensaver that is not running.
fn screensaver(session: Connection, name: &'static str) -> Option<LockQuestion> {
    let bus = Some("org.freedesktop.DBus");
    let reply = session
        .call_method(bus, "/org/freedesktop/DBus", bus, "GetNameOwner", &name)
        .ok()?;
    let owner: String = reply.body().deserialize().ok()?;
    let path = format!("/{}", name.replace('.', "/"));
    Some(Box::new(move || {
        session
            .call_method(Some(&*owner), &*path, Some(name), "GetActive", &())
            .ok()?
            .body()
            .deserialize()
            .ok()
    }))
}
