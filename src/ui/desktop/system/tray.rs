//! The icon in the system's tray, and its menu.

use std::{
    collections::HashMap,
    sync::{Arc, Mutex, PoisonError},
};

use tray_icon::{
    Icon, MouseButton, MouseButtonState, TrayIcon, TrayIconEvent,
    menu::{IsMenuItem, Menu, MenuEvent, MenuItem, PredefinedMenuItem, Submenu},
};

use super::post;
use crate::{
    project::Tint,
    ui::desktop::{DesktopAction, TrayEntry, TrayPicture, TrayView},
};

/// The id of a menu entry that quits, wherever it is.
pub const QUIT: &str = "quit";
/// The icon's width and height, in pixels.
const SIDE: u32 = 32;

/// The action of each menu entry, by the entry's id. An id spells out its action, so a click on an
/// older menu never runs the wrong one.
type ActionsById = HashMap<String, DesktopAction>;

pub struct Tray {
    icon: Option<TrayIcon>,
    /// Set once the icon could not be made, as with no session bus. It is not tried again.
    has_failed: bool,
    actions: Arc<Mutex<ActionsById>>,
}

impl Tray {
    pub fn new() -> Self {
        let actions = Arc::<Mutex<ActionsById>>::default();
        let known = actions.clone();
        MenuEvent::set_event_handler(Some(Arc::new(move |event: MenuEvent| {
            let known = known.lock().unwrap_or_else(PoisonError::into_inner);
            if let Some(action) = known.get(&event.id.0) {
                post(action.clone());
            } else if event.id.0 == QUIT {
                post(DesktopAction::Quit);
            }
        })));
        TrayIconEvent::set_event_handler(Some(|event| {
            // On a Mac a click opens the menu.
            if let TrayIconEvent::Click {
                button: MouseButton::Left,
                button_state: MouseButtonState::Up,
                ..
            } = event
                && !cfg!(target_os = "macos")
            {
                post(DesktopAction::Open);
            }
        }));
        Self {
            icon: None,
            has_failed: false,
            actions,
        }
    }

    pub fn is_visible(&self) -> bool {
        self.icon.is_some() && has_host()
    }

    pub fn set(&mut self, view: Option<&TrayView>) {
        let Some(view) = view else {
            self.icon = None;
            return;
        };
        let menu = Menu::new();
        let mut actions = ActionsById::new();
        for entry in &view.entries {
            _ = menu.append(&*build(entry, &mut actions));
        }
        *self.actions.lock().unwrap_or_else(PoisonError::into_inner) = actions;
        if self.icon.is_none() && !self.has_failed {
            self.icon = new_icon();
            self.has_failed = self.icon.is_none();
        }
        if let Some(icon) = &self.icon {
            icon.set_menu(Some(Box::new(menu)));
            _ = icon.set_icon(Icon::from_rgba(pixels(view.picture), SIDE, SIDE).ok());
            _ = icon.set_tooltip(Some(&view.tooltip));
        }
    }
}

fn new_icon() -> Option<TrayIcon> {
    let is_mac = cfg!(target_os = "macos");
    let mut builder = TrayIcon::builder()
        .with_id("signalbox")
        .with_menu_on_left_click(is_mac);
    // A Mac would write the title beside the icon.
    if !is_mac {
        builder = builder.with_title("Signalbox");
    }
    builder.build().ok()
}

/// Makes the system's menu entry, and notes the actions in it.
fn build(entry: &TrayEntry, actions: &mut ActionsById) -> Box<dyn IsMenuItem> {
    // A single ampersand marks a key, and a tab a shortcut.
    let plain = |label: &str| label.replace('&', "&&").replace(char::is_control, " ");
    match entry {
        TrayEntry::Separator => Box::new(PredefinedMenuItem::separator()),
        TrayEntry::Item(label, None) => Box::new(MenuItem::new(plain(label), false, None)),
        TrayEntry::Item(label, Some(action)) => {
            let id = format!("{action:?}");
            actions.insert(id.clone(), action.clone());
            Box::new(MenuItem::with_id(id, plain(label), true, None))
        }
        TrayEntry::Menu(label, entries) => {
            let menu = Submenu::new(plain(label), true);
            for entry in entries {
                _ = menu.append(&*build(entry, actions));
            }
            Box::new(menu)
        }
    }
}

/// The icon as RGBA bytes. A lamp has a grey rim, which shows on light and dark panels alike.
fn pixels(picture: TrayPicture) -> Vec<u8> {
    const RIM: [u8; 4] = [140, 144, 152, 255];
    let inside = match picture {
        TrayPicture::Logo => {
            let logo = eframe::icon_data::from_png_bytes(include_bytes!(
                "../../../../icons/png/signalbox-32.png"
            ));
            return logo.map(|logo| logo.rgba).unwrap_or_default();
        }
        TrayPicture::Lit(Tint([red, green, blue])) => [red, green, blue, 255],
        TrayPicture::Dark => [32, 34, 38, 255],
        TrayPicture::Unknown => [140, 144, 152, 0],
    };
    let pixel = |at: u32| {
        let centre = (SIDE - 1) as f32 / 2.0;
        let x = (at % SIDE) as f32 - centre;
        let y = (at / SIDE) as f32 - centre;
        // How much of this pixel a disc covers, from 0 to 1.
        let coverage = |radius: f32| (radius - x.hypot(y)).clamp(0.0, 1.0);
        let of_inside = coverage(11.5);
        let of_whole = coverage(14.5);
        let mut pixel = [0, 1, 2, 3].map(|part| {
            eframe::egui::lerp(f32::from(RIM[part])..=f32::from(inside[part]), of_inside)
        });
        pixel[3] *= of_whole;
        pixel.map(|part| part as u8)
    };
    (0..SIDE * SIDE).flat_map(pixel).collect()
}

/// Whether a tray is there to show the icon, and the window can be hidden, which it cannot on
/// Wayland.
#[cfg(target_os = "linux")]
fn has_host() -> bool {
    const WATCHER: &str = "org.kde.StatusNotifierWatcher";
    let ask = || -> zbus::Result<bool> {
        let bus = zbus::blocking::connection::Builder::session()?
            .method_timeout(std::time::Duration::from_secs(1))
            .build()?;
        let property = (WATCHER, "IsStatusNotifierHostRegistered");
        let reply = bus.call_method(
            Some(WATCHER),
            "/StatusNotifierWatcher",
            Some("org.freedesktop.DBus.Properties"),
            "Get",
            &property,
        )?;
        Ok(reply
            .body()
            .deserialize::<zbus::zvariant::OwnedValue>()?
            .try_into()?)
    };
    std::env::var_os("DISPLAY").is_some_and(|display| !display.is_empty()) && ask().unwrap_or(false)
}

#[cfg(not(target_os = "linux"))]
fn has_host() -> bool {
    true
}
