//! What macOS tells an app, and the window library does not pass on.

use objc2::{
    ClassType, ffi,
    runtime::{AnyObject, Bool, Imp, NSObject, Sel},
    sel,
};
use objc2_foundation::{NSActivityOptions, NSArray, NSProcessInfo, NSURL, ns_string};
use tray_icon::menu::{Menu, MenuItem, PredefinedMenuItem, Submenu};

use super::{post, tray::QUIT};
use crate::ui::desktop::DesktopAction;

type OpenUrls = extern "C-unwind" fn(&AnyObject, Sel, &AnyObject, &NSArray<NSURL>);
type Reopen = extern "C-unwind" fn(&AnyObject, Sel, &AnyObject, Bool) -> Bool;

extern "C-unwind" fn open_urls(_: &AnyObject, _: Sel, _: &AnyObject, urls: &NSArray<NSURL>) {
    if let Some(path) = urls.firstObject().and_then(|url| url.to_file_path()) {
        post(DesktopAction::OpenProject(path));
    }
}

extern "C-unwind" fn reopen(_: &AnyObject, _: Sel, _: &AnyObject, _: Bool) -> Bool {
    post(DesktopAction::Open);
    Bool::YES
}

/// Call this before the event loop starts, since a double-clicked project is its first event.
pub fn prepare() {
    // App Nap would stall shows while the window is hidden. The activity lasts as long as the
    // process.
    let options = NSActivityOptions::UserInitiatedAllowingIdleSystemSleep;
    std::mem::forget(
        NSProcessInfo::processInfo()
            .beginActivityWithOptions_reason(options, ns_string!("Driving signs")),
    );

    // The window library insists on its own delegate, whose class does not exist yet. The methods
    // are added to NSObject, from which that class inherits.
    let class = std::ptr::from_ref(NSObject::class()).cast_mut();
    // SAFETY: each function has the signature that NSApplicationDelegate gives its selector.
    unsafe {
        let open_urls = std::mem::transmute::<OpenUrls, Imp>(open_urls);
        ffi::class_addMethod(
            class,
            sel!(application:openURLs:),
            open_urls,
            c"v@:@@".as_ptr(),
        );
        let reopen = std::mem::transmute::<Reopen, Imp>(reopen);
        ffi::class_addMethod(
            class,
            sel!(applicationShouldHandleReopen:hasVisibleWindows:),
            reopen,
            c"B@:@B".as_ptr(),
        );
    }
}

/// Replaces the usual app menu, whose Quit ends the process without asking. Logging out still ends
/// it so, and leaves a recovery copy.
pub fn set_menu() {
    let quit = MenuItem::with_id(QUIT, "Quit Signalbox", true, "Super+Q".parse().ok());
    let hide = PredefinedMenuItem::hide(None);
    let others = PredefinedMenuItem::hide_others(None);
    let own = Submenu::with_items(
        "Signalbox",
        true,
        &[&hide, &others, &PredefinedMenuItem::separator(), &quit],
    );
    if let Ok(menu) = own.and_then(|own| Menu::with_items(&[&own])) {
        menu.init_for_nsapp();
        std::mem::forget(menu);
    }
}
