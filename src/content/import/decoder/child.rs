//! What the decoding process does.

use std::{
    io::{self, BufWriter, Write},
    panic, process,
    sync::atomic::{AtomicBool, Ordering},
    thread,
};

use super::{budget, font, messages};
use crate::{
    content::import::{
        formats::{Format, limits, raster, svg, xbm},
        original::Original,
    },
    problem::Result,
};

/// It holds the version, so that a program that was updated while it ran does not misread the new one's replies.
pub(super) const ARGUMENT: &str = concat!("--decode-image-", env!("CARGO_PKG_VERSION"));
/// The exit status of a decoder that panicked.
pub(super) const PANICKED: i32 = 72;
/// The SVG parser recurses once for each level of nesting.
const STACK_BYTES: usize = 32 << 20;

static KNOWS_ARGUMENT: AtomicBool = AtomicBool::new(false);

/// A program calls this first. If it was started as a decoder, it decodes one image or font and exits.
pub fn run_decoder_if_asked() {
    KNOWS_ARGUMENT.store(true, Ordering::Relaxed);
    let outcome = match std::env::args_os().nth(1) {
        Some(argument) if argument == ARGUMENT => run(),
        Some(argument) if argument == font::ARGUMENT => font::run(),
        _ => return,
    };
    process::exit(i32::from(outcome.is_err()));
}

/// Whether starting this program with [`ARGUMENT`] gives a decoder.
pub(super) fn this_program_decodes() -> bool {
    KNOWS_ARGUMENT.load(Ordering::Relaxed)
}

/// Returns when the parent has gone. The decoding thread usually ends the process before that.
fn run() -> io::Result<()> {
    let file = messages::read_bytes(&mut io::stdin())?;
    let format = Format::of(&file).ok_or(io::ErrorKind::InvalidData)?;

    let limits = format.limits();
    budget::cap_memory(limits.memory_bytes);
    budget::cap_time(limits.processor_time)?;
    // The decoders assert things that a file can make untrue. Ending with no further reply keeps an SVG's draft.
    panic::set_hook(Box::new(|_| process::exit(PANICKED)));
    let work = move || {
        reply(&decode(&file, format));
        process::exit(0)
    };
    thread::Builder::new().stack_size(STACK_BYTES).spawn(work)?;

    io::copy(&mut io::stdin(), &mut io::sink()).map(drop)
}

fn decode(file: &[u8], format: Format) -> Result<Original> {
    match format {
        Format::Raster(format) => raster::decode(file, format),
        Format::Xbm => xbm::decode(file),
        Format::Svg => {
            let drawing = svg::Drawing::parse(file)?;
            // The parent uses this if the budget runs out during the full drawing.
            reply(&Ok(drawing.draft()?));

            let pixels = drawing.render(svg::FULL_PIXELS)?;
            // What is left takes the same time for any SVG.
            budget::change_time_cap(limits::FOR_PIXELS.processor_time);
            drawing.as_original(pixels)
        }
    }
}

fn reply(decoded: &Result<Original>) {
    let mut output = BufWriter::new(io::stdout().lock());
    let written = messages::write_reply(&mut output, decoded).and_then(|()| output.flush());
    if written.is_err() {
        process::exit(1);
    }
}
