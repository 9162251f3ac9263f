//! The request that a command stands for.

use std::time::Duration;

use super::{entities::options, topics::Entity};
use crate::{
    content::{
        Content,
        fonts::repertoire::Repertoire,
        text::{
            compose::compose,
            message::{Align, Message, Scroll, Style},
        },
    },
    engine::Playable,
    problem::{Problem, Result},
    project::{Device, Project},
    protocol::readerboard::SignString,
    remote::{
        request::{Place, Request, Subject, Wait},
        terms::{Key, Stay, terms},
    },
    values::numbers,
};

/// In bytes.
pub const LONGEST_PAYLOAD: usize = 1024;
/// A scroll also finishes its pass.
const NOTIFICATION: Stay = Stay(Duration::from_secs(10));

/// Commands are holds, so that they beat rules and a show comes back when they are released.
pub fn request(
    device: &Device,
    entity: Entity,
    payload: &[u8],
    project: &Project,
) -> Result<Request> {
    let text = str::from_utf8(payload)
        .ok()
        .filter(|_| payload.len() <= LONGEST_PAYLOAD)
        .ok_or_else(|| {
            Problem::new(
                format!("A command must be UTF-8 text of at most {LONGEST_PAYLOAD} bytes."),
                "Shorten it.",
            )
        })?;
    let (place, key) = (Place::Device(device.id), Some(Key("Home Assistant".into())));
    let what = match entity {
        _ if !Entity::of(device).contains(&entity) => None,
        Entity::Weight => None,
        Entity::Release => return Ok(Request::Release { from: place, key }),
        Entity::Text | Entity::Notify => Some(message(text, device)?),
        Entity::Digits => Some(Playable::Digits(numbers::for_digits(text)?.value.digits)),
        Entity::Item | Entity::Preset => {
            let option = options(entity, project)
                .into_iter()
                .find(|(name, _)| *name == text);
            option.and_then(|(_, effect)| Playable::of_effect(effect, project))
        }
    };
    let what = what.ok_or_else(|| {
        let (word, asked) = (entity.word(), String::from_iter(text.chars().take(40)));
        Problem::new(
            format!("It has no {word} {asked:?}."),
            "Choose from what Home Assistant offers for it.",
        )
    })?;
    let terms = match entity {
        Entity::Notify => terms(
            Some(NOTIFICATION),
            Some(Key("Home Assistant notification".into())),
            true,
        ),
        _ => terms(None, key, false),
    };
    Ok(Request::Send {
        to: place,
        what: Subject::Given(what),
        terms,
        wait: Wait::No,
    })
}

/// Centred if it fits, else scrolling.
fn message(text: &str, sign: &Device) -> Result<Playable> {
    let text = text.replace(char::is_control, " ");
    let Some(board) = sign.model.sign().filter(|_| !text.trim().is_empty()) else {
        return Ok(Playable::Still(Content::Clear));
    };
    let still = Message {
        align: Align::Center,
        ..Message::plain(text.trim(), Style::default())
    };
    let overflows = compose(
        &still,
        Repertoire {
            board,
            fonts: &sign.fonts(),
        },
        SignString::LIMIT,
    )?
    .overflows();
    Ok(Playable::Still(Content::Message(Message {
        scroll: overflows.then_some(Scroll::LOOP),
        ..still
    })))
}
