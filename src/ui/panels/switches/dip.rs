//! A drawing of a switch's own DIP switches. Clicking one changes the address.

use eframe::egui::{Align2, Color32, Rect, Role, Sense, Stroke, StrokeKind, Ui, WidgetInfo, vec2};

use crate::{protocol::dss::dip_switches, ui::theme};

const BODY: Color32 = Color32::from_rgb(196, 48, 43);
const SLOT: Color32 = Color32::from_rgb(96, 20, 18);

pub fn show(ui: &mut Ui, address: &mut u8) {
    let (rect, _) = ui.allocate_exact_size(vec2(264.0, 88.0), Sense::hover());
    ui.painter().rect_filled(rect, 5, BODY);
    ui.painter().text(
        rect.min + vec2(14.0, 5.0),
        Align2::LEFT_TOP,
        "ON",
        theme::strong(11.0),
        Color32::WHITE,
    );
    for (bit, is_on) in dip_switches(*address).into_iter().enumerate() {
        let slot = Rect::from_min_size(
            rect.min + vec2(14.0 + 31.0 * bit as f32, 22.0),
            vec2(19.0, 42.0),
        );
        let response = ui.interact(slot.expand(4.0), ui.scope_id().with(bit), Sense::click());
        response.widget_info(|| {
            WidgetInfo::selected(
                Role::CheckBox,
                true,
                is_on,
                format!("DIP switch {}", bit + 1),
            )
        });
        let edge = if response.hovered() || response.has_focus() {
            Stroke::new(1.5, Color32::WHITE)
        } else {
            Stroke::NONE
        };
        ui.painter().rect(slot, 3, SLOT, edge, StrokeKind::Outside);
        let (up, down) = slot.shrink(2.0).split_top_bottom_at_fraction(0.5);
        ui.painter()
            .rect_filled(if is_on { up } else { down }, 2, Color32::WHITE);
        ui.painter().text(
            slot.center_bottom() + vec2(0.0, 5.0),
            Align2::CENTER_TOP,
            bit + 1,
            theme::strong(11.0),
            Color32::WHITE,
        );
        if response.clicked() {
            *address ^= 1 << bit;
        }
    }
}
