//! Starts a decoding process, and reads its reply or explains why it gave none.

use std::{
    env::{self, consts::EXE_SUFFIX},
    fmt::Display,
    io::{self, BufReader, ErrorKind},
    path::PathBuf,
    process::{Child, Command, ExitStatus, Stdio},
};

use super::{budget, child, font, messages};
use crate::{
    content::import::{
        fonts::{FontImport, FontRequest},
        formats::{Format, limits},
        original::Original,
    },
    problem::{Problem, Result},
};

pub fn decode(file: &[u8], format: Format) -> Result<Original> {
    let mut process = start(child::ARGUMENT).map_err(not_started)?;
    let mut last_reply = None;
    let ending = converse(&mut process, file, &mut last_reply);

    // This closes the process's standard input, which ends it if it still runs.
    let status = process.wait();
    if ending.is_err_and(|error| error.kind() == ErrorKind::OutOfMemory) {
        return Err(limits::out_of_memory(format.limits()));
    }
    match last_reply {
        Some(reply) => reply,
        None => Err(why_no_reply(status.map_err(not_started)?, format)),
    }
}

pub fn import_font(file: &[u8], request: &FontRequest) -> Result<FontImport> {
    let process = start(font::ARGUMENT).map_err(not_started)?;
    font::ask(process, file, request)
}

fn decoding_program() -> io::Result<PathBuf> {
    if !child::this_program_decodes() {
        // Cargo puts a test or a benchmark in a folder beside the programs, and builds those first.
        let mut path = env::current_exe()?;
        path.pop();
        return Ok(path.with_file_name(format!("signalctl{EXE_SUFFIX}")));
    }
    if cfg!(target_os = "linux") {
        // This still leads to the running program after an update has replaced its file.
        return Ok("/proc/self/exe".into());
    }
    env::current_exe()
}

fn start(argument: &str) -> io::Result<Child> {
    let mut command = Command::new(decoding_program()?);
    command
        .arg(argument)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::null());
    #[cfg(windows)]
    std::os::windows::process::CommandExt::creation_flags(
        &mut command,
        windows_sys::Win32::System::Threading::CREATE_NO_WINDOW,
    );
    command.spawn()
}

/// Sends the file, and reads replies until the process ends. Each replaces the one before.
fn converse(
    process: &mut Child,
    file: &[u8],
    last_reply: &mut Option<Result<Original>>,
) -> io::Result<()> {
    let output = process.stdout.take().ok_or(ErrorKind::BrokenPipe)?;
    let input = process.stdin.as_mut().ok_or(ErrorKind::BrokenPipe)?;
    messages::write_bytes(input, file)?;

    let mut output = BufReader::new(output);
    loop {
        *last_reply = Some(messages::read_reply(&mut output)?);
    }
}

fn not_started(why: impl Display) -> Problem {
    Problem::new(
        format!("Signalbox cannot run its decoder for images and fonts ({why})."),
        "Close some programs, or start Signalbox again if it was updated.",
    )
}

fn why_no_reply(status: ExitStatus, format: Format) -> Problem {
    /// A decoder exits with 1 if it gets no memory for the file or no thread. Any other program exits with 2.
    const NEVER_BEGAN: [i32; 2] = [1, 2];

    match (status.code(), format) {
        (Some(code), _) if NEVER_BEGAN.contains(&code) => not_started(status),
        // The parser reports a damaged SVG itself. The renderer panics on sound ones, such as a vast ellipse.
        (_, Format::Svg) => limits::too_complex(),
        (Some(child::PANICKED), _) => limits::damaged("it cannot be decoded"),
        (Some(budget::OUT_OF_TIME), _) => limits::out_of_time(format.limits()),
        (Some(budget::OUT_OF_MEMORY), _) => limits::out_of_memory(format.limits()),
        _ => Problem::new(
            format!("The image decoder was stopped ({status}), perhaps for lack of memory."),
            "Make a smaller copy in an image editor.",
        ),
    }
}
