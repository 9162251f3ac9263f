//! Reads what Windows and macOS say about an app. It is apart from their calls so that it is tested everywhere.

/// One app's key in Windows's consent store. Times count 100 ns from 1601.
#[cfg(any(windows, test))]
pub(super) struct Usage<'a> {
    /// A package family, or a program's path with `#` for each backslash.
    pub key: &'a str,
    pub start: u64,
    pub stop: u64,
}

#[cfg(any(windows, test))]
impl Usage<'_> {
    /// The app's name, if it uses the device now. A power cut leaves a use from before `boot` open for ever.
    pub fn active_app(&self, boot: u64) -> Option<String> {
        let name = match self.key.rsplit_once('#') {
            Some((_, file)) => file.rsplit_once('.').map_or(file, |(stem, _)| stem),
            None => self
                .key
                .rsplit_once('_')
                .map_or(self.key, |(package, _)| package),
        };
        let is_active = self.start > boot && self.stop == 0;
        if is_active { Some(name.into()) } else { None }
    }
}

/// The outermost bundle names a helper's app, as in `/Applications/Teams.app/Helpers/WebView.app/…`.
#[cfg(any(target_os = "macos", test))]
pub(super) fn of_macos_program(path: &str) -> &str {
    path.split('/')
        .find_map(|part| part.strip_suffix(".app"))
        .or(path.rsplit('/').next())
        .unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn windows_counts_a_use_that_began_since_boot_and_has_not_stopped() {
        let app = |key, start, stop| Usage { key, start, stop }.active_app(100);
        assert_eq!(
            app("C:#Program Files#Zoom#bin#Zoom.exe", 200, 0).as_deref(),
            Some("Zoom")
        );
        assert_eq!(
            app("MSTeams_8wekyb3d8bbwe", 200, 0).as_deref(),
            Some("MSTeams")
        );
        assert_eq!(
            [app("a", 200, 300), app("a", 50, 0), app("a", 0, 0)],
            [None, None, None]
        );
    }

    #[test]
    fn a_macos_helper_has_the_name_of_its_app() {
        let helper =
            "/Applications/Google Chrome.app/Contents/Frameworks/Helper.app/Contents/MacOS/Helper";
        assert_eq!(
            [helper, "/usr/local/bin/sox", ""].map(of_macos_program),
            ["Google Chrome", "sox", ""]
        );
    }
}
