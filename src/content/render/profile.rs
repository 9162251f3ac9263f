//! What rendering needs to know about a sign.

use std::sync::Arc;

use crate::{
    content::{
        fonts::{font::Fonts, project_font::ProjectFont, repertoire::Repertoire},
        sign::line_speed::LineSpeed,
    },
    protocol::readerboard::{Board, SignString},
};

/// Everything about a sign and its line that changes how content is rendered.
#[derive(Clone, Debug, PartialEq)]
pub struct SignProfile {
    pub board: Board,
    pub fonts: Arc<Fonts>,
    pub project_fonts: Vec<Arc<ProjectFont>>,
    /// The most bytes of text that reach the sign on its line.
    pub text_limit: usize,
    /// The sign has the night look.
    pub is_red_only: bool,
    pub line: LineSpeed,
}

impl SignProfile {
    /// A sign on its own cable, as the factory makes it.
    pub fn of(board: Board) -> Self {
        Self {
            board,
            fonts: Fonts::built_in(),
            project_fonts: Vec::new(),
            text_limit: SignString::LIMIT,
            is_red_only: false,
            line: LineSpeed::FACTORY,
        }
    }

    pub fn repertoire(&self) -> Repertoire<'_> {
        Repertoire {
            board: self.board,
            fonts: &self.fonts,
            project_fonts: &self.project_fonts,
        }
    }
}
