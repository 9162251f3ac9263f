//! The packets of MQTT 3.1.1 that a client at QoS 0 needs.

use crate::problem::{Problem, Result};

/// The most bytes in a message that arrives. A larger one is skipped and costs no memory.
pub const SIZE_LIMIT: usize = 256 << 10;
pub(super) const KEEP_ALIVE_SECONDS: u16 = 30;
pub(super) const PING: [u8; 2] = [0xC0, 0];
pub(super) const DISCONNECT: [u8; 2] = [0xE0, 0];
const LONGEST_FIELD: usize = u16::MAX as usize;
/// What the protocol calls version 3.1.1.
const PROTOCOL_LEVEL: u8 = 4;

// The first byte of each kind of packet.
const CONNECT: u8 = 0x10;
const CONNACK: u8 = 0x20;
const PUBLISH: u8 = 0x30;
const PUBLISH_RETAINED: u8 = 0x31;
const SUBSCRIBE: u8 = 0x82;
const SUBACK: u8 = 0x90;
const PINGRESP: u8 = 0xD0;

// The flags of a CONNECT.
const CLEAN_SESSION: u8 = 0x02;
const HAS_WILL: u8 = 0x04;
const RETAINS_WILL: u8 = 0x20;
const HAS_PASSWORD: u8 = 0x40;
const HAS_USER: u8 = 0x80;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MqttMessage {
    pub topic: String,
    pub payload: Vec<u8>,
    /// The broker keeps it. On one that arrives: it was kept from before the subscription.
    pub retained: bool,
}

impl MqttMessage {
    pub fn new(topic: impl Into<String>, payload: impl Into<Vec<u8>>) -> Self {
        Self {
            topic: topic.into(),
            payload: payload.into(),
            retained: false,
        }
    }

    pub fn retained(topic: impl Into<String>, payload: impl Into<Vec<u8>>) -> Self {
        Self {
            retained: true,
            ..Self::new(topic, payload)
        }
    }
}

/// A broker hangs up on a client that subscribes to anything else.
pub fn check_filter(topic: &str) -> Result<()> {
    if topic.is_empty() {
        return Err(Problem::new(
            "There is no topic yet.",
            "Enter one, such as office/door.",
        ));
    }
    let mut levels = topic.strip_suffix("/#").unwrap_or(topic).split('/');
    let is_valid = topic == "#" || levels.all(|level| level == "+" || !level.contains(['+', '#']));
    if !is_valid || topic.len() > LONGEST_FIELD || topic.contains(char::is_control) {
        let advice = "A topic is one line, in which + stands for one whole level and a final # for the rest.";
        return Err(Problem::new("This is not an MQTT topic.", advice));
    }
    Ok(())
}

/// The bytes, after their length.
fn field(bytes: &[u8]) -> Vec<u8> {
    let bytes = &bytes[..bytes.len().min(LONGEST_FIELD)];
    [&(bytes.len() as u16).to_be_bytes(), bytes].concat()
}

/// The length of the body goes seven bits to a byte, low bits first. The top bit says that more follow.
fn packet(first: u8, body: &[u8]) -> Vec<u8> {
    let mut bytes = vec![first];
    let mut length = body.len();
    while length > 0x7F {
        bytes.push(length as u8 | 0x80);
        length >>= 7;
    }
    bytes.push(length as u8);
    bytes.extend(body);
    bytes
}

/// Asks for a clean session. The protocol allows no password without a user.
pub(super) fn connect(
    client: &str,
    will: Option<&MqttMessage>,
    user: &str,
    password: Option<&str>,
) -> Vec<u8> {
    let mut flags = CLEAN_SESSION;
    let mut fields = field(client.as_bytes());
    if let Some(will) = will {
        flags |= HAS_WILL;
        if will.retained {
            flags |= RETAINS_WILL;
        }
        fields.extend(field(will.topic.as_bytes()));
        fields.extend(field(&will.payload));
    }
    if !user.is_empty() {
        flags |= HAS_USER;
        fields.extend(field(user.as_bytes()));
        if let Some(password) = password {
            flags |= HAS_PASSWORD;
            fields.extend(field(password.as_bytes()));
        }
    }

    let mut body = field(b"MQTT");
    body.extend([PROTOCOL_LEVEL, flags]);
    body.extend(KEEP_ALIVE_SECONDS.to_be_bytes());
    body.extend(fields);
    packet(CONNECT, &body)
}

pub(super) fn subscribe(id: u16, topic: &str) -> Vec<u8> {
    const AT_MOST_ONCE: u8 = 0;
    let mut body = id.to_be_bytes().to_vec();
    body.extend(field(topic.as_bytes()));
    body.push(AT_MOST_ONCE);
    packet(SUBSCRIBE, &body)
}

pub fn publish(message: &MqttMessage) -> Vec<u8> {
    let first = if message.retained {
        PUBLISH_RETAINED
    } else {
        PUBLISH
    };
    let mut body = field(message.topic.as_bytes());
    body.extend(&message.payload);
    packet(first, &body)
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Incoming {
    /// Zero, or why the broker refuses.
    Connected(u8),
    Subscribed {
        id: u16,
        is_granted: bool,
    },
    Message(MqttMessage),
    TooLarge,
    Pong,
    NotMqtt,
}

#[derive(Default)]
pub struct Decoder {
    bytes: Vec<u8>,
    /// How many bytes of the last packet have not been dropped yet. Those of a large one may be still to come.
    skip: usize,
}

impl Decoder {
    pub fn push(&mut self, bytes: &[u8]) {
        self.bytes.extend(bytes);
    }

    /// `None` needs more bytes.
    pub fn pop(&mut self) -> Option<Incoming> {
        let dropped = self.skip.min(self.bytes.len());
        self.bytes.drain(..dropped);
        self.skip -= dropped;

        let (&first, rest) = self.bytes.split_first()?;
        if ![CONNACK, PUBLISH, PUBLISH_RETAINED, SUBACK, PINGRESP].contains(&first) {
            return Some(Incoming::NotMqtt);
        }
        // The length has at most four bytes, and its last has no top bit.
        let last = match rest.iter().take(4).position(|byte| byte & 0x80 == 0) {
            Some(last) => last,
            None if rest.len() < 4 => return None,
            None => return Some(Incoming::NotMqtt),
        };
        let length = rest[..=last]
            .iter()
            .rev()
            .fold(0, |length, byte| length << 7 | usize::from(byte & 0x7F));

        let body_start = last + 2;
        let whole = body_start + length;
        let incoming = if length > SIZE_LIMIT {
            Incoming::TooLarge
        } else {
            read(first, self.bytes.get(body_start..whole)?)
        };
        self.skip = whole;
        Some(incoming)
    }
}

fn read(first: u8, body: &[u8]) -> Incoming {
    match (first, body) {
        (CONNACK, &[_, code]) => Incoming::Connected(code),
        (SUBACK, &[high, low, code]) => Incoming::Subscribed {
            id: u16::from_be_bytes([high, low]),
            is_granted: code < 3,
        },
        (PINGRESP, []) => Incoming::Pong,
        (PUBLISH | PUBLISH_RETAINED, &[high, low, ref rest @ ..]) => {
            match rest.split_at_checked(u16::from_be_bytes([high, low]).into()) {
                Some((topic, payload)) => Incoming::Message(MqttMessage {
                    retained: first == PUBLISH_RETAINED,
                    ..MqttMessage::new(String::from_utf8_lossy(topic), payload)
                }),
                None => Incoming::NotMqtt,
            }
        }
        _ => Incoming::NotMqtt,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn packets_have_the_bytes_of_the_standard() {
        let will = MqttMessage::retained("w", "x");
        assert_eq!(
            connect("c", Some(&will), "u", Some("p")),
            b"\x10\x19\0\x04MQTT\x04\xE6\0\x1E\0\x01c\0\x01w\0\x01x\0\x01u\0\x01p"
        );
        assert_eq!(
            connect("c", None, "", Some("p")),
            b"\x10\x0D\0\x04MQTT\x04\x02\0\x1E\0\x01c"
        );
        assert_eq!(subscribe(10, "a/b"), b"\x82\x08\0\x0A\0\x03a/b\0");
        assert_eq!(
            publish(&MqttMessage::new("a", [0; 318]))[..3],
            [0x30, 0xC1, 0x02]
        );
    }

    #[test]
    fn messages_come_out_whole_however_they_are_cut_and_a_large_one_is_skipped() {
        let mut random = fastrand::Rng::with_seed(16);
        let messages = [0, 124, 125, SIZE_LIMIT, 16_381, 1]
            .map(|size| MqttMessage::retained("t", vec![0x30; size]));
        let expected = messages.clone().map(|it| {
            if it.payload.len() < SIZE_LIMIT {
                Incoming::Message(it)
            } else {
                Incoming::TooLarge
            }
        });
        let bytes = messages.map(|message| publish(&message)).concat();
        for _ in 0..20 {
            let mut decoder = Decoder::default();
            let mut heard = Vec::new();
            for piece in bytes.chunks(1 << random.u32(2..16)) {
                decoder.push(piece);
                heard.extend(std::iter::from_fn(|| decoder.pop()));
            }
            assert!(heard == expected);
        }
    }

    #[test]
    fn noise_never_panics_and_a_web_server_is_recognised() {
        let mut random = fastrand::Rng::with_seed(16);
        for _ in 0..5000 {
            let mut decoder = Decoder::default();
            decoder.push(&Vec::from_iter((0..12).filter_map(|_| {
                random.choice([0, 1, 2, 3, 0x20, 0x30, 0x90, 0xD0, 0xFF])
            })));
            assert!(
                std::iter::from_fn(|| decoder.pop())
                    .take_while(|it| *it != Incoming::NotMqtt)
                    .count()
                    <= 6
            );
        }
        let mut decoder = Decoder::default();
        decoder.push(b"HTTP/1.1 400");
        assert_eq!(decoder.pop(), Some(Incoming::NotMqtt));
    }

    #[test]
    fn wildcards_stand_for_whole_levels() {
        assert!(
            ["#", "a/#", "+/b/+", "/", "a b"]
                .iter()
                .all(|topic| check_filter(topic).is_ok())
        );
        assert!(
            ["", "a#", "#/a", "#/#", "a+/b", "a\n"]
                .iter()
                .all(|topic| check_filter(topic).is_err())
        );
    }
}
