//! From MODEL arguments and their options to models.

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use pomcert_kernel::Problem;
use pomcert_kernel::conformance::Log;
use pomcert_kernel::model::Options;
#[cfg(feature = "high-level")]
use pomcert_theories::high_level::Document;
use pomcert_theories::model::{Model, Source};

use super::labels::{Matches, combine, images, labels_of};
use super::model_flags::{ModelFlags, sort};
use pomcert_read::log::{self, LogFlags};
use pomcert_read::pnml::{NO_FINAL_MARKING, NO_INITIAL_MARKING};
use pomcert_read::store::Files;
use pomcert_read::{CaveatKind, Input, InputError, Reading, Warning, labels};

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
    /// The options on labels as they were given, one set after another.
    stages: Vec<Options>,
    /// Those of its last reading.
    caveats: Vec<Warning>,
}

impl Loaded {
    pub fn new(source: Source, origin: Origin) -> Self {
        Self { model: source.into(), origin, stages: Vec::new(), caveats: Vec::new() }
    }

    pub fn read(
        input: &Input,
        reading: &Reading,
        warnings: &mut Vec<Warning>,
    ) -> Result<Self, InputError> {
        let source = pomcert_read::source_with(input, reading, warnings)?;
        let name = input.name().to_owned();
        let import = matches!(source, Source::Import(_)).then(|| Arc::new(input.clone()));
        let origin = Origin { name, import, columns: Vec::new() };
        Ok(Self { caveats: caveats_among(warnings), ..Self::new(source, origin) })
    }

    /// The same model, read again for another process, more of a diagram, or a visible `i`.
    fn narrowed(&self, reading: &Reading, warnings: &mut Vec<Warning>) -> Result<Self, InputError> {
        let mut loaded = self.clone();
        if let (Some(input), Source::Import(import)) = (&self.origin.import, &self.model.source)
            && (import.format == pomcert_read::bpmn::FORMAT
                || reading.process.is_some()
                || reading.keep_i)
            && let Some(reading) = Reading::of(import).with(reading)
        {
            loaded.model.source = pomcert_read::source_with(input, &reading, warnings)?;
            return Ok(Self { caveats: Vec::new(), ..loaded });
        }
        Ok(loaded)
    }
}

/// Gives hints on a model that was just read from an input, whose paths start at a folder.
pub type Adviser = fn(&Input, &Path, &Model) -> Vec<Warning>;

/// What was read for one claim.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    /// Under each role: `left`, `right`, `model` or `log`.
    pub origins: Vec<(&'static str, Origin)>,
    pub files: Vec<PathBuf>,
    /// The text of each warning, caveats included.
    pub warnings: Vec<String>,
    /// One may occur several times.
    pub caveats: Vec<Warning>,
    /// The same texts, to find a repeat quickly.
    pub said: HashSet<String>,
    /// The kinds of caveat that the claim's words accept.
    pub allowed: Vec<CaveatKind>,
    pub adviser: Option<Adviser>,
    /// Caveats of a named model that no longer apply, since it was read again in another way.
    pub outdated: Vec<Warning>,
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
        self.withdraw(&other.outdated);
        self.files.extend(other.files);
        other.warnings.into_iter().for_each(|text| self.warn(text));
        self.caveats.extend(other.caveats);
        self.allowed.extend(other.allowed);
    }

    pub fn warn(&mut self, warning: impl Into<Warning>) {
        let warning = warning.into();
        if self.said.insert(warning.text.clone()) {
            self.warnings.push(warning.text.clone());
        }
        self.caveats.extend(warning.kind.is_some().then_some(warning));
    }

    fn withdraw(&mut self, outdated: &[Warning]) {
        let texts: HashSet<_> = outdated.iter().map(|caveat| &caveat.text).collect();
        self.caveats.retain(|caveat| !texts.contains(&caveat.text));
        self.warnings.retain(|text| !texts.contains(text));
        self.said.retain(|text| !texts.contains(text));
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
    /// The labels of the claim's log, and the claim's own options, which apply to it too.
    log: Option<(Vec<String>, Options)>,
    matches: Matches,
    /// The caveats of the models as they were last read.
    current: Vec<Warning>,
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
        let Loaded { model, origin, .. } = self.read(role, argument, flags)?;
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
        let (mut loaded, input) = match self.named.get(argument) {
            Some(named) => {
                let loaded = named.narrowed(&reading, &mut warnings)?;
                if loaded.caveats != named.caveats {
                    self.sources.outdated.extend_from_slice(&named.caveats);
                }
                (loaded, None)
            }
            None => {
                let input = self.open(argument)?;
                warnings.extend(input.namesake(argument));
                (Loaded::read(&input, &reading, &mut warnings)?, Some(input))
            }
        };
        if let Some(process) = reading.process {
            let is_chosen =
                matches!(&loaded.model.source, Source::Import(i) if i.process.is_some());
            self.matches.record("--process", &process, is_chosen, "no model has the process");
        }
        for observed in &reading.observe {
            let is_seen = loaded.model.import().is_some_and(|i| i.observe.contains(observed));
            let word = format!("{observed:?}").to_lowercase();
            self.matches.record("--observe", &word, is_seen, "no model has the BPMN elements");
        }
        self.set_labels(role, flags, &mut loaded)?;
        let (options, name) = (&mut loaded.model.options, &loaded.origin.name);
        flags.set_markings(role, options).map_err(|cause| InputError::new(name, cause))?;
        drop_answered(&mut warnings, options);
        if let (Some(advise), Some(input)) = (self.sources.adviser, &input) {
            warnings.extend(advise(input, &self.base, &loaded.model));
        }
        let file = loaded.origin.import.as_ref().map_or(name.as_str(), |input| input.name());
        let warnings: Vec<_> = warnings.into_iter().map(|warning| warning.of(file)).collect();
        if input.is_some() || loaded.caveats.is_empty() {
            loaded.caveats = caveats_among(&warnings);
        }
        self.current.extend_from_slice(&loaded.caveats);
        warnings.into_iter().for_each(|warning| self.sources.warn(warning));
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
        self.log = Some((log.labels.clone(), Options::default()));
        Ok(log)
    }

    /// The claim's options, if the model has further ones that would change the log.
    pub fn options_of_log(&self, model: &Model) -> Option<Options> {
        let (labels, own) = self.log.as_ref()?;
        let effect = |options| images(std::slice::from_ref(options), labels).ok();
        (effect(own) != effect(&model.options)).then(|| own.clone())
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
        let current: HashSet<_> = self.current.iter().collect();
        self.sources.outdated.retain(|caveat| !current.contains(caveat));
        self.sources.withdraw(&self.sources.outdated.clone());
        self.current.into_iter().for_each(|caveat| self.sources.warn(caveat));
        self.matches.unmatched().into_iter().for_each(|warning| self.sources.warn(warning));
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

    /// One item from each line of a label file.
    fn list<T>(
        &mut self,
        path: &Path,
        item: fn(&str) -> Result<T, Problem>,
    ) -> Result<Vec<T>, InputError> {
        let full = self.base.join(path);
        let input = match self.lists.remove(&full) {
            Some(input) => input,
            None if path == Path::new("-") => self.open("-")?,
            None => Input::from_store(&*self.files, &full)?,
        };
        let items = labels::lines(&input, item)?;
        let empty = CaveatKind::UnmatchedOption.warning("the file lists no label");
        let encoding = input.warning().map(Warning::from);
        for warning in encoding.into_iter().chain(items.is_empty().then_some(empty)) {
            self.sources.warn(warning.of(input.name()));
        }
        self.sources.files.push(full.clone());
        self.lists.insert(full, input);
        Ok(items)
    }

    /// Adds the flags on labels as a stage, which applies to what the earlier stages leave.
    fn set_labels(
        &mut self,
        role: &str,
        flags: &ModelFlags,
        loaded: &mut Loaded,
    ) -> Result<(), InputError> {
        let mut stage = self.stage(flags)?;
        if let Some((labels, options)) = &mut self.log {
            self.matches.note("log", &stage, &*labels);
            options.clone_from(&stage);
        }
        let Loaded { model, origin, stages, .. } = loaded;
        if stage.is_empty() && stages.len() < 2 {
            return Ok(());
        }
        let fault = |cause| InputError::new(&origin.name, cause);
        // A model without a net is reported by whoever needs the net.
        let labels = labels_of(&model.source).unwrap_or_default();
        if !stage.is_empty() {
            stage.ignore_case |= stages.last().is_some_and(|last| last.ignore_case);
            let left = images(stages, &labels).map_err(fault)?;
            self.matches.note(role, &stage, left.iter().flatten());
            stages.push(stage);
        }
        let Options { initial, finals, .. } = std::mem::take(&mut model.options);
        model.options = Options { initial, finals, ..combine(stages, &labels).map_err(fault)? };
        Ok(())
    }

    fn stage(&mut self, flags: &ModelFlags) -> Result<Options, InputError> {
        let (mut hide, mut rename) = (flags.hide.clone(), flags.rename.clone());
        for path in &flags.hide_file {
            hide.extend(self.list(path, labels::label)?);
        }
        for path in &flags.rename_file {
            rename.extend(self.list(path, labels::renaming)?);
        }
        let (mut hide_matching, mut only) = (flags.hide_matching.clone(), flags.only.clone());
        [&mut hide, &mut hide_matching, &mut only].into_iter().for_each(sort);
        sort(&mut rename);
        let (only, ignore_case) = ((!only.is_empty()).then_some(only), flags.ignore_case);
        Ok(Options { hide, only, rename, ignore_case, hide_matching, ..Options::default() })
    }
}

fn caveats_among(warnings: &[Warning]) -> Vec<Warning> {
    warnings.iter().filter(|warning| warning.kind.is_some()).cloned().collect()
}

/// Drops the warnings of missing markings that the options give.
pub(crate) fn drop_answered(warnings: &mut Vec<Warning>, options: &Options) {
    warnings.retain(|text| options.initial.is_none() || !text.starts_with(NO_INITIAL_MARKING));
    warnings.retain(|text| options.finals.is_empty() || !text.starts_with(NO_FINAL_MARKING));
}
