//! Telnet's framing (RFC 854 and 855), on which RFC 2217 rests.

/// "Interpret as command". Doubled, it is the byte itself.
const IAC: u8 = 255;
const BEGIN: u8 = 250;
const END: u8 = 240;
/// The rest of a longer subnegotiation is dropped. Those of RFC 2217 that matter have six bytes at most.
pub const LONGEST_SUBNEGOTIATION: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TelnetVerb {
    Will = 251,
    Wont = 252,
    Do = 253,
    Dont = 254,
}

impl TelnetVerb {
    pub const ALL: [Self; 4] = [Self::Will, Self::Wont, Self::Do, Self::Dont];
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TelnetItem {
    Data(u8),
    /// A verb, and the option that it is about.
    Negotiation(TelnetVerb, u8),
    /// An option, and then its parameters.
    Subnegotiation(Vec<u8>),
}

impl TelnetItem {
    pub fn encode(&self) -> Vec<u8> {
        match self {
            Self::Data(byte) => escape(&[*byte]),
            Self::Negotiation(verb, option) => vec![IAC, *verb as u8, *option],
            Self::Subnegotiation(body) => [&[IAC, BEGIN], &escape(body)[..], &[IAC, END]].concat(),
        }
    }
}

/// Doubles each byte that would start a command.
pub fn escape(data: &[u8]) -> Vec<u8> {
    let mut escaped = Vec::with_capacity(data.len());
    for &byte in data {
        if byte == IAC {
            escaped.push(IAC);
        }
        escaped.push(byte);
    }
    escaped
}

#[derive(Debug, Default)]
pub struct TelnetParser {
    after_iac: bool,
    /// A verb whose option is the next byte.
    verb: Option<TelnetVerb>,
    subnegotiation: Option<Vec<u8>>,
}

impl TelnetParser {
    /// The item that `byte` completes, if any.
    pub fn push(&mut self, byte: u8) -> Option<TelnetItem> {
        if let Some(verb) = self.verb.take() {
            return Some(TelnetItem::Negotiation(verb, byte));
        }
        let is_command = std::mem::take(&mut self.after_iac);
        if is_command {
            self.push_command(byte)
        } else if byte == IAC {
            self.after_iac = true;
            None
        } else {
            self.push_data(byte)
        }
    }

    fn push_data(&mut self, byte: u8) -> Option<TelnetItem> {
        let Some(body) = &mut self.subnegotiation else {
            return Some(TelnetItem::Data(byte));
        };
        if body.len() < LONGEST_SUBNEGOTIATION {
            body.push(byte);
        }
        None
    }

    /// Takes the byte after an IAC.
    fn push_command(&mut self, byte: u8) -> Option<TelnetItem> {
        match byte {
            IAC => self.push_data(byte),
            BEGIN => {
                self.subnegotiation = Some(Vec::new());
                None
            }
            END => self.subnegotiation.take().map(TelnetItem::Subnegotiation),
            // Any other command ends a subnegotiation too, so that a lost end does not swallow what follows.
            _ => {
                self.subnegotiation = None;
                self.verb = TelnetVerb::ALL.into_iter().find(|&verb| verb as u8 == byte);
                None
            }
        }
    }
}
