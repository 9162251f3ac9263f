//! From a source's settings to the watcher that runs it.

use super::{
    broker::{Login, check_filter},
    calendar::{CalendarLocation, CalendarWatcher},
    mqtt::MqttWatcher,
    payload::JsonPath,
    sensors::{InUseWatcher, LockWatcher},
    system,
    watcher::{SourceReading, SourceThread, Watcher},
    web::WebWatcher,
};
use crate::{
    engine::SourceStatus,
    problem::{Problem, Result},
    project::{
        Access, Permissions, Project, Source, SourceKind, Url,
        sources::{
            CalendarPlace, CalendarSettings, InUse, MqttSettings, SourceValues, WebSettings,
        },
    },
};

/// Everything that a source runs on, secrets included. It is restarted when this changes, and only then.
#[derive(Clone, Debug, PartialEq)]
pub enum SourcePlan {
    Microphone(InUse),
    Camera(InUse),
    ScreenLock,
    Calendar(CalendarSettings, CalendarLocation),
    Mqtt(MqttSettings, Login, JsonPath),
    Web(WebSettings, Url, JsonPath),
}

impl SourcePlan {
    /// Checks the settings and the user's consent, and opens nothing. An error says why the source does not run.
    pub fn of(
        source: &Source,
        project: &Project,
        permissions: &Permissions,
    ) -> Result<Self, SourceStatus> {
        let plan = Self::checked(source, project, permissions).map_err(SourceStatus::Failing)?;
        let is_allowed = Access::of(source, project.broker.as_ref())
            .is_some_and(|access| permissions.allows(&access));
        if is_allowed {
            Ok(plan)
        } else {
            Err(SourceStatus::NotAllowed)
        }
    }

    fn checked(source: &Source, project: &Project, permissions: &Permissions) -> Result<Self> {
        source.check_name(&project.sources)?;
        Ok(match source.kind.clone() {
            SourceKind::Microphone(settings) => Self::Microphone(settings),
            SourceKind::Camera(settings) => Self::Camera(settings),
            SourceKind::ScreenLock => Self::ScreenLock,
            SourceKind::Calendar(settings) => {
                let place = match &settings.from {
                    CalendarPlace::File(path) if path.as_os_str().is_empty() => {
                        return Err(Problem::new(
                            "There is no file yet.",
                            "Choose an .ics file.",
                        ));
                    }
                    CalendarPlace::File(path) => CalendarLocation::File(permissions.locate(path)),
                    CalendarPlace::Address(address) => {
                        CalendarLocation::Address(permissions.url(address)?)
                    }
                };
                Self::Calendar(settings, place)
            }
            SourceKind::Mqtt(settings) => {
                let missing =
                    || Problem::new("The project has no broker.", "Set the broker's host.");
                let login = Login::of(project.broker.as_ref().ok_or_else(missing)?, permissions)?;
                check_filter(&settings.topic)?;
                let path = settings.path.parse()?;
                Self::Mqtt(settings, login, path)
            }
            SourceKind::Web(settings) => {
                let url = permissions.url(&settings.address)?;
                let path = settings.path.parse()?;
                Self::Web(settings, url, path)
            }
        })
    }

    /// `sink` is called on the source's thread.
    pub fn start(
        self,
        sink: impl Fn(SourceReading) + Send + Sync + 'static,
    ) -> Result<SourceThread> {
        SourceThread::start(move || self.watcher(), sink)
    }

    fn watcher(self) -> Box<dyn Watcher> {
        match self {
            Self::Microphone(settings) => Box::new(InUseWatcher {
                settings,
                apps: system::microphone(),
                values: SourceValues::Microphone,
            }),
            Self::Camera(settings) => Box::new(InUseWatcher {
                settings,
                apps: system::camera(),
                values: SourceValues::Camera,
            }),
            Self::ScreenLock => Box::new(LockWatcher {
                is_locked: system::screen_lock(),
            }),
            Self::Calendar(settings, place) => Box::new(CalendarWatcher::new(settings, place)),
            Self::Mqtt(settings, login, path) => Box::new(MqttWatcher {
                settings,
                login,
                path,
                connection: None,
            }),
            Self::Web(settings, url, path) => Box::new(WebWatcher {
                settings,
                url,
                path,
            }),
        }
    }
}
