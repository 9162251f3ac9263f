//! Results go to standard output, everything else to standard error.

use std::{
    fmt::Display,
    io::{self, IsTerminal, Write},
};

use super::Outcome;
use crate::{problem::Problem, protocol::notation, remote::Receipt};

#[derive(Clone, Copy, Debug)]
pub struct Output {
    pub json: bool,
    pub dry_run: bool,
}

impl Output {
    /// Prints `json` with `--json`, and otherwise `words`.
    pub fn result(self, json: impl serde::Serialize, words: impl Display) -> Outcome {
        let text = if self.json {
            serde_json::json!(json).to_string()
        } else {
            escaped(&words.to_string())
        };
        if text.is_empty() {
            Ok(())
        } else {
            write(format!("{text}\n").as_bytes())
        }
    }

    pub fn receipt(self, receipt: &Receipt) -> Outcome {
        self.receipt_with(receipt, serde_json::json!({}))
    }

    /// `fields` is what the command adds to the JSON.
    pub fn receipt_with(self, receipt: &Receipt, mut fields: serde_json::Value) -> Outcome {
        for warning in &receipt.warnings {
            warn(warning);
        }
        fields["status"] = serde_json::json!(receipt.status);
        if let Some(claim) = &receipt.covered_by {
            fields["covered_by"] = serde_json::json!(claim);
        }
        self.result(fields, &receipt.note)
    }

    /// Prints the bytes of a dry run: as they are into a pipe or a file, and escaped on a terminal.
    pub fn bytes(self, bytes: &[u8]) -> Outcome {
        if !self.json && !io::stdout().is_terminal() {
            return write(bytes);
        }
        let json = serde_json::json!({ "hex": notation::hex(bytes) });
        self.result(json, notation::escape(bytes))
    }
}

/// Writes to standard output. A reader that has gone, as after `| head`, is no failure.
pub fn write(bytes: &[u8]) -> Outcome {
    let mut stdout = io::stdout();
    let written = stdout.write_all(bytes).and_then(|()| stdout.flush());
    if let Err(error) = written
        && error.kind() != io::ErrorKind::BrokenPipe
    {
        let what = format!("The output cannot be written ({error}).");
        return Err(Problem::new(what, "Send it somewhere else.").into());
    }
    Ok(())
}

pub fn note(text: impl Display) {
    _ = writeln!(io::stderr(), "{}", escaped(&text.to_string()));
}

/// Names and values come from files, servers and devices. Their control characters must not move a
/// terminal's cursor or change its settings.
fn escaped(text: &str) -> String {
    let mut safe = String::new();
    for character in text.chars() {
        if character.is_control() && !matches!(character, '\n' | '\t') {
            safe.extend(character.escape_default());
        } else {
            safe.push(character);
        }
    }
    safe
}

pub fn warn(text: impl Display) {
    note(format!("warning: {text}"));
}
