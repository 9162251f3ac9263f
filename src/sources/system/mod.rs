//! Asks the operating system who uses the microphone and the camera, and whether the screen is locked. No device is
//! ever opened.

#[cfg(any(windows, target_os = "macos", test))]
mod app_names;
#[cfg(target_os = "linux")]
mod linux_camera;
#[cfg(target_os = "linux")]
mod linux_lock;
#[cfg(target_os = "linux")]
mod linux_microphone;
#[cfg(target_os = "macos")]
mod macos;
mod sensor;
#[cfg(windows)]
mod windows;

#[cfg(target_os = "macos")]
pub(super) use macos::{camera, microphone, screen_lock};
pub(super) use sensor::{Sensor, SensorResult};
#[cfg(not(any(windows, target_os = "linux", target_os = "macos")))]
pub(super) use sensor::{
    unsupported as camera, unsupported as microphone, unsupported as screen_lock,
};
#[cfg(windows)]
pub(super) use windows::{camera, microphone, screen_lock};
#[cfg(target_os = "linux")]
pub(super) use {linux_camera::camera, linux_lock::screen_lock, linux_microphone::microphone};
