//! How a language writes numbers, times and dates. The names and marks come from the GNU C Library's locales.

use std::{fmt, str::FromStr};

use jiff::civil::{Date, Time, Weekday};
use pure_rust_locales::{Locale, locale_match};

use crate::protocol::serde_as_text;

/// The languages that a menu lists. A tag with no known region takes the first entry of its language.
const COMMON_TAGS: &str = "af-ZA ar-EG ar-SA bg-BG bn-BD ca-ES cs-CZ cy-GB da-DK de-DE de-AT de-CH el-GR en-GB en-US \
    en-AU en-CA en-IE en-IN en-NZ en-ZA es-ES es-AR es-MX es-US et-EE eu-ES fa-IR fi-FI fil-PH fr-FR fr-BE fr-CA \
    fr-CH ga-IE gl-ES he-IL hi-IN hr-HR hu-HU hy-AM id-ID is-IS it-IT it-CH ja-JP ka-GE kk-KZ ko-KR lt-LT lv-LV ms-MY \
    nb-NO nl-NL nl-BE nn-NO pl-PL pt-BR pt-PT ro-RO ru-RU sk-SK sl-SI sq-AL sr-RS sr-Latn-RS sv-SE sw-KE ta-IN th-TH \
    tr-TR uk-UA ur-PK vi-VN zh-CN zh-HK zh-TW";

/// Keeps a number's groups on one line. The sign has no narrower space that does not break.
const NO_BREAK_SPACE: &str = "\u{A0}";

/// A language as it is written in one region, such as `de-AT`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Language(Locale);

/// Whether a day or a month has its whole name, or its abbreviation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NameLength {
    Short,
    Long,
}

impl Language {
    /// How a project with no language is written: `17:30`, `25 Dec` and `21.5`.
    pub const UNSET: Self = Self(Locale::en_GB);

    pub fn common() -> impl Iterator<Item = Self> {
        COMMON_TAGS
            .split_whitespace()
            .filter_map(|tag| tag.parse().ok())
    }

    /// Its name in English, such as “German (Austria)”.
    pub fn title(self) -> String {
        let mut name = locale_match!(self.0 => LC_IDENTIFICATION::LANGUAGE);
        // “Austrian German” would not be listed beside “German”.
        if matches!(
            self.code().as_str(),
            "de" | "en" | "es" | "fr" | "pt" | "zh"
        ) {
            name = name.and_then(|name| name.rsplit(' ').next());
        }
        let region = locale_match!(self.0 => LC_IDENTIFICATION::TERRITORY);
        let script = if self.to_string().contains("-Latn") {
            ", Latin"
        } else {
            ""
        };
        match (name, region) {
            (Some(name), Some(region)) if !region.is_empty() => {
                format!("{name} ({region}{script})")
            }
            _ => self.to_string(),
        }
    }

    /// Its name in the language itself, such as “Deutsch”.
    pub fn own_name(self) -> &'static str {
        locale_match!(self.0 => LC_ADDRESS::LANG_NAME).unwrap_or_default()
    }

    /// The tag without its region, such as `de`.
    fn code(self) -> String {
        let tag = self.0.to_string();
        tag.split('_').next().unwrap_or_default().into()
    }

    pub fn yes_or_no(self, yes: bool) -> &'static str {
        if yes {
            locale_match!(self.0 => LC_MESSAGES::YESSTR).unwrap_or("yes")
        } else {
            locale_match!(self.0 => LC_MESSAGES::NOSTR).unwrap_or("no")
        }
    }

    pub fn decimal_mark(self) -> &'static str {
        locale_match!(self.0 => LC_NUMERIC::DECIMAL_POINT)
    }

    /// Puts this language's mark between the groups of a whole number's digits.
    pub fn grouped(self, digits: &str) -> String {
        let mark = match locale_match!(self.0 => LC_NUMERIC::THOUSANDS_SEP) {
            "’" => "'",
            mark if mark.trim().is_empty() => NO_BREAK_SPACE,
            mark => mark,
        };
        // In India, only the last group has three digits.
        let group_size = match locale_match!(self.0 => LC_NUMERIC::GROUPING) {
            [3, 2, ..] => 2,
            _ => 3,
        };
        let mut text = String::new();
        for (index, digit) in digits.char_indices() {
            let digits_left = digits.len() - index;
            if index > 0 && digits_left >= 3 && (digits_left - 3).is_multiple_of(group_size) {
                text.push_str(mark);
            }
            text.push(digit);
        }
        text
    }

    pub fn has_12_hour_clock(self) -> bool {
        let pattern = locale_match!(self.0 => LC_TIME::T_FMT);
        ["%I", "%OI", "%l", "%r"]
            .iter()
            .any(|hour| pattern.contains(hour))
    }

    /// What stands between the hours and the minutes.
    pub fn time_mark(self) -> char {
        let pattern = locale_match!(self.0 => LC_TIME::T_FMT);
        if pattern.starts_with("%H.%M") {
            '.'
        } else {
            ':'
        }
    }

    /// Adds AM or PM to `digits`, which are `time` on the 12-hour clock.
    pub fn with_half_of_day(self, digits: &str, time: Time) -> String {
        let halves = match locale_match!(self.0 => LC_TIME::AM_PM) {
            // Signs have always said AM and PM in capitals, whatever the region.
            [am, pm] if !am.is_empty() && !am.eq_ignore_ascii_case("am") => [*am, *pm],
            _ => ["AM", "PM"],
        };
        let half = halves[usize::from(time.hour() >= 12)];
        match self.code().as_str() {
            "ja" | "zh" => format!("{half}{digits}"),
            "ko" => format!("{half} {digits}"),
            _ => format!("{digits} {half}"),
        }
    }

    pub fn weekday(self, day: Weekday, length: NameLength) -> &'static str {
        let names = match length {
            NameLength::Short => locale_match!(self.0 => LC_TIME::ABDAY),
            NameLength::Long => locale_match!(self.0 => LC_TIME::DAY),
        };
        name_at(names, day.to_sunday_zero_offset())
    }

    /// The day and the month's name, such as `25 Dec`, `Dec 25` or `25. Dez`.
    pub fn day_and_month(self, date: Date, length: NameLength) -> String {
        let names = match length {
            NameLength::Short => locale_match!(self.0 => LC_TIME::ABMON),
            NameLength::Long => locale_match!(self.0 => LC_TIME::MON),
        };
        let month = name_at(names, date.month() - 1);
        let day = date.day();
        let is_long = length == NameLength::Long;
        // The locales have no pattern for a date with no year, so the words between its parts are listed here.
        match self.code().as_str() {
            "ja" | "zh" => format!("{}月{day}日", date.month()),
            "ko" => format!("{month} {day}일"),
            "hu" => format!("{month} {day}."),
            "lt" => format!("{month} {day} d."),
            "fi" if is_long => format!("{day}. {month}ta"),
            "es" | "gl" | "pt" if is_long => format!("{day} de {month}"),
            "bs" | "cs" | "da" | "de" | "et" | "fi" | "fo" | "hr" | "is" | "lv" | "nb" | "nn"
            | "sk" | "sl" | "sr" => format!("{day}. {month}"),
            _ if self.puts_month_first() => format!("{month} {day}"),
            _ => format!("{day} {month}"),
        }
    }

    fn puts_month_first(self) -> bool {
        self.0 == Locale::en_CA || locale_match!(self.0 => LC_TIME::D_FMT).starts_with("%m")
    }

    /// The date in digits, such as `25.12.2026`. A language that has no such form gets ISO 8601.
    pub fn numeric_date(self, date: Date) -> String {
        let text = locale_match!(self.0 => LC_TIME::D_FMT)
            .replace("%d", &format!("{:02}", date.day()))
            .replace("%-d", &date.day().to_string())
            .replace("%e", &date.day().to_string())
            .replace("%m", &format!("{:02}", date.month()))
            .replace("%-m", &date.month().to_string())
            .replace("%Y", &date.year().to_string())
            .replace("%y", &format!("{:02}", date.year().rem_euclid(100)));
        if text.contains('%') {
            date.to_string()
        } else {
            text
        }
    }
}

/// Some locales pad their names to one width.
fn name_at(names: &[&'static str], index: i8) -> &'static str {
    let name = names.get(usize::from(index.unsigned_abs()));
    name.map_or("", |name| name.trim())
}

/// The parts of a tag such as `sr-Latn-RS`, or of a Unix locale's name such as `de_DE.UTF-8`.
struct Tag {
    code: String,
    script: Option<String>,
    region: Option<String>,
}

impl Tag {
    fn read(text: &str) -> Self {
        let name = text.trim().split(['.', '@']).next().unwrap_or_default();
        let mut parts = name.split(['-', '_']);
        let code = parts.next().unwrap_or_default().to_ascii_lowercase();
        // A part of one letter starts an extension, such as `-u-ca-gregory`.
        let parts: Vec<&str> = parts.take_while(|part| part.len() > 1).collect();
        let of_length = |length| parts.iter().find(|part| part.len() == length);
        Self {
            code,
            script: of_length(4).map(|script| script.to_ascii_lowercase()),
            region: of_length(2).map(|region| region.to_ascii_uppercase()),
        }
    }

    fn locale(&self) -> Option<Locale> {
        let code = if self.code == "no" { "nb" } else { &self.code };
        let script = self.script.as_deref();
        let in_region = |region: &str| -> Option<Locale> {
            let name = format!("{code}_{region}");
            let in_script = match script {
                Some("latn") => format!("{name}@latin").parse().ok(),
                Some("cyrl") => format!("{name}@cyrillic").parse().ok(),
                _ => None,
            };
            in_script.or_else(|| name.parse().ok())
        };
        if let Some(exact) = self.region.as_deref().and_then(in_region) {
            return Some(exact);
        }
        let usual_region = match code {
            "en" if self.region.is_none() => Some("US"),
            "zh" if script == Some("hant") => Some("TW"),
            _ => COMMON_TAGS
                .split_whitespace()
                .find_map(|tag| tag.strip_prefix(code)?.strip_prefix('-')),
        };
        in_region(usual_region.unwrap_or(&code.to_ascii_uppercase()))
    }
}

impl FromStr for Language {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        Tag::read(text).locale().map(Self).ok_or_else(|| {
            let start: String = text.chars().take(40).collect();
            format!("“{start}” is not a known language; write a tag such as en-US or de-DE")
        })
    }
}

impl fmt::Display for Language {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = self.0.to_string();
        let tag = match name.split_once('@') {
            Some((name, "latin")) => name.replace('_', "-Latn-"),
            Some((name, _)) => name.replace('_', "-Cyrl-"),
            None => name.replace('_', "-"),
        };
        f.write_str(&tag)
    }
}

serde_as_text!(Language);
