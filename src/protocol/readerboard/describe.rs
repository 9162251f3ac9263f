//! Commands and replies in words.

use std::fmt::{self, Display, Formatter};

use super::{
    Command, Dimmer, LightReport, MorseOutput, Position, Reply, SignString, Transition, control,
};

/// Says how new content replaces the old.
fn write_manner(f: &mut Formatter<'_>, merge: bool, transition: Transition) -> fmt::Result {
    if merge {
        f.write_str(", merged")?;
    }
    match transition {
        Transition::None => Ok(()),
        _ => write!(f, ", {}", transition.title().to_lowercase()),
    }
}

fn passes(looping: bool) -> &'static str {
    if looping { "in a loop" } else { "once" }
}

/// The ASCII and Latin-1 of a string, without control codes and their arguments.
fn words(text: &SignString) -> String {
    let mut bytes = text.as_bytes().iter();
    let mut words = String::new();
    while let Some(&byte) = bytes.next() {
        match byte {
            control::GLYPH => {
                bytes.nth(1);
                words.push('·');
            }
            ..0x20 => _ = bytes.next(),
            0x7F..=0xA0 | 0xAD => words.push('·'),
            _ => words.push(byte.into()),
        }
    }
    words
}

impl Display for Command {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Strobe(steps) if steps.is_empty() => f.write_str("Stop strobing"),
            Self::Strobe(steps) => write!(f, "Strobe {steps}"),
            Self::Flash { steps, .. } if steps.is_empty() => f.write_str("Stop flashing"),
            Self::Flash {
                timing: None,
                steps,
            } => write!(f, "Flash {steps}"),
            Self::Flash { steps, .. } => write!(f, "Flash {steps} with its own timing"),
            Self::Steady(led) => write!(f, "Light {} steadily", char::from(led.code())),
            Self::SteadyMany(leds) => write!(f, "Light {leds} steadily"),
            Self::LightsOff => f.write_str("Turn the lights off"),
            Self::QueryLights => f.write_str("Ask what the lights show"),
            Self::Query => f.write_str("Ask for identity and picture"),
            Self::Configure(settings) => write!(f, "Set {settings}"),
            Self::Cursor(column) => write!(f, "Move to column {column}"),
            Self::Font(font) => write!(f, "Use the {} font", font.title().to_lowercase()),
            Self::Clear => f.write_str("Clear the display"),
            Self::Colour(colour) => write!(f, "Use {colour}"),
            Self::Bar(height) => write!(f, "Add a bar {height} high"),
            Self::ColourBar(_) => f.write_str("Add a coloured bar"),
            Self::Image(image) => {
                let columns = image.planes.iter().map(Vec::len).max().unwrap_or(0);
                let plural = if columns == 1 { "" } else { "s" };
                write!(f, "Draw {columns} column{plural} ")?;
                match image.at {
                    Position::Column(column) => write!(f, "from column {column}")?,
                    Position::Cursor => f.write_str("at the cursor")?,
                }
                write_manner(f, image.merge, image.transition)
            }
            Self::Text {
                merge,
                transition,
                text,
            } => {
                write!(f, "Write “{}”", words(text))?;
                write_manner(f, *merge, *transition)
            }
            Self::Scroll { looping, text } => {
                write!(f, "Scroll “{}” {}", words(text), passes(*looping))
            }
            Self::Dim { what, level } => {
                let percent = u32::from(*level) * 100 / 255;
                match what {
                    // Not a percentage, since the display's light is far from proportional to its level.
                    Dimmer::Matrix => write!(f, "Dim the display to level {level} of 255"),
                    Dimmer::AllLights => write!(f, "Dim all lights to {percent}%"),
                    Dimmer::Light(led) => {
                        write!(f, "Dim light {} to {percent}%", char::from(led.code()))
                    }
                }
            }
            Self::StoreDimmers => f.write_str("Store the dimmer levels"),
            Self::LampTest => f.write_str("Run the lamp test"),
            Self::Beep { tune, .. } if tune.is_empty() => f.write_str("Silence the speaker"),
            Self::Beep { looping, tune } => {
                let seconds = tune.duration().as_secs_f32();
                write!(f, "Play {seconds:.2} s of beeps {}", passes(*looping))
            }
            Self::Morse {
                output: MorseOutput::Speaker,
                text,
            } => write!(f, "Send “{text}” in Morse on the speaker"),
            Self::Morse {
                output: MorseOutput::Lamp(led),
                text,
            } => {
                write!(
                    f,
                    "Send “{text}” in Morse on light {}",
                    char::from(led.code())
                )
            }
            Self::SetSerial(serial) => write!(f, "Set the serial number to “{serial}”"),
            Self::Banners => f.write_str("Show the start-up banners"),
        }
    }
}

impl Display for LightReport {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self.lit.replace('_', "").as_str() {
            "" => f.write_str("No light lit")?,
            lit => write!(f, "Lit: {lit}")?,
        }
        for (verb, sequence) in [("flashing", &self.flash), ("strobing", &self.strobe)] {
            if !sequence.steps.is_empty() {
                write!(f, ", {verb} {}", sequence.steps)?;
            }
        }
        Ok(())
    }
}

impl Display for Reply {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Identity(unit) => {
                write!(
                    f,
                    "{}, firmware {}, {}",
                    unit.board.spec().title,
                    unit.firmware,
                    unit.settings()
                )
            }
            Self::Lights(report) => report.fmt(f),
        }
    }
}
