//! The reader of claims files (`docs/archive.md`). The words of a model or a claim stay unparsed.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, OnceLock};

use pomcert_kernel::Verdict;
use pomcert_theories::syntax::Scanner;

use super::near::Names;
use super::words;
use pomcert_read::store::{Disk, Files, Store};
use pomcert_read::{Input, InputError};

/// Of includes, and of models defined by other models.
const MAX_DEPTH: usize = 64;
/// Leaves room for `.cert` in a file name.
const MAX_NAME_BYTES: usize = 200;

/// Words of a command line, and where they were written.
#[derive(Debug)]
pub struct Line {
    pub words: Vec<String>,
    file: Arc<Input>,
    offset: usize,
}

impl Line {
    /// The folder that the line's paths start from.
    pub fn folder(&self) -> &Path {
        folder_of(Path::new(self.file.name()))
    }

    /// Tells the line from any other, by whichever path its file was read from the disk.
    pub fn place(&self) -> (PathBuf, usize) {
        (Disk.identity(Path::new(self.file.name())), self.offset)
    }

    pub fn error(&self, message: impl Into<String>) -> InputError {
        self.file.error_at(self.offset, message)
    }

    /// The model that a word of this line names, if it names one.
    pub fn look_up<'a>(
        &self,
        scope: &'a Scope,
        word: &str,
    ) -> Result<Option<&'a Definition>, InputError> {
        let ambiguous = || self.error(format!("two included files define `{word}`"));
        scope.models.get(word).map(|model| model.as_ref().ok_or_else(ambiguous)).transpose()
    }
}

/// The lines that define a model: a file or an expression, then those that add options to it.
pub type Definition = Vec<Arc<Line>>;

/// The models that a file can name.
#[derive(Debug, Default)]
pub struct Scope {
    /// `None` marks a name that two included files define.
    models: BTreeMap<String, Option<Definition>>,
    names: OnceLock<Names>,
}

impl Scope {
    pub fn defines(&self, name: &str) -> bool {
        self.models.contains_key(name)
    }

    /// The name that a word is a slip for.
    pub fn near(&self, word: &str) -> Option<&String> {
        self.names.get_or_init(|| Names::new(self.models.keys())).near(word)
    }
}

#[derive(Debug)]
pub struct Entry {
    /// With the folders of the includes that led to it, such as `orders/no-double-payment`.
    pub name: String,
    pub expected: Verdict,
    pub command: Line,
    pub models: Arc<Scope>,
}

impl Entry {
    /// The claim's certificate, relative to the archive.
    pub fn certificate(&self) -> String {
        format!("{}.cert", self.name)
    }
}

#[derive(Debug, Default)]
pub struct ClaimsFile {
    /// Those of included files first, then in the order written.
    pub claims: Vec<Entry>,
    pub models: Vec<Arc<Line>>,
    /// This file and then its includes, by the paths that led to them.
    pub names: Vec<PathBuf>,
    /// Where its includes, models and logs come from.
    pub store: Files,
    /// Each file read, by its canonical path; `None` while it is being read.
    files: HashMap<PathBuf, Option<Arc<Scope>>>,
}

impl ClaimsFile {
    pub fn read(path: &Path) -> Result<Self, InputError> {
        Self::read_from(Files::default(), path)
    }

    pub fn read_from(store: Files, path: &Path) -> Result<Self, InputError> {
        Self::parse(Input::from_store(&*store, path)?, store)
    }

    pub fn parse(file: Input, store: Files) -> Result<Self, InputError> {
        let (mut all, name) = (Self { store, ..Self::default() }, file.name().to_owned());
        all.add(file, "", 0)?;
        if all.claims.is_empty() {
            return Err(InputError::new(name, "the file states no claim"));
        }
        all.require_distinct_names()?;
        Ok(all)
    }

    /// This file and those that it includes.
    pub fn files(&self) -> Vec<PathBuf> {
        self.files.keys().cloned().collect()
    }

    fn add(&mut self, file: Input, prefix: &str, depth: usize) -> Result<Arc<Scope>, InputError> {
        let key = self.store.identity(Path::new(file.name()));
        self.files.insert(key.clone(), None);
        self.names.push(file.name().into());
        let items = Items::parse(&Arc::new(file))?;
        let mut scope = Scope::default();
        for line in &items.includes {
            inherit(&mut scope, &*self.include(line, prefix, depth + 1)?);
        }
        self.models.extend(items.models.iter().map(|(_, line)| line.clone()));
        define(&mut scope, &items.models)?;
        let scope = Arc::new(scope);
        for (name, expected, command) in items.claims {
            let (name, models) = (format!("{prefix}{name}"), scope.clone());
            self.claims.push(Entry { name, expected, command, models });
        }
        self.files.insert(key, Some(scope.clone()));
        Ok(scope)
    }

    /// A file that is included again gives its models again, but not its claims.
    fn include(
        &mut self,
        line: &Line,
        prefix: &str,
        depth: usize,
    ) -> Result<Arc<Scope>, InputError> {
        let [written] = &line.words[..] else { return Err(line.error("expected one file name")) };
        let path = line.folder().join(written);
        if let Some(known) = self.files.get(&self.store.identity(&path)) {
            return known.clone().ok_or_else(|| line.error("the file includes itself"));
        }
        if depth > MAX_DEPTH {
            let message = format!("includes nest deeper than the limit of {MAX_DEPTH}");
            return Err(line.error(message));
        }
        let file = Input::from_store(&*self.store, &path)
            .map_err(|error| line.error(error.to_string()))?;
        self.add(file, &(prefix.to_owned() + &prefix_of(written)), depth)
    }

    /// Case does not count, as on the file systems of macOS and Windows.
    fn require_distinct_names(&self) -> Result<(), InputError> {
        let mut seen = HashMap::new();
        for claim in &self.claims {
            if let Some(first) = seen.insert(claim.name.to_lowercase(), &claim.name) {
                return Err(claim.command.error(format!("another claim is named `{first}`")));
            }
        }
        Ok(())
    }
}

fn inherit(scope: &mut Scope, included: &Scope) {
    let last_line = |model: &Option<Definition>| model.as_ref()?.last().map(Arc::as_ptr);
    for (name, definition) in &included.models {
        let known = scope.models.entry(name.clone()).or_insert_with(|| definition.clone());
        if last_line(known) != last_line(definition) {
            *known = None;
        }
    }
}

/// Adds a file's own models, in the order written.
fn define(scope: &mut Scope, models: &[(String, Arc<Line>)]) -> Result<(), InputError> {
    let mut undefined = HashSet::new();
    if let Some((name, line)) = models.iter().find(|(name, _)| !undefined.insert(name)) {
        return Err(line.error(format!("another model is named `{name}`")));
    }
    for (name, line) in models {
        undefined.remove(name);
        let base = &line.words[0];
        if undefined.contains(base) {
            return Err(line.error(format!("define the model `{base}` before this line")));
        }
        let mut definition = line.look_up(scope, base)?.cloned().unwrap_or_default();
        definition.push(line.clone());
        if definition.len() > MAX_DEPTH {
            return Err(line.error(format!("models nest deeper than the limit of {MAX_DEPTH}")));
        }
        scope.models.insert(name.clone(), Some(definition));
    }
    Ok(())
}

/// The folders that an include names. `..` and `/` are left out: certificates stay in the archive.
fn prefix_of(included: &str) -> String {
    let folders = folder_of(Path::new(included)).components();
    let named = folders.filter(|component| matches!(component, Component::Normal(_)));
    named.map(|folder| format!("{}/", folder.as_os_str().display())).collect()
}

pub fn folder_of(file: &Path) -> &Path {
    file.parent().unwrap_or(Path::new(""))
}

/// The lines of one file.
#[derive(Default)]
struct Items {
    includes: Vec<Line>,
    models: Vec<(String, Arc<Line>)>,
    claims: Vec<(String, Verdict, Line)>,
}

impl Items {
    fn parse(file: &Arc<Input>) -> Result<Self, InputError> {
        let (mut items, mut scanner) = (Self::default(), Scanner::new(file));
        scanner.skip_space();
        while scanner.peek().is_some() {
            items.parse_line(file, &mut scanner)?;
            scanner.skip_space();
        }
        Ok(items)
    }

    fn parse_line(&mut self, file: &Arc<Input>, scanner: &mut Scanner) -> Result<(), InputError> {
        let start = scanner.offset();
        match token(scanner) {
            "include" => self.includes.push(line(file, scanner, "a file name")?),
            "model" => {
                let name = name(scanner)?;
                scanner.expect("=")?;
                let definition = line(file, scanner, "a model file or an expression")?;
                self.models.push((name, Arc::new(definition)));
            }
            "claim" => {
                let (name, expected) = (name(scanner)?, verdict(scanner)?);
                scanner.expect(":")?;
                let command = line(file, scanner, "a command such as `refines`")?;
                self.claims.push((name, expected, command));
            }
            _ => return Err(file.error_at(start, "expected `model`, `claim` or `include`")),
        }
        Ok(())
    }
}

/// A keyword or a name, and the gap after it.
fn token<'a>(scanner: &mut Scanner<'a>) -> &'a str {
    let token = scanner.take_while(|c| c.is_alphanumeric() || "-_.".contains(c));
    words::skip_gap(scanner);
    token
}

fn name(scanner: &mut Scanner) -> Result<String, InputError> {
    const NAME: &str = "a name of letters, digits, `-`, `_` and `.`";
    if !scanner.peek().is_some_and(|c| c.is_alphanumeric() || c == '_') {
        return Err(scanner.expected(NAME));
    }
    let (start, name) = (scanner.offset(), token(scanner));
    if scanner.offset() == start + name.len()
        && scanner.peek().is_some_and(|c| !"=:\r\n".contains(c))
    {
        return Err(scanner.expected(NAME));
    }
    if name.len() > MAX_NAME_BYTES {
        let message = format!("the name is longer than the limit of {MAX_NAME_BYTES} bytes");
        return Err(scanner.error_at(start, message));
    }
    Ok(name.to_owned())
}

fn verdict(scanner: &mut Scanner) -> Result<Verdict, InputError> {
    let start = scanner.offset();
    match token(scanner) {
        "holds" => Ok(Verdict::Holds),
        "fails" => Ok(Verdict::Fails),
        _ => Err(scanner.error_at(start, "expected the verdict, `holds` or `fails`")),
    }
}

fn line(file: &Arc<Input>, scanner: &mut Scanner, wanted: &str) -> Result<Line, InputError> {
    words::skip_gap(scanner);
    if scanner.at_line_end() {
        return Err(scanner.expected(wanted));
    }
    Ok(Line { offset: scanner.offset(), words: words::rest_of_line(scanner)?, file: file.clone() })
}
