//! A banner's overview, width and speed.

use std::sync::Arc;

use eframe::egui::{DragValue, Key, Rect, Role, Sense, Stroke, StrokeKind, Ui, WidgetInfo, vec2};

use super::PicturePanel;
use crate::{
    content::{Bitmap, PixelScroll},
    project::ItemContent,
    protocol::readerboard::WIDTH,
    ui::{
        panels::sign::sending::speed_limit,
        state::{app_state::AppState, chosen::ChosenDevices, commands::UiCommand},
        theme::{FACE, MARK_ON_FACE},
        widgets::{self, leds},
    },
};

const HEIGHT: f32 = 40.0;

impl PicturePanel {
    pub(super) fn banner_tools(
        &mut self,
        ui: &mut Ui,
        app: &mut AppState,
        chosen: &ChosenDevices,
        stored: &PixelScroll,
    ) {
        self.overview(ui, &stored.columns.on(chosen.board()));
        let mut banner = stored.clone();
        let mut width = stored.columns.width();
        ui.horizontal(|ui| {
            widgets::heading(ui, "Banner");
            let is_playing = self.playing_since.is_some();
            self.icon(ui, app, chosen, UiCommand::PlayHere, Some(is_playing));
            // What is drawn is never cut off, not even by the first digit of a number that is being
            // typed.
            let drawn = stored
                .columns
                .0
                .iter()
                .rposition(|stripe| stripe.lit() != 0)
                .map_or(0, |last| last + 1);
            let field = DragValue::new(&mut width)
                .range(drawn.max(WIDTH)..=Bitmap::WIDEST)
                .clamp_existing_to_range(false);
            if ui
                .add(field.suffix(" columns wide"))
                .accessible_name("Width")
                .changed()
            {
                Arc::make_mut(&mut banner.columns)
                    .0
                    .resize(width, Default::default());
            }
            widgets::speed(ui, &mut banner.speed);
            ui.checkbox(&mut banner.looping, "Loop");
            widgets::from_right(ui, |ui| {
                widgets::aside(
                    ui,
                    format!("One pass takes {}.", widgets::seconds(banner.pass_time())),
                )
            });
        });
        speed_limit(ui, chosen, banner.speed);
        if banner != *stored {
            self.edit(app, "Edit banner", |body| {
                *body = ItemContent::Banner(banner)
            });
        }
    }

    /// All of the banner, with a frame around the part on the canvas.
    fn overview(&mut self, ui: &mut Ui, columns: &Bitmap) {
        let (rect, response) =
            ui.allocate_exact_size(vec2(ui.available_width(), HEIGHT), Sense::click_and_drag());
        response.widget_info(|| WidgetInfo::labeled(Role::Slider, true, "Banner overview"));
        ui.painter().rect_filled(rect, 6, FACE);
        let drawn = leds::dots(ui, rect.shrink(4.0), columns);
        let pitch = drawn.width() / columns.width() as f32;
        if let Some(pointer) = response.interact_pointer_pos() {
            self.left = ((pointer.x - drawn.left()) / pitch) as i32 - WIDTH as i32 / 2;
            response.request_focus();
            ui.request_repaint();
        }
        if response.has_focus() {
            let arrows = eframe::egui::EventFilter {
                horizontal_arrows: true,
                ..Default::default()
            };
            ui.memory_mut(|memory| memory.set_focus_lock_filter(response.id, arrows));
            let presses = |key| ui.input(|input| input.num_presses(key)) as i32;
            self.left += 16 * (presses(Key::ArrowRight) - presses(Key::ArrowLeft));
        }
        self.left = self.left.min(columns.width() as i32 - WIDTH as i32).max(0);
        let left = drawn.left() + self.left as f32 * pitch;
        let seen = Rect::from_x_y_ranges(
            left..=left + WIDTH as f32 * pitch,
            rect.y_range().shrink(2.0),
        );
        ui.painter().rect_stroke(
            drawn.expand(1.0),
            0,
            Stroke::new(1.0, crate::ui::theme::FACE_EDGE),
            StrokeKind::Outside,
        );
        ui.painter().rect(
            seen,
            3,
            MARK_ON_FACE.gamma_multiply(0.12),
            Stroke::new(1.5, MARK_ON_FACE),
            StrokeKind::Middle,
        );
        response.on_hover_text("Drag to move along the banner, or turn the wheel over the canvas");
    }
}
