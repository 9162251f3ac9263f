//! The manual page: one section for each command, and the flags that they share once.

use std::io::Result;

use clap::{Arg, Args, Command, CommandFactory};
use clap_mangen::Man;

use super::{args::Cli, target::Target};

fn section(page: &mut Vec<u8>, title: &str, about: &str, command: Command) -> Result<()> {
    let mut options = Vec::new();
    Man::new(command).render_options_section(&mut options)?;
    let options = String::from_utf8_lossy(&options).into_owned();
    let lines = options
        .lines()
        .filter(|line| !line.starts_with(".SH"))
        .map(|line| format!("{line}\n"));
    page.extend(format!(".SH \"{title}\"\n{about}\n{}", lines.collect::<String>()).bytes());
    Ok(())
}

fn commands(page: &mut Vec<u8>, parent: &Command, name: &str) -> Result<()> {
    let is_target = |arg: &Arg| arg.get_help_heading() == Some("Target");
    for command in parent.get_subcommands() {
        let name = format!("{name} {}", command.get_name());
        if command.has_subcommands() {
            commands(page, command, &name)?;
            continue;
        }
        let values = command
            .get_positionals()
            .filter_map(|arg| Some(format!(" {}", arg.get_value_names()?.first()?)));
        let target = if command.get_arguments().any(is_target) {
            " TARGET"
        } else {
            ""
        };
        let title = format!("{name}{}{target}", values.collect::<String>());
        let own = command
            .clone()
            .disable_help_flag(true)
            .mut_args(|arg| if is_target(&arg) { arg.hide(true) } else { arg });
        section(
            page,
            &title,
            &format!("{}.", command.get_about().unwrap_or_default()),
            own,
        )?;
    }
    Ok(())
}

pub fn page() -> Result<Vec<u8>> {
    let (mut page, man) = (Vec::new(), Man::new(Cli::command()));
    man.render_title(&mut page)?;
    man.render_name_section(&mut page)?;
    man.render_synopsis_section(&mut page)?;
    man.render_options_section(&mut page)?;
    commands(&mut page, &Cli::command(), "signalctl")?;
    let target = Target::augment_args(Command::new("target").disable_help_flag(true));
    section(
        &mut page,
        "TARGET",
        "The device that a command is for.",
        target,
    )?;
    man.render_extra_section(&mut page)?;
    Ok(page)
}
