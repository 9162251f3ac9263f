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
    project::{Access, Broker, Home, Permissions, Project},
    remote::dispatch::{Dispatcher, locked},
    sources::broker::{BrokerConnection, BrokerEvent, Login, MqttMessage},
};

/// How often states are looked at, and so how often at most a weight is published.
const LOOK_EVERY: Duration = Duration::from_secs(1);
const WITHDRAWAL_WAIT: Duration = Duration::from_secs(5);

#[derive(Clone, Debug, PartialEq)]
pub struct HomeAssistantState {
    pub status: SourceStatus,
    /// Why the last command was not carried out.
    pub refusal: Option<Problem>,
}

enum Input {
    Broker(BrokerEvent),
    Stop { withdraw: bool },
}

impl Queued for Input {
    fn supersedes(&self, older: &Self) -> bool {
        matches!((self, older), (Self::Broker(BrokerEvent::Message(new)), Self::Broker(BrokerEvent::Message(old)))
            if (&new.topic, new.retained) == (&old.topic, old.retained))
    }
}

/// Dropping it leaves the entities with Home Assistant, as unavailable.
pub struct Bridge {
    broker: Broker,
    /// Or why it does not run.
    login: Result<Login, SourceStatus>,
    input: Queue<Input>,
    state: Arc<Mutex<HomeAssistantState>>,
}

impl Bridge {
    /// Leaves one running that is as the project and the permissions say.
    pub(in crate::remote) fn follow(
        bridge: &mut Option<Self>,
        (broker, permissions): (Option<&Broker>, &Permissions),
        home: &Home,
        dispatcher: &Arc<Dispatcher>,
    ) {
        let wanted = broker.and_then(|broker| {
            let is_allowed = permissions.allows(&Access::of_home_assistant(broker)?);
            let login = Login::of(broker, permissions).map_err(SourceStatus::Failing);
            Some((
                broker,
                if is_allowed {
                    login
                } else {
                    Err(SourceStatus::NotAllowed)
                },
            ))
        });
        if let Some(old) = bridge.take_if(|old| wanted != Some((&old.broker, old.login.clone()))) {
            let is_turned_off = broker
                == Some(&Broker {
                    home_assistant: false,
                    ..old.broker.clone()
                });
            old.input.post(Input::Stop {
                withdraw: is_turned_off,
            });
        }
        if let (None, Some((broker, login))) = (&bridge, wanted) {
            let state = Arc::new(Mutex::new(HomeAssistantState {
                status: SourceStatus::Starting,
                refusal: None,
            }));
            let new = bridge.insert(Self {
                broker: broker.clone(),
                login,
                input: Queue::default(),
                state,
            });
            let start = |login| {
                new.start(login, home, dispatcher.clone())
                    .map_err(SourceStatus::Failing)
            };
            if let Err(status) = new.login.clone().and_then(start) {
                locked(&new.state).status = status;
            }
        }
    }

    fn start(&self, login: Login, home: &Home, dispatcher: Arc<Dispatcher>) -> Result<()> {
        let (topics, input) = (Topics::of(home)?, self.input.clone());
        let connection = BrokerConnection::start(
            login,
            Some(MqttMessage::retained(topics.status(), OFFLINE)),
            move |mut event| {
                if let BrokerEvent::Message(message) = &mut event {
                    message.payload = message
                        .payload
                        .iter()
                        .copied()
                        .take(LONGEST_PAYLOAD + 1)
                        .collect();
                }
                input.post(Input::Broker(event));
            },
        )?;
        for filter in topics.filters() {
            connection.subscribe(&filter);
        }
        let (broker, state, input) = (self.broker.clone(), self.state.clone(), self.input.clone());
        let (project, configs, published, found) = Default::default();
        let worker = Worker {
            broker,
            topics,
            connection,
            dispatcher,
            state,
            project,
            configs,
            published,
            found,
        };
        let thread = std::thread::Builder::new()
            .name("home assistant".into())
            .spawn(move || worker.run(&input));
        thread.map(drop).map_err(|error| {
            Problem::new(
                format!("It cannot be started ({error})."),
                "Close some programs.",
            )
        })
    }

    pub fn state(&self) -> HomeAssistantState {
        locked(&self.state).clone()
    }
}

impl Drop for Bridge {
    fn drop(&mut self) {
        self.input.post(Input::Stop { withdraw: false });
    }
}

struct Worker {
    broker: Broker,
    topics: Topics,
    connection: BrokerConnection,
    dispatcher: Arc<Dispatcher>,
    state: Arc<Mutex<HomeAssistantState>>,
    /// The one that `configs` describe.
    project: Arc<Project>,
    configs: Retained,
    /// What the broker has been given. `None` while it is not connected.
    published: Option<Retained>,
    /// Topics that the broker had kept, which may be of devices that are gone.
    found: Vec<String>,
}

impl Worker {
    fn run(mut self, queue: &Queue<Input>) {
        let mut looked = Instant::now();
        loop {
            let mut is_due = false;
            for input in queue.collect(LOOK_EVERY.saturating_sub(looked.elapsed())) {
                match input {
                    Input::Broker(event) => is_due |= self.hear(event),
                    Input::Stop { withdraw: true } => return self.withdraw(queue),
                    Input::Stop { withdraw: false } => return,
                }
            }
            if is_due || looked.elapsed() >= LOOK_EVERY {
                looked = Instant::now();
                if let Some(mut wanted) = self.published.is_some().then(|| self.look()).flatten() {
                    wanted.extend(self.configs.clone());
                    wanted.insert(self.topics.status(), ONLINE.into());
                    self.publish(wanted);
                }
            }
        }
    }

    /// Takes everything off the broker, and waits for the echo of the status, which goes last. A broker that cannot
    /// echo to a closed connection drops what it has not yet read from it.
    fn withdraw(mut self, queue: &Queue<Input>) {
        self.publish(Retained::new());
        let (last, start) = (
            BrokerEvent::Message(MqttMessage::new(self.topics.status(), "")),
            Instant::now(),
        );
        while let Some(left) = WITHDRAWAL_WAIT
            .checked_sub(start.elapsed())
            .filter(|_| self.published.is_some())
        {
            if queue
                .collect(left)
                .iter()
                .any(|input| matches!(input, Input::Broker(event) if *event == last))
            {
                return;
            }
        }
    }

    /// Returns whether there may be something to publish.
    fn hear(&mut self, event: BrokerEvent) -> bool {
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
            BrokerEvent::Message(message) => return self.read(message),
        }
        true
    }

    fn read(
        &mut self,
        MqttMessage {
            topic,
            payload,
            retained,
        }: MqttMessage,
    ) -> bool {
        let Some(published) = &mut self.published else {
            return false;
        };
        if topic == BIRTH {
            // Published again, for a broker that is set to keep nothing for long.
            if payload == ONLINE.as_bytes() {
                self.found.extend(std::mem::take(published).into_keys());
            }
        } else if topic == self.topics.status() {
            // The will of an earlier connection can come after this one has begun.
            return payload == OFFLINE.as_bytes() && published.remove(&topic).is_some();
        } else if topic.ends_with("/set") {
            // One that was retained would be carried out again at every start.
            if !retained {
                let refusal = self.obey(&topic, &payload).err();
                self.change_state(|state| state.refusal = refusal);
            }
        } else if retained {
            self.found.push(topic);
        } else {
            return false;
        }
        true
    }

    fn obey(&mut self, topic: &str, payload: &[u8]) -> Result<()> {
        let unknown = || {
            Problem::new(
                "A command named no device that is there.",
                "Check its topic.",
            )
        };
        self.look().ok_or_else(|| {
            Problem::new(
                "A command came while the project was changing.",
                "Send it again.",
            )
        })?;
        let (id, entity) = self.topics.read_command(topic).ok_or_else(unknown)?;
        let device = self.project.device(id).ok_or_else(unknown)?;
        let request = command::request(device, entity, payload, &self.project);
        let reply = request.and_then(|request| {
            self.dispatcher
                .ask_and_wait(request)
                .map_err(|it| it.problem)
        });
        reply
            .map(drop)
            .map_err(|problem| problem.about(&device.name))
    }

    /// The states. `None` unless a project is open that offers its devices on this broker.
    fn look(&mut self) -> Option<Retained> {
        let (topics, (sender, answer)) = (self.topics.clone(), mpsc::channel());
        locked(&self.dispatcher.engine)
            .as_ref()?
            .call(Box::new(move |running, moment| {
                let mut project = running.project();
                if project
                    .devices
                    .iter()
                    .any(|device| running.is_guest(device.id))
                {
                    Arc::make_mut(&mut project)
                        .devices
                        .retain(|device| !running.is_guest(device.id));
                }
                _ = sender.send((
                    entities::states(&topics, &project, running.live(), moment),
                    project,
                ));
                true
            }));
        let (states, project) = answer
            .recv()
            .ok()
            .filter(|(_, it)| it.broker.as_ref() == Some(&self.broker))?;
        if !Arc::ptr_eq(&project, &self.project) {
            (self.configs, self.project) = (entities::configs(&self.topics, &project), project);
        }
        Some(states)
    }

    /// An empty message takes a retained one away, and with a description its entity.
    fn publish(&mut self, wanted: Retained) {
        let Some(published) = &mut self.published else {
            return;
        };
        for topic in self
            .found
            .drain(..)
            .chain(published.keys().cloned())
            .filter(|it| !wanted.contains_key(it))
        {
            self.connection.publish(MqttMessage::retained(topic, ""));
        }
        for (topic, payload) in wanted
            .iter()
            .filter(|(topic, payload)| published.get(*topic) != Some(payload))
        {
            self.connection
                .publish(MqttMessage::retained(topic, payload.as_str()));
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
