//! Fields to type in.

use std::ops::Range;

use eframe::egui::{
    Align2, Context, Id, Key, Margin, Response, TextBuffer, TextEdit, Ui,
    text::{CCursor, CCursorRange},
    vec2,
};

use crate::ui::theme::{CONTROL_HEIGHT, palette};

pub fn field<'a>(text: &'a mut dyn TextBuffer, hint: &str, width: f32) -> TextEdit<'a> {
    let field = TextEdit::singleline(text)
        .hint_text(hint)
        .desired_width(width)
        .char_limit(16 * 1024);
    field
        .margin(Margin::symmetric(8, 4))
        .min_size(vec2(0.0, CONTROL_HEIGHT))
        .align(Align2::LEFT_CENTER)
}

/// Whether Enter was pressed in a field.
pub fn entered(field: &Response) -> bool {
    field.lost_focus() && field.ctx.input(|input| input.key_pressed(Key::Enter))
}

/// What a [`parsed`] field remembers while it has the keyboard.
#[derive(Clone)]
struct FieldDraft {
    text: String,
    /// The value's text when the typing began.
    before: String,
}

/// A field that holds what is typed until it can be read, and meanwhile keeps the value from before
/// the typing. Returns whether `value` changed.
pub fn parsed<T: ToString + PartialEq>(
    ui: &mut Ui,
    label: &str,
    width: f32,
    value: &mut T,
    read: impl Fn(&str) -> Option<T>,
) -> bool {
    let id = ui.make_persistent_id(label);
    let has_focus = ui.memory(|memory| memory.has_focus(id));
    let FieldDraft { mut text, before } = match ui.data(|data| data.get_temp(id)) {
        Some(typing) if has_focus => typing,
        _ => FieldDraft {
            text: value.to_string(),
            before: value.to_string(),
        },
    };
    let ink = read(&text).is_none().then(|| palette(ui).bad);
    let response = ui
        .add(field(&mut text, "", width).id(id).text_color_opt(ink))
        .accessible_name(label);
    let new = read(&text).or_else(|| read(&before));
    ui.data_mut(|data| data.insert_temp(id, FieldDraft { text, before }));
    match new {
        Some(new) if response.changed() && new != *value => {
            *value = new;
            true
        }
        _ => false,
    }
}

/// A field whose text counts only at Enter or when it is left. Returns it then, if it differs from
/// `stored`.
pub fn committed(ui: &mut Ui, label: &str, hint: &str, width: f32, stored: &str) -> Option<String> {
    let id = ui.make_persistent_id(label);
    let mut text = ui
        .data_mut(|data| data.remove_temp::<String>(id))
        .unwrap_or_else(|| stored.into());
    let response = ui
        .add(field(&mut text, hint, width).id(id))
        .accessible_name(label);
    if response.has_focus() {
        ui.data_mut(|data| data.insert_temp(id, text));
        return None;
    }
    let is_cancelled = ui.input(|input| input.key_pressed(Key::Escape));
    if is_cancelled || text == stored {
        None
    } else {
        Some(text)
    }
}

/// Selects these characters of a field. An empty range places the cursor.
pub fn select_text(ctx: &Context, field: Id, range: Range<usize>) {
    let mut state = TextEdit::load_state(ctx, field).unwrap_or_default();
    state.cursor.set_char_range(Some(CCursorRange::two(
        CCursor::new(range.start),
        CCursor::new(range.end),
    )));
    state.store(ctx, field);
}
