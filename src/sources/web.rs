//! A web address, asked at an interval.

use std::time::{Duration, Instant};

use super::{
    download::{download, is_web_page},
    payload::JsonPath,
    watcher::{Feed, SourceReading, Watcher},
};
use crate::{
    engine::SourceStatus,
    problem::{Problem, Result},
    project::{
        Url,
        sources::{SourceValues, WebSettings},
    },
    values::value::Value,
};

const SIZE_LIMIT: u64 = 1 << 20;
const TIME_LIMIT: Duration = Duration::from_secs(10);
/// Even a server that takes the whole interval to answer gets a rest.
const SHORTEST_WAIT: Duration = Duration::from_millis(500);

pub(super) struct WebWatcher {
    pub settings: WebSettings,
    pub url: Url,
    pub path: JsonPath,
}

impl WebWatcher {
    fn ask(&self) -> Result<Option<Value>> {
        let answer = download(&self.url, SIZE_LIMIT, TIME_LIMIT)?;
        if is_web_page(&answer) {
            let what = format!(
                "{} sent a web page, not a value. It may be a sign-in page.",
                self.url
            );
            return Err(Problem::new(
                what,
                "Use an address that answers with JSON or plain text.",
            ));
        }
        self.path.pick(&answer)
    }
}

impl Watcher for WebWatcher {
    fn look(&mut self, feed: &Feed) -> Duration {
        let start = Instant::now();
        let answer = self.ask();
        feed.change(|reading| match answer {
            Ok(value) => {
                let values = SourceValues::Single(value);
                *reading = SourceReading::good(values, Some(self.settings.life()));
            }
            Err(problem) => reading.state.status = SourceStatus::Failing(problem),
        });
        self.settings
            .interval()
            .saturating_sub(start.elapsed())
            .max(SHORTEST_WAIT)
    }
}
