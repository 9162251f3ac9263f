//! CoreAudio, CoreMediaIO and the session dictionary. Reading these properties needs no permission.

use std::{ffi::c_void, ptr::null};

use core_foundation::{
    base::{CFType, TCFType},
    boolean::CFBoolean,
    dictionary::{CFDictionary, CFDictionaryRef},
    string::CFString,
};

use super::{
    app_names::of_macos_program,
    sensor::{Sensor, unavailable},
};

/// Both frameworks name things by four characters.
type Code = [u8; 4];

const SYSTEM_OBJECT: u32 = 1;
const GLOBAL: Code = *b"glob";
const INPUT: Code = *b"inpt";
const DEVICES: Code = *b"dev#";
const STREAMS: Code = *b"stm#";
const IS_RUNNING_SOMEWHERE: Code = *b"gone";
/// These three came with macOS 14.
const PROCESSES: Code = *b"prs#";
const IS_RUNNING_INPUT: Code = *b"piri";
const PROCESS_ID: Code = *b"ppid";
/// More objects than any list has.
const MOST_WORDS: usize = 1024;

#[repr(C)]
struct PropertyAddress {
    selector: u32,
    scope: u32,
    element: u32,
}

#[link(name = "CoreAudio", kind = "framework")]
unsafe extern "C" {
    fn AudioObjectGetPropertyData(
        object: u32,
        property: *const PropertyAddress,
        qualifier_size: u32,
        qualifier: *const c_void,
        size: *mut u32,
        data: *mut c_void,
    ) -> i32;
}

#[link(name = "CoreMediaIO", kind = "framework")]
unsafe extern "C" {
    fn CMIOObjectGetPropertyData(
        object: u32,
        property: *const PropertyAddress,
        qualifier_size: u32,
        qualifier: *const c_void,
        size: u32,
        used: *mut u32,
        data: *mut c_void,
    ) -> i32;
}

#[link(name = "CoreGraphics", kind = "framework")]
unsafe extern "C" {
    fn CGSessionCopyCurrentDictionary() -> CFDictionaryRef;
}

unsafe extern "C" {
    fn proc_pidpath(process: i32, buffer: *mut c_void, size: u32) -> i32;
}

#[derive(Clone, Copy)]
enum Framework {
    Audio,
    Video,
}

impl Framework {
    /// A property that is up to `room` 32-bit numbers.
    fn read(self, object: u32, selector: Code, scope: Code, room: usize) -> Option<Vec<u32>> {
        let property = PropertyAddress {
            selector: u32::from_be_bytes(selector),
            scope: u32::from_be_bytes(scope),
            element: 0,
        };
        let mut words = vec![0_u32; room];
        let mut size = 4 * room as u32;
        let data = words.as_mut_ptr().cast();
        // SAFETY: `data` has room for `size` bytes, and neither call writes more.
        let status = unsafe {
            match self {
                Self::Audio => {
                    AudioObjectGetPropertyData(object, &property, 0, null(), &mut size, data)
                }
                Self::Video => {
                    CMIOObjectGetPropertyData(object, &property, 0, null(), size, &mut size, data)
                }
            }
        };
        words.truncate(size as usize / 4);
        if status == 0 { Some(words) } else { None }
    }

    fn number(self, object: u32, selector: Code) -> u32 {
        self.read(object, selector, GLOBAL, 1)
            .and_then(|words| words.first().copied())
            .unwrap_or(0)
    }

    fn list(self, selector: Code) -> Option<Vec<u32>> {
        self.read(SYSTEM_OBJECT, selector, GLOBAL, MOST_WORDS)
    }

    /// An empty app name for each device that is running. `None` if there are no devices.
    fn unnamed_users(self, devices: Vec<u32>) -> Option<Vec<String>> {
        if devices.is_empty() {
            return None;
        }
        let running = devices
            .iter()
            .filter(|&&device| self.number(device, IS_RUNNING_SOMEWHERE) != 0);
        Some(running.map(|_| String::new()).collect())
    }
}

fn app_name(process: u32) -> String {
    let mut path = [0_u8; 4096];
    // SAFETY: it writes at most the size given, and returns how much.
    let length =
        unsafe { proc_pidpath(process as i32, path.as_mut_ptr().cast(), path.len() as u32) };
    of_macos_program(&String::from_utf8_lossy(
        path.get(..length as usize).unwrap_or_default(),
    ))
    .into()
}

pub fn microphone() -> Sensor<Vec<String>> {
    let audio = Framework::Audio;
    Box::new(move || {
        if let Some(processes) = audio.list(PROCESSES) {
            let recording = processes
                .into_iter()
                .filter(|&process| audio.number(process, IS_RUNNING_INPUT) != 0);
            return Ok(recording
                .map(|process| app_name(audio.number(process, PROCESS_ID)))
                .collect());
        }
        let mut inputs = audio.list(DEVICES).unwrap_or_default();
        inputs.retain(|&device| {
            audio
                .read(device, STREAMS, INPUT, MOST_WORDS)
                .is_some_and(|all| !all.is_empty())
        });
        audio
            .unnamed_users(inputs)
            .ok_or_else(|| unavailable("This computer has no microphone.", "Plug one in."))
    })
}

pub fn camera() -> Sensor<Vec<String>> {
    Box::new(|| {
        let users =
            Framework::Video.unnamed_users(Framework::Video.list(DEVICES).unwrap_or_default());
        users.ok_or_else(|| unavailable("This computer has no camera.", "Plug one in."))
    })
}

pub fn screen_lock() -> Sensor<bool> {
    Box::new(|| {
        // SAFETY: it takes nothing, and returns null or a dictionary that is ours to release.
        let session = unsafe { CGSessionCopyCurrentDictionary() };
        if session.is_null() {
            return Err(unavailable(
                "There is no screen to be locked.",
                "Run Signalbox on a desktop.",
            ));
        }
        // SAFETY: its keys are strings.
        let session = unsafe { CFDictionary::<CFString, CFType>::wrap_under_create_rule(session) };
        // The key is there only while the screen is locked.
        let flag = session.find(CFString::from_static_string("CGSSessionScreenIsLocked"));
        Ok(flag.is_some_and(|flag| flag.downcast::<CFBoolean>().is_none_or(bool::from)))
    })
}
