//! From MODEL arguments and their options to models.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use pomcert_kernel::conformance::Log;
use pomcert_kernel::meter::Meter;
use pomcert_kernel::model::pattern;
use pomcert_kernel::text::quote;
#[cfg(feature = "high-level")]
use pomcert_theories::high_level::Document;
use pomcert_theories::model::{Model, Source};

use super::model_flags::{ModelFlags, sort};
use pomcert_read::log::{self, LogFlags};
use pomcert_read::pnml::{NO_FINAL_MARKING, NO_INITIAL_MARKING};
use pomcert_read::store::Files;
use pomcert_read::{Input, InputError, Reading, Warning, hints, labels};

/// Where a model came from.
#[derive(Clone, Debug, Default)]
pub struct Origin {
    /// What messages call the model.
    pub name: String,
    /// The file of an import, which holds more than its net.
    pub import: Option<Arc<Input>>,
    /// Those of a log in CSV.
    pub columns: log::Used,
}

#[derive(Clone, Debug)]
pub struct Loaded {
    pub model: Model,
    pub origin: Origin,
}

impl Loaded {
    pub fn read(
        input: &Input,
        reading: &Reading,
        warnings: &mut Vec<Warning>,
    ) -> Result<Self, InputError> {
        let source = pomcert_read::source_with(input, reading, warnings)?;
        let name = input.name().to_owned();
        let import = matches!(source, Source::Import(_)).then(|| Arc::new(input.clone()));
        Ok(Self { model: source.into(), origin: Origin { name, import, columns: Vec::new() } })
    }

    /// The same model, read again if more is asked of a diagram or `i` is kept.
    fn narrowed(&self, reading: &Reading, warnings: &mut Vec<Warning>) -> Result<Self, InputError> {
        let mut loaded = self.clone();
        if let (Some(input), Source::Import(import)) = (&self.origin.import, &self.model.source)
            && (import.format == pomcert_read::bpmn::FORMAT || reading.keep_i)
            && let Some(reading) = Reading::of(import).with(reading)
        {
            loaded.model.source = pomcert_read::source_with(input, &reading, warnings)?;
        }
        Ok(loaded)
    }
}

/// What was read for one claim.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    /// Under each role: `left`, `right`, `model` or `log`.
    pub origins: Vec<(&'static str, Origin)>,
    pub files: Vec<PathBuf>,
    /// The text of each warning, caveats included.
    pub warnings: Vec<String>,
    pub caveats: Vec<Warning>,
    /// The same texts, to find a repeat quickly.
    pub said: HashSet<String>,
}

impl Sources {
    pub fn origin(&self, role: &str) -> Option<&Origin> {
        self.origins.iter().find(|(known, _)| *known == role).map(|(_, origin)| origin)
    }

    /// An error about the model in a role.
    pub fn error(&self, role: &str, message: impl Into<String>) -> InputError {
        InputError::new(self.origin(role).map_or(role, |origin| &origin.name), message)
    }

    /// Adds the files and warnings of models that this claim builds on.
    pub fn absorb(&mut self, other: Self) {
        self.files.extend(other.files);
        other.warnings.into_iter().for_each(|text| self.warn(text));
        self.caveats.extend(other.caveats);
    }

    pub fn warn(&mut self, warning: impl Into<Warning>) {
        let warning = warning.into();
        if self.said.insert(warning.text.clone()) {
            self.warnings.push(warning.text.clone());
        }
        self.caveats.extend(warning.kind.is_some().then_some(warning));
    }

    /// Keeps the warnings of a reader, whether or not it succeeds.
    pub fn heed<T>(&mut self, read: impl FnOnce(&mut Vec<Warning>) -> T) -> T {
        let mut warnings = Vec::new();
        let result = read(&mut warnings);
        warnings.into_iter().for_each(|warning| self.warn(warning));
        result
    }
}

/// Reads the models of one claim.
#[derive(Default)]
pub struct Loader {
    pub sources: Sources,
    files: Files,
    /// Stands for the claim's log, whatever its argument.
    pub given_log: Option<Log>,
    base: PathBuf,
    named: BTreeMap<String, Loaded>,
    /// The label files, each read once.
    lists: BTreeMap<PathBuf, Input>,
    read_standard_input: bool,
    /// Those of the claim's log, to which the options apply too.
    log_labels: Vec<Option<String>>,
    /// For each label or process that an option names, whether some model has it.
    matches: BTreeMap<(&'static str, String), bool>,
}

impl Loader {
    /// Relative paths start at `base`. An argument that is a key of `named` means that model.
    pub fn new(base: &Path, named: BTreeMap<String, Loaded>) -> Self {
        Self { base: base.to_owned(), named, ..Self::default() }
    }

    /// The same, with its files from this store.
    pub fn reading(self, files: &Files) -> Self {
        Self { files: files.clone(), ..self }
    }

    /// Reads the model in a role. The flags add to the options that a named model already has.
    pub fn load(
        &mut self,
        role: &'static str,
        argument: &str,
        flags: &ModelFlags,
    ) -> Result<Model, InputError> {
        let Loaded { model, origin } = self.read(role, argument, flags)?;
        self.sources.origins.push((role, origin));
        Ok(model)
    }

    /// The same, without recording the model under its role.
    pub fn read(
        &mut self,
        role: &str,
        argument: &str,
        flags: &ModelFlags,
    ) -> Result<Loaded, InputError> {
        let mut warnings = Vec::new();
        let reading = flags.reading(role).map_err(|cause| InputError::new(argument, cause))?;
        let mut loaded = match self.named.get(argument) {
            Some(loaded) => loaded.narrowed(&reading, &mut warnings)?,
            None => {
                let input = self.open(argument)?;
                if input.is_inline() {
                    warnings.extend(self.namesake(argument).map(Warning::from));
                }
                Loaded::read(&input, &reading, &mut warnings)?
            }
        };
        if let Some(process) = reading.process {
            let is_chosen =
                matches!(&loaded.model.source, Source::Import(i) if i.process.is_some());
            *self.matches.entry(("--process", process)).or_default() |= is_chosen;
        }
        for observed in &reading.observe {
            let is_seen = loaded.model.import().is_some_and(|i| i.observe.contains(observed));
            let word = format!("{observed:?}").to_lowercase();
            *self.matches.entry(("--observe", word)).or_default() |= is_seen;
        }
        self.set_labels(role, flags, &mut loaded.model)?;
        let (options, name) = (&mut loaded.model.options, &loaded.origin.name);
        flags.set_markings(role, options).map_err(|cause| InputError::new(name, cause))?;
        warnings.retain(|text| options.initial.is_none() || !text.starts_with(NO_INITIAL_MARKING));
        warnings.retain(|text| options.finals.is_empty() || !text.starts_with(NO_FINAL_MARKING));
        if !options.is_empty()
            && let Some(at) = warnings.iter().position(|text| text.starts_with(hints::SILENT_NAMES))
        {
            warnings.remove(at);
            warnings.extend(
                loaded
                    .model
                    .net()
                    .ok()
                    .and_then(|net| hints::silent_names(&net))
                    .map(Warning::from),
            );
        }
        warnings.into_iter().for_each(|warning| self.sources.warn(warning.of(name)));
        Ok(loaded)
    }

    /// Reads a log. That comes before the claim's model.
    pub fn log(&mut self, argument: &str, flags: &LogFlags) -> Result<Log, InputError> {
        let (path, mut warnings) = (self.base.join(argument), Vec::new());
        let log = if let Some(log) = self.given_log.take() {
            log
        } else {
            let (log, columns) = if argument == "-" {
                self.read_standard_input = true;
                let name = "standard input";
                let input = self.files.standard_input();
                log::read(
                    name,
                    input.map_err(|why| InputError::new(name, why.to_string()))?,
                    flags,
                    &mut warnings,
                )?
            } else {
                self.sources.files.push(path.clone());
                log::open(&*self.files, &path, flags, &mut warnings)?
            };
            let name = if argument == "-" { "the log" } else { argument }.into();
            self.sources.origins.push(("log", Origin { name, import: None, columns }));
            log
        };
        warnings.into_iter().for_each(|warning| self.sources.warn(warning));
        self.log_labels = log.labels.iter().cloned().map(Some).collect();
        Ok(log)
    }

    /// Reads a file with processes of the net.
    #[cfg(feature = "high-level")]
    pub fn processes(&mut self, file: &Path, net: &Document) -> Result<Model, InputError> {
        let input = match file == Path::new("-") {
            true => self.open("-")?,
            false => Input::from_store(&*self.files, &self.base.join(file))?,
        };
        self.sources.files.push(input.name().into());
        input
            .warning()
            .into_iter()
            .for_each(|text| self.sources.warn(format!("{}: {text}", input.name())));
        Ok(Source::HighLevel(pomcert_read::high_level::read_processes(&input, net)?).into())
    }

    /// What was read, once all models of the claim are loaded.
    pub fn finish(mut self) -> Sources {
        for ((flag, label), _) in self.matches.into_iter().filter(|(_, found)| !found) {
            let what = match flag {
                "--process" => "process",
                "--observe" => "BPMN elements",
                _ => "label",
            };
            self.sources.warn(format!("{flag}: no model has the {what} {}", quote(&label)));
        }
        self.sources
    }

    fn open(&mut self, argument: &str) -> Result<Input, InputError> {
        if argument == "-" && std::mem::replace(&mut self.read_standard_input, true) {
            return Err(InputError::new("standard input", "`-` can be given only once"));
        }
        let input = Input::from_argument_in(&*self.files, &self.base, argument)?;
        self.sources.files.extend((!input.is_inline()).then(|| input.name().into()));
        Ok(input)
    }

    /// A file name without its extension is a valid expression of one action.
    fn namesake(&self, word: &str) -> Option<String> {
        const EXTENSIONS: &str =
            "cka pnet pnml apt cosy pres hlnet ptml bpmn tree powl aut lts fsp xml json";
        if !word.chars().all(|c| c.is_alphanumeric() || "_-".contains(c)) {
            return None;
        }
        let mut files = EXTENSIONS.split(' ').map(|extension| format!("{word}.{extension}"));
        let file = files.find(|file| self.files.is_file(&self.base.join(file)))?;
        Some(format!("`{word}` is read as an action; did you mean the file {file}?"))
    }

    /// One item from each line of a label file.
    fn list<T>(
        &mut self,
        path: &Path,
        item: fn(&str) -> Result<T, String>,
    ) -> Result<Vec<T>, InputError> {
        let full = self.base.join(path);
        let input = match self.lists.remove(&full) {
            Some(input) => input,
            None if path == Path::new("-") => self.open("-")?,
            None => Input::from_store(&*self.files, &full)?,
        };
        let items = labels::lines(&input, item)?;
        let empty = items.is_empty().then_some("the file lists no label");
        for text in input.warning().into_iter().chain(empty) {
            self.sources.warn(format!("{}: {text}", input.name()));
        }
        self.sources.files.push(full.clone());
        self.lists.insert(full, input);
        Ok(items)
    }

    fn set_labels(
        &mut self,
        role: &str,
        flags: &ModelFlags,
        model: &mut Model,
    ) -> Result<(), InputError> {
        let (mut hide, mut rename) = (flags.hide.clone(), flags.rename.clone());
        for path in &flags.hide_file {
            hide.extend(self.list(path, labels::label)?);
        }
        for path in &flags.rename_file {
            rename.extend(self.list(path, labels::renaming)?);
        }
        model.options.ignore_case |= flags.ignore_case;
        self.note_matches(role, model, flags, &hide, &rename);
        let options = &mut model.options;
        options.hide.extend(hide);
        options.hide_matching.extend(flags.hide_matching.iter().cloned());
        labels::rename_after(options, rename);
        labels::keep_only(options, &flags.only);
        sort(&mut options.hide_matching);
        sort(&mut options.hide);
        sort(&mut options.rename);
        Ok(())
    }

    fn note_matches(
        &mut self,
        role: &str,
        model: &Model,
        flags: &ModelFlags,
        hide: &[String],
        rename: &[(String, String)],
    ) {
        if hide.len() + rename.len() + flags.hide_matching.len() + flags.only.len() == 0 {
            return;
        }
        // A model without a net is reported by whoever needs the net.
        let Ok(net) = model.net() else { return };
        let fold = |label: &String| model.options.fold(label);
        let mut of_log = self.log_labels.clone();
        let _ = model.options.relabel(of_log.iter_mut());
        let of_net = net.transitions.into_iter().map(|t| t.label);
        let mut known: BTreeSet<_> = of_net.chain(of_log).flatten().collect();
        let mut renamed = Vec::new();
        for (old, new) in rename {
            let found = known.contains(&fold(old));
            *self.matches.entry(("--rename", old.clone())).or_default() |= found;
            renamed.extend(found.then(|| fold(new)));
        }
        known.extend(renamed);
        for label in hide {
            let found = known.contains(&fold(label));
            *self.matches.entry(("--hide", label.clone())).or_default() |= found;
        }
        let work = Meter::new(1 << 32, "matching the labels");
        for text in &flags.hide_matching {
            let found = known.iter().any(|label| pattern::matches(&fold(text), label, &work));
            *self.matches.entry(("--hide-matching", text.clone())).or_default() |= found;
        }
        // A rule on the right names its labels anyway, so a slip shows only on the left.
        for label in flags.only.iter().filter(|l| role != "right" && !known.contains(&fold(l))) {
            let whose = if role == "left" { "the left model has no" } else { "no model has the" };
            self.sources.warn(format!("--only: {whose} label {}", quote(label)));
        }
    }
}
