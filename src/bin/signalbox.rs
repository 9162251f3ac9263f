//! The program with the window.

#![cfg_attr(windows, windows_subsystem = "windows")]

use signalbox::content::import::{CappedAllocator, run_decoder_if_asked};

#[global_allocator]
static ALLOCATOR: CappedAllocator = CappedAllocator;

fn main() -> std::process::ExitCode {
    run_decoder_if_asked();
    signalbox::ui::main()
}
