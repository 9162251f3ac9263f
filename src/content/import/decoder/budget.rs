//! Ends the decoding process when it takes too much memory or processor time.

use std::{
    alloc::{GlobalAlloc, Layout, System},
    io,
    sync::atomic::{AtomicBool, AtomicIsize, AtomicU64, Ordering::Relaxed},
    thread,
    time::Duration,
};

/// The exit status of a decoder that needed more memory than its budget, or than the system would give it.
pub const OUT_OF_MEMORY: i32 = 70;
/// The exit status of a decoder that used up its processor time.
pub const OUT_OF_TIME: i32 = 71;
const TIME_CHECK_INTERVAL: Duration = Duration::from_millis(20);

static IS_MEMORY_CAPPED: AtomicBool = AtomicBool::new(false);
static BYTES_LEFT: AtomicIsize = AtomicIsize::new(0);
/// The processor time at which the process ends.
static DEADLINE_MS: AtomicU64 = AtomicU64::new(u64::MAX);

/// From now on, [`CappedAllocator`] hands out at most this many more bytes than it gets back.
pub fn cap_memory(bytes: u64) {
    BYTES_LEFT.store(isize::try_from(bytes).unwrap_or(isize::MAX), Relaxed);
    IS_MEMORY_CAPPED.store(true, Relaxed);
}

/// Ends the process once it has used `limit` since it started.
///
/// This counts processor time, so a busy computer refuses no image that an idle one reads.
#[expect(
    clippy::disallowed_methods,
    reason = "It watches the processor time of a real process."
)]
pub fn cap_time(limit: Duration) -> io::Result<()> {
    DEADLINE_MS.store(limit.as_millis() as u64, Relaxed);
    let watch = || {
        while processor_time() < Duration::from_millis(DEADLINE_MS.load(Relaxed)) {
            thread::sleep(TIME_CHECK_INTERVAL);
        }
        std::process::exit(OUT_OF_TIME)
    };
    thread::Builder::new().spawn(watch).map(drop)
}

/// Moves the limit of [`cap_time`].
pub fn change_time_cap(limit: Duration) {
    DEADLINE_MS.store(limit.as_millis() as u64, Relaxed);
}

/// A clock that cannot be read counts as run out, since nothing else would stop the work.
#[cfg(unix)]
fn processor_time() -> Duration {
    let clock = nix::time::ClockId::CLOCK_PROCESS_CPUTIME_ID;
    clock.now().map_or(Duration::MAX, Duration::from)
}

/// A clock that cannot be read counts as run out, since nothing else would stop the work.
#[cfg(windows)]
fn processor_time() -> Duration {
    use windows_sys::Win32::{
        Foundation::FILETIME,
        System::Threading::{GetCurrentProcess, GetProcessTimes},
    };

    let mut times = [FILETIME::default(); 4];
    let [created, exited, kernel, user] = &mut times;
    // SAFETY: the handle of the current process is always valid, and each pointer is to a value of its own.
    if unsafe { GetProcessTimes(GetCurrentProcess(), created, exited, kernel, user) } == 0 {
        return Duration::MAX;
    }
    let nanoseconds = |time: &FILETIME| {
        100 * (u64::from(time.dwHighDateTime) << 32 | u64::from(time.dwLowDateTime))
    };
    Duration::from_nanos(nanoseconds(kernel) + nanoseconds(user))
}

/// The system's allocator, with a cap that only a decoding process turns on. A program that calls
/// [`run_decoder_if_asked`](super::run_decoder_if_asked) makes it its `#[global_allocator]`.
///
/// The decoders are all Rust, so this sees all that they take. macOS enforces no limit of its own on a process.
#[derive(Debug)]
pub struct CappedAllocator;

impl CappedAllocator {
    /// `growth` is negative when a block shrinks.
    #[inline]
    fn spend(growth: isize, allocate: impl FnOnce() -> *mut u8) -> *mut u8 {
        if !IS_MEMORY_CAPPED.load(Relaxed) {
            return allocate();
        }
        if BYTES_LEFT.fetch_sub(growth, Relaxed) >= growth {
            let block = allocate();
            if !block.is_null() {
                return block;
            }
        }
        // Returning null would abort, which the system reports as a crash. Exiting may itself allocate.
        IS_MEMORY_CAPPED.store(false, Relaxed);
        std::process::exit(OUT_OF_MEMORY)
    }
}

// SAFETY: each call goes to the system's allocator with the caller's own arguments, and nothing here unwinds.
unsafe impl GlobalAlloc for CappedAllocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the contract of this method, which is the same.
        Self::spend(layout.size() as isize, || unsafe { System.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the contract of this method, which is the same.
        let allocate = || unsafe { System.alloc_zeroed(layout) };
        Self::spend(layout.size() as isize, allocate)
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, new_size: usize) -> *mut u8 {
        // SAFETY: the block came from the system's allocator.
        let resize = || unsafe { System.realloc(block, layout, new_size) };
        Self::spend(new_size as isize - layout.size() as isize, resize)
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        if IS_MEMORY_CAPPED.load(Relaxed) {
            BYTES_LEFT.fetch_add(layout.size() as isize, Relaxed);
        }
        // SAFETY: the block came from the system's allocator.
        unsafe { System.dealloc(block, layout) }
    }
}
