//! Hours of mishaps. The benchmarks run the same for a week.

use signalbox::bus::{Queue, Queued};

use crate::common::{ordeal::Ordeal, rig::seconds};

#[test]
fn each_sign_stays_lit_and_is_soon_right_again_after_any_mishap() {
    let mut ordeal = Ordeal::default();
    for mishap in 0..150 {
        let outcome = ordeal.mishap(5..60);
        assert!(
            outcome.wrong_for <= outcome.limit(),
            "mishap {mishap}: {outcome:?}"
        );
    }
}

#[test]
fn a_reader_that_never_comes_costs_bounded_memory_and_loses_only_history() {
    #[derive(PartialEq)]
    struct Note(bool);
    impl Queued for Note {
        fn supersedes(&self, _: &Self) -> bool {
            false
        }

        fn is_expendable(&self) -> bool {
            self.0
        }
    }
    let queue = Queue::default();
    for number in 0..50_000 {
        assert!(queue.post(Note(number != 0)));
    }
    let letters = queue.collect(seconds(0.0));
    assert!(letters.len() <= 4096 && letters[0] == Note(false));
}
