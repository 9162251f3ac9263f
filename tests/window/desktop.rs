//! A desktop whose tray a test can read and click.

use std::{cell::RefCell, rc::Rc};

use signalbox::{
    problem::Result,
    ui::{Desktop, DesktopAction, TrayEntry, TrayView},
};

#[derive(Default)]
pub struct DesktopState {
    pub has_tray: bool,
    pub tray: Option<TrayView>,
    pub actions: Vec<DesktopAction>,
    pub starts_at_login: bool,
    pub is_awake: bool,
}

#[derive(Clone, Default)]
pub struct TestDesktop(pub Rc<RefCell<DesktopState>>);

impl TestDesktop {
    /// Follows the labels down through the tray's menus. A label may leave out its end.
    pub fn click(&self, labels: &[&str]) {
        let mut entries = self
            .0
            .borrow()
            .tray
            .clone()
            .expect("an icon in the tray")
            .entries;
        for label in labels {
            let is_it = |entry: &&TrayEntry| match entry {
                TrayEntry::Item(text, _) | TrayEntry::Menu(text, _) => text.starts_with(label),
                TrayEntry::Separator => false,
            };
            match entries.iter().find(is_it).cloned() {
                Some(TrayEntry::Menu(_, inner)) => entries = inner,
                Some(TrayEntry::Item(_, Some(action))) => self.0.borrow_mut().actions.push(action),
                _ => panic!("{label} cannot be chosen from {entries:?}"),
            }
        }
    }
}

impl Desktop for TestDesktop {
    fn has_tray(&self) -> bool {
        self.0.borrow().has_tray
    }

    fn set_tray(&mut self, view: Option<&TrayView>) {
        self.0.borrow_mut().tray = view.cloned();
    }

    fn take_actions(&mut self) -> Vec<DesktopAction> {
        std::mem::take(&mut self.0.borrow_mut().actions)
    }

    fn starts_at_login(&self) -> bool {
        self.0.borrow().starts_at_login
    }

    fn set_start_at_login(&mut self, on: bool) -> Result<()> {
        self.0.borrow_mut().starts_at_login = on;
        Ok(())
    }

    fn keep_awake(&mut self, on: bool) -> Result<()> {
        self.0.borrow_mut().is_awake = on;
        Ok(())
    }
}
