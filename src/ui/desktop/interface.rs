//! What the window asks of the desktop around it. `system` is the real one.

use std::path::PathBuf;

use crate::{
    ids::DeviceId,
    problem::Result,
    project::{StepContent, Tint},
};

/// What the user chose outside the window.
#[derive(Clone, Debug, PartialEq)]
pub enum DesktopAction {
    Open,
    OpenProject(PathBuf),
    Quit,
    /// The system ends the program: nothing is asked, and unsaved work stays for the next start.
    End,
    /// Puts a library item or a preset on a device.
    Show {
        device: DeviceId,
        content: StepContent,
        hold_minutes: Option<u64>,
    },
    /// Ends the hold on a device.
    Release(DeviceId),
}

/// One entry of the tray's menu.
#[derive(Clone, Debug, PartialEq)]
pub enum TrayEntry {
    /// With no action it is greyed out.
    Item(String, Option<DesktopAction>),
    Menu(String, Vec<TrayEntry>),
    Separator,
}

/// What the tray's icon looks like.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TrayPicture {
    Logo,
    Lit(Tint),
    Dark,
    /// The light does not answer.
    Unknown,
}

#[derive(Clone, Debug, PartialEq)]
pub struct TrayView {
    pub picture: TrayPicture,
    pub tooltip: String,
    pub entries: Vec<TrayEntry>,
}

/// The services of the desktop. Tests put their own in place of the system's.
pub trait Desktop {
    /// Whether the user would see an icon in a tray, and the window can be hidden.
    fn has_tray(&self) -> bool;
    /// `None` takes the icon away.
    fn set_tray(&mut self, view: Option<&TrayView>);
    fn take_actions(&mut self) -> Vec<DesktopAction>;
    fn starts_at_login(&self) -> bool;
    fn set_start_at_login(&mut self, on: bool) -> Result<()>;
    fn keep_awake(&mut self, on: bool) -> Result<()>;
}
