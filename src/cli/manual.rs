//! `pomcert completions` and `pomcert man`, for both commands.

use std::path::{Path, PathBuf};

use clap::{Args, Command, CommandFactory};
use clap_complete::Shell;

use super::{Exit, output};
use crate::api::{Error, make_folder, write_output};

#[derive(Args)]
pub struct Completions {
    /// The shell that will read the script
    shell: Shell,
    /// Complete pomcert-check instead of pomcert
    #[arg(long)]
    checker: bool,
}

impl Completions {
    pub fn run(self) -> Result<Exit, Error> {
        let mut command = if self.checker { checker() } else { engine() };
        let (name, mut script) = (command.get_name().to_owned(), Vec::new());
        clap_complete::generate(self.shell, &mut command, name, &mut script);
        output::print(&String::from_utf8_lossy(&script))?;
        Ok(Exit::Success)
    }
}

#[derive(Args)]
pub struct Man {
    /// The folder for the pages of pomcert, its commands and pomcert-check [default: print
    /// pomcert's own page]
    #[arg(value_name = "DIR")]
    folder: Option<PathBuf>,
}

impl Man {
    pub fn run(self) -> Result<Exit, Error> {
        let Some(folder) = &self.folder else {
            output::print(&String::from_utf8_lossy(&page(&engine())?))?;
            return Ok(Exit::Success);
        };
        make_folder(folder)?;
        for command in [engine(), checker()] {
            let mut command = command.disable_help_subcommand(true);
            // Gives each subcommand its full name, such as `pomcert-refines`.
            command.build();
            write_pages(&command, folder)?;
        }
        Ok(Exit::Success)
    }
}

fn engine() -> Command {
    super::Arguments::command()
}

fn checker() -> Command {
    crate::api::words::CheckerArguments::command()
}

fn write_pages(command: &Command, folder: &Path) -> Result<(), Error> {
    let name = command.get_display_name().unwrap_or(command.get_name());
    write_output(&folder.join(format!("{name}.1")), &page(command)?, &[])?;
    command.get_subcommands().try_for_each(|subcommand| write_pages(subcommand, folder))
}

fn page(command: &Command) -> Result<Vec<u8>, Error> {
    let mut page = Vec::new();
    let manual = clap_mangen::Man::new(command.clone());
    let manual = manual.source(concat!("pomcert ", env!("CARGO_PKG_VERSION")));
    manual.render(&mut page).map_err(Error::internal)?;
    Ok(page)
}
