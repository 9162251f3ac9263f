//! The secret that every HTTP request must carry.

use std::path::PathBuf;

use crate::{
    files,
    problem::{Problem, Result},
    project::{Home, Secret},
};

const VARIABLE: &str = "SIGNALBOX_TOKEN";
const LONGEST: usize = 512;

pub(super) fn random() -> Result<u128> {
    let mut bytes = [0; 16];
    getrandom::fill(&mut bytes).map_err(|error| {
        Problem::new(
            format!("The system gives no random numbers ({error})."),
            "Try again.",
        )
    })?;
    Ok(u128::from_ne_bytes(bytes))
}

fn given() -> Option<String> {
    let token = std::env::var_os(VARIABLE)?
        .to_string_lossy()
        .trim()
        .to_owned();
    (!token.is_empty()).then_some(token)
}

/// `None` while SIGNALBOX_TOKEN gives the token.
pub(super) fn file(home: &Home) -> Option<PathBuf> {
    given().is_none().then(|| home.0.join("token"))
}

fn checked(token: &str) -> Option<Secret> {
    let is_usable =
        (1..=LONGEST).contains(&token.len()) && token.bytes().all(|byte| byte.is_ascii_graphic());
    is_usable.then(|| Secret::new(token))
}

/// Makes one if there is none yet.
pub(super) fn current(home: &Home) -> Result<Secret> {
    let Some(file) = file(home) else {
        let advice =
            format!("Use up to {LONGEST} ASCII letters, digits and signs, with no spaces.");
        return given().as_deref().and_then(checked).ok_or(Problem::new(
            format!("{VARIABLE} cannot be a token."),
            advice,
        ));
    };
    let bytes = if file.exists() {
        files::read(&file, 1 << 20)?
    } else {
        Vec::new()
    };
    checked(crate::files::decode_text(&bytes).0.trim()).map_or_else(|| renew(home), Ok)
}

pub(super) fn renew(home: &Home) -> Result<Secret> {
    let file = file(home).ok_or(Problem::new(
        format!("The token comes from {VARIABLE}."),
        "Change it there, or unset it.",
    ))?;
    let token = format!("{:032x}{:032x}", random()?, random()?);
    files::write_private(&file, token.as_bytes()).map(|()| Secret::new(token))
}
