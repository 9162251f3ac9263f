//! The gallery's templates. With `TEMPLATE_SHEET` set to a file's name, they are drawn into that PNG.

use std::time::Duration;

use image::{RgbaImage, imageops};
use signalbox::{
    content::{
        Picture, SignProfile,
        layout::{LaidOut, RegionMotion, lay_out},
        pixels::export::{self, Look},
    },
    project::{
        ItemContent, Project, file,
        templates::{self, Asked, SampleValues, Template},
    },
    protocol::readerboard::Board,
    runtime::Simulation,
};

/// With its usual answers, and samples for its values.
fn laid_out(template: &Template, board: Board) -> LaidOut {
    let simulation = Simulation::new(Project::default().into());
    let moment = simulation.moment();
    let live = &simulation.live().values;
    let answers = template.usual_answers(moment.local);
    let values = SampleValues {
        template,
        answers: &answers,
        context: live.format_context(moment),
        real: &|field| live.of_field(field, moment),
    };
    lay_out(
        &template.make(&answers).unwrap(),
        &values,
        &SignProfile::of(board),
    )
}

fn draw_sheet(path: &std::ffi::OsStr) {
    let rows = templates::all().count().div_ceil(2) as u32;
    let mut sheet = RgbaImage::from_pixel(2 * 1056, rows * 160, [70, 70, 70, 255].into());
    for (index, template) in (0..).zip(templates::all()) {
        let picture = laid_out(template, Board::Rgb2024).picture_at(Duration::ZERO);
        let tile = image::load_from_memory(&export::png(&picture, Look::Leds).unwrap()).unwrap();
        imageops::replace(
            &mut sheet,
            &tile.into_rgba8(),
            16 + index % 2 * 1056,
            16 + index / 2 * 160,
        );
    }
    sheet.save(path).unwrap();
}

#[test]
fn every_template_fits_as_it_comes_and_has_no_warnings() {
    if let Some(path) = std::env::var_os("TEMPLATE_SHEET") {
        draw_sheet(&path);
    }
    assert!(templates::all().count() >= 24);
    for template in templates::all() {
        for &board in Board::SIGNS {
            let name = template.name;
            let laid_out = laid_out(template, board);
            assert_eq!(laid_out.warnings(), [""; 0], "{name}");
            assert!(
                !laid_out.is_cut() && !laid_out.text().contains("--"),
                "{name}"
            );
            assert_ne!(
                laid_out.picture_at(Duration::ZERO),
                Picture::BLANK,
                "{name}"
            );
            for region in laid_out.regions() {
                let stands = matches!(region.motion, RegionMotion::Still | RegionMotion::Animation);
                assert!(stands, "{name}: {}", region.text);
            }
        }
    }
}

#[test]
fn templates_are_saved_and_opened_as_any_item() {
    let now = jiff::civil::date(2027, 1, 4).at(8, 0, 0, 0);
    let mut project = Project::default();
    for template in templates::all() {
        let layout = template.make(&template.usual_answers(now)).unwrap();
        project.add_item(template.name, ItemContent::Layout(layout));
    }
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("all.signalbox");
    std::fs::write(&path, serde_json::to_vec(&project).unwrap()).unwrap();
    assert_eq!(file::open(&path).unwrap().library, project.library);
}

#[test]
fn an_answer_that_cannot_be_read_is_named() {
    for template in templates::all() {
        let made = template.make(&vec!["soon".into(); template.questions.len()]);
        let mut questions = template.questions.iter();
        match questions.find(|it| !matches!(it.asks, Asked::Words(_) | Asked::Value { .. })) {
            Some(question) => assert!(made.unwrap_err().what.contains(question.label)),
            None => assert!(made.is_ok()),
        }
    }
}
