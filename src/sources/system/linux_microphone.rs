//! Asks PulseAudio, or PipeWire in its place, for the streams that record.

use std::{io::BufReader, os::unix::net::UnixStream, time::Duration};

use pulseaudio::protocol::{
    self, AuthParams, AuthReply, Command, CommandReply, Prop, Props, ProtocolError,
    SetClientNameReply, SourceInfo, SourceOutputInfo,
};

use super::sensor::{Sensor, SensorResult, unavailable};
use crate::{engine::SourceStatus, problem::Problem};

/// The first version of the protocol that says whether a stream is paused. Later ones add fields whose new values the
/// parser would refuse.
const VERSION: u16 = 19;
const COOKIE_LENGTH: usize = 256;
const TIME_LIMIT: Duration = Duration::from_secs(3);
/// Volume controls record only to draw their level meters.
const METERS: [&str; 4] = [
    "org.PulseAudio.pavucontrol",
    "org.gnome.VolumeControl",
    "org.kde.kmixd",
    "org.kde.plasma-pa",
];

struct SoundServer(BufReader<UnixStream>);

fn failed(error: impl std::fmt::Display) -> SourceStatus {
    let what = format!("The sound server does not say who records ({error}).");
    SourceStatus::Failing(Problem::new(what, "Signalbox keeps trying."))
}

impl SoundServer {
    fn connect() -> SensorResult<Self> {
        let socket =
            pulseaudio::socket_path_from_env().and_then(|path| UnixStream::connect(path).ok());
        let socket = socket.ok_or_else(|| {
            unavailable(
                "Neither PulseAudio nor PipeWire is running.",
                "Run Signalbox on a desktop with sound.",
            )
        })?;
        socket.set_read_timeout(Some(TIME_LIMIT)).map_err(failed)?;
        socket.set_write_timeout(Some(TIME_LIMIT)).map_err(failed)?;
        #[expect(clippy::disallowed_methods, reason = "The file is PulseAudio's own.")]
        let mut cookie = pulseaudio::cookie_path_from_env()
            .and_then(|path| std::fs::read(path).ok())
            .unwrap_or_default();
        cookie.resize(COOKIE_LENGTH, 0);

        let mut server = Self(BufReader::new(socket));
        let mut props = Props::new();
        props.set(Prop::ApplicationName, c"Signalbox");
        let auth = AuthParams {
            version: VERSION,
            supports_shm: false,
            supports_memfd: false,
            cookie,
        };
        server
            .ask::<AuthReply>(&Command::Auth(auth))
            .map_err(failed)?;
        server
            .ask::<SetClientNameReply>(&Command::SetClientName(props))
            .map_err(failed)?;
        Ok(server)
    }

    fn ask<T: CommandReply>(&mut self, command: &Command) -> Result<T, ProtocolError> {
        let mut bytes = Vec::new();
        protocol::write_command_message(&mut bytes, 0, command, VERSION)?;
        std::io::Write::write_all(self.0.get_mut(), &bytes)?;
        protocol::read_reply_message(&mut self.0, VERSION).map(|(_, reply)| reply)
    }

    fn apps(&mut self) -> Result<Vec<String>, ProtocolError> {
        let streams: Vec<SourceOutputInfo> = self.ask(&Command::GetSourceOutputInfoList)?;
        let inputs: Vec<SourceInfo> = if streams.is_empty() {
            Vec::new()
        } else {
            self.ask(&Command::GetSourceInfoList)?
        };
        Ok(streams
            .iter()
            .filter_map(|stream| recording_app(stream, &inputs))
            .collect())
    }
}

pub fn microphone() -> Sensor<Vec<String>> {
    let mut connected = None;
    Box::new(move || {
        let mut server = match connected.take() {
            Some(server) => server,
            None => SoundServer::connect()?,
        };
        let apps = server.apps().map_err(failed)?;
        connected = Some(server);
        Ok(apps)
    })
}

/// The app's name, if `stream` records from a microphone. A stream with no client is the server's own, such as an echo
/// canceller's.
fn recording_app(stream: &SourceOutputInfo, inputs: &[SourceInfo]) -> Option<String> {
    let text = |prop| {
        Some(
            String::from_utf8_lossy(stream.props.get(prop)?)
                .trim_end_matches('\0')
                .to_owned(),
        )
    };
    let input = inputs
        .iter()
        .find(|input| input.index == stream.source_index)?;
    let is_meter = stream.resample_method.as_deref() == Some(c"peaks")
        || text(Prop::ApplicationId).is_some_and(|id| METERS.contains(&id.as_str()));
    let counts = input.monitor_of_sink_index.is_none()
        && stream.client_index.is_some()
        && !stream.corked
        && !is_meter;
    if !counts {
        return None;
    }
    let name = text(Prop::ApplicationName).or_else(|| text(Prop::ApplicationProcessBinary));
    Some(name.unwrap_or_default())
}
