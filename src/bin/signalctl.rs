//! The command-line program.

use signalbox::content::import::{CappedAllocator, run_decoder_if_asked};

#[global_allocator]
static ALLOCATOR: CappedAllocator = CappedAllocator;

fn main() -> std::process::ExitCode {
    run_decoder_if_asked();
    signalbox::cli::main()
}
