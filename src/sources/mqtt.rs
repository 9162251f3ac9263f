//! The last message on an MQTT topic.

use std::time::Duration;

use super::{
    broker::{BrokerConnection, BrokerEvent, Login},
    payload::JsonPath,
    watcher::{Feed, SourceReading, Watcher},
};
use crate::{
    bus::Clock,
    engine::SourceStatus,
    problem::Problem,
    project::sources::{MqttSettings, SourceValues},
};

/// How long a value with no life of its own outlasts trouble, so that a broker can restart unnoticed.
const GRACE: Duration = Duration::from_secs(30);

pub(super) struct MqttWatcher {
    pub settings: MqttSettings,
    pub login: Login,
    pub path: JsonPath,
    pub connection: Option<BrokerConnection>,
}

impl Watcher for MqttWatcher {
    fn look(&mut self, feed: &Feed) -> Duration {
        let life = self
            .settings
            .life_seconds
            .map(|seconds| Duration::from_secs(seconds.into()));
        let path = self.path.clone();
        let listener = feed.clone();
        let on_event = move |event| {
            listener.change(|reading| apply_event(reading, event, &path, life, Clock::Real.now()))
        };
        self.connection = None;
        match BrokerConnection::start(self.login.clone(), None, on_event) {
            Ok(connection) => {
                connection.subscribe(&self.settings.topic);
                self.connection = Some(connection);
            }
            Err(problem) => feed.change(|reading| fail(reading, problem, Clock::Real.now())),
        }
        // The connection tells the feed from its own thread, so there is no need to look again.
        Duration::MAX
    }
}

fn apply_event(
    reading: &mut SourceReading,
    event: BrokerEvent,
    path: &JsonPath,
    life: Option<Duration>,
    now: Duration,
) {
    match event {
        // A message may have been missed meanwhile, so the old value still expires when it was going to.
        BrokerEvent::Connected => reading.state.status = SourceStatus::Working,
        BrokerEvent::Message(message) => match path.pick(&message.payload) {
            Ok(value) => {
                let values = SourceValues::Single(value);
                // A broker repeats a retained message at each connection, which makes it no younger.
                let is_repeat = message.retained && reading.values.as_ref() == Some(&values);
                if !is_repeat || life.is_none() {
                    *reading = SourceReading::good(values, life);
                }
            }
            Err(problem) => fail(reading, problem, now),
        },
        BrokerEvent::Trouble(problem) | BrokerEvent::Lost(problem) => fail(reading, problem, now),
    }
}

fn fail(reading: &mut SourceReading, problem: Problem, now: Duration) {
    reading.state.status = SourceStatus::Failing(problem);
    reading.until.get_or_insert(now + GRACE);
}

#[cfg(test)]
mod tests {
    use super::{super::broker::MqttMessage, *};

    #[test]
    fn a_lost_broker_ends_a_value_and_a_repeated_message_does_not_lengthen_its_life() {
        let retained = || BrokerEvent::Message(MqttMessage::retained("door", "open"));
        let lost = || BrokerEvent::Lost(Problem::new("Lost.", ""));
        let seconds = Duration::from_secs;
        let mut reading = SourceReading::unknown(SourceStatus::Starting);
        let mut until_after = |event, life, now| {
            apply_event(
                &mut reading,
                event,
                &JsonPath::default(),
                life,
                seconds(now),
            );
            reading.until
        };
        assert_eq!(until_after(retained(), None, 0), None);
        assert_eq!(until_after(lost(), None, 100), Some(seconds(130)));
        assert_eq!(until_after(lost(), None, 110), Some(seconds(130)));
        assert_eq!(
            until_after(BrokerEvent::Connected, None, 120),
            Some(seconds(130))
        );
        assert_eq!(
            until_after(retained(), Some(seconds(5)), 120),
            Some(seconds(130))
        );
        assert_eq!(until_after(retained(), None, 120), None);
    }
}
