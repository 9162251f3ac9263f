//! The open project, its engine, and where the user is in it.

use std::{sync::Arc, time::Duration};

use eframe::egui::{Context, Id};
use tokio::sync::oneshot;

use super::{chosen::Selection, clock::SharedSimulation, tab::Tab};
use crate::{
    bus::{Job, Recipients},
    engine::{LiveState, Playable},
    ids::{BusId, ItemId, RuleId, ShowId},
    project::{Document, Item, ItemContent, Permissions, SavedView, Target},
    remote,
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

/// A send whose receipt has not come yet.
pub struct PendingSend {
    pub to: Recipients,
    pub what: Playable,
    pub reply: oneshot::Receiver<remote::Outcome>,
}

pub struct Workspace {
    pub document: Document,
    pub engine: Box<dyn Runtime>,
    pub live: LiveState,
    pub permissions: Permissions,
    pub selection: Selection,
    pub tab: Tab,
    pub show: Option<ShowId>,
    /// The rule that is open for editing.
    pub rule: Option<RuleId>,
    /// Jobs that have no answer yet.
    pub pending: Vec<(BusId, Job)>,
    pub sends: Vec<PendingSend>,
    /// Set when a project has just been opened, until the panels have dropped their state for the
    /// last one.
    pub is_fresh: bool,
    /// The library items that were opened, the latest last.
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
            None => {
                let wake_window = move || {
                    let delay = if is_hidden(&ctx) {
                        HIDDEN_DELAY
                    } else {
                        Duration::ZERO
                    };
                    ctx.request_repaint_after(delay);
                };
                Box::new(EngineThread::start(project.clone(), wake_window))
            }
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
            sends: Vec::new(),
            is_fresh: true,
            opened: Vec::new(),
            document,
        }
    }

    /// The tab that edits an item.
    pub fn tab_of(item: &Item) -> Tab {
        match item.content {
            ItemContent::Message(_) => Tab::TEXT,
            ItemContent::Layout(_) => Tab::LAYOUT,
            ItemContent::Frames(_) | ItemContent::Banner(_) => Tab::PICTURE,
        }
    }

    /// The item that this tab edits: the one opened last, else the library's first. It is never
    /// stored a second time, so no panel can be left working on another.
    pub fn item_in(&self, tab: Tab) -> Option<Arc<Item>> {
        let project = self.document.project();
        let opened = self.opened.iter().rev().filter_map(|&id| project.item(id));
        opened
            .chain(&project.library)
            .find(|item| Self::tab_of(item) == tab)
            .cloned()
    }

    pub fn last_opened(&self) -> Option<ItemId> {
        self.opened.last().copied()
    }

    pub fn mark_opened(&mut self, id: ItemId) {
        self.opened.retain(|&other| other != id);
        self.opened.push(id);
        self.opened
            .drain(..self.opened.len().saturating_sub(MOST_OPENED));
    }

    /// The user's place, for the preferences. Of several chosen devices, it keeps the first.
    pub fn view(&self) -> SavedView {
        let target = match &self.selection {
            Selection::Devices(devices) => devices.first().map(|&id| Target::Device(id)),
            other => other.target(),
        };
        SavedView {
            target,
            tab: self.tab.id.into(),
            items: self.opened.clone(),
            show: self.show,
        }
    }

    /// Goes back to the place that [`Self::view`] gave.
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
