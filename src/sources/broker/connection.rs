//! The thread that connects, subscribes, publishes, and connects again.

use std::{
    sync::mpsc,
    time::{Duration, Instant},
};

use super::{
    super::watcher::spawn,
    packet::{self, Decoder, Incoming, KEEP_ALIVE_SECONDS, MqttMessage, SIZE_LIMIT},
    stream::{Stream, TIME_LIMIT, lost},
};
use crate::{
    bus::{Queue, Queued},
    problem::{Problem, Result},
    project::{Broker, Permissions, Secret},
};

const PING_EVERY: Duration = Duration::from_secs(KEEP_ALIVE_SECONDS as u64 / 2);
/// The wait before connecting again doubles from the shortest to the longest.
const SHORTEST_RETRY_WAIT: Duration = Duration::from_secs(1);
const LONGEST_RETRY_WAIT: Duration = Duration::from_secs(16);

#[derive(Clone, Debug, PartialEq)]
pub struct Login {
    broker: Broker,
    password: Option<Secret>,
}

impl Login {
    /// With the password that this user keeps for exactly this broker. The caller checks consent.
    pub fn of(broker: &Broker, permissions: &Permissions) -> Result<Self> {
        let host = broker.bare_host();
        let is_name = !host.is_empty() && !host.contains(['/', ':', '@', ' ']);
        if !is_name && host.parse::<std::net::Ipv6Addr>().is_err() {
            let advice = "Enter only its name or number, such as homeassistant.local, and the port beside it.";
            return Err(Problem::new(
                "The broker's host is not a host name.",
                advice,
            ));
        }
        // The flag makes no difference to a connection, so changing it must not restart one.
        let password = permissions.password(broker).cloned();
        Ok(Self {
            broker: Broker {
                home_assistant: false,
                ..broker.clone()
            },
            password,
        })
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum BrokerEvent {
    /// Sent at every connection, once the subscriptions are renewed. Publish again what the broker should keep.
    Connected,
    Message(MqttMessage),
    /// A subscription was refused or a message was too large. The connection stands.
    Trouble(Problem),
    /// The connection has ended, or a try to make one has failed.
    Lost(Problem),
}

/// What wakes the connection's thread.
enum ClientInput {
    Publish(MqttMessage),
    Subscribe(String),
    Readable,
    Close,
}

impl Queued for ClientInput {
    fn supersedes(&self, older: &Self) -> bool {
        match (self, older) {
            (Self::Publish(new), Self::Publish(old)) => {
                new.retained && old.retained && new.topic == old.topic
            }
            _ => false,
        }
    }

    fn is_expendable(&self) -> bool {
        matches!(self, Self::Publish(message) if !message.retained)
    }
}

/// No call waits, except [`Self::close`]. Dropping it closes it too.
pub struct BrokerConnection {
    input: Queue<ClientInput>,
    ended: mpsc::Receiver<()>,
}

impl BrokerConnection {
    /// `will` is published whenever the connection ends, cleanly or not. `on_event` is called on another thread.
    pub fn start(
        login: Login,
        will: Option<MqttMessage>,
        on_event: impl FnMut(BrokerEvent) + Send + 'static,
    ) -> Result<Self> {
        let input = Queue::default();
        // Nothing is sent on this channel: it closes when the thread ends.
        let (running, ended) = mpsc::channel();
        // With the same name each time, a broker ends the old connection before it accepts the new.
        let name = format!("signalbox{:012x}", fastrand::u64(..1 << 48));
        let client = MqttClient {
            login,
            will,
            name,
            topics: Vec::new(),
            input: input.clone(),
            on_event,
            is_closed: false,
        };
        spawn("broker", move || {
            client.run();
            drop(running);
        })?;
        Ok(Self { input, ended })
    }

    /// It lasts across reconnections. See `check_filter`.
    pub fn subscribe(&self, topic: &str) {
        self.input.post(ClientInput::Subscribe(topic.into()));
    }

    /// It is dropped while there is no connection.
    pub fn publish(&self, message: MqttMessage) {
        self.input.post(ClientInput::Publish(message));
    }

    /// Waits up to `patience` for what was published, and the will, to leave.
    pub fn close(self, patience: Duration) {
        self.input.post(ClientInput::Close);
        _ = self.ended.recv_timeout(patience);
    }
}

impl Drop for BrokerConnection {
    fn drop(&mut self) {
        self.input.post(ClientInput::Close);
    }
}

/// What has come of the inputs that were waiting.
#[derive(Default)]
struct PendingIo {
    /// To be sent if there is a connection.
    bytes: Vec<u8>,
    /// How many pieces wait to be received.
    pieces: usize,
}

struct MqttClient<F> {
    login: Login,
    will: Option<MqttMessage>,
    name: String,
    /// A subscription's id is its place here, from 1.
    topics: Vec<String>,
    input: Queue<ClientInput>,
    on_event: F,
    is_closed: bool,
}

impl<F: FnMut(BrokerEvent)> MqttClient<F> {
    fn run(mut self) {
        let mut wait = SHORTEST_RETRY_WAIT;
        while !self.is_closed {
            let start = Instant::now();
            let Err(problem) = self.run_connection() else {
                return;
            };
            self.take_input(Duration::ZERO);
            if !self.is_closed {
                (self.on_event)(BrokerEvent::Lost(problem));
            }
            if start.elapsed() > LONGEST_RETRY_WAIT {
                wait = SHORTEST_RETRY_WAIT;
            }
            let retry = Instant::now() + wait;
            while !self.is_closed && Instant::now() < retry {
                self.take_input(retry.saturating_duration_since(Instant::now()));
            }
            wait = LONGEST_RETRY_WAIT.min(2 * wait);
        }
    }

    /// Waits up to `patience` for input, and takes all that there is.
    fn take_input(&mut self, patience: Duration) -> PendingIo {
        let mut pending = PendingIo::default();
        for input in self.input.collect(patience) {
            match input {
                ClientInput::Publish(message) => pending.bytes.extend(packet::publish(&message)),
                ClientInput::Subscribe(topic) if !self.topics.contains(&topic) => {
                    let id = self.topics.len() as u16 + 1;
                    pending.bytes.extend(packet::subscribe(id, &topic));
                    self.topics.push(topic);
                }
                ClientInput::Subscribe(_) => {}
                ClientInput::Readable => pending.pieces += 1,
                ClientInput::Close => self.is_closed = true,
            }
        }
        pending
    }

    /// Opens a stream to the broker, and asks to be let in.
    fn connect(&self) -> Result<Stream> {
        let Login { broker, password } = &self.login;
        let input = self.input.clone();
        let mut stream = Stream::open(broker, move || _ = input.post(ClientInput::Readable))?;
        let password = password.as_ref().map(Secret::reveal);
        stream.send(&packet::connect(
            &self.name,
            self.will.as_ref(),
            &broker.user,
            password,
        ))?;
        Ok(stream)
    }

    /// A broker drops the will when it is told of the end, so the will is published first.
    fn disconnect(&self, stream: &mut Stream) -> Result<()> {
        let mut bytes = self.will.as_ref().map(packet::publish).unwrap_or_default();
        bytes.extend(packet::DISCONNECT);
        stream.send(&bytes)
    }

    /// Runs one connection, until it is closed or fails.
    fn run_connection(&mut self) -> Result<()> {
        let mut stream = self.connect()?;
        let mut decoder = Decoder::default();
        let mut is_accepted = false;
        let mut awaits_answer = true;
        // When the awaited answer is late, or else when to ping.
        let mut due = Instant::now() + TIME_LIMIT;
        loop {
            let pending = self.take_input(due.saturating_duration_since(Instant::now()));
            if is_accepted {
                stream.send(&pending.bytes)?;
            }
            if self.is_closed {
                if is_accepted {
                    self.disconnect(&mut stream)?;
                }
                return Ok(());
            }

            for _ in 0..pending.pieces.max(1) {
                decoder.push(&stream.receive()?);
                while let Some(incoming) = decoder.pop() {
                    if matches!(incoming, Incoming::Connected(0) | Incoming::Pong) {
                        is_accepted = true;
                        awaits_answer = false;
                        due = Instant::now() + PING_EVERY;
                    }
                    self.handle(incoming, &mut stream)?;
                }
            }

            if Instant::now() >= due {
                if awaits_answer {
                    return Err(lost(self.login.broker.bare_host(), "it does not answer"));
                }
                stream.send(&packet::PING)?;
                awaits_answer = true;
                due = Instant::now() + TIME_LIMIT;
            }
        }
    }

    fn handle(&mut self, incoming: Incoming, stream: &mut Stream) -> Result<()> {
        let host = self.login.broker.bare_host();
        let event = match incoming {
            Incoming::Connected(0) => {
                for (id, topic) in (1..).zip(&self.topics) {
                    stream.send(&packet::subscribe(id, topic))?;
                }
                BrokerEvent::Connected
            }
            Incoming::Connected(4 | 5) => {
                let what = format!("The broker {host} refuses this user name or password.");
                let advice = "Enter them again. A password is kept for one host, port, user and choice of TLS.";
                return Err(Problem::new(what, advice));
            }
            Incoming::Connected(code) => {
                return Err(lost(host, format!("it refuses, with code {code}")));
            }
            Incoming::NotMqtt => return Err(lost(host, "what it sends is not MQTT")),
            Incoming::Message(message) => BrokerEvent::Message(message),
            Incoming::Subscribed {
                id,
                is_granted: false,
            } => {
                let topic = self
                    .topics
                    .get(usize::from(id).wrapping_sub(1))
                    .map_or("", String::as_str);
                let what = format!("The broker {host} does not let this user listen to “{topic}”.");
                BrokerEvent::Trouble(Problem::new(what, "Check the broker's access rules."))
            }
            Incoming::TooLarge => {
                let what = format!(
                    "A message is larger than the limit of {} KiB.",
                    SIZE_LIMIT >> 10
                );
                BrokerEvent::Trouble(Problem::new(what, "Use a topic with smaller messages."))
            }
            Incoming::Subscribed { .. } | Incoming::Pong => return Ok(()),
        };
        (self.on_event)(event);
        Ok(())
    }
}
