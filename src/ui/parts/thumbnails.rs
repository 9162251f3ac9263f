//! Library items as they look now.

use std::{sync::Arc, time::Duration};

use crate::{
    content::{
        Content, Picture,
        text::message::{Fit, Message, Part},
    },
    engine::{Appearance, Playable},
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
    let rendered = chosen.render(&Content::Message(message));
    rendered.map_or(Picture::BLANK, |rendered| rendered.opening())
}

/// Whether some of its text is never shown on the chosen sign.
pub fn is_cut(app: &AppState, chosen: &ChosenDevices, item: &Arc<Item>) -> bool {
    let may_be_cut = |message: &Message| {
        let is_fitted = matches!(
            message.effective_fit(),
            Some(Fit::Auto | Fit::Scroll | Fit::Pages)
        );
        message.scroll.is_none() && !is_fitted
    };
    if item.layout().is_none() && !item.message().is_some_and(may_be_cut) {
        return false;
    }
    appearance(app, chosen, item).is_cut
}

/// It is blank if the item cannot be shown.
pub fn appearance(app: &AppState, chosen: &ChosenDevices, item: &Arc<Item>) -> Appearance {
    let what = Playable::of(item, item.transition());
    let values = &app.live().values;
    Appearance::of(&what, values, clock::moment(), &chosen.profile()).unwrap_or_default()
}
