//! `serve`: the running Signalbox, with no window.

use std::{
    path::Path,
    sync::Arc,
    time::{Duration, Instant, SystemTime},
};

use super::play::usual_shows;
use crate::{
    cli::{
        Outcome, args, is_interrupted,
        news::News,
        output::{self, note, warn},
        watch_for_interruption,
    },
    engine::{Order, Owner, Slot},
    files,
    ids::ShowId,
    problem::{Problem, Result},
    project::{Device, Home, HttpSettings, Permissions, Project, Show, file},
    remote::{HttpState, Remote},
    runtime::{EngineThread, Memory, Running, Runtime},
};

const GLANCE: Duration = Duration::from_millis(250);

/// Notices that a file has changed and has then been left alone, so that none is read half written.
struct FileWatch<'a> {
    path: &'a Path,
    read: Option<(SystemTime, u64)>,
    seen: Option<(SystemTime, u64)>,
    looked: Instant,
}

impl<'a> FileWatch<'a> {
    fn stamp(path: &Path) -> Option<(SystemTime, u64)> {
        path.metadata()
            .and_then(|about| Ok((about.modified()?, about.len())))
            .ok()
    }

    fn new(path: &'a Path) -> Self {
        Self {
            path,
            read: Self::stamp(path),
            seen: None,
            looked: Instant::now(),
        }
    }

    fn has_changed(&mut self) -> bool {
        if self.looked.elapsed() < GLANCE {
            return false;
        }
        let stamp = Self::stamp(self.path);
        self.looked = Instant::now();
        let is_settled = self.seen == stamp;
        self.seen = stamp;
        if !is_settled || self.read == stamp {
            return false;
        }
        self.read = stamp;
        true
    }
}

/// A project, and what it may open.
struct Served {
    project: Arc<Project>,
    permissions: Arc<Permissions>,
}

fn read(path: &Path, home: &Home) -> Result<Served> {
    let project = file::open(path)?;
    let permissions = Permissions::for_named_project(home, path, &project)?;
    Ok(Served {
        project: Arc::new(project),
        permissions: Arc::new(permissions),
    })
}

fn connect_all(engine: &EngineThread, project: &Project) {
    for bus in &project.buses {
        engine.order(Order::Connect(bus.id));
    }
}

/// Plays the first show for each device, where `is_wanted`. Only the engine knows what was resumed or sent.
fn play_usual(
    engine: &EngineThread,
    is_wanted: impl Fn(&Show, &dyn Running) -> bool + Send + 'static,
) {
    let call = move |running: &mut dyn Running, moment| {
        for show in usual_shows(&running.project()) {
            if is_wanted(show, running) {
                running.carry_out(Order::Play(show.id), moment);
                note(format!("Playing “{}”.", show.name));
            }
        }
        true
    };
    engine.call(Box::new(call));
}

/// Whether nothing plays on a show's devices, and nothing was sent to them.
fn has_free_devices(show: &Show, running: &dyn Running) -> bool {
    let project = running.project();
    let live = running.live();
    let is_taken = |device: &Device| {
        let was_sent_to = live
            .claims_on((device.id, device.main_outlet()))
            .iter()
            .any(|claim| {
                claim.slot == Slot::BASE && matches!(claim.owner, Owner::Sent | Owner::Show(_))
            });
        let plays = live
            .playing
            .iter()
            .any(|playing| playing.slot == Slot::BASE && playing.devices.contains(&device.id));
        was_sent_to || plays
    };
    !project
        .cast(show)
        .devices
        .iter()
        .filter_map(|&id| project.device(id))
        .any(is_taken)
}

/// A folder that is full or read-only costs the socket, and the signs go on without it.
fn open_remote(home: &Home) -> Result<Remote> {
    match Remote::without_window(home) {
        Ok(Some(remote)) => Ok(remote),
        Ok(None) => Err(Problem::new(
            "Signalbox is running already.",
            "Quit it first, or give this one a folder of its own in SIGNALBOX_HOME.",
        )),
        Err(problem) => {
            warn(format!("{} {}", problem.what, problem.advice));
            Ok(Remote::without_window_or_socket(home))
        }
    }
}

fn start_http(remote: &Remote, address: &str) -> Result<()> {
    // The token is kept in the folder, and no request is served without it.
    if let Err(problem) = remote.token()
        && remote.token_file().is_some_and(|file| !file.exists())
    {
        warn(format!(
            "HTTP is off. {} Set SIGNALBOX_TOKEN, or make room in the folder.",
            problem.what
        ));
        return Ok(());
    }
    match remote.set_http(&HttpSettings {
        on: true,
        address: address.into(),
    }) {
        HttpState::Failed(problem) => Err(problem),
        HttpState::Off | HttpState::Listening(_) => Ok(()),
    }
}

fn announce_http(remote: &Remote) -> Outcome {
    if let HttpState::Listening(address) = remote.http() {
        output::write(format!("http://{address}\n").as_bytes())?;
        if let Some(file) = remote.token_file() {
            note(format!("The token for HTTP is in {}.", file.display()));
        }
    }
    Ok(())
}

fn start_engine(served: &Served, memory: Memory) -> EngineThread {
    let engine = EngineThread::start(served.project.clone(), || {});
    engine.order(Order::Permit(served.permissions.clone()));
    match engine.resume(memory, &served.project) {
        Ok(Some(words)) => note(words),
        Ok(None) => {}
        Err(problem) => warn(format!("{} {}", problem.what, problem.advice)),
    }
    play_usual(&engine, has_free_devices);
    // The ports open last, so that nothing is shown that something resumed would cover at once.
    connect_all(&engine, &served.project);
    engine
}

fn follow_change(engine: &EngineThread, remote: &Remote, old: &Served, new: &Served) {
    engine.order(Order::Project(new.project.clone()));
    engine.order(Order::Permit(new.permissions.clone()));
    remote.set_home_assistant(&new.project, &new.permissions);
    connect_all(engine, &new.project);
    let known: Vec<ShowId> = usual_shows(&old.project)
        .iter()
        .map(|show| show.id)
        .collect();
    play_usual(engine, move |show, _| !known.contains(&show.id));
}

pub fn run(args: &args::Serve) -> Outcome {
    let path = &args.project;
    let home = Home::of_user();
    watch_for_interruption();
    let mut watch = FileWatch::new(path);
    let mut served = read(path, &home)?;
    let remote = open_remote(&home)?;
    // A wrong address must fail before any port is opened, which restarts a sign.
    if let Some(address) = &args.http {
        start_http(&remote, address)?;
    }

    let engine = start_engine(&served, Memory::of(&home, path));
    remote.attach(&engine);
    remote.set_home_assistant(&served.project, &served.permissions);
    announce_http(&remote)?;
    note("Ctrl-C stops.");

    let mut news = News::default();
    while !is_interrupted() {
        // Exiting lets a service manager start it again.
        engine.check_alive()?;
        for report in engine.await_reports(GLANCE) {
            news.tell(&served.project, &report);
        }
        if let Some(state) = remote.home_assistant() {
            news.tell_of_home_assistant(&state);
        }
        if !watch.has_changed() {
            continue;
        }
        match read(path, &home) {
            Ok(new) => {
                note(format!(
                    "{} has changed, and was read again.",
                    files::name(path)
                ));
                follow_change(&engine, &remote, &served, &new);
                served = new;
            }
            Err(problem) => warn(format!("{} The project goes on as it was.", problem.what)),
        }
    }
    Ok(())
}
