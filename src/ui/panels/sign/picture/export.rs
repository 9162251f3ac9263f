//! The card that exports a picture as commands, for any model and address.

use std::sync::Arc;

use eframe::egui::{self, DragValue, Label, RichText, Ui};
use lucide_icons::Icon;

use crate::{
    content::{Frame, Picture, Placing, pixels::export},
    project::{Item, ItemContent},
    protocol::{
        notation,
        readerboard::{Address, Board, GlobalAddress, Header},
    },
    ui::{
        state::{app_state::AppState, chosen::ChosenDevices},
        theme::{RADIUS, palette},
        widgets,
    },
};

/// A long banner has more bytes than anyone reads. All are copied and saved.
const MOST_SHOWN: usize = 2048;

#[derive(Clone, Copy, Default, PartialEq)]
enum ByteNotation {
    #[default]
    Escaped,
    Hex,
    Printf,
}

impl ByteNotation {
    fn spell(self, bytes: &[u8]) -> String {
        match self {
            Self::Escaped => notation::escape(bytes),
            Self::Hex => notation::hex(bytes),
            Self::Printf => notation::printf(bytes),
        }
    }
}

/// The sign that commands are exported for.
#[derive(Clone, Copy, PartialEq)]
struct ExportTarget {
    board: Board,
    /// With none, the sign is on USB.
    address: Option<Address>,
}

/// What the editor has open.
pub struct OpenPicture {
    pub item: Option<Arc<Item>>,
    pub frame: usize,
    pub placing: Placing,
}

#[derive(Default)]
pub struct ExportCard {
    /// With none, it is the chosen sign.
    target: Option<ExportTarget>,
    notation: ByteNotation,
    all_frames: bool,

    shows_bytes: bool,
}

impl ExportCard {
    pub fn show(
        &mut self,
        ui: &mut Ui,
        app: &mut AppState,
        chosen: &ChosenDevices,
        open: OpenPicture,
    ) {
        let OpenPicture {
            item,
            frame,
            placing,
        } = open;
        let blank = [Frame::new(Picture::BLANK)];
        let name = item.as_ref().map_or("Picture", |item| &item.name);
        let frames = item
            .as_ref()
            .map(|item| item.frames())
            .filter(|frames| !frames.is_empty())
            .unwrap_or(&blank);
        let banner = match item.as_ref().map(|item| &item.content) {
            Some(ItemContent::Banner(banner)) => Some(banner),
            _ => None,
        };
        widgets::card(ui, "Export as commands", |ui| {
            let ExportTarget { board, address } =
                ui.horizontal(|ui| self.target_row(ui, chosen)).inner;
            let global = chosen.bus.map_or(GlobalAddress::FACTORY, |bus| bus.global);
            let header = Header::reaching(address.as_slice(), global).pop();
            let bytes = |frames: &[Frame]| match banner {
                Some(banner) => export::scroll(banner, board, header.as_ref()),
                None => export::commands(
                    frames.iter().map(|it| &*it.picture),
                    board,
                    placing,
                    header.as_ref(),
                ),
            };
            let current = &frames[frame..=frame];
            ui.horizontal(|ui| {
                let wanted = if self.all_frames { frames } else { current };
                if widgets::button(ui, Icon::Copy, "Copy commands").clicked() {
                    let copied =
                        bytes(wanted).map(|bytes| ui.copy_text(self.notation.spell(&bytes)));
                    app.notices
                        .outcome(copied.map(|()| "The commands were copied.".into()));
                }
                if widgets::button(ui, Icon::Download, "Save bytes…").clicked() {
                    let bytes = bytes(wanted);
                    app.export("Save the commands", name, &["bin"], || bytes);
                }
                if frames.len() > 1 {
                    ui.checkbox(&mut self.all_frames, "All frames");
                }
                if banner.is_some() {
                    widgets::aside(ui, "These are the steps of one pass.");
                }
            });
            if widgets::fold(ui, "Show the bytes", &mut self.shows_bytes) {
                self.byte_listing(ui, &bytes(current).unwrap_or_default());
            }
        });
    }

    fn byte_listing(&self, ui: &mut Ui, all: &[u8]) {
        let more = if all.len() > MOST_SHOWN { " …" } else { "" };
        let text = self.notation.spell(&all[..all.len().min(MOST_SHOWN)]) + more;
        let mut job = egui::text::LayoutJob::default();
        RichText::new(text).monospace().append_to(
            &mut job,
            ui.style(),
            Default::default(),
            Default::default(),
        );
        job.wrap.break_anywhere = true;

        let frame = egui::Frame::new()
            .fill(palette(ui).page)
            .corner_radius(RADIUS)
            .inner_margin(8);
        frame.show(ui, |ui| {
            ui.set_width(ui.available_width());
            ui.add(Label::new(job).wrap().selectable(true));
        });
    }

    fn target_row(&mut self, ui: &mut Ui, chosen: &ChosenDevices) -> ExportTarget {
        let usual = ExportTarget {
            board: chosen.board(),
            address: chosen.address(),
        };
        let ExportTarget { mut board, address } = self.target.unwrap_or(usual);
        let mut on_bus = address.is_some();
        let mut number = address.map_or(1, usize::from);
        widgets::choice(
            ui,
            "Export for",
            252.0,
            &mut board,
            Board::SIGNS.iter().map(|&it| (it, it.spec().title.into())),
        );
        widgets::segmented(ui, &mut on_bus, &[(false, "USB"), (true, "RS-485")]);
        if on_bus {
            let range = 0..=usize::from(board.spec().max_address);
            ui.add(
                DragValue::new(&mut number)
                    .range(range)
                    .prefix("Address ")
                    .speed(0.1),
            )
            .accessible_name("Export address");
        }
        let notations = [
            (ByteNotation::Escaped, "Text form"),
            (ByteNotation::Hex, "Hex form"),
            (ByteNotation::Printf, "printf"),
        ];
        widgets::from_right(ui, |ui| {
            widgets::segmented(ui, &mut self.notation, &notations)
        });
        let target = ExportTarget {
            board,
            address: on_bus.then(|| Address::clamped(number)),
        };
        self.target = if target == usual { None } else { Some(target) };
        target
    }
}
