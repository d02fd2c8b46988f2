//! Reading, changing, converting and drawing one model.

use std::path::{Path, PathBuf};

use pomcert_check::claim::{self, Loaded, Loader, ModelFlags, ModelWords, Origin, Sources};
use pomcert_kernel::Problem;
use pomcert_kernel::model::Net;
use pomcert_read::stack::with_room;
use pomcert_read::write::Written;
use pomcert_read::{Format, Input, labels};
use pomcert_theories::model::Source;

use super::Error;
use crate::hints;
use crate::render::export;
use crate::render::picture::{self, Run, Subject, TooLarge};

/// An expression, a net, a process tree, a diagram or a program.
#[derive(Clone, Debug)]
pub struct Model {
    pub(crate) loaded: Loaded,
    pub(crate) sources: Sources,
}

/// What [`Model::convert`] writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum NetFormat {
    /// pomcert's own text
    Pnet,
    /// ISO/IEC 15909-2
    Pnml,
    /// For Graphviz
    Dot,
    /// PNML as ProM writes it: outside the ISO grammar, but ProM and pm4py read its final marking
    Prom,
    /// pomcert's text for a high-level net, with its data
    Hlnet,
    /// Aldebaran: the reachable states of a bounded model, for CADP and mCRL2
    Aut,
}

/// What a [`Picture`] is written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum PictureFormat {
    /// Laid out, and ready to view
    Svg,
    /// For Graphviz
    Dot,
}

/// A drawing.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Picture {
    /// The SVG or DOT document.
    pub text: String,
    /// How the drawing relates to the model, where that is not plain.
    pub note: Option<&'static str>,
}

impl Model {
    /// Reads an expression, such as `(a || b); c*`.
    pub fn parse(expression: &str) -> Result<Self, Error> {
        Self::of_input(Input::inline(expression), &ModelFlags::default())
    }

    /// Reads a file of any supported format.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let mut model = Self::of_input(Input::from_file(path.as_ref())?, &ModelFlags::default())?;
        model.sources.files.push(path.as_ref().into());
        Ok(model)
    }

    /// Reads what a file of this name would hold.
    pub fn from_bytes(name: &str, content: impl Into<Vec<u8>>) -> Result<Self, Error> {
        Self::of_input(Input::from_bytes(name, content.into())?, &ModelFlags::default())
    }

    /// The same, with options as a command takes them: `["--approximate", "--hide", "log"]`.
    pub fn from_bytes_with(
        name: &str,
        content: impl Into<Vec<u8>>,
        options: impl IntoIterator<Item = impl Into<String>>,
    ) -> Result<Self, Error> {
        let words: Vec<String> =
            options.into_iter().map(Into::into).chain(["model".into()]).collect();
        let ModelWords { flags, .. } =
            claim::parse(&words).map_err(|cause| Error::input(name, cause))?;
        Self::of_content(name, content.into(), &flags)
    }

    pub(crate) fn of_content(
        name: &str,
        content: Vec<u8>,
        flags: &ModelFlags,
    ) -> Result<Self, Error> {
        Self::of_input(Input::from_bytes(name, content)?, flags)?.with(flags)
    }

    /// Whether it has a final marking, or cannot be told to have none.
    #[cfg(feature = "cli")]
    pub(crate) fn has_end(&self) -> bool {
        let model = &self.loaded.model;
        !model.is_about_all_runs()
            && with_room(|| model.borrowed_net().map_or(true, |net| !net.finals.is_empty()))
    }

    /// Reads a model and its options as a command would: `["order.bpmn", "--approximate"]`.
    pub fn from_words(words: impl IntoIterator<Item = impl Into<String>>) -> Result<Self, Error> {
        let words: Vec<String> = words.into_iter().map(Into::into).collect();
        let ModelWords { model, flags } =
            claim::parse(&words).map_err(|cause| Error::input("model", cause))?;
        Self::load(&model, &flags)
    }

    /// What was assumed or ignored while reading, such as a missing final marking.
    pub fn warnings(&self) -> &[String] {
        &self.sources.warnings
    }

    /// The model with this label made silent.
    pub fn hide(&self, label: &str) -> Result<Self, Error> {
        let hide = vec![labels::label(label).map_err(|cause| Error::input("hide", cause))?];
        self.with(&ModelFlags { hide, ..ModelFlags::default() })
    }

    /// The model with the labels that match this pattern made silent, such as `log_*`.
    pub fn hide_matching(&self, pattern: &str) -> Result<Self, Error> {
        let pattern = labels::label(pattern).map_err(|cause| Error::input("hide", cause))?;
        self.with(&ModelFlags { hide_matching: vec![pattern], ..ModelFlags::default() })
    }

    /// The model with all but these labels made silent.
    pub fn only(&self, labels: &[&str]) -> Result<Self, Error> {
        let only: Result<Vec<_>, _> = labels.iter().map(|text| labels::label(text)).collect();
        match only.map_err(|cause| Error::input("only", cause))? {
            only if only.is_empty() => Err(Error::input("only", "give at least one label")),
            only => self.with(&ModelFlags { only, ..ModelFlags::default() }),
        }
    }

    /// The model with the label `old` read as `new`.
    pub fn rename(&self, old: &str, new: &str) -> Result<Self, Error> {
        let label = |text| labels::label(text).map_err(|cause| Error::input("rename", cause));
        self.with(&ModelFlags { rename: vec![(label(old)?, label(new)?)], ..ModelFlags::default() })
    }

    /// Of a BPMN file, only the process with this id and those that it calls. [`Self::from_words`]
    /// with `--process` does not read the others at all. Of an FSP file, this process or system,
    /// such as `DINERS(50)`.
    pub fn process(&self, id: &str) -> Result<Self, Error> {
        self.with(&ModelFlags { process: Some(id.into()), ..ModelFlags::default() })
    }

    /// Of a BPMN file, the model in which `events` or `conditions` are actions too.
    pub fn observe(&self, what: &str) -> Result<Self, Error> {
        let observed = claim::observed(what).map_err(|cause| Error::input("observe", cause))?;
        self.with(&ModelFlags { observe: vec![observed], ..ModelFlags::default() })
    }

    /// The model with labels that are compared without regard to case.
    pub fn ignore_case(&self) -> Result<Self, Error> {
        self.with(&ModelFlags { ignore_case: true, ..ModelFlags::default() })
    }

    /// The model with this initial marking, such as `p q 2*r`.
    pub fn starting_in(&self, marking: &str) -> Result<Self, Error> {
        let initial = claim::marking(marking).map_err(|cause| Error::input("marking", cause))?;
        self.with(&ModelFlags { initial: Some(initial), ..ModelFlags::default() })
    }

    /// The model with these final markings.
    pub fn ending_in(&self, markings: &[&str]) -> Result<Self, Error> {
        let finals = markings.iter().map(|text| claim::marking(text)).collect::<Result<_, _>>();
        let finals = finals.map_err(|cause| Error::input("marking", cause))?;
        self.with(&ModelFlags { finals, ..ModelFlags::default() })
    }

    /// A high-level net without its data. Any other model stays as it is.
    pub fn skeleton(&self) -> Result<Self, Error> {
        let mut model = self.clone();
        if let Source::HighLevel(document) = &self.loaded.model.source {
            let net = with_room(|| crate::theory::high_level::skeleton(document))
                .map_err(|cause| self.error(cause))?;
            model.loaded.model.source = Source::Net(net);
        }
        Ok(model)
    }

    /// The model's net, as the text of a file.
    pub fn convert(&self, format: NetFormat) -> Result<String, Error> {
        let model = &self.loaded.model;
        let net = || with_room(|| model.net()).map_err(|cause| self.error(cause));
        match (format, &model.source) {
            (NetFormat::Pnet, _) => Ok(net()?.text()),
            (NetFormat::Pnml, _) => export::pnml(&net()?).map_err(|cause| self.error(cause)),
            (NetFormat::Prom, _) => export::prom_pnml(&net()?).map_err(|cause| self.error(cause)),
            (NetFormat::Dot, _) => Ok(export::dot(&net()?)),
            (NetFormat::Aut, _) => {
                let net = with_room(|| model.borrowed_net()).map_err(|cause| self.error(cause))?;
                export::aut(&net, model.errors().unwrap_or_default())
                    .map_err(|cause| self.error(cause))
            }
            (NetFormat::Hlnet, Source::HighLevel(document)) if model.options.is_empty() => {
                Ok(with_room(|| document.text()))
            }
            _ => Err(self.error("only a high-level net without options can be written as .hlnet")),
        }
    }

    /// What other tools will miss in the file that [`Self::convert`] writes.
    pub fn conversion_warning(&self, format: NetFormat) -> Option<&'static str> {
        const FINALS: &str = "ISO PNML has no final markings, so only pomcert will read this \
            net's; `--to prom` writes them for ProM and pm4py";
        const ENDS: &str = "an .aut file cannot mark the states in which the model has finished";
        const I: &str = "the label `i` is silent for CADP, and for pomcert without --keep-i";
        let net = || with_room(|| self.loaded.model.borrowed_net()).ok();
        let has_i = |net: &Net| net.transitions.iter().any(|t| t.label.as_deref() == Some("i"));
        match format {
            NetFormat::Pnml => (!net()?.finals.is_empty()).then_some(FINALS),
            NetFormat::Aut => match net()? {
                net if has_i(&net) => Some(I),
                net => (!net.finals.is_empty()).then_some(ENDS),
            },
            _ => None,
        }
    }

    /// Draws the model's net.
    pub fn draw(&self, format: PictureFormat) -> Result<Picture, Error> {
        with_room(|| format.model(&self.loaded.model)).map_err(|cause| self.error(cause))
    }

    pub(crate) fn load(argument: &str, flags: &ModelFlags) -> Result<Self, Error> {
        with_room(|| {
            let mut loader = Loader::default();
            loader.sources.adviser = Some(hints::about);
            let loaded = loader.read("model", argument, flags)?;
            Ok(Self { loaded, sources: loader.finish() })
        })
    }

    /// A model that was computed from these files.
    pub(super) fn made(name: String, source: Source, files: Vec<PathBuf>) -> Self {
        let loaded = Loaded::new(source, Origin { name, ..Origin::default() });
        Self { loaded, sources: Sources { files, ..Sources::default() } }
    }

    pub(super) fn error(&self, cause: impl Into<String>) -> Error {
        Error::input(&self.loaded.origin.name, cause)
    }

    fn with(&self, flags: &ModelFlags) -> Result<Self, Error> {
        with_room(|| {
            let mut loader =
                Loader::new(Path::new(""), [(String::new(), self.loaded.clone())].into());
            let (loaded, mut sources) = (loader.read("model", "", flags)?, self.sources.clone());
            sources.absorb(loader.finish());
            Ok(Self { loaded, sources })
        })
    }

    fn of_input(input: Input, flags: &ModelFlags) -> Result<Self, Error> {
        let read = || {
            let mut sources = Sources::default();
            let reading = flags.reading("model").map_err(|cause| Error::input("model", cause))?;
            let loaded = sources.heed(|warnings| Loaded::read(&input, &reading, warnings))?;
            sources.heed(|all| all.extend(hints::about(&input, Path::new(""), &loaded.model)));
            Ok(Self { loaded, sources })
        };
        // Expressions are read without recursion, in less time than a thread takes to start.
        let is_flat = input.is_inline() && matches!(Format::of(&input), Ok(Format::Expression));
        if is_flat { read() } else { with_room(read) }
    }
}

impl PictureFormat {
    pub(super) fn model(self, model: &pomcert_theories::model::Model) -> Result<Picture, Problem> {
        let Subject { net, note } = Subject::of(model)?;
        Ok(Picture { note, ..self.net(&net, Run::default())? })
    }

    pub(super) fn net(self, net: &Net, run: Run) -> Result<Picture, Problem> {
        Picture::fitting(match self {
            Self::Svg => picture::draw_net(net, run),
            Self::Dot => Ok(picture::net_dot(net, run)),
        })
    }
}

impl Picture {
    pub(super) fn fitting(text: Result<String, TooLarge>) -> Result<Self, Problem> {
        let text = text.map_err(|refusal| format!("{refusal}; --format dot has no limit"))?;
        Ok(Self { text, note: None })
    }
}
