//! The manual page: one section for each command, and the flags that they share once.

use std::io::{Result, Write};

use clap::{Arg, Args, Command, CommandFactory};
use clap_mangen::Man;

use super::{args::Cli, target::TargetArgs};

/// Adds a section that lists the options of `command`.
fn add_section(page: &mut Vec<u8>, title: &str, about: &str, command: Command) -> Result<()> {
    let mut options = Vec::new();
    Man::new(command).render_options_section(&mut options)?;
    writeln!(page, ".SH \"{title}\"\n{about}")?;
    for line in String::from_utf8_lossy(&options).lines() {
        // The library's own heading is left out.
        if !line.starts_with(".SH") {
            writeln!(page, "{line}")?;
        }
    }
    Ok(())
}

fn is_target_flag(arg: &Arg) -> bool {
    arg.get_help_heading() == Some("Target")
}

/// Such as `signalctl text TEXT TARGET`.
fn title(name: &str, command: &Command) -> String {
    let mut words = vec![name];
    for positional in command.get_positionals() {
        if let Some([value_name, ..]) = positional.get_value_names() {
            words.push(value_name.as_str());
        }
    }
    if command.get_arguments().any(is_target_flag) {
        words.push("TARGET");
    }
    words.join(" ")
}

/// Adds a section for each command under `parent`, at any depth.
fn add_commands(page: &mut Vec<u8>, parent: &Command, parent_name: &str) -> Result<()> {
    for command in parent.get_subcommands() {
        let name = format!("{parent_name} {}", command.get_name());
        if command.has_subcommands() {
            add_commands(page, command, &name)?;
            continue;
        }
        let about = format!("{}.", command.get_about().unwrap_or_default());
        let without_shared_flags = command.clone().disable_help_flag(true).mut_args(|arg| {
            if is_target_flag(&arg) {
                arg.hide(true)
            } else {
                arg
            }
        });
        add_section(page, &title(&name, command), &about, without_shared_flags)?;
    }
    Ok(())
}

pub fn page() -> Result<Vec<u8>> {
    let man = Man::new(Cli::command());
    let mut page = Vec::new();
    man.render_title(&mut page)?;
    man.render_name_section(&mut page)?;
    man.render_synopsis_section(&mut page)?;
    man.render_options_section(&mut page)?;
    add_commands(&mut page, &Cli::command(), "signalctl")?;
    let target = TargetArgs::augment_args(Command::new("target").disable_help_flag(true));
    let about = "The device that a command is for.";
    add_section(&mut page, "TARGET", about, target)?;
    man.render_extra_section(&mut page)?;
    Ok(page)
}
