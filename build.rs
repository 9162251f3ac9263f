//! Gives the Windows programs their icon and version information.

fn main() -> std::io::Result<()> {
    println!("cargo::rerun-if-changed=icons/signalbox.ico");
    if std::env::var("CARGO_CFG_TARGET_OS").is_ok_and(|system| system == "windows") {
        let mut resource = winresource::WindowsResource::new();
        resource
            .set_icon("icons/signalbox.ico")
            .set("ProductName", "Signalbox")
            .set("FileDescription", "Signalbox");
        resource
            .set("LegalCopyright", "The Signalbox maintainers, MIT licence")
            .compile()?;
    }
    Ok(())
}
