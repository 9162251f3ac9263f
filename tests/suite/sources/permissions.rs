//! Consent and secrets.

use signalbox::project::{
    Access, Address, Broker, Home, Permissions, PrivatePart, Project, SourceKind, Url, file,
    sources::{CalendarPlace, CalendarSettings, MqttSettings, WebSettings},
};
use tempfile::TempDir;

fn home() -> (TempDir, Home) {
    let folder = TempDir::new().unwrap();
    let home = Home(folder.path().join("home"));
    (folder, home)
}

fn broker() -> Broker {
    Broker {
        host: "broker.test".into(),
        port: 8883,
        tls: true,
        user: "me".into(),
        home_assistant: true,
    }
}

fn with_every_source(permissions: &mut Permissions, home: &Home) -> Project {
    let mut project = Project::default();
    let mut keep = |pasted, private| permissions.keep_address(home, pasted, private).unwrap();
    let from = CalendarPlace::Address(keep(
        " webcal://Cal.test/hush-1/basic.ics\n",
        PrivatePart::PathAndQuery,
    ));
    let address = keep(
        "https://me:hush-2@web.test/now?key=hush-3#top",
        PrivatePart::Query,
    );
    for kind in SourceKind::all() {
        project.add_source(match kind {
            SourceKind::Calendar(usual) => SourceKind::Calendar(CalendarSettings {
                from: from.clone(),
                ..usual
            }),
            SourceKind::Web(usual) => SourceKind::Web(WebSettings {
                address: address.clone(),
                ..usual
            }),
            SourceKind::Mqtt(usual) => SourceKind::Mqtt(MqttSettings {
                topic: "door".into(),
                ..usual
            }),
            other => other,
        });
    }
    project.broker = Some(broker());
    permissions.set_password(home, &broker(), "hush-4").unwrap();
    project
}

#[test]
fn secrets_are_in_one_private_file_and_nowhere_else() {
    let ((folder, home), mut permissions) = (home(), Permissions::default());
    let project = with_every_source(&mut permissions, &home);
    let asked: Vec<_> = permissions
        .missing(&project)
        .iter()
        .map(Access::to_string)
        .collect();
    assert_eq!(
        asked[3..],
        [
            "download a calendar from https://cal.test…",
            "keep asking https://web.test/now…",
            "listen to “door” on mqtts://me@broker.test:8883",
            "let Home Assistant see and control its devices on mqtts://me@broker.test:8883",
        ]
    );
    permissions.agree(&project);
    permissions
        .keep(&home, &folder.path().join("a.signalbox"), &project)
        .unwrap();
    let saved = file::to_bytes(&project).unwrap();
    assert_eq!(file::parse(&saved).unwrap(), project);
    let read = |name| std::fs::read_to_string(home.0.join(name)).unwrap();
    for text in [
        String::from_utf8(saved).unwrap(),
        format!("{permissions:?}"),
        read("consent.json"),
    ] {
        assert!(!text.contains("hush"), "{text}");
    }
    assert_eq!(read("secrets.json").matches("hush").count(), 4);
    #[cfg(unix)]
    assert_eq!(
        std::os::unix::fs::MetadataExt::mode(&home.0.join("secrets.json").metadata().unwrap())
            & 0o077,
        0
    );
}

#[test]
fn an_agreement_holds_for_one_project_and_for_exactly_what_it_opened() {
    let ((folder, home), mut permissions) = (home(), Permissions::default());
    let (project, path) = (
        with_every_source(&mut permissions, &home),
        folder.path().join("mine.signalbox"),
    );
    assert!(permissions.agree_to_edit(&Project::default(), &project));
    permissions.keep(&home, &path, &project).unwrap();
    let again = Permissions::load(&home, Some(&path));
    assert_eq!(again.missing(&project), []);
    assert_eq!(
        Permissions::load(&home, Some(&path.with_file_name("theirs.signalbox")))
            .missing(&project)
            .len(),
        7
    );

    let text = String::from_utf8(file::to_bytes(&project).unwrap()).unwrap();
    let edits = [
        ("broker.test", "other.test", 2),
        ("\"door\"", "\"#\"", 1),
        ("/now", "/delete", 1),
        ("Camera", "Eye", 0),
    ];
    for (old, new, questions) in edits {
        let edited = file::parse(text.replace(old, new).as_bytes()).unwrap();
        assert_eq!(again.missing(&edited).len(), questions, "{new}");
    }
}

#[test]
fn editing_a_strangers_project_agrees_only_to_the_edit() {
    let ((_folder, home), mut permissions) = (home(), Permissions::default());
    let mut before = with_every_source(&mut permissions, &home);
    before.sources[0].simulated = true;
    let mut after = before.clone();
    after.sources[0].simulated = false;
    assert!(permissions.agree_to_edit(&before, &after) && permissions.allows(&Access::Microphone));
    assert_eq!(permissions.missing(&after).len(), 6);
}

#[test]
fn a_secret_goes_only_where_it_was_meant_for() {
    let ((_folder, home), mut permissions) = (home(), Permissions::default());
    permissions.set_password(&home, &broker(), "hush").unwrap();
    let address = permissions
        .keep_address(&home, "https://cal.test/hush", PrivatePart::PathAndQuery)
        .unwrap();
    let permissions = Permissions::load(&home, None);
    assert_eq!(permissions.password(&broker()).unwrap().reveal(), "hush");
    let others = [
        Broker {
            host: "other.test".into(),
            ..broker()
        },
        Broker {
            host: "me@broker.test".into(),
            user: String::new(),
            ..broker()
        },
        Broker {
            port: 1,
            ..broker()
        },
        Broker {
            tls: false,
            ..broker()
        },
        Broker {
            user: "you".into(),
            ..broker()
        },
    ];
    assert!(
        others
            .iter()
            .all(|other| permissions.password(other).is_none())
    );
    assert_eq!(
        permissions.url(&address).unwrap().reveal(),
        "https://cal.test/hush"
    );
    assert!(
        permissions
            .url(&Address {
                public: "https://other.test".into(),
                ..address.clone()
            })
            .is_err()
    );
    assert!(
        Permissions::default()
            .url(&address)
            .unwrap_err()
            .what
            .contains("not on this computer")
    );
}

#[test]
fn a_damaged_file_of_secrets_is_neither_quoted_nor_overwritten() {
    let (_folder, home) = home();
    std::fs::create_dir(&home.0).unwrap();
    std::fs::write(home.0.join("secrets.json"), r#"{"passwords": "hush"}"#).unwrap();
    let problem = Permissions::load(&home, None)
        .set_password(&home, &broker(), "new")
        .unwrap_err();
    assert!(problem.what.contains("damaged in line 1") && !problem.what.contains("hush"));
    assert!(
        std::fs::read_to_string(home.0.join("secrets.json"))
            .unwrap()
            .contains("hush")
    );
}

#[test]
fn an_address_is_read_as_it_is_pasted_and_a_wrong_one_is_not_quoted() {
    let whole = |text| Url::parse(text).unwrap().reveal();
    assert_eq!(
        whole("<WEBCAL://A.test:8443/Käse brot.ics>"),
        "https://a.test:8443/K%C3%A4se%20brot.ics"
    );
    assert_eq!(
        whole("http://[::1]/a%20b?c=/d@e"),
        "http://[::1]/a%20b?c=/d@e"
    );
    assert_eq!(
        Url::parse("https://me:a%40b@c@a.test")
            .unwrap()
            .reveal_credentials()
            .unwrap(),
        b"me:a@b@c"
    );
    for text in [
        "",
        "hush.test/a",
        "file:///hush",
        "https://",
        "https://me:hush/x@a.test",
        "https://a hush/",
    ] {
        assert!(
            !Url::parse(text).unwrap_err().to_string().contains("hush"),
            "{text}"
        );
    }
}
