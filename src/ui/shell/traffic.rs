//! The Traffic pane: every frame, with its meaning.

use std::{collections::VecDeque, rc::Rc};

use eframe::egui::{
    FontId, Frame, Id, Margin, Panel, Rect, ScrollArea, Sense, Sides, TextStyle, Ui, vec2,
};
use jiff::civil::DateTime;
use lucide_icons::Icon;

use crate::{
    bus::{
        Job,
        traffic::{Direction, TrafficEntry},
    },
    protocol::notation,
    ui::{
        state::{app_state::AppState, chosen::ChosenDevices, clock::now},
        theme::{self, palette},
        widgets,
    },
};

/// Entries kept of all traffic, and as many again of what is not routine.
const HISTORY: usize = 5000;
/// The height kept above the pane, for the header, the tabs, the editor's tools and its canvas.
const ABOVE: f32 = 430.0;
const ROW: f32 = 19.0;

/// One line of traffic.
struct TrafficLine {
    time: DateTime,
    bus: String,
    entry: TrafficEntry,
}

impl TrafficLine {
    fn line(&self, as_hex: bool) -> String {
        let Self { time, bus, entry } = self;
        let time = time.strftime("%Y-%m-%d %H:%M:%S%.3f");
        format!(
            "{time} | {bus} | {} | {} | {}\n",
            entry.direction.word(),
            entry.meaning,
            entry.spelt(as_hex)
        )
    }
}

#[derive(Default)]
pub struct Traffic {
    open: bool,
    as_hex: bool,
    with_routine: bool,
    filter: String,
    /// What is typed into the field for raw bytes.
    raw: String,
    all: VecDeque<Rc<TrafficLine>>,
    /// Kept apart from `all`, so that polls do not push these out.
    not_routine: VecDeque<Rc<TrafficLine>>,
    /// What passes the filter.
    shown: VecDeque<Rc<TrafficLine>>,
}

fn push(list: &mut VecDeque<Rc<TrafficLine>>, record: &Rc<TrafficLine>) {
    if list.len() == HISTORY {
        list.pop_front();
    }
    list.push_back(record.clone());
}

impl Traffic {
    pub fn toggle(&mut self) {
        self.open = !self.open;
    }

    pub fn clear(&mut self) {
        self.all.clear();
        self.not_routine.clear();
        self.shown.clear();
    }

    pub fn add(&mut self, bus: &str, entry: TrafficEntry) {
        let moment = crate::ui::state::clock::moment();
        let record = Rc::new(TrafficLine {
            time: moment.at(entry.at).local,
            bus: bus.into(),
            entry,
        });
        push(&mut self.all, &record);
        if !record.entry.routine {
            push(&mut self.not_routine, &record);
        }
        if (self.with_routine || !record.entry.routine) && self.passes(&record) {
            push(&mut self.shown, &record);
        }
    }

    fn passes(&self, record: &TrafficLine) -> bool {
        self.filter.is_empty()
            || record
                .line(self.as_hex)
                .to_lowercase()
                .contains(&self.filter.to_lowercase())
    }

    fn text(&self) -> String {
        self.shown
            .iter()
            .map(|record| record.line(self.as_hex))
            .collect()
    }

    pub fn show(&mut self, ui: &mut Ui, app: &mut AppState, chosen: &ChosenDevices) {
        let frame = Frame::new()
            .fill(palette(ui).sidebar)
            .inner_margin(Margin::symmetric(8, 3));
        let tallest = ui.available_height() - ABOVE;
        let panel = if self.open {
            Panel::bottom("traffic")
                .resizable(true)
                .default_size(200.0)
                .size_range(130.0..=tallest.max(130.0))
        } else {
            Panel::bottom("traffic folded").resizable(false)
        };
        panel.frame(frame).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 4.0;
            self.bar(ui, app, chosen);
            if self.open {
                let frame = Frame::new().inner_margin(Margin::symmetric(0, 3));
                Panel::bottom("raw")
                    .frame(frame)
                    .show_separator_line(false)
                    .show(ui, |ui| self.raw_line(ui, app, chosen));
                self.list(ui);
            }
        });
    }

    fn bar(&mut self, ui: &mut Ui, app: &mut AppState, chosen: &ChosenDevices) {
        let last = self
            .not_routine
            .iter()
            .rfind(|record| chosen.bus.is_none_or(|bus| bus.name == record.bus));
        let open = self.open;
        let last = last.map(|record| format!("{} · {}", record.bus, record.entry.meaning));
        let title = |ui: &mut Ui| {
            let icon = if open {
                Icon::ChevronDown
            } else {
                Icon::ChevronUp
            };
            let clicked = widgets::quiet_button(ui, icon, "Traffic").clicked();
            if !open && let Some(last) = last {
                ui.weak(last);
            }
            clicked
        };
        let (toggled, ()) = Sides::new().shrink_left().truncate().show(ui, title, |ui| {
            if open {
                self.tools(ui, app);
            }
        });
        if toggled {
            self.open = !self.open;
        }
    }

    /// Laid out from the right.
    fn tools(&mut self, ui: &mut Ui, app: &mut AppState) {
        if widgets::icon_button(ui, Icon::Trash2, "Clear the traffic").clicked() {
            self.clear();
        }
        if widgets::icon_button(ui, Icon::Download, "Save the traffic").clicked() {
            let text = self.text();
            app.export("Save the traffic", "traffic", &["txt"], || Ok(text.into()));
        }
        if widgets::icon_button(ui, Icon::Copy, "Copy the traffic").clicked() {
            ui.copy_text(self.text());
            app.notices.done(format!(
                "Copied {}.",
                crate::problem::count(self.shown.len(), "line")
            ));
        }
        let hex = ui.checkbox(&mut self.as_hex, "Hex");
        let polls = ui
            .checkbox(&mut self.with_routine, "Polls")
            .on_hover_text("Show routine questions and repeats too");
        let filter = ui
            .add(widgets::field(&mut self.filter, "Filter", 180.0))
            .accessible_name("Filter");
        let changed = hex.changed() || polls.changed() || filter.changed();
        if changed {
            let source = if self.with_routine {
                &self.all
            } else {
                &self.not_routine
            };
            self.shown = source
                .iter()
                .filter(|record| self.passes(record))
                .cloned()
                .collect();
        }
    }

    fn list(&self, ui: &mut Ui) {
        if self.with_routine
            && self
                .all
                .back()
                .is_some_and(|last| now() < last.entry.at + std::time::Duration::from_secs(4))
        {
            // Routine traffic does not wake the window.
            ui.request_repaint_after_secs(0.25);
        }
        if self.shown.is_empty() && !self.filter.is_empty() {
            widgets::inset(ui, |ui| {
                ui.weak("No line has these words. A device goes by its address here, as in “To 4”.")
            });
        }
        ui.spacing_mut().item_spacing.y = 0.0;
        let area = ScrollArea::vertical()
            .id_salt("traffic")
            .auto_shrink(false)
            .stick_to_bottom(true)
            .min_scrolled_height(0.0);
        area.show_rows(ui, ROW, self.shown.len(), |ui, range| {
            for record in self.shown.range(range) {
                self.row(ui, record);
            }
        });
    }

    fn row(&self, ui: &mut Ui, record: &TrafficLine) {
        let entry = &record.entry;
        let (rect, response) =
            ui.allocate_exact_size(vec2(ui.available_width(), ROW), Sense::CLICK);
        widgets::list_row(ui, &response, &entry.meaning, false);

        let colours = palette(ui);
        let mono = TextStyle::Monospace.resolve(ui.style());
        let body = TextStyle::Body.resolve(ui.style());
        let (icon, ink) = match entry.direction {
            Direction::Sent => (Icon::ArrowRight, colours.accent_text),
            Direction::Received => (Icon::ArrowLeft, colours.good),
            Direction::Note => (Icon::Info, colours.weak),
        };
        let time = record.time.strftime("%H:%M:%S%.3f").to_string();
        let bytes: String = entry.spelt(self.as_hex).chars().take(200).collect();

        let mut left = rect.left() + 8.0;
        let mut cell = |width: f32, text: &str, font: &FontId, ink| {
            let room = Rect::from_x_y_ranges(left..=left + width - 8.0, rect.y_range());
            widgets::cut_text(ui, room, text, font.clone(), ink);
            left += width;
        };
        let rest = rect.width() - 240.0;
        cell(100.0, &time, &mono, colours.weak);
        cell(108.0, &record.bus, &body, colours.weak);
        cell(24.0, &icon.unicode().to_string(), &theme::icons(13.0), ink);
        cell(rest * 0.55, &entry.meaning, &body, colours.text);
        cell(rest * 0.45, &bytes, &mono, colours.weak);

        let response = response.on_hover_ui(|ui| {
            ui.label(format!(
                "{}: {}",
                crate::problem::capitalised(entry.direction.word()),
                entry.meaning
            ));
            ui.monospace(entry.spelt(self.as_hex));
            ui.weak("Click to copy the bytes.");
        });
        if response.clicked() {
            ui.copy_text(entry.spelt(self.as_hex));
        }
    }

    fn raw_line(&mut self, ui: &mut Ui, app: &mut AppState, chosen: &ChosenDevices) {
        ui.horizontal(|ui| {
            let hint = if self.as_hex {
                "Bytes in hex, such as 51 04"
            } else {
                r"Bytes as text, such as Q\x04"
            };
            let field = widgets::field(&mut self.raw, hint, ui.available_width() - 130.0)
                .font(TextStyle::Monospace);
            let field = ui
                .add(field.id(Id::unique("raw bytes")))
                .accessible_name("Raw bytes");
            let why_not = chosen
                .bus
                .map_or(Some("Choose a device or a connection first."), |bus| {
                    app.why_closed(bus.id)
                });
            let why_not = why_not.or(self.raw.is_empty().then_some("Type some bytes first."));
            let pressed =
                widgets::button_unless(ui, Icon::CornerDownLeft, "Send bytes", why_not).clicked();
            let is_sent = widgets::entered(&field) || pressed;
            if is_sent
                && !self.raw.is_empty()
                && let Some(bus) = chosen.bus
            {
                let bytes = if self.as_hex {
                    notation::unhex(&self.raw)
                } else {
                    notation::unescape(&self.raw)
                };
                match bytes {
                    Ok(bytes) => app.job(
                        bus.id,
                        Job::Raw(chosen.device.map(|device| device.id), bytes),
                    ),
                    Err(error) => app.notices.problem(error.into()),
                }
                field.request_focus();
            }
        });
    }
}
