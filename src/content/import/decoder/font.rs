//! Converts a font in a child process, for the same reasons as an image.
//!
//! The child reads the request in JSON and then the file, and writes one reply in JSON. Each follows its length.

use std::{
    io::{self, ErrorKind, Write},
    panic::catch_unwind,
    process::{self, Child},
    thread,
    time::Duration,
};

use super::{budget, messages};
use crate::{
    content::import::fonts::{self, FontImport, FontRequest},
    problem::Result,
};

pub(super) const ARGUMENT: &str = concat!("--decode-font-", env!("CARGO_PKG_VERSION"));
const PREVIEW_TIME: Duration = Duration::from_secs(10);
/// It leaves room for 65,000 glyphs on a slow computer.
const IMPORT_TIME: Duration = Duration::from_secs(120);
const MEMORY_BYTES: u64 = 512 << 20;

fn time_limit(request: &FontRequest) -> Duration {
    if request.is_preview {
        PREVIEW_TIME
    } else {
        IMPORT_TIME
    }
}

/// The child's side. It returns when the parent has gone, unless the conversion ends the process first.
pub(super) fn run() -> io::Result<()> {
    let request: FontRequest = serde_json::from_slice(&messages::read_bytes(&mut io::stdin())?)?;
    let file = messages::read_bytes(&mut io::stdin())?;
    budget::cap_memory(MEMORY_BYTES);
    budget::cap_time(time_limit(&request))?;
    let work = move || {
        let converted = catch_unwind(|| fonts::convert(&file, &request));
        let reply = converted.unwrap_or_else(|_| Err(fonts::damaged("it cannot be drawn")));
        process::exit(write_reply(&reply).is_err().into())
    };
    thread::Builder::new().spawn(work)?;
    io::copy(&mut io::stdin(), &mut io::sink()).map(drop)
}

fn write_reply(reply: &Result<FontImport>) -> io::Result<()> {
    let mut output = io::stdout().lock();
    messages::write_bytes(&mut output, &serde_json::to_vec(reply)?)?;
    output.flush()
}

/// The parent's side.
pub(super) fn ask(mut child: Child, file: &[u8], request: &FontRequest) -> Result<FontImport> {
    let reply = converse(&mut child, file, request);
    // This closes the child's standard input, which ends it if it still runs.
    let exit_code = child.wait().ok().and_then(|status| status.code());
    reply.unwrap_or_else(|_| {
        Err(match exit_code {
            Some(budget::OUT_OF_TIME) => {
                let seconds = time_limit(request).as_secs();
                fonts::too_large(format!("drawing it takes more than {seconds} seconds"))
            }
            Some(budget::OUT_OF_MEMORY) => {
                let mebibytes = MEMORY_BYTES >> 20;
                fonts::too_large(format!(
                    "drawing it takes more than {mebibytes} MiB of memory"
                ))
            }
            _ => fonts::damaged("it stopped the program that draws it"),
        })
    })
}

fn converse(
    child: &mut Child,
    file: &[u8],
    request: &FontRequest,
) -> io::Result<Result<FontImport>> {
    let input = child.stdin.as_mut().ok_or(ErrorKind::BrokenPipe)?;
    messages::write_bytes(input, &serde_json::to_vec(request)?)?;
    messages::write_bytes(input, file)?;
    let output = child.stdout.as_mut().ok_or(ErrorKind::BrokenPipe)?;
    Ok(serde_json::from_slice(&messages::read_bytes(output)?)?)
}
