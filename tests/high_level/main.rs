//! Terms, high-level nets and their processes.

#[path = "../support/mod.rs"]
mod support;

mod flattening;
mod forgeries;
mod glue;
mod oracle;
mod pnml;
mod pnml_operators;
mod processes;
mod recording;
mod rewriting;
mod rows;
mod terms;
mod text;

use pomcert_read::{Input, InputError};
use pomcert_theories::high_level::Document;

fn read(text: &str) -> Result<Document, InputError> {
    pomcert_read::high_level::read(&Input::from_bytes("net.hlnet", text.into()).unwrap())
}

/// The path of a worked example.
fn example(name: &str) -> String {
    support::repository("certs/philosophers").join(name).display().to_string()
}

fn example_text(name: &str) -> String {
    std::fs::read_to_string(example(name)).unwrap()
}

/// The words of `pomcert process`, with the model put in after the subcommand.
fn process_command<'a>(model: &'a str, words: &'a str) -> Vec<&'a str> {
    let mut arguments: Vec<_> = ["process"].into_iter().chain(words.split(' ')).collect();
    arguments.insert(2, model);
    arguments
}

/// Runs `pomcert process` on a net with this text.
fn process(text: &str, words: &str) -> support::Output {
    let scratch = support::Scratch::new();
    scratch.write("net.hlnet", text);
    scratch.pomcert(&process_command("net.hlnet", words))
}
