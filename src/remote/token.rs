//! The secret that every HTTP request must carry.

use std::path::PathBuf;

use crate::{
    files,
    problem::{Problem, Result},
    project::{Home, Secret},
};

const VARIABLE: &str = "SIGNALBOX_TOKEN";
const LONGEST: usize = 512;
const FILE_SIZE_LIMIT: u64 = 1 << 20;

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

fn from_environment() -> Option<String> {
    let value = std::env::var_os(VARIABLE)?;
    let token = value.to_string_lossy().trim().to_owned();
    (!token.is_empty()).then_some(token)
}

/// `None` while SIGNALBOX_TOKEN gives the token.
pub(super) fn file(home: &Home) -> Option<PathBuf> {
    from_environment().is_none().then(|| home.0.join("token"))
}

fn checked(token: &str) -> Option<Secret> {
    let is_usable =
        (1..=LONGEST).contains(&token.len()) && token.bytes().all(|byte| byte.is_ascii_graphic());
    is_usable.then(|| Secret::new(token))
}

/// The token from the environment or from its file. If the file has none that can be used, one is made.
pub(super) fn current(home: &Home) -> Result<Secret> {
    let Some(file) = file(home) else {
        let token = from_environment().unwrap_or_default();
        return checked(&token).ok_or_else(|| {
            Problem::new(
                format!("{VARIABLE} cannot be a token."),
                format!("Use up to {LONGEST} ASCII letters, digits and signs, with no spaces."),
            )
        });
    };
    if file.exists() {
        let bytes = files::read(&file, FILE_SIZE_LIMIT)?;
        if let Some(token) = checked(files::decode_text(&bytes).0.trim()) {
            return Ok(token);
        }
    }
    renew(home)
}

pub(super) fn renew(home: &Home) -> Result<Secret> {
    let Some(file) = file(home) else {
        return Err(Problem::new(
            format!("The token comes from {VARIABLE}."),
            "Change it there, or unset it.",
        ));
    };
    let token = format!("{:032x}{:032x}", random()?, random()?);
    files::write_private(&file, token.as_bytes())?;
    Ok(Secret::new(token))
}
