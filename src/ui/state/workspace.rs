//! The open project, its engine, and where the user is in it.

use std::{sync::Arc, time::Duration};

use eframe::egui::{Context, Id};

use super::{chosen::Selection, clock::SharedSimulation, tab::Tab};
use crate::{
    bus::Job,
    engine::LiveState,
    ids::{BusId, ItemId, RuleId, ShowId},
    project::{Document, Item, Permissions, SavedView},
    runtime::{EngineThread, Runtime},
};

const MOST_OPENED: usize = 16;

/// While the window is hidden, only the tray needs the engine's news.
const HIDDEN_DELAY: Duration = Duration::from_secs(1);

/// Kept in the context, where the engine's thread can read it.
pub fn set_hidden(ctx: &Context, hidden: bool) {
    ctx.data_mut(|data| data.insert_temp(Id::unique("hidden"), hidden));
}

pub fn is_hidden(ctx: &Context) -> bool {
    ctx.data(|data| data.get_temp(Id::unique("hidden")).unwrap_or(false))
}

pub struct Workspace {
    pub document: Document,
    pub engine: Box<dyn Runtime>,
    pub live: LiveState,
    pub permissions: Permissions,
    pub selection: Selection,
    pub tab: Tab,
    pub show: Option<ShowId>,
    /// The one whose menus are on show.
    pub rule: Option<RuleId>,
    /// Jobs that have no answer yet.
    pub pending: Vec<(BusId, Job)>,
    /// Set when a project has just been opened, until the panels have forgotten the last.
    pub is_fresh: bool,
    /// The latest last.
    opened: Vec<ItemId>,
}

impl Workspace {
    pub fn new(ctx: &Context, document: Document, simulation: Option<SharedSimulation>) -> Self {
        let project = document.project();
        let ctx = ctx.clone();
        let first = project
            .devices
            .iter()
            .min_by_key(|device| device.model.sign().is_none());
        let engine: Box<dyn Runtime> = match simulation {
            Some(simulation) => {
                simulation.borrow_mut().restart(project.clone());
                Box::new(simulation)
            }
            None => Box::new(EngineThread::start(project.clone(), move || {
                ctx.request_repaint_after(if is_hidden(&ctx) {
                    HIDDEN_DELAY
                } else {
                    Duration::ZERO
                })
            })),
        };
        Self {
            engine,
            live: LiveState::default(),
            permissions: Permissions::default(),
            selection: first.map_or(Selection::Nothing, |device| device.id.into()),
            tab: Tab::PICTURE,
            show: None,
            rule: None,
            pending: Vec::new(),
            is_fresh: true,
            opened: Vec::new(),
            document,
        }
    }

    pub fn tab_of(item: &Item) -> Tab {
        if item.message().is_some() {
            Tab::TEXT
        } else {
            Tab::PICTURE
        }
    }

    /// The item that this tab edits: the one opened last, else the library's first. It is never stored a second time,
    /// so no panel can be left working on another.
    pub fn item_in(&self, tab: Tab) -> Option<Arc<Item>> {
        let project = self.document.project();
        let opened = self.opened.iter().rev().filter_map(|&id| project.item(id));
        opened
            .chain(&project.library)
            .find(|item| Self::tab_of(item) == tab)
            .cloned()
    }

    pub fn mark_opened(&mut self, id: ItemId) {
        self.opened.retain(|&other| other != id);
        self.opened.push(id);
        self.opened
            .drain(..self.opened.len().saturating_sub(MOST_OPENED));
    }

    pub fn view(&self) -> SavedView {
        let first = if let Selection::Devices(devices) = &self.selection {
            devices.first()
        } else {
            None
        };
        let target = first.map_or(self.selection.target(), |&id| Selection::from(id).target());
        SavedView {
            target,
            tab: self.tab.0.into(),
            items: self.opened.clone(),
            show: self.show,
        }
    }

    pub fn return_to(&mut self, view: &SavedView, tab: Tab) {
        self.tab = tab;
        self.show = view.show;
        self.opened = view.items.clone();
        match view.target {
            Some(target) if self.document.project().target_name(target).is_some() => {
                self.selection = target.into()
            }
            None if tab == Tab::OVERVIEW => self.selection = Selection::Everything,
            None if Tab::AUTOMATION.contains(&tab) => self.selection = Selection::Automation,
            _ => {}
        }
    }
}
