use super::{
    BarHeight, Board, Colour, Column, ESC, FlashTiming, Font, HEIGHT, Led, MorseOutput, MorseText,
    Position, Sequence, SerialNumber, Settings, SignString, Transition, Tune, WIDTH, control,
    values::hex,
};
use crate::protocol::Error;

/// The fields of `I`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Image {
    pub merge: bool,
    pub at: Position,
    pub transition: Transition,
    /// One list of columns for each of the model's planes; bit 0 is the top row.
    /// Only the first plane clears what was there, and only as far as it reaches.
    pub planes: Vec<Vec<u8>>,
}

/// What `D` dims.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dimmer {
    Matrix,
    AllLights,
    Light(Led),
}

/// One command, without its USB terminator or RS-485 header.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Command {
    /// `*`
    Strobe(Sequence),
    /// `F`
    Flash {
        timing: Option<FlashTiming>,
        steps: Sequence,
    },
    /// `S`
    Steady(Led),
    /// `L`
    SteadyMany(Sequence),
    /// `X`
    LightsOff,
    /// `?`
    QueryLights,
    /// `Q`
    Query,
    /// `=`
    Configure(Settings),
    /// `@`
    Cursor(Column),
    /// `A`
    Font(Font),
    /// `C`
    Clear,
    /// `K`
    Colour(Colour),
    /// `H`
    Bar(BarHeight),
    /// `HK`, top row first.
    ColourBar([Colour; HEIGHT]),
    /// `I`
    Image(Image),
    /// `T`
    Text {
        merge: bool,
        transition: Transition,
        text: SignString,
    },
    /// `<`
    Scroll { looping: bool, text: SignString },
    /// `D`
    Dim { what: Dimmer, level: u8 },
    /// `=&D=`
    StoreDimmers,
    /// `%`
    LampTest,
    /// `B`. It replaces the tune that is playing, and `X` does not stop it.
    Beep { looping: bool, tune: Tune },
    /// `M`
    Morse {
        output: MorseOutput,
        text: MorseText,
    },
    /// `=#`, on USB only.
    SetSerial(SerialNumber),
    /// `=*=`. The unit reads nothing while it shows its start-up banners.
    Banners,
}

impl Command {
    /// Whether this command needs an LED matrix.
    pub fn is_for_matrix(&self) -> bool {
        use Command::*;
        matches!(
            self,
            Cursor(_)
                | Font(_)
                | Clear
                | Colour(_)
                | Bar(_)
                | ColourBar(_)
                | Image(_)
                | Text { .. }
                | Scroll { .. }
        )
    }

    /// Refuses what `board` lacks.
    pub(super) fn check_support(&self, board: Board) -> Result<(), Error> {
        let old = !board.is_2024();
        let what = match self {
            _ if self.is_for_matrix() && !board.is_sign() => "a display for pictures and text",
            Self::SteadyMany(_) if !board.is_sign() => "more than one steady light at a time",
            Self::Colour(_) | Self::ColourBar(_) if old => "colours",
            Self::Flash {
                timing: Some(_), ..
            } if old => "fade timing",
            Self::Dim { .. } | Self::StoreDimmers if old => "dimmers",
            Self::LampTest if old => "a lamp test",
            Self::Beep { .. } if old => "a speaker",
            Self::Morse { .. } if old => "Morse",
            Self::SetSerial(_) if old => "a serial number that can be set",
            Self::Banners if old => "banners",
            _ => return Ok(()),
        };
        Err(Error::Unsupported {
            model: board.spec().title,
            what,
        })
    }

    /// Refuses fields that `board` would misread.
    fn check_fields(&self, board: Board) -> Result<(), Error> {
        let spec = board.spec();
        match self {
            Self::Configure(Settings {
                address: Some(address),
                ..
            }) => {
                if address.get() > spec.max_address {
                    let value = address.get().into();
                    return Err(Error::OutOfRange {
                        what: "this model's address",
                        value,
                        max: spec.max_address,
                    });
                }
                if address.code() == spec.dialect.no_address() {
                    return Err(Error::Unsupported {
                        model: spec.title,
                        what: "address 47, whose code means \"off\"",
                    });
                }
            }
            Self::Image(image) => {
                if image.planes.len() != spec.planes {
                    return Err(Error::Malformed(
                        "the picture does not have this model's number of planes",
                    ));
                }
                if let Some(length) = image
                    .planes
                    .iter()
                    .map(Vec::len)
                    .find(|&length| length > WIDTH)
                {
                    return Err(Error::TooLong {
                        what: "the picture, in columns,",
                        length,
                        limit: WIDTH,
                    });
                }
            }
            Self::Scroll { text, .. } => {
                let moves = [control::GO_TO, control::LEFT, control::RIGHT];
                if text.as_bytes().iter().any(|byte| moves.contains(byte)) {
                    return Err(Error::Malformed(
                        "a cursor move in scrolling text hangs the sign",
                    ));
                }
            }
            Self::Beep { tune, .. } => Tune::check_length(tune.len(), Tune::limit_on(board))?,
            Self::Morse {
                output: MorseOutput::Lamp(Led::PAUSE),
                ..
            } => {
                return Err(Error::Forbidden {
                    what: "the lamp for Morse",
                    character: '_',
                });
            }
            Self::Morse {
                output: MorseOutput::Speaker,
                text,
            } => {
                let (length, limit) = (text.as_str().len(), text.fits_speaker());
                if length > limit {
                    return Err(Error::TooLong {
                        what: "this text, as Morse on the speaker,",
                        length,
                        limit,
                    });
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// The command's bytes for `board`, ready for [`usb_frame`](super::usb_frame) or [`bus_frame`](super::bus_frame).
    pub fn encode(&self, board: Board) -> Result<Vec<u8>, Error> {
        self.check_support(board)?;
        self.check_fields(board)?;
        let list = |start: &[u8], steps: &Sequence| {
            start
                .iter()
                .copied()
                .chain(steps.iter().map(|led| led.code()))
                .chain([b'$'])
                .collect()
        };
        let string = |start: &[u8], text: &SignString| [start, text.as_bytes(), &[ESC]].concat();
        let flag = |set: bool, code: u8| if set { code } else { b'.' };
        Ok(match self {
            Self::Strobe(steps) => list(b"*", steps),
            Self::Flash {
                timing: None,
                steps,
            } => list(b"F", steps),
            Self::Flash {
                timing: Some(timing),
                steps,
            } => list(&[&b"F/"[..], &timing.codes()].concat(), steps),
            Self::Steady(led) => vec![b'S', led.code()],
            Self::SteadyMany(leds) => list(b"L", leds),
            Self::LightsOff => vec![b'X'],
            Self::QueryLights => vec![b'?'],
            Self::Query => vec![b'Q'],
            Self::Configure(settings) => vec![
                b'=',
                settings
                    .address
                    .map_or(board.spec().dialect.no_address(), |address| address.code()),
                settings.usb_baud.code(),
                settings.bus_baud.code(),
                settings.global.code(),
            ],
            Self::Cursor(column) => vec![b'@', column.code()],
            Self::Font(font) => vec![b'A', font.code()],
            Self::Clear => vec![b'C'],
            Self::Colour(colour) => vec![b'K', colour.code()],
            Self::Bar(height) => vec![b'H', height.code()],
            Self::ColourBar(rows) => [&b"HK"[..], &rows.map(Colour::code)].concat(),
            Self::Image(image) => {
                let at = match image.at {
                    Position::Column(column) => column.code(),
                    Position::Cursor => b'~',
                };
                let mut bytes = vec![b'I', flag(image.merge, b'M'), at, image.transition.code()];
                for plane in &image.planes {
                    bytes.extend(plane.iter().flat_map(|&column| hex(column)).chain([b'$']));
                }
                bytes
            }
            // The firmware ignores the alignment field.
            Self::Text {
                merge,
                transition,
                text,
            } => string(&[b'T', flag(*merge, b'M'), b'.', transition.code()], text),
            Self::Scroll { looping, text } => string(&[b'<', flag(*looping, b'L')], text),
            Self::Dim { what, level } => {
                let what = match what {
                    Dimmer::Matrix => b'_',
                    Dimmer::AllLights => b'*',
                    Dimmer::Light(led) => led.code(),
                };
                [[b'D', what], hex(*level)].concat()
            }
            Self::StoreDimmers => b"=&D=".to_vec(),
            Self::LampTest => vec![b'%'],
            Self::Beep { looping, tune } => {
                let notes = tune.iter().flat_map(|note| note.codes());
                [b'B', flag(*looping, b'L')]
                    .into_iter()
                    .chain(notes)
                    .chain([b'$'])
                    .collect()
            }
            Self::Morse { output, text } => {
                let output = match output {
                    MorseOutput::Speaker => b'_',
                    MorseOutput::Lamp(led) => led.code(),
                };
                [&[b'M', output], text.as_str().as_bytes(), &[ESC]].concat()
            }
            Self::SetSerial(serial) => format!("=#{serial}$#=").into_bytes(),
            Self::Banners => b"=*=".to_vec(),
        })
    }
}
