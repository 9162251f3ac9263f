//! The local socket, HTTP and Home Assistant, which stay up while the project changes.

use std::{
    net::SocketAddr,
    path::{Path, PathBuf},
    sync::{Arc, Mutex},
    time::{Duration, Instant},
};

use super::{
    dispatch::{Dispatcher, WindowEvent, locked},
    example::{self, Shell},
    home_assistant::{Bridge, HomeAssistantState},
    http::{Server, Visit},
    request::Request,
    socket::{Client, Socket},
    token,
};
use crate::{
    problem::{Problem, Result},
    project::{Device, Home, HttpSettings, Permissions, Project, Secret},
    runtime::Runtime,
};

/// The Signalbox that has the socket may only just be starting or stopping.
const HAND_OVER: Duration = Duration::from_secs(5);

#[derive(Clone, Debug, PartialEq)]
pub enum HttpState {
    Off,
    Listening(SocketAddr),
    Failed(Problem),
}

/// The address that was asked for, and what came of listening there.
type Attempt = (String, Result<Server>);

/// They all stop when the last clone is dropped.
#[derive(Clone)]
pub struct Remote {
    home: Home,
    dispatcher: Arc<Dispatcher>,
    _socket: Option<Arc<Socket>>,
    http: Arc<Mutex<Option<Attempt>>>,
    bridge: Arc<Mutex<Option<Bridge>>>,
}

impl Remote {
    /// With no local socket, as for a window that is tested or could not open one.
    pub fn without_socket(home: &Home) -> Self {
        Self::new(
            home,
            Dispatcher {
                window: Some(Mutex::default()),
                ..Dispatcher::default()
            },
        )
    }

    fn new(home: &Home, dispatcher: Dispatcher) -> Self {
        Self {
            home: home.clone(),
            dispatcher: Arc::new(dispatcher),
            _socket: None,
            http: Arc::default(),
            bridge: Arc::default(),
        }
    }

    fn with_socket(self) -> Result<Option<Self>> {
        Ok(
            Socket::open(&self.home, self.dispatcher.clone())?.map(|socket| Self {
                _socket: Some(Arc::new(socket)),
                ..self
            }),
        )
    }

    /// `None` if another Signalbox runs for this home.
    pub fn without_window(home: &Home) -> Result<Option<Self>> {
        Self::new(home, Dispatcher::default()).with_socket()
    }

    /// Becomes the running Signalbox, or has the one that runs come to the front with `project`.
    pub fn for_window(home: &Home, project: Option<&Path>) -> Result<Start> {
        let raise = Request::Raise(
            project.map(|path| std::path::absolute(path).unwrap_or_else(|_| path.into())),
        );
        let started = Instant::now();
        loop {
            if let Some(remote) = Self::without_socket(home).with_socket()? {
                return Ok(Start::First(remote));
            }
            match Client::connect(home).map(|mut client| client.ask(&raise)) {
                Some(Ok(_)) => return Ok(Start::HandedOver),
                Some(Err(refusal)) => return Ok(Start::Refused(refusal.problem)),
                None if started.elapsed() < HAND_OVER => {
                    std::thread::sleep(Duration::from_millis(50))
                }
                None => {
                    let what = "Another Signalbox is running, and does not answer.";
                    return Ok(Start::Refused(Problem::new(
                        what,
                        "End it, then start again.",
                    )));
                }
            }
        }
    }

    /// Requests go to this engine from now on.
    pub fn attach(&self, engine: &dyn Runtime) {
        *locked(&self.dispatcher.engine) = engine.handle();
    }

    /// `wake` is called, on another thread, whenever there are [`Self::events`].
    pub fn on_event(&self, wake: impl Fn() + Send + Sync + 'static) {
        if let Some(window) = &self.dispatcher.window {
            locked(window).wake = Some(Arc::new(wake));
        }
    }

    pub fn events(&self) -> Vec<WindowEvent> {
        self.dispatcher
            .window
            .as_ref()
            .map(|window| std::mem::take(&mut locked(window).events))
            .unwrap_or_default()
    }

    /// Leaves a server running that is as `settings` say, and tries again one that failed.
    pub fn set_http(&self, settings: &HttpSettings) -> HttpState {
        let mut http = locked(&self.http);
        http.take_if(|(address, server)| {
            !settings.on || *address != settings.address || server.is_err()
        });
        if settings.on && http.is_none() {
            let start = |token| Server::start(&settings.address, token, self.dispatcher.clone());
            *http = Some((
                settings.address.clone(),
                token::current(&self.home).and_then(start),
            ));
        }
        drop(http);
        self.http()
    }

    pub fn http(&self) -> HttpState {
        match &*locked(&self.http) {
            None => HttpState::Off,
            Some((_, Ok(server))) => HttpState::Listening(server.address),
            Some((_, Err(problem))) => HttpState::Failed(problem.clone()),
        }
    }

    /// Offers the devices, or stops, as the project's broker and the user's consent say. It never waits for the broker,
    /// and does nothing if neither has changed.
    pub fn set_home_assistant(&self, project: &Project, permissions: &Permissions) {
        Bridge::follow(
            &mut locked(&self.bridge),
            (project.broker.as_ref(), permissions),
            &self.home,
            &self.dispatcher,
        );
    }

    /// `None` unless the project offers its devices. A change wakes the window.
    pub fn home_assistant(&self) -> Option<HomeAssistantState> {
        locked(&self.bridge).as_ref().map(Bridge::state)
    }

    fn with_server<T>(&self, look: impl FnOnce(&Server) -> T) -> Option<T> {
        locked(&self.http).as_ref()?.1.as_ref().ok().map(look)
    }

    /// The token that is asked for. While HTTP is off this reads its file, or makes it.
    pub fn token(&self) -> Result<Secret> {
        self.with_server(Server::token)
            .map_or_else(|| token::current(&self.home), Ok)
    }

    /// `None` while SIGNALBOX_TOKEN gives the token, which then cannot be renewed.
    pub fn token_file(&self) -> Option<PathBuf> {
        token::file(&self.home)
    }

    /// The old one stops working at once.
    pub fn renew_token(&self) -> Result<Secret> {
        let token = token::renew(&self.home)?;
        self.with_server(|server| server.set_token(token.clone()));
        Ok(token)
    }

    /// The newest first. They wake nobody, so a page that lists them looks again by itself.
    pub fn last_requests(&self) -> Vec<Visit> {
        self.with_server(Server::visits).unwrap_or_default()
    }

    /// It holds the token. `None` unless HTTP is listening.
    pub fn example(&self, shell: Shell, device: &Device) -> Option<String> {
        self.with_server(|it| {
            example::line(
                shell,
                it.address,
                it.token().reveal(),
                &device.name,
                device.model,
            )
        })
    }
}

/// What came of starting a window.
pub enum Start {
    First(Remote),
    /// The running Signalbox has come to the front, so this one should end quietly.
    HandedOver,
    /// The running one has no window or does not answer, so this one should say why and end.
    Refused(Problem),
}
