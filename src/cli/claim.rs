//! The commands that state a claim: the grammar of claims files, with the flags for deciding.

use std::path::Path;

use clap::{Arg, ArgMatches, Args, Command, FromArgMatches, Subcommand};

use super::decide::Flags;
use super::{Exit, process};
use crate::api::Error;
use crate::api::words::ClaimWords;

/// The flags that only some commands have, each with those commands.
const RARE: [(&str, &[&str]); 2] =
    [("explain", &["equivalent", "contained"]), ("parts", &["prove"])];

pub enum ClaimCommand {
    /// For `prove`, with any further models.
    Decide(Box<(ClaimWords, Flags, Vec<String>)>),
    /// It stands among the claims about processes.
    Tool(process::Tool),
}

impl ClaimCommand {
    pub fn run(self) -> Result<Exit, Error> {
        match self {
            Self::Decide(command) => match *command {
                (ClaimWords::Prove(words), flags, more)
                    if !more.is_empty() || Path::new(&words.model).is_dir() =>
                {
                    flags.decide_each(words, &more)
                }
                (claim, flags, _) => flags.decide(&claim),
            },
            Self::Tool(tool) => super::watch::guard(&Default::default(), || tool.run()),
        }
    }
}

fn with_flags(command: Command, name: &str) -> Command {
    if command.has_subcommands() {
        return process::Tool::augment_subcommands(
            command.mut_subcommands(|inner| with_flags(inner, name)),
        );
    }
    let hide = |command: Command, (flag, owners): &(&str, &[&str])| {
        command.mut_arg(flag, |flag| flag.hide(!owners.contains(&name)))
    };
    let more = Arg::new("more")
        .value_name("MORE")
        .num_args(0..)
        .help_heading(None)
        .help("Further models, or folders of them: each gets a line");
    RARE.iter().fold(Flags::augment_args(command), hide).args((name == "prove").then_some(more))
}

impl Subcommand for ClaimCommand {
    fn augment_subcommands(command: Command) -> Command {
        let claims = ClaimWords::augment_subcommands(Command::new("claims"));
        command.subcommands(
            claims.get_subcommands().map(|own| with_flags(own.clone(), own.get_name())),
        )
    }

    fn augment_subcommands_for_update(command: Command) -> Command {
        Self::augment_subcommands(command)
    }

    fn has_subcommand(name: &str) -> bool {
        ClaimWords::has_subcommand(name)
    }
}

impl FromArgMatches for ClaimCommand {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let (name, own) = matches.subcommand().unwrap_or(("", matches));
        let (inner, flags) = own.subcommand().unwrap_or(("", own));
        if process::Tool::has_subcommand(inner) {
            return process::Tool::from_arg_matches(own).map(Self::Tool);
        }
        let is_given =
            |flag| flags.value_source(flag) == Some(clap::parser::ValueSource::CommandLine);
        if let Some((flag, _)) =
            RARE.iter().find(|(flag, owners)| !owners.contains(&name) && is_given(flag))
        {
            let text = format!("--{flag} does not apply to `{name}`");
            return Err(clap::Error::raw(clap::error::ErrorKind::UnknownArgument, text));
        }
        let more =
            flags.try_get_many("more").ok().flatten().into_iter().flatten().cloned().collect();
        Ok(Self::Decide(
            (ClaimWords::from_arg_matches(matches)?, Flags::from_arg_matches(flags)?, more).into(),
        ))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|command| *self = command)
    }
}
