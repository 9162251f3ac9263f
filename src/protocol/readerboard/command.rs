//! The commands of signs and lights, what each model accepts, and their bytes.

use super::{
    Address, BarHeight, Board, Colour, Column, ESC, FlashTiming, Font, HEIGHT, Led, MorseOutput,
    MorseText, Position, Sequence, SerialNumber, Settings, SignString, Transition, Tune, WIDTH,
    control, values::hex,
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
        let is_2023 = !board.is_2024();
        let what = match self {
            _ if self.is_for_matrix() && !board.is_sign() => "a display for pictures and text",
            Self::SteadyMany(_) if !board.is_sign() => "more than one steady light at a time",
            Self::Colour(_) | Self::ColourBar(_) if is_2023 => "colours",
            Self::Flash {
                timing: Some(_), ..
            } if is_2023 => "fade timing",
            Self::Dim { .. } | Self::StoreDimmers if is_2023 => "dimmers",
            Self::LampTest if is_2023 => "a lamp test",
            Self::Beep { .. } if is_2023 => "a speaker",
            Self::Morse { .. } if is_2023 => "Morse",
            Self::SetSerial(_) if is_2023 => "a serial number that can be set",
            Self::Banners if is_2023 => "banners",
            _ => return Ok(()),
        };
        Err(Error::Unsupported {
            model: board.spec().title,
            what,
        })
    }

    /// Refuses fields that `board` would misread.
    fn check_fields(&self, board: Board) -> Result<(), Error> {
        match self {
            Self::Configure(settings) => match settings.address {
                Some(address) => check_address(address, board),
                None => Ok(()),
            },
            Self::Image(image) => image.check(board),
            Self::Scroll { text, .. } => check_scrolling_text(text),
            Self::Beep { tune, .. } => Tune::check_length(tune.len(), Tune::limit_on(board)),
            Self::Morse { output, text } => check_morse(*output, text),
            _ => Ok(()),
        }
    }

    /// The command's bytes for `board`, ready for [`usb_frame`](super::usb_frame) or [`bus_frame`](super::bus_frame).
    pub fn encode(&self, board: Board) -> Result<Vec<u8>, Error> {
        self.check_support(board)?;
        self.check_fields(board)?;

        Ok(match self {
            Self::Strobe(steps) => with_lights(b"*", steps),
            Self::Flash {
                timing: None,
                steps,
            } => with_lights(b"F", steps),
            Self::Flash {
                timing: Some(timing),
                steps,
            } => with_lights(&[&b"F/"[..], &timing.codes()].concat(), steps),
            Self::Steady(led) => vec![b'S', led.code()],
            Self::SteadyMany(leds) => with_lights(b"L", leds),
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
            Self::Image(image) => image.encode(),
            // The firmware ignores the alignment field.
            Self::Text {
                merge,
                transition,
                text,
            } => with_text(&[b'T', flag(*merge, b'M'), b'.', transition.code()], text),
            Self::Scroll { looping, text } => with_text(&[b'<', flag(*looping, b'L')], text),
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
                let mut bytes = vec![b'B', flag(*looping, b'L')];
                bytes.extend(tune.iter().flat_map(|note| note.codes()));
                bytes.push(b'$');
                bytes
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

impl Image {
    fn check(&self, board: Board) -> Result<(), Error> {
        if self.planes.len() != board.spec().planes {
            return Err(Error::Malformed(
                "the picture does not have this model's number of planes",
            ));
        }
        match self.planes.iter().find(|plane| plane.len() > WIDTH) {
            Some(plane) => Err(Error::TooLong {
                what: "the picture, in columns,",
                length: plane.len(),
                limit: WIDTH,
            }),
            None => Ok(()),
        }
    }

    fn encode(&self) -> Vec<u8> {
        let at = match self.at {
            Position::Column(column) => column.code(),
            Position::Cursor => b'~',
        };
        let mut bytes = vec![b'I', flag(self.merge, b'M'), at, self.transition.code()];
        for plane in &self.planes {
            bytes.extend(plane.iter().flat_map(|&column| hex(column)));
            bytes.push(b'$');
        }
        bytes
    }
}

fn check_address(address: Address, board: Board) -> Result<(), Error> {
    let spec = board.spec();
    if address.get() > spec.max_address {
        return Err(Error::OutOfRange {
            what: "this model's address",
            value: address.get().into(),
            max: spec.max_address,
        });
    }
    if address.code() == spec.dialect.no_address() {
        return Err(Error::Unsupported {
            model: spec.title,
            what: "address 47, whose code means \"off\"",
        });
    }
    Ok(())
}

fn check_scrolling_text(text: &SignString) -> Result<(), Error> {
    let moves = [control::GO_TO, control::LEFT, control::RIGHT];
    if text.as_bytes().iter().any(|byte| moves.contains(byte)) {
        return Err(Error::Malformed(
            "a cursor move in scrolling text hangs the sign",
        ));
    }
    Ok(())
}

fn check_morse(output: MorseOutput, text: &MorseText) -> Result<(), Error> {
    let length = text.as_str().len();
    match output {
        MorseOutput::Lamp(Led::PAUSE) => Err(Error::Forbidden {
            what: "the lamp for Morse",
            character: '_',
        }),
        MorseOutput::Speaker if length > text.fits_speaker() => Err(Error::TooLong {
            what: "this text, as Morse on the speaker,",
            length,
            limit: text.fits_speaker(),
        }),
        MorseOutput::Lamp(_) | MorseOutput::Speaker => Ok(()),
    }
}

/// The byte of an option, which is `code` if it is set.
fn flag(is_set: bool, code: u8) -> u8 {
    if is_set { code } else { b'.' }
}

/// `start`, and then a list of lights with its end.
fn with_lights(start: &[u8], lights: &Sequence) -> Vec<u8> {
    let mut bytes = start.to_vec();
    bytes.extend(lights.iter().map(|led| led.code()));
    bytes.push(b'$');
    bytes
}

/// `start`, and then a string with its end.
fn with_text(start: &[u8], text: &SignString) -> Vec<u8> {
    [start, text.as_bytes(), &[ESC]].concat()
}
