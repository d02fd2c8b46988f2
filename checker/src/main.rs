//! The `pomcert-check` command.

#![forbid(unsafe_code)]

use std::io::{stderr, stdout};
use std::process::ExitCode;

fn main() -> ExitCode {
    pomcert_check::cli::run(std::env::args_os(), &mut stdout(), &mut stderr()).into()
}
