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
    http::{HttpServer, Visit},
    request::Request,
    socket::{Client, Socket},
    token,
};
use crate::{
    bus::Clock,
    problem::{Problem, Result},
    project::{Device, Home, HttpSettings, Permissions, Project, Secret},
    runtime::Runtime,
};

/// How long to wait for the Signalbox that has the socket, which may be starting or stopping.
const HAND_OVER_WAIT: Duration = Duration::from_secs(5);
const HAND_OVER_RETRY: Duration = Duration::from_millis(50);

#[derive(Clone, Debug, PartialEq)]
pub enum HttpState {
    Off,
    Listening(SocketAddr),
    Failed(Problem),
}

/// An attempt to serve HTTP.
struct HttpAttempt {
    /// As the user wrote it.
    address: String,
    server: Result<HttpServer>,
}

/// The servers of one Signalbox. They all stop when the last clone is dropped.
#[derive(Clone)]
pub struct Remote {
    home: Home,
    dispatcher: Arc<Dispatcher>,
    _socket: Option<Arc<Socket>>,
    http: Arc<Mutex<Option<HttpAttempt>>>,
    bridge: Arc<Mutex<Option<Bridge>>>,
}

impl Remote {
    /// With no local socket, as for a window that is tested or could not open one.
    pub fn without_socket(home: &Home) -> Self {
        let dispatcher = Dispatcher {
            window: Some(Mutex::default()),
            ..Dispatcher::default()
        };
        Self::new(home, dispatcher)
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

    /// `None` if another Signalbox has the socket.
    fn with_socket(mut self) -> Result<Option<Self>> {
        let Some(socket) = Socket::open(&self.home, self.dispatcher.clone())? else {
            return Ok(None);
        };
        self._socket = Some(Arc::new(socket));
        Ok(Some(self))
    }

    /// `None` if another Signalbox runs for this home.
    pub fn without_window(home: &Home) -> Result<Option<Self>> {
        Self::new(home, Dispatcher::default()).with_socket()
    }

    /// For `serve` in a folder that cannot take the socket.
    pub fn without_window_or_socket(home: &Home) -> Self {
        Self::new(home, Dispatcher::default())
    }

    /// Becomes the running Signalbox, or has the one that runs come to the front with `project`.
    pub fn for_window(home: &Home, project: Option<&Path>) -> Result<Start> {
        let absolute = |path: &Path| std::path::absolute(path).unwrap_or_else(|_| path.into());
        let raise = Request::Raise(project.map(absolute));
        let started = Instant::now();
        loop {
            if let Some(remote) = Self::without_socket(home).with_socket()? {
                return Ok(Start::First(remote));
            }
            if let Some(mut client) = Client::connect(home) {
                return Ok(match client.ask(&raise) {
                    Ok(_) => Start::HandedOver,
                    Err(refusal) => Start::Refused(refusal.problem),
                });
            }
            if started.elapsed() >= HAND_OVER_WAIT {
                return Ok(Start::Refused(Problem::new(
                    "Another Signalbox is running, and does not answer.",
                    "End it, then start again.",
                )));
            }
            Clock::Real.wait_for(HAND_OVER_RETRY);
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

    /// Takes the events that have come for the window.
    pub fn events(&self) -> Vec<WindowEvent> {
        match &self.dispatcher.window {
            Some(window) => std::mem::take(&mut locked(window).events),
            None => Vec::new(),
        }
    }

    /// Starts or stops HTTP. A server that already suits `settings` keeps running, and one that failed is tried again.
    pub fn set_http(&self, settings: &HttpSettings) -> HttpState {
        let mut http = locked(&self.http);
        let suits = |it: &HttpAttempt| it.address == settings.address && it.server.is_ok();
        if !settings.on {
            *http = None;
        } else if !http.as_ref().is_some_and(suits) {
            // The old server must let go of its port first.
            *http = None;
            *http = Some(HttpAttempt {
                address: settings.address.clone(),
                server: self.start_http(&settings.address),
            });
        }
        drop(http);
        self.http()
    }

    fn start_http(&self, address: &str) -> Result<HttpServer> {
        let token = token::current(&self.home)?;
        HttpServer::start(address, token, self.dispatcher.clone())
    }

    pub fn http(&self) -> HttpState {
        match locked(&self.http).as_ref().map(|attempt| &attempt.server) {
            None => HttpState::Off,
            Some(Ok(server)) => HttpState::Listening(server.address),
            Some(Err(problem)) => HttpState::Failed(problem.clone()),
        }
    }

    /// Offers the devices, or stops, as the project's broker and the user's consent say. It never waits for the broker,
    /// and does nothing if neither has changed.
    pub fn set_home_assistant(&self, project: &Project, permissions: &Permissions) {
        Bridge::follow(
            &mut locked(&self.bridge),
            project.broker.as_ref(),
            permissions,
            &self.home,
            &self.dispatcher,
        );
    }

    /// `None` unless the project offers its devices. A change wakes the window.
    pub fn home_assistant(&self) -> Option<HomeAssistantState> {
        locked(&self.bridge).as_ref().map(Bridge::state)
    }

    fn with_server<T>(&self, look: impl FnOnce(&HttpServer) -> T) -> Option<T> {
        let http = locked(&self.http);
        let server = http.as_ref()?.server.as_ref().ok()?;
        Some(look(server))
    }

    /// The token that is asked for. While HTTP is off this reads its file, or makes it.
    pub fn token(&self) -> Result<Secret> {
        match self.with_server(HttpServer::token) {
            Some(token) => Ok(token),
            None => token::current(&self.home),
        }
    }

    /// `None` while SIGNALBOX_TOKEN gives the token, which then cannot be renewed.
    pub fn token_file(&self) -> Option<PathBuf> {
        token::file(&self.home)
    }

    /// Makes a new token. The old one stops working at once.
    pub fn renew_token(&self) -> Result<Secret> {
        let token = token::renew(&self.home)?;
        self.with_server(|server| server.set_token(token.clone()));
        Ok(token)
    }

    /// The latest HTTP requests, newest first. A request does not wake the window, so a page that lists them must poll.
    pub fn last_requests(&self) -> Vec<Visit> {
        self.with_server(HttpServer::visits).unwrap_or_default()
    }

    /// A command line that tries out the device. It holds the token. `None` unless HTTP is listening.
    pub fn example(&self, shell: Shell, device: &Device) -> Option<String> {
        self.with_server(|server| example::line(shell, server.address, &server.token(), device))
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
