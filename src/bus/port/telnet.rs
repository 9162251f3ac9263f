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

pub fn escape(data: &[u8]) -> Vec<u8> {
    data.iter()
        .flat_map(|&byte| std::iter::repeat_n(byte, if byte == IAC { 2 } else { 1 }))
        .collect()
}

#[derive(Debug, Default)]
pub struct TelnetParser {
    after_iac: bool,
    /// Waiting for its option.
    verb: Option<TelnetVerb>,
    subnegotiation: Option<Vec<u8>>,
}

impl TelnetParser {
    /// The item that `byte` completes, if any.
    pub fn push(&mut self, byte: u8) -> Option<TelnetItem> {
        if let Some(verb) = self.verb.take() {
            return Some(TelnetItem::Negotiation(verb, byte));
        }
        match (std::mem::take(&mut self.after_iac), byte) {
            (false, IAC) => self.after_iac = true,
            (false, _) | (true, IAC) => match &mut self.subnegotiation {
                Some(body) if body.len() < LONGEST_SUBNEGOTIATION => body.push(byte),
                Some(_) => {}
                None => return Some(TelnetItem::Data(byte)),
            },
            (true, BEGIN) => self.subnegotiation = Some(Vec::new()),
            (true, END) => return self.subnegotiation.take().map(TelnetItem::Subnegotiation),
            // Any other command ends a subnegotiation too, so that a lost end does not swallow what follows.
            (true, _) => {
                self.subnegotiation = None;
                self.verb = TelnetVerb::ALL.into_iter().find(|&verb| verb as u8 == byte);
            }
        }
        None
    }
}
