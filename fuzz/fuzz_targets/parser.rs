//! Fuzzes the target that `SIGNALBOX_FUZZ_TARGET` names. With none, writes each target's seeds to `corpus/NAME` and
//! prints the names.

#![no_main]

use std::{fs, io, path::Path, sync::LazyLock};

use libfuzzer_sys::{fuzz_mutator, fuzz_target, fuzzer_mutate};
use signalbox::content::import::{CappedAllocator, run_decoder_if_asked};
use signalbox_fuzz::{Target, chosen, damage};

#[global_allocator]
static ALLOCATOR: CappedAllocator = CappedAllocator;

static TARGET: LazyLock<&Target> = LazyLock::new(|| chosen()[0]);
static SEEDS: LazyLock<Vec<Vec<u8>>> = LazyLock::new(|| (TARGET.seeds)());

fn write_seeds() -> io::Result<()> {
    for target in chosen() {
        let folder = Path::new("corpus").join(target.name);
        fs::create_dir_all(&folder)?;
        for (index, seed) in (target.seeds)().iter().enumerate() {
            fs::write(folder.join(format!("seed-{index}")), seed)?;
        }
        println!("{}", target.name);
    }
    Ok(())
}

fn start() {
    // libFuzzer's hook aborts even at a panic that Signalbox catches, as it does those of the image decoders.
    drop(std::panic::take_hook());
    run_decoder_if_asked();
    if std::env::var_os("SIGNALBOX_FUZZ_TARGET").is_none() {
        write_seeds().expect("the corpus cannot be written");
        std::process::exit(0);
    }
}

fuzz_target!(init: start(), |bytes: &[u8]| (TARGET.run)(bytes));

// Half of the changes are libFuzzer's own, which know nothing of numbers, words and lines.
fuzz_mutator!(|buffer: &mut [u8], size: usize, most: usize, seed: u32| {
    let mut random = fastrand::Rng::with_seed(seed.into());
    if random.bool() {
        return fuzzer_mutate(buffer, size, most);
    }
    let mut bytes = buffer[..size].to_vec();
    damage(&mut bytes, random.choice(&*SEEDS).unwrap(), &mut random);
    bytes.truncate(most);
    buffer[..bytes.len()].copy_from_slice(&bytes);
    bytes.len()
});
