//! Colours, sizes and fonts, named by purpose.

use std::sync::Arc;

use eframe::egui::{
    self, Color32, Context, CornerRadius, FontData, FontDefinitions, FontFamily, FontId, FontTweak,
    Margin, Shadow, Stroke, TextStyle, ThemePreference, Ui, epaint::text::VariationCoords, vec2,
};
use lucide_icons::Icon;

use crate::{content::pixels::export, project::Theme, protocol::readerboard::Colour};

pub const GAP: f32 = 8.0;
pub const PAD: i8 = 16;
pub const RADIUS: u8 = 5;
pub const CONTROL_HEIGHT: f32 = 28.0;
pub const SIDEBAR_WIDTH: f32 = 236.0;
/// The dark face of a sign, a tower or a display, in either theme.
pub const FACE: Color32 = Color32::from_rgb(export::PANEL[0], export::PANEL[1], export::PANEL[2]);
pub const ON_FACE: Color32 = Color32::from_rgb(150, 156, 168);
pub const FACE_EDGE: Color32 = Color32::from_rgb(46, 50, 60);
pub const MARK_ON_FACE: Color32 = Color32::from_rgb(122, 170, 255);

pub struct Palette {
    pub page: Color32,
    pub sidebar: Color32,
    pub card: Color32,
    pub field: Color32,
    pub control: Color32,
    pub hover: Color32,
    pub border: Color32,
    pub text: Color32,
    pub weak: Color32,
    /// The one accent colour, as a fill under white text.
    pub accent: Color32,
    /// The accent as text.
    pub accent_text: Color32,
    /// The ground of what is selected.
    pub selected: Color32,
    pub good: Color32,
    pub warning: Color32,
    pub bad: Color32,
}

const fn rgb(hex: u32) -> Color32 {
    let [_, red, green, blue] = hex.to_be_bytes();
    Color32::from_rgb(red, green, blue)
}

const DARK: Palette = Palette {
    page: rgb(0x181A20),
    sidebar: rgb(0x121419),
    card: rgb(0x20232B),
    field: rgb(0x14161B),
    control: rgb(0x2A2E38),
    hover: rgb(0x353A47),
    border: rgb(0x313642),
    text: rgb(0xE6E8EC),
    weak: rgb(0x9AA1AE),
    accent: rgb(0x2F6BE8),
    accent_text: rgb(0x9CC0FF),
    selected: rgb(0x22365C),
    good: rgb(0x4FCF80),
    warning: rgb(0xF2B54A),
    bad: rgb(0xFF7A70),
};

const LIGHT: Palette = Palette {
    page: rgb(0xF7F8FA),
    sidebar: rgb(0xEDEFF3),
    card: rgb(0xFFFFFF),
    field: rgb(0xFFFFFF),
    control: rgb(0xF1F3F6),
    hover: rgb(0xE1E5EC),
    border: rgb(0xD5DAE2),
    text: rgb(0x1B1F27),
    weak: rgb(0x5A6271),
    accent: rgb(0x2563EB),
    accent_text: rgb(0x1A4FC4),
    selected: rgb(0xD9E5FD),
    good: rgb(0x14783A),
    warning: rgb(0x935A00),
    bad: rgb(0xC22B22),
};

pub fn palette(ui: &Ui) -> &'static Palette {
    if ui.visuals().dark_mode {
        &DARK
    } else {
        &LIGHT
    }
}

pub fn led(colour: Colour) -> Color32 {
    let [red, green, blue] = export::led_rgb(colour);
    Color32::from_rgb(red, green, blue)
}

pub fn strong(size: f32) -> FontId {
    FontId::new(size, FontFamily::Name("strong".into()))
}

/// A family of its own, because Inter has other glyphs at the icons' codes.
pub fn icons(size: f32) -> FontId {
    FontId::new(size, FontFamily::Name("icons".into()))
}

pub fn choose(ctx: &Context, theme: Theme) {
    ctx.set_theme(match theme {
        Theme::System => ThemePreference::System,
        Theme::Light => ThemePreference::Light,
        Theme::Dark => ThemePreference::Dark,
    });
}

pub fn install(ctx: &Context) {
    ctx.set_fonts(fonts());
    ctx.style_mut_of(egui::Theme::Dark, |style| restyle(style, &DARK));
    ctx.style_mut_of(egui::Theme::Light, |style| restyle(style, &LIGHT));
}

fn fonts() -> FontDefinitions {
    let mut fonts = FontDefinitions::default();
    let inter = |weight: f32| {
        let tweak = FontTweak {
            coords: VariationCoords::new([(b"wght", weight)]),
            ..FontTweak::default()
        };
        FontData::from_static(damascene_fonts_inter::INTER_VARIABLE).tweak(tweak)
    };
    let lowered = FontTweak {
        y_offset_factor: 0.05,
        ..FontTweak::default()
    };
    let fallbacks = fonts
        .families
        .get(&FontFamily::Proportional)
        .cloned()
        .unwrap_or_default();
    let families = [
        ("inter", inter(420.0), FontFamily::Proportional),
        ("inter-strong", inter(620.0), strong(1.0).family),
        (
            "lucide",
            FontData::from_static(lucide_icons::LUCIDE_FONT_BYTES).tweak(lowered),
            icons(1.0).family,
        ),
    ];
    for (name, data, family) in families {
        fonts.font_data.insert(name.into(), Arc::new(data));
        fonts.families.insert(
            family,
            [name.into()].into_iter().chain(fallbacks.clone()).collect(),
        );
    }
    fonts
        .families
        .entry(FontFamily::Monospace)
        .or_default()
        .push("inter".into());
    fonts
}

fn restyle(style: &mut egui::Style, colours: &Palette) {
    style.text_styles = [
        (TextStyle::Small, FontId::proportional(11.5)),
        (TextStyle::Body, FontId::proportional(13.0)),
        (TextStyle::Button, FontId::proportional(13.0)),
        (TextStyle::Heading, strong(18.0)),
        (TextStyle::Monospace, FontId::monospace(12.0)),
    ]
    .into();
    style.interaction.selectable_labels = false;
    style.interaction.tooltip_delay = 0.35;
    let spacing = &mut style.spacing;
    spacing.item_spacing = vec2(GAP, GAP);
    spacing.button_padding = vec2(10.0, 4.0);
    spacing.interact_size = vec2(44.0, CONTROL_HEIGHT);
    spacing.menu_margin = Margin::same(6);
    spacing.icon_width = 16.0;
    spacing.icon_width_inner = 10.0;
    spacing.icon_spacing = 6.0;
    spacing.slider_width = 160.0;
    spacing.slider_rail_height = 5.0;
    spacing.combo_height = 420.0;
    spacing.tooltip_width = 340.0;
    // A thin bar at rest shows that there is more to see.
    spacing.scroll.dormant_handle_opacity = 0.35;
    spacing.scroll.floating_width = 4.0;

    restyle_colours(&mut style.visuals, colours);
}

fn restyle_colours(visuals: &mut egui::Visuals, colours: &Palette) {
    let border = Stroke::new(1.0, colours.border);
    visuals.panel_fill = colours.page;
    visuals.window_fill = colours.card;
    visuals.window_stroke = border;
    visuals.extreme_bg_color = colours.field;
    visuals.faint_bg_color = colours.control;
    visuals.weak_text_color = Some(colours.weak);
    visuals.hyperlink_color = colours.accent_text;
    visuals.warn_fg_color = colours.warning;
    visuals.error_fg_color = colours.bad;
    visuals.selection.bg_fill = colours.selected;
    visuals.selection.stroke = Stroke::new(1.0, colours.accent_text);
    visuals.window_corner_radius = CornerRadius::same(10);
    visuals.menu_corner_radius = CornerRadius::same(8);
    let color = Color32::from_black_alpha(if visuals.dark_mode { 110 } else { 36 });
    visuals.popup_shadow = Shadow {
        offset: [0, 6],
        blur: 20,
        spread: 0,
        color,
    };
    visuals.slider_trailing_fill = true;
    visuals.handle_shape = egui::style::HandleShape::Circle;
    // A blinking cursor would redraw the window for ever.
    visuals.text_cursor.blink = false;
    let widgets = &mut visuals.widgets;
    let looks = [
        (&mut widgets.noninteractive, colours.card, border),
        (&mut widgets.inactive, colours.control, border),
        (&mut widgets.hovered, colours.hover, border),
        (&mut widgets.open, colours.hover, border),
        (
            &mut widgets.active,
            colours.hover,
            Stroke::new(1.0, colours.accent_text),
        ),
    ];
    for (look, fill, bg_stroke) in looks {
        look.bg_fill = fill;
        look.weak_bg_fill = fill;
        look.bg_stroke = bg_stroke;
        look.fg_stroke = Stroke::new(1.4, colours.text);
        look.corner_radius = RADIUS.into();
        look.expansion = 0.0;
    }
    // Sliders' rails and unticked boxes use this one, and must show on a card.
    widgets.inactive.bg_fill = colours.hover;
}

/// What kind of news a message or a badge is. It decides the colour and the icon.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tone {
    Plain,
    Accent,
    Good,
    Warning,
    Bad,
}

impl Tone {
    pub fn colour(self, ui: &Ui) -> Color32 {
        let colours = palette(ui);
        match self {
            Self::Plain => colours.weak,
            Self::Accent => colours.accent_text,
            Self::Good => colours.good,
            Self::Warning => colours.warning,
            Self::Bad => colours.bad,
        }
    }

    pub fn icon(self) -> Icon {
        match self {
            Self::Plain | Self::Accent => Icon::Info,
            Self::Good => Icon::CircleCheck,
            Self::Warning => Icon::TriangleAlert,
            Self::Bad => Icon::CircleAlert,
        }
    }

    pub fn ground(self, ui: &Ui) -> Color32 {
        self.colour(ui).gamma_multiply(0.11)
    }
}
