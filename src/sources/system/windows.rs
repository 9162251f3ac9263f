//! Windows notes each app's use of a device in its consent store, from which its own tray icon works.

use std::time::{SystemTime, UNIX_EPOCH};

use windows_registry::{CURRENT_USER, Key};
use windows_sys::Win32::System::{
    RemoteDesktop::{
        WTS_CURRENT_SERVER_HANDLE, WTS_CURRENT_SESSION, WTS_SESSIONSTATE_LOCK,
        WTS_SESSIONSTATE_UNLOCK, WTSFreeMemory, WTSINFOEXW, WTSQuerySessionInformationW,
        WTSSessionInfoEx,
    },
    SystemInformation::GetTickCount64,
};

use super::{
    app_names::Usage,
    sensor::{Sensor, SensorResult, unavailable},
};

const STORE: &str =
    r"Software\Microsoft\Windows\CurrentVersion\CapabilityAccessManager\ConsentStore";
const MILLISECONDS_FROM_1601_TO_1970: u64 = 11_644_473_600_000;

pub fn microphone() -> Sensor<Vec<String>> {
    Box::new(|| apps_using("microphone"))
}

pub fn camera() -> Sensor<Vec<String>> {
    Box::new(|| apps_using("webcam"))
}

fn apps_using(capability: &str) -> SensorResult<Vec<String>> {
    let store = CURRENT_USER
        .open(format!(r"{STORE}\{capability}"))
        .map_err(|_| {
            unavailable(
                format!("This Windows does not say who uses the {capability}."),
                "It needs Windows 10 of 2019 or later.",
            )
        })?;
    #[expect(
        clippy::disallowed_methods,
        reason = "It is compared with times that Windows wrote."
    )]
    let now = SystemTime::now()
        .duration_since(UNIX_EPOCH)
        .unwrap_or_default()
        .as_millis() as u64;
    // SAFETY: it takes nothing and cannot fail.
    let boot =
        (MILLISECONDS_FROM_1601_TO_1970 + now).saturating_sub(unsafe { GetTickCount64() }) * 10_000;
    let mut apps = active_in(&store, boot);
    if let Ok(programs) = store.open("NonPackaged") {
        apps.extend(active_in(&programs, boot));
    }
    Ok(apps)
}

fn active_in(parent: &Key, boot: u64) -> Vec<String> {
    let active = |key: String| {
        let app = parent.open(&key).ok()?;
        let start = app.get_u64("LastUsedTimeStart").ok()?;
        let stop = app.get_u64("LastUsedTimeStop").ok()?;
        Usage {
            key: &key,
            start,
            stop,
        }
        .active_app(boot)
    };
    parent
        .keys()
        .into_iter()
        .flatten()
        .filter_map(active)
        .collect()
}

pub fn screen_lock() -> Sensor<bool> {
    Box::new(|| match session_flags() {
        Some(WTS_SESSIONSTATE_LOCK) => Ok(true),
        Some(WTS_SESSIONSTATE_UNLOCK) => Ok(false),
        _ => Err(unavailable(
            "Windows does not say whether the screen is locked.",
            "Run Signalbox on a desktop.",
        )),
    })
}

fn session_flags() -> Option<u32> {
    let mut buffer = std::ptr::null_mut();
    let mut size = 0;
    // SAFETY: on success the buffer has `size` bytes and is ours to free. Level 1 is the union's only member.
    unsafe {
        let server = WTS_CURRENT_SERVER_HANDLE;
        let session = WTS_CURRENT_SESSION;
        if WTSQuerySessionInformationW(server, session, WTSSessionInfoEx, &mut buffer, &mut size)
            == 0
        {
            return None;
        }
        let info = (size as usize >= size_of::<WTSINFOEXW>())
            .then(|| buffer.cast::<WTSINFOEXW>().read_unaligned());
        WTSFreeMemory(buffer.cast());
        info.filter(|info| info.Level == 1)
            .map(|info| info.Data.WTSInfoExLevel1.SessionFlags as u32)
    }
}
