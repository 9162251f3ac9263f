//! The request that a command stands for.

use std::time::Duration;

use super::{entities::options, topics::Entity};
use crate::{
    content::{
        Content,
        text::message::{Align, Fit},
    },
    engine::Playable,
    problem::{Problem, Result},
    project::{Device, Project},
    remote::{
        Key, SendRequest, Stay, TextOptions, claim_options,
        request::{Place, Request, SendContent, Wait},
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
    let text = match str::from_utf8(payload) {
        Ok(text) if payload.len() <= LONGEST_PAYLOAD => text,
        _ => {
            return Err(Problem::new(
                format!("A command must be UTF-8 text of at most {LONGEST_PAYLOAD} bytes."),
                "Shorten it.",
            ));
        }
    };
    let place = Place::Device(device.id);
    let key = Some(Key("Home Assistant".into()));
    let what = match entity {
        _ if !Entity::of(device).contains(&entity) => None,
        Entity::Weight => None,
        Entity::Release => return Ok(Request::Release { from: place, key }),
        Entity::Text | Entity::Notify => Some(message(text)),
        Entity::Digits => Some(Playable::Digits(numbers::for_digits(text)?.value.digits)),
        Entity::Item | Entity::Preset => {
            let option = options(entity, project)
                .into_iter()
                .find(|(name, _)| *name == text);
            option.and_then(|(_, effect)| Playable::of_effect(effect, project))
        }
    };
    let what = what.ok_or_else(|| {
        let word = entity.word();
        let asked: String = text.chars().take(40).collect();
        Problem::new(
            format!("It has no {word} {asked:?}."),
            "Choose from what Home Assistant offers for it.",
        )
    })?;
    let mut options = if entity == Entity::Notify {
        let key = Key("Home Assistant notification".into());
        claim_options(Some(NOTIFICATION), Some(key), true)
    } else {
        claim_options(None, key, false)
    };
    // Nobody waits for the outcome, so a read-back would darken the sign for nothing.
    options.read_back = false;
    Ok(Request::Send(SendRequest {
        to: place,
        what: SendContent::Given(what),
        options,
        wait: Wait::No,
    }))
}

/// Centred if it fits, else scrolling.
fn message(text: &str) -> Playable {
    let text = text.replace(char::is_control, " ");
    if text.trim().is_empty() {
        return Playable::Still(Content::Clear);
    }
    let options = TextOptions {
        align: Align::Center,
        fit: Some(Fit::Scroll),
        ..TextOptions::default()
    };
    Playable::Still(Content::Message(options.message(text.trim())))
}
