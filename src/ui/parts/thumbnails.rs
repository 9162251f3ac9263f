//! Library items as they look now.

use std::time::Duration;

use crate::{
    content::{
        Content, Picture,
        render::still_picture,
        text::message::{Message, Part},
    },
    project::{Item, ItemContent},
    ui::state::{app_state::AppState, chosen::ChosenDevices, clock},
};

/// The message with its fields as they stand now.
pub fn filled(app: &AppState, message: &Message) -> Message {
    app.live().values.fill(message, clock::moment())
}

/// The middle frame of an animation, which often starts dark, or the start of a message.
pub fn thumbnail(app: &AppState, chosen: &ChosenDevices, item: &Item) -> Picture {
    match &item.content {
        ItemContent::Frames(frames) => frames
            .get(frames.len() / 2)
            .map_or(Picture::BLANK, |frame| frame.picture.on(chosen.board())),
        ItemContent::Banner(banner) => banner.columns.window(0).on(chosen.board()),
        ItemContent::Message(message) => opening(chosen, filled(app, message)),
        ItemContent::Layout(layout) => {
            let laid_out = app
                .live()
                .values
                .lay_out(layout, clock::moment(), &chosen.profile());
            laid_out.picture_at(Duration::ZERO)
        }
    }
}

/// As much of a message as can be on the sign at once, standing still.
pub fn opening(chosen: &ChosenDevices, mut message: Message) -> Picture {
    const ENOUGH: usize = 80;
    message.spans.truncate(ENOUGH);
    for span in &mut message.spans {
        if let Part::Text(text) = &mut span.part {
            text.truncate(text.floor_char_boundary(4 * ENOUGH));
        }
    }
    let rendered = chosen.render(&Content::Message(message.clone()));
    let is_still = rendered.is_ok_and(|rendered| rendered.content().loops().is_none());
    let still = Content::Message(Message {
        fit: if is_still { message.fit } else { None },
        scroll: None,
        ..message
    });
    still_picture(&still, &chosen.profile())
}
