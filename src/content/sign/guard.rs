//! A sign hangs for good when every lit pixel is colour 8, which flashes but has no colour.
//!
//! Such a pixel looks dark, so it is sent as dark. No command then carries one, whatever the sign shows when it
//! arrives and whichever other commands are lost.

use crate::{
    content::{Picture, Stripe},
    protocol::readerboard::{Colour, Command, SignString, control},
};

const ONLY_FLASH: Colour = Colour::OFF.with_flash(true);

fn harmless_colour(colour: Colour) -> Colour {
    if colour == ONLY_FLASH {
        Colour::OFF
    } else {
        colour
    }
}

pub fn harmless_stripe(stripe: Stripe) -> Stripe {
    stripe.with_flashing(stripe.flashing())
}

pub fn harmless_picture(picture: &Picture) -> Picture {
    Picture(picture.0.map(harmless_stripe))
}

/// `command` with dark in place of colour 8.
pub fn harmless(mut command: Command) -> Command {
    match &mut command {
        Command::Colour(colour) => *colour = harmless_colour(*colour),
        Command::ColourBar(colours) => *colours = colours.map(harmless_colour),
        Command::Image(image) => {
            // A one-colour sign lights its flash plane steadily.
            if let [red, green, blue, flash] = &mut image.planes[..] {
                for (x, rows) in flash.iter_mut().enumerate() {
                    *rows &= [&*red, green, blue]
                        .iter()
                        .filter_map(|plane| plane.get(x))
                        .fold(0, |lit, it| lit | it);
                }
            }
        }
        Command::Text { text, .. } | Command::Scroll { text, .. } => {
            let mut bytes = text.as_bytes().to_vec();
            for at in 1..bytes.len() {
                if bytes[at - 1..=at] == [control::COLOUR, ONLY_FLASH.code()] {
                    bytes[at] = Colour::OFF.code();
                }
            }
            *text = SignString::new(bytes).unwrap_or_default();
        }
        _ => {}
    }
    command
}
