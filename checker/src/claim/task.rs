//! From the lines of a claims file to statements.

use std::collections::BTreeMap;

use crate::statement::Statement;
use clap::{Command, FromArgMatches};
use pomcert_kernel::conformance::Log;
use pomcert_kernel::model::Term;
use pomcert_theories::model::Source;

use super::file::{ClaimsFile, Entry, Line};
use super::{ClaimLine, Loaded, Loader, ModelWords, Sources, grammar, parse_by};
use pomcert_read::InputError;
use pomcert_read::store::Files;

/// A claim whose words have been understood. Its models are not yet read.
pub struct Task<'a> {
    pub claim: &'a Entry,
    words: ClaimLine,
    /// That of its claims file.
    pub store: &'a Files,
    /// The definitions of the named models that it mentions.
    models: BTreeMap<&'a str, Vec<(&'a Line, ModelWords)>>,
}

/// Parses every line, so that a mistake is found before any work starts.
pub fn tasks(file: &ClaimsFile) -> Result<Vec<Task<'_>>, InputError> {
    let (mut claims, mut models) = (grammar::<ClaimLine>(), grammar::<ModelWords>());
    for line in &file.models {
        if parse::<ModelWords>(&mut models, line)?.model.trim() != line.words[0].trim() {
            return Err(line.error("write the model before its options"));
        }
    }
    file.claims
        .iter()
        .map(|claim| Task::new(claim, &file.store, &mut claims, &mut models))
        .collect()
}

impl<'a> Task<'a> {
    fn new(
        claim: &'a Entry,
        store: &'a Files,
        claims: &mut Command,
        models: &mut Command,
    ) -> Result<Self, InputError> {
        let command = &claim.command;
        let mut task =
            Self { claim, store, words: parse(claims, command)?, models: BTreeMap::new() };
        for word in &command.words[1..] {
            if let Some(lines) = command.look_up(&claim.models, word)? {
                let parsed = lines.iter().map(|line| Ok((&**line, parse(models, line)?)));
                task.models.insert(word, parsed.collect::<Result<_, InputError>>()?);
            }
        }
        Ok(task)
    }

    fn named_models(
        &self,
        sources: &mut Sources,
        files: &Files,
    ) -> Result<BTreeMap<String, Loaded>, InputError> {
        let mut named = BTreeMap::new();
        for (&name, definition) in &self.models {
            let mut model = None;
            for (line, words) in definition {
                let base = model.map(|base| (words.model.clone(), base)).into_iter().collect();
                let mut loader = Loader::new(line.folder(), base).reading(files);
                loader.sources.adviser = sources.adviser;
                let mut loaded = loader.read("model", &words.model, &words.flags)?;
                sources.absorb(loader.finish());
                loaded.origin.name = name.to_owned();
                model = Some(loaded);
            }
            named.extend(model.map(|model| (name.to_owned(), model)));
        }
        Ok(named)
    }

    /// Reads the models and states the claim. `sources` tells what was read, also after an error.
    pub fn pose(&self, sources: &mut Sources) -> Result<Statement, InputError> {
        self.pose_with(sources, self.store, None)
    }

    /// The same, with its files from this store, and perhaps a log that stands for its own.
    pub fn pose_with(
        &self,
        sources: &mut Sources,
        files: &Files,
        log: Option<Log>,
    ) -> Result<Statement, InputError> {
        let mut loader =
            Loader::new(self.claim.command.folder(), self.named_models(sources, files)?)
                .reading(files);
        loader.sources.adviser = sources.adviser;
        loader.given_log = log;
        let statement = self.words.pose(&mut loader);
        sources.origins.clone_from(&loader.sources.origins);
        sources.absorb(loader.finish());
        let statement = statement?;
        self.refuse_misspelt_models(&statement)?;
        Ok(statement)
    }

    /// A misspelt name is a valid expression of one action, and would change the claim silently.
    fn refuse_misspelt_models(&self, statement: &Statement) -> Result<(), InputError> {
        let Entry { command, models, .. } = self.claim;
        for (_, model) in statement.models() {
            if let Source::Expression(expression) = &model.source
                && let [Term::Action(word)] = expression.terms()
                && command.words.contains(word)
                && !models.defines(word)
                && let Some(name) = models.near(word)
            {
                return Err(command.error(format!(
                    "no model is named `{word}`; did you mean the model `{name}`? \
                     For the action, write '({word})'"
                )));
            }
        }
        Ok(())
    }
}

fn parse<Words: FromArgMatches>(grammar: &mut Command, line: &Line) -> Result<Words, InputError> {
    if line.words.iter().any(|word| word == "-") {
        return Err(line.error("a claims file cannot read standard input"));
    }
    parse_by(grammar, &line.words).map_err(|cause| line.error(cause))
}
