//! The fonts of a project.

use std::sync::Arc;

use crate::{
    content::{
        fonts::project_font::ProjectFont,
        text::message::{Face, Part, Style},
    },
    ids::ProjectFontId,
    project::{ItemContent, LinkOutput, Project, unused_name},
    protocol::readerboard::Font,
};

impl Project {
    /// Gives it an id, and a name that no other font has.
    pub fn add_font(&mut self, mut font: ProjectFont) -> ProjectFontId {
        let id = ProjectFontId(self.new_id());
        font.id = id;
        font.name = unused_name(&font.name, self.fonts.iter().map(|it| it.name.as_str()));
        self.fonts.push(Arc::new(font));
        id
    }

    pub fn font_mut(&mut self, id: ProjectFontId) -> Option<&mut ProjectFont> {
        self.fonts
            .iter_mut()
            .find(|font| font.id == id)
            .map(Arc::make_mut)
    }

    /// Before format 3, bold text had the narrow font's lower case. Such a project shows what it showed.
    pub(in crate::project) fn keep_thin_lower_case(&mut self) {
        let keep = |style: &mut Style| {
            if style.font == Font::BOLD && style.face == Face::Sign {
                style.face = Face::SignOnly;
            }
        };
        for item in &mut self.library {
            if let ItemContent::Message(message) = &mut Arc::make_mut(item).content {
                for span in &mut message.spans {
                    if may_lack_bold(&span.part) {
                        keep(&mut span.style);
                    }
                }
            }
        }
        for link in &mut self.links {
            if let LinkOutput::Text(style) = &mut link.output {
                keep(style);
            }
        }
    }
}

fn may_lack_bold(part: &Part) -> bool {
    match part {
        Part::Text(text) => {
            text.contains(|it: char| it.is_alphabetic() && !it.is_ascii_uppercase())
        }
        Part::Field(_) => true,
        Part::Glyph { .. } | Part::Move(_) | Part::Icon(_) | Part::Picture(_) => false,
    }
}
