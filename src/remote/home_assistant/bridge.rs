//! The thread between the broker and the engine.

use std::{
    sync::{Arc, Mutex, mpsc},
    time::{Duration, Instant},
};

use super::{
    command::{self, LONGEST_PAYLOAD},
    entities::{self, Retained},
    topics::{BIRTH, OFFLINE, ONLINE, Topics},
};
use crate::{
    bus::{Queue, Queued},
    engine::SourceStatus,
    problem::{Problem, Result},
    project::{Access, Broker, Device, Home, Permissions, Project},
    remote::dispatch::{Dispatcher, locked},
    sources::broker::{BrokerConnection, BrokerEvent, Login, MqttMessage},
};

/// How often the engine is asked for the states, and so how often at most a weight is published.
const POLL_INTERVAL: Duration = Duration::from_secs(1);
const WITHDRAWAL_WAIT: Duration = Duration::from_secs(5);

#[derive(Clone, Debug, PartialEq)]
pub struct HomeAssistantState {
    pub status: SourceStatus,
    /// Why the last command was not carried out.
    pub refusal: Option<Problem>,
}

enum BridgeInput {
    Broker(BrokerEvent),
    /// With `withdraw`, the entities are taken out of Home Assistant first.
    Stop {
        withdraw: bool,
    },
}

impl Queued for BridgeInput {
    fn supersedes(&self, older: &Self) -> bool {
        match (self, older) {
            (Self::Broker(BrokerEvent::Message(new)), Self::Broker(BrokerEvent::Message(old))) => {
                new.topic == old.topic && new.retained == old.retained
            }
            _ => false,
        }
    }
}

/// What a bridge is started with. When these change, it is replaced.
#[derive(PartialEq)]
struct BridgeSettings {
    broker: Broker,
    /// The error says why the bridge cannot run.
    login: Result<Login, SourceStatus>,
}

impl BridgeSettings {
    /// `None` unless the project offers its devices on this broker.
    fn of(broker: &Broker, permissions: &Permissions) -> Option<Self> {
        let access = Access::of_home_assistant(broker)?;
        let login = if permissions.allows(&access) {
            Login::of(broker, permissions).map_err(SourceStatus::Failing)
        } else {
            Err(SourceStatus::NotAllowed)
        };
        let broker = broker.clone();
        Some(Self { broker, login })
    }
}

/// Dropping it leaves the entities with Home Assistant, as unavailable.
pub struct Bridge {
    settings: BridgeSettings,
    input: Queue<BridgeInput>,
    state: Arc<Mutex<HomeAssistantState>>,
}

impl Bridge {
    /// Starts, replaces or stops `bridge`, so that it is as the project's broker and the permissions say.
    pub(in crate::remote) fn follow(
        bridge: &mut Option<Self>,
        broker: Option<&Broker>,
        permissions: &Permissions,
        home: &Home,
        dispatcher: &Arc<Dispatcher>,
    ) {
        let wanted = broker.and_then(|broker| BridgeSettings::of(broker, permissions));
        if bridge.as_ref().map(|running| &running.settings) == wanted.as_ref() {
            return;
        }
        if let Some(old) = bridge.take() {
            let turned_off = Broker {
                home_assistant: false,
                ..old.settings.broker.clone()
            };
            let withdraw = broker == Some(&turned_off);
            old.input.post(BridgeInput::Stop { withdraw });
        }
        *bridge = wanted.map(|settings| Self::start(settings, home, dispatcher));
    }

    /// If it cannot run, its state says why.
    fn start(settings: BridgeSettings, home: &Home, dispatcher: &Arc<Dispatcher>) -> Self {
        let state = HomeAssistantState {
            status: SourceStatus::Starting,
            refusal: None,
        };
        let bridge = Self {
            settings,
            input: Queue::default(),
            state: Arc::new(Mutex::new(state)),
        };
        let started = bridge.settings.login.clone().and_then(|login| {
            let spawned = bridge.spawn(login, home, dispatcher.clone());
            spawned.map_err(SourceStatus::Failing)
        });
        if let Err(status) = started {
            locked(&bridge.state).status = status;
        }
        bridge
    }

    fn spawn(&self, login: Login, home: &Home, dispatcher: Arc<Dispatcher>) -> Result<()> {
        let topics = Topics::of(home)?;
        let thread = BridgeThread {
            broker: self.settings.broker.clone(),
            connection: connect(login, &topics, self.input.clone())?,
            topics,
            dispatcher,
            state: self.state.clone(),
            project: Arc::default(),
            configs: Retained::new(),
            published: None,
            leftovers: Vec::new(),
        };
        let input = self.input.clone();
        let spawned = std::thread::Builder::new()
            .name("home assistant".into())
            .spawn(move || thread.run(&input));
        match spawned {
            Ok(_) => Ok(()),
            Err(error) => Err(Problem::new(
                format!("It cannot be started ({error})."),
                "Close some programs.",
            )),
        }
    }

    pub fn state(&self) -> HomeAssistantState {
        locked(&self.state).clone()
    }
}

impl Drop for Bridge {
    fn drop(&mut self) {
        self.input.post(BridgeInput::Stop { withdraw: false });
    }
}

/// Connects and subscribes. The broker's events go to `input`.
fn connect(login: Login, topics: &Topics, input: Queue<BridgeInput>) -> Result<BrokerConnection> {
    let will = MqttMessage::retained(topics.status(), OFFLINE);
    let connection = BrokerConnection::start(login, Some(will), move |mut event| {
        if let BrokerEvent::Message(message) = &mut event {
            // One byte more than the limit is enough to tell that it is too long.
            let kept = message.payload.iter().copied().take(LONGEST_PAYLOAD + 1);
            message.payload = kept.collect();
        }
        input.post(BridgeInput::Broker(event));
    })?;
    for filter in topics.filters() {
        connection.subscribe(&filter);
    }
    Ok(connection)
}

/// What the engine gives the bridge when it is polled.
struct EngineSnapshot {
    project: Arc<Project>,
    states: Retained,
}

struct BridgeThread {
    broker: Broker,
    topics: Topics,
    connection: BrokerConnection,
    dispatcher: Arc<Dispatcher>,
    state: Arc<Mutex<HomeAssistantState>>,
    /// The project that `configs` describe.
    project: Arc<Project>,
    configs: Retained,
    /// What the broker has been given. `None` while it is not connected.
    published: Option<Retained>,
    /// Topics that the broker had kept, which may be of devices that are gone.
    leftovers: Vec<String>,
}

impl BridgeThread {
    fn run(mut self, queue: &Queue<BridgeInput>) {
        let mut polled_at = Instant::now();
        loop {
            let mut is_due = false;
            for input in queue.collect(POLL_INTERVAL.saturating_sub(polled_at.elapsed())) {
                match input {
                    BridgeInput::Broker(event) => is_due |= self.handle_event(event),
                    BridgeInput::Stop { withdraw: true } => return self.withdraw(queue),
                    BridgeInput::Stop { withdraw: false } => return,
                }
            }
            if is_due || polled_at.elapsed() >= POLL_INTERVAL {
                polled_at = Instant::now();
                self.publish_current();
            }
        }
    }

    fn is_connected(&self) -> bool {
        self.published.is_some()
    }

    fn publish_current(&mut self) {
        if !self.is_connected() {
            return;
        }
        let Some(mut wanted) = self.poll_engine() else {
            return;
        };
        wanted.extend(self.configs.clone());
        wanted.insert(self.topics.status(), ONLINE.into());
        self.publish(wanted);
    }

    /// Takes everything off the broker.
    ///
    /// It then waits for the echo of the status, which goes last. A broker that cannot echo to a closed connection
    /// drops what it has not yet read from it.
    fn withdraw(mut self, queue: &Queue<BridgeInput>) {
        if !self.is_connected() {
            return;
        }
        self.publish(Retained::new());
        let echo = BrokerEvent::Message(MqttMessage::new(self.topics.status(), ""));
        let is_echo =
            |input: &BridgeInput| matches!(input, BridgeInput::Broker(event) if *event == echo);
        let started = Instant::now();
        while let Some(left) = WITHDRAWAL_WAIT.checked_sub(started.elapsed()) {
            if queue.collect(left).iter().any(is_echo) {
                return;
            }
        }
    }

    /// Returns whether there may be something to publish.
    fn handle_event(&mut self, event: BrokerEvent) -> bool {
        match event {
            BrokerEvent::Connected => {
                self.published = Some(Retained::new());
                self.change_state(|state| state.status = SourceStatus::Working);
            }
            BrokerEvent::Lost(problem) => {
                self.published = None;
                self.change_state(|state| state.status = SourceStatus::Failing(problem));
            }
            BrokerEvent::Trouble(problem) => {
                self.change_state(|state| state.refusal = Some(problem))
            }
            BrokerEvent::Message(message) => return self.handle_message(message),
        }
        true
    }

    /// Returns whether there may be something to publish.
    fn handle_message(&mut self, message: MqttMessage) -> bool {
        let Some(published) = &mut self.published else {
            return false;
        };
        let topic = message.topic;
        if topic == BIRTH {
            // Everything is published again, since a broker may be set to keep nothing for long.
            if message.payload == ONLINE.as_bytes() {
                self.leftovers.extend(std::mem::take(published).into_keys());
            }
            return true;
        }
        if topic == self.topics.status() {
            // The will of an earlier connection can come after this one has begun. It must be overwritten.
            return message.payload == OFFLINE.as_bytes() && published.remove(&topic).is_some();
        }
        if topic.ends_with("/set") {
            // A retained command would be carried out again at every start.
            if !message.retained {
                let refusal = self.obey(&topic, &message.payload).err();
                self.change_state(|state| state.refusal = refusal);
            }
            return true;
        }
        if message.retained {
            self.leftovers.push(topic);
        }
        message.retained
    }

    fn obey(&mut self, topic: &str, payload: &[u8]) -> Result<()> {
        let unknown = || {
            Problem::new(
                "A command named no device that is there.",
                "Check its topic.",
            )
        };
        if self.poll_engine().is_none() {
            return Err(Problem::new(
                "A command came while the project was changing.",
                "Send it again.",
            ));
        }
        let (id, entity) = self.topics.read_command(topic).ok_or_else(unknown)?;
        let device = self.project.device(id).ok_or_else(unknown)?;
        let about_device = |problem: Problem| problem.about(&device.name);
        let request =
            command::request(device, entity, payload, &self.project).map_err(about_device)?;
        match self.dispatcher.ask_and_wait(request) {
            Ok(_) => Ok(()),
            Err(refusal) => Err(about_device(refusal.problem)),
        }
    }

    /// Returns the states, and brings `project` and `configs` up to date.
    /// `None` unless a project is open that offers its devices on this broker.
    fn poll_engine(&mut self) -> Option<Retained> {
        let EngineSnapshot { project, states } = self.snapshot()?;
        if project.broker.as_ref() != Some(&self.broker) {
            return None;
        }
        if !Arc::ptr_eq(&project, &self.project) {
            self.configs = entities::configs(&self.topics, &project);
            self.project = project;
        }
        Some(states)
    }

    fn snapshot(&self) -> Option<EngineSnapshot> {
        let topics = self.topics.clone();
        let (sender, receiver) = mpsc::channel();
        locked(&self.dispatcher.engine)
            .as_ref()?
            .call(Box::new(move |running, moment| {
                // A device that a script has added for a while is not offered.
                let is_scripts = |device: &Device| device.script.is_some();
                let mut project = running.project();
                if project.devices.iter().any(is_scripts) {
                    let devices = &mut Arc::make_mut(&mut project).devices;
                    devices.retain(|device| !is_scripts(device));
                }
                let states = entities::states(&topics, &project, running.live(), moment);
                _ = sender.send(EngineSnapshot { project, states });
                true
            }));
        receiver.recv().ok()
    }

    /// Makes the broker hold exactly `wanted`, by sending only what differs.
    fn publish(&mut self, wanted: Retained) {
        let Some(published) = &mut self.published else {
            return;
        };
        for topic in self.leftovers.drain(..).chain(published.keys().cloned()) {
            if !wanted.contains_key(&topic) {
                // An empty message removes a retained one. For a config, that removes the entity too.
                self.connection.publish(MqttMessage::retained(topic, ""));
            }
        }
        for (topic, payload) in &wanted {
            if published.get(topic) != Some(payload) {
                let message = MqttMessage::retained(topic, payload.as_str());
                self.connection.publish(message);
            }
        }
        *published = wanted;
    }

    fn change_state(&self, change: impl FnOnce(&mut HomeAssistantState)) {
        let mut state = locked(&self.state);
        let before = state.clone();
        change(&mut state);
        if *state != before {
            drop(state);
            self.dispatcher.wake_window();
        }
    }
}
