//! The Layout tab, where text, pictures, bars and charts are arranged on one sign.

mod actions;
mod adding;
mod canvas;
mod colours;
mod controls;
mod figures;
mod list;
mod placing;
mod sending;

use std::{sync::Arc, time::Duration};

use actions::RegionAction;
use canvas::{CanvasView, RegionCanvas};
use controls::RegionControls;
use eframe::egui::{Frame, Margin, Ui};
use placing::Bounds;
use sending::ReadyLayout;

use crate::{
    content::{
        Content,
        layout::{LaidOut, Layout, Region},
    },
    ids::ItemId,
    project::{Item, ItemContent},
    ui::{
        parts::thumbnails,
        shell::item_menu,
        state::{
            app_state::{AppState, Panel},
            chosen::ChosenDevices,
            clock,
            tab::Tab,
        },
        theme::PAD,
        widgets::{self, Tone, leds},
    },
};

/// The clock's fields change with no news from the engine.
const LIVE_REPAINT: Duration = Duration::from_millis(250);
/// In a lower panel the canvas is small and has the list beside it, to leave room for the controls.
const ROOMY_HEIGHT: f32 = 350.0;
const SMALL_CANVAS_HEIGHT: f32 = 70.0;
const MOST_WARNINGS_SHOWN: usize = 2;

#[derive(Default)]
pub struct LayoutPanel {
    /// The item that the rest of this state is about.
    item: Option<ItemId>,
    /// The index of the region whose controls are on show.
    region: usize,
    canvas: RegionCanvas,
    controls: RegionControls,
    /// The preview starts anew at each edit.
    changed_at: Duration,
    /// The last preview, from which a scroll goes on when a value changes.
    previewed: Option<LaidOut>,
}

impl LayoutPanel {
    /// The item being edited. With none, the first edit makes one.
    fn item(&mut self, app: &mut AppState) -> Option<Arc<Item>> {
        // Undo may have made it a plain message or picture again.
        if let Some(id) = self.item
            && app.workspace.last_opened() == Some(id)
            && app
                .project()
                .item(id)
                .is_some_and(|it| it.layout().is_none())
        {
            app.open_item(id);
        }
        let item = app.workspace.item_in(Tab::LAYOUT);
        let id = item.as_ref().map(|item| item.id);
        if self.item != id {
            self.item = id;
            self.region = 0;
            self.restart_preview();
            let layout = item.as_ref().and_then(|item| item.layout());
            self.controls
                .start(layout.and_then(|it| it.regions.first()));
        }
        item
    }

    fn restart_preview(&mut self) {
        self.changed_at = clock::now();
        self.previewed = None;
    }

    fn choose(&mut self, layout: &Layout, index: usize) {
        self.region = index;
        self.controls.start(layout.regions.get(index));
    }

    /// Changes with the same label to the same region are one undo step, until the next press of
    /// the pointer.
    fn store(&mut self, app: &mut AppState, label: &'static str, layout: Layout) {
        let id = app.adjust(label, self.region as u32, |project| {
            let content = ItemContent::Layout(layout);
            match self.item.and_then(|id| project.item_mut(id)) {
                Some(item) => {
                    item.content = content;
                    item.id
                }
                None => project.add_item("Layout", content),
            }
        });
        self.item = Some(id);
        app.workspace.mark_opened(id);
        self.restart_preview();
    }

    fn run(
        &mut self,
        app: &mut AppState,
        chosen: &ChosenDevices,
        layout: &mut Layout,
        action: RegionAction,
    ) {
        let before = layout.clone();
        let label = action.label();
        let is_gradual = matches!(action, RegionAction::Place(..));
        let is_new = matches!(action, RegionAction::Add(_));
        let measure = |region: &Region| text_width(app, chosen, region);
        let Some(index) = action.apply(layout, chosen.project, &measure) else {
            return;
        };
        let has_changed = *layout != before;
        if index != self.region || (has_changed && !is_gradual) {
            self.choose(layout, index);
        }
        if is_new && layout.regions[index].message().is_some() {
            self.controls.text.focus();
        } else if is_new {
            self.canvas.wants_keyboard = true;
        }
        if has_changed {
            if !is_gradual {
                app.workspace.document.end_gesture();
            }
            self.store(app, label, layout.clone());
        }
        app.ctx.request_repaint();
    }

    fn lay_out(&mut self, app: &AppState, chosen: &ChosenDevices, layout: &Layout) -> LaidOut {
        let values = &app.live().values;
        let mut laid_out = values.lay_out(layout, clock::moment(), &chosen.profile());
        if let Some(earlier) = &self.previewed {
            laid_out.continue_from(earlier, self.elapsed());
        }
        self.previewed = Some(laid_out.clone());
        laid_out
    }

    fn elapsed(&self) -> Duration {
        clock::now().saturating_sub(self.changed_at)
    }

    fn canvas(
        &mut self,
        ui: &mut Ui,
        layout: &Layout,
        laid_out: &LaidOut,
        width: f32,
    ) -> Vec<RegionAction> {
        let elapsed = self.elapsed();
        if let Some(change) = laid_out.next_change(elapsed) {
            ui.request_repaint_after(change.saturating_sub(elapsed));
        }
        if layout.is_live() {
            ui.request_repaint_after(LIVE_REPAINT);
        }
        let regions: Vec<Bounds> = layout.regions.iter().map(Bounds::of).collect();
        let region = layout.regions.get(self.region);
        let view = CanvasView {
            picture: laid_out.picture_at(elapsed),
            regions: &regions,
            chosen: region.map(|_| self.region),
            description: region.map_or("Empty".into(), |it| describe(self.region, it)),
        };
        self.canvas.show(ui, &view, width)
    }

    /// The canvas, with the list of regions under it or beside it.
    fn canvas_and_list(
        &mut self,
        ui: &mut Ui,
        layout: &Layout,
        laid_out: &LaidOut,
        is_roomy: bool,
    ) -> Vec<RegionAction> {
        let has_regions = !layout.regions.is_empty();
        let mut actions = Vec::new();
        let mut listed = None;
        if is_roomy {
            actions = self.canvas(ui, layout, laid_out, ui.available_width());
            if has_regions {
                listed = ui
                    .horizontal(|ui| list::in_one_row(ui, layout, self.region))
                    .inner;
            }
        } else {
            ui.horizontal_top(|ui| {
                let width = leds::width_for_height(SMALL_CANVAS_HEIGHT);
                actions = self.canvas(ui, layout, laid_out, width);
                if has_regions {
                    listed = ui
                        .vertical(|ui| list::in_two_rows(ui, layout, self.region))
                        .inner;
                }
            });
        }
        // After a click on the list, the arrow keys move the region.
        let is_click = ui.input(|input| input.pointer.any_click());
        if is_click && matches!(listed, Some(RegionAction::Choose(_))) {
            self.canvas.wants_keyboard = true;
        }
        actions.extend(listed);
        actions
    }

    fn region_controls(
        &mut self,
        ui: &mut Ui,
        app: &AppState,
        chosen: &ChosenDevices,
        layout: &mut Layout,
    ) {
        if layout.regions.is_empty() {
            let words = "Put several things on the sign at once. Add one with the buttons above, \
                         then drag it or its edges.";
            return widgets::hint(ui, words);
        }
        let lies_over_another = actions::lies_over_another(layout, self.region);
        let region = &mut layout.regions[self.region];
        ui.push_id(self.region, |ui| {
            self.controls.show(ui, app, chosen, region);
            if lies_over_another || region.darkens_ground {
                ui.checkbox(&mut region.darkens_ground, "Darken what is behind it");
            }
        });
    }

    /// They lie above the send bar, so that they are always in view and push no control aside.
    fn warnings(&self, ui: &mut Ui, laid_out: &LaidOut) {
        let warnings = laid_out.warnings();
        if warnings.is_empty() && !self.controls.numbers.has_remarks() {
            return;
        }
        widgets::bar_named(ui, "layout warnings", |ui| {
            ui.vertical(|ui| {
                self.controls.numbers.remarks(ui);
                let (shown, rest) = warnings.split_at(warnings.len().min(MOST_WARNINGS_SHOWN));
                for warning in shown {
                    widgets::note(ui, Tone::Warning, warning);
                }
                if !rest.is_empty() {
                    ui.weak(format!("And {} more", rest.len()))
                        .on_hover_text(rest.join("\n"));
                }
            });
        });
    }
}

impl Panel for LayoutPanel {
    fn tab(&self) -> Tab {
        Tab::LAYOUT
    }

    fn suits(&self, chosen: &ChosenDevices) -> bool {
        chosen.is_for_signs()
    }

    fn show(&mut self, ui: &mut Ui, app: &mut AppState, chosen: &ChosenDevices) {
        let item = self.item(app);
        let stored = item.as_ref().and_then(|item| item.layout());
        let stored = stored.cloned().unwrap_or_default();
        // Undo may have taken the chosen region away.
        let last = stored.regions.len().saturating_sub(1);
        if self.region > last {
            self.choose(&stored, last);
        }
        let laid_out = self.lay_out(app, chosen, &stored);

        let ready = ReadyLayout {
            item: item.as_ref(),
            layout: &stored,
            laid_out: &laid_out,
            has_bad_input: self.controls.numbers.problem.is_some(),
        };
        widgets::bar(ui, |ui| sending::bar(ui, app, chosen, &ready));
        let is_roomy = ui.available_height() >= ROOMY_HEIGHT;
        self.warnings(ui, &laid_out);

        // The canvas stays in view while the controls scroll.
        let mut actions: Vec<RegionAction> = Vec::new();
        let margin = Margin {
            left: PAD,
            right: PAD,
            top: 10,
            bottom: -8,
        };
        Frame::new().inner_margin(margin).show(ui, |ui| {
            ui.horizontal(|ui| {
                actions.extend(adding::buttons(ui, app, chosen, &stored));
                if let Some(item) = &item {
                    widgets::from_right(ui, |ui| item_menu::name_button(ui, app, chosen, item));
                }
            });
            actions.extend(self.canvas_and_list(ui, &stored, &laid_out, is_roomy));
        });
        let mut layout = stored.clone();
        widgets::page(ui, "layout", |ui| {
            let frame = if is_roomy {
                widgets::card_frame(ui)
            } else {
                Frame::new()
            };
            frame.show(ui, |ui| {
                ui.set_width(ui.available_width());
                if !is_roomy {
                    ui.spacing_mut().item_spacing.y = 3.0;
                }
                self.region_controls(ui, app, chosen, &mut layout);
            });
        });

        if layout != stored {
            self.store(app, "Edit region", layout.clone());
        }
        for action in actions {
            self.run(app, chosen, &mut layout, action);
        }
    }

    fn entered(&mut self) {
        self.item = None;
    }
}

/// The columns that a region's text takes with the present values.
fn text_width(app: &AppState, chosen: &ChosenDevices, region: &Region) -> usize {
    let Some(message) = region.message() else {
        return 0;
    };
    let filled = Content::Message(thumbnails::filled(app, message));
    chosen.render(&filled).map_or(0, |it| it.text_columns)
}

fn describe(index: usize, region: &Region) -> String {
    format!(
        "{}, {} by {} at column {}, row {}",
        list::name_of(index, region),
        region.width,
        region.height,
        region.column,
        region.row
    )
}
