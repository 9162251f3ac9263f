//! `serve`: the running Signalbox, with no window.

use std::{
    path::Path,
    sync::{Arc, atomic::Ordering},
    time::{Duration, Instant, SystemTime},
};

use super::{
    Outcome, args, interruption,
    news::News,
    output::{self, note, warn},
    play::usual_shows,
};
use crate::{
    engine::{Order, Owner, Slot},
    files,
    ids::DeviceId,
    problem::{Problem, Result},
    project::{Home, HttpSettings, Permissions, Project, Show, file},
    remote::{HttpState, Remote},
    runtime::{EngineThread, Memory, Running, Runtime, session_end},
};

const GLANCE: Duration = Duration::from_millis(250);

/// Notices that a file has changed and has then been left alone, so that none is read half written.
struct Watch<'a> {
    path: &'a Path,
    read: Option<(SystemTime, u64)>,
    seen: Option<(SystemTime, u64)>,
    looked: Instant,
}

impl<'a> Watch<'a> {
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
        std::mem::replace(&mut self.seen, stamp) == stamp
            && std::mem::replace(&mut self.read, stamp) != stamp
    }
}

fn read(path: &Path, home: &Home) -> Result<(Arc<Project>, Arc<Permissions>)> {
    let project = file::open(path)?;
    let permissions = Permissions::for_named_project(home, path, &project)?;
    Ok((Arc::new(project), Arc::new(permissions)))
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
    if let Some(handle) = engine.handle() {
        handle.call(Box::new(call));
    }
}

/// Whether nothing plays on a show's devices, and nothing was sent to them.
fn has_free_devices(show: &Show, running: &dyn Running) -> bool {
    let (project, live) = (running.project(), running.live());
    let is_taken = |&id: &DeviceId| {
        let claims = project
            .device(id)
            .map(|device| live.claims_on((id, device.main_outlet())))
            .unwrap_or_default();
        claims.iter().any(|claim| {
            claim.slot == Slot::BASE && matches!(claim.owner, Owner::Sent | Owner::Show(_))
        }) || live
            .playing
            .iter()
            .any(|playing| playing.slot == Slot::BASE && playing.devices.contains(&id))
    };
    !project.cast(show).devices.iter().any(is_taken)
}

pub fn run(args: &args::Serve) -> Outcome {
    let (path, home, interrupted) = (&args.project, Home::of_user(), interruption());
    session_end::watch();
    let mut watch = Watch::new(path);
    let (mut project, permissions) = read(path, &home)?;
    let advice = "Quit it first, or give this one a folder of its own in SIGNALBOX_HOME.";
    let remote = Remote::without_window(&home)?
        .ok_or(Problem::new("Signalbox is running already.", advice))?;
    // A wrong address must fail before any port is opened, which restarts a sign.
    let http = args.http.as_ref().map(|address| HttpSettings {
        on: true,
        address: address.clone(),
    });
    if let Some(HttpState::Failed(problem)) = http.map(|settings| remote.set_http(&settings)) {
        return Err(problem.into());
    }

    let engine = EngineThread::start(project.clone(), || {});
    engine.order(Order::Permit(permissions.clone()));
    connect_all(&engine, &project);
    if let Some(words) = engine.resume(Memory::of(&home, path), &project) {
        note(words);
    }
    play_usual(&engine, has_free_devices);
    remote.attach(&engine);
    remote.set_home_assistant(&project, &permissions);
    if let HttpState::Listening(address) = remote.http() {
        output::write(format!("http://{address}\n").as_bytes())?;
        if let Some(file) = remote.token_file() {
            note(format!("The token for HTTP is in {}.", file.display()));
        }
    }
    note("Ctrl-C stops.");

    let mut news = News::default();
    while !interrupted.load(Ordering::Relaxed) {
        for report in engine.await_reports(GLANCE) {
            news.tell(&project, &report);
        }
        if let Some(state) = remote.home_assistant() {
            news.tell_of_home_assistant(&state);
        }
        match watch.has_changed().then(|| read(path, &home)) {
            Some(Ok((new, permissions))) => {
                note(format!(
                    "{} has changed, and was read again.",
                    files::name(path)
                ));
                engine.order(Order::Project(new.clone()));
                engine.order(Order::Permit(permissions.clone()));
                remote.set_home_assistant(&new, &permissions);
                connect_all(&engine, &new);
                let before: Vec<_> = usual_shows(&project).iter().map(|show| show.id).collect();
                play_usual(&engine, move |show, _| !before.contains(&show.id));
                project = new;
            }
            Some(Err(problem)) => warn(format!("{} The project goes on as it was.", problem.what)),
            None => {}
        }
    }
    Ok(())
}
