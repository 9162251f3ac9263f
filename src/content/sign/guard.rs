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

/// `stripe` without the pixels that flash but have no colour.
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
        Command::Image(image) => make_planes_harmless(&mut image.planes),
        Command::Text { text, .. } | Command::Scroll { text, .. } => *text = harmless_text(text),
        _ => {}
    }
    command
}

fn make_planes_harmless(planes: &mut [Vec<u8>]) {
    // A one-colour sign has fewer planes. It lights its flash plane steadily, so it cannot hang.
    let [red, green, blue, flash] = planes else {
        return;
    };
    for (x, rows) in flash.iter_mut().enumerate() {
        let rows_of = |plane: &[u8]| plane.get(x).copied().unwrap_or(0);
        *rows &= rows_of(red) | rows_of(green) | rows_of(blue);
    }
}

fn harmless_text(text: &SignString) -> SignString {
    let mut bytes = text.as_bytes().to_vec();
    for at in 1..bytes.len() {
        if bytes[at - 1] == control::COLOUR && bytes[at] == ONLY_FLASH.code() {
            bytes[at] = Colour::OFF.code();
        }
    }
    SignString::new(bytes).unwrap_or_default()
}
