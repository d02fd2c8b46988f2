//! The words of `prove`.

use crate::statement::Statement;
use clap::{Args, ValueEnum, value_parser};
use pomcert_kernel::soundness;
use pomcert_theories::cosy::Pdt;
use pomcert_theories::model::Model;
#[cfg(feature = "pres")]
use pomcert_theories::model::Source;
#[cfg(feature = "pres")]
use pomcert_theories::pres::Relation;
use pomcert_theories::property::{self, MAX_COPIES, Property, Separability};
use pomcert_theories::syntax::Scanner;

use super::{Loader, ModelFlags, formula};
use pomcert_read::{About, Input, InputError};

#[derive(Args)]
pub struct PropertyWords {
    /// What to decide
    #[arg(value_enum)]
    property: PropertyName,
    /// A model file, an expression, or - for standard input
    pub model: String,
    /// Multiply the initial marking by K
    #[arg(long, value_name = "K", default_value_t = 1, value_parser = value_parser!(u32).range(1..))]
    scale: u32,
    /// For `separable`: the claim is about K·N, where N is the model [default: the model is K·N,
    /// for the largest K that divides its marking]
    #[arg(long, value_name = "K")]
    #[arg(value_parser = value_parser!(u32).range(1..=i64::from(MAX_COPIES)))]
    copies: Option<u32>,
    /// For `separable`: compare only how often each transition fires
    #[arg(long)]
    weak: bool,
    /// For `separable` and `interlace`: names of transitions or events, such as "a b a"
    #[arg(long, visible_alias = "history", value_name = "NAMES")]
    #[arg(required_if_eq("property", "interlace"))]
    run: Option<String>,
    /// For `always` and `reachable`: a condition on a marking, such as "p + q <= 1 or enabled(t)"
    #[arg(long, value_name = "F", allow_hyphen_values = true)]
    #[arg(required_if_eq_any([("property", "always"), ("property", "reachable")]))]
    formula: Option<String>,
    #[command(flatten)]
    models: ModelFlags,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum PropertyName {
    /// It can always finish, leaves no token behind, and has no dead part
    Sound,
    /// Something is always enabled
    DeadlockFree,
    /// No place ever holds two tokens
    Safe,
    /// Finitely many markings are reachable
    Bounded,
    /// Every transition can always occur again; in a coloured net, in some binding
    Live,
    /// Every reachable marking meets --formula
    Always,
    /// Some reachable marking meets --formula
    Reachable,
    /// FSP models: no process or property reaches ERROR
    ErrorFree,
    /// The initial marking stays reachable
    Reversible,
    /// No transition disables another
    Persistent,
    /// Every arc has weight 1
    Plain,
    /// From the COSY paper. Every event or transition can always occur again
    Adequate,
    /// From the separability paper. Plain, bounded, reversible and persistent
    Pbrp,
    /// From the separability paper. Bounded, reversible and persistent; prints the minimal cycles and the decomposition
    #[value(alias = "decomposition")]
    Basis,
    /// From the separability paper. Runs of K·N are made of K runs of N
    Separable,
    /// From the COSY paper. Path programs and safe nets: every history is a prefix of one made of maximal steps
    MaxConcurrent,
    /// From the COSY paper. Path programs and safe nets: maximal steps never lead to a deadlock
    MDeadlockFree,
    /// From the COSY paper. Path programs and safe nets: under maximal steps, everything can always occur again
    MAdequate,
    /// From the COSY paper. Path programs: no dangerous triple, judged by some shared path
    Pdt0,
    /// From the COSY paper. Path programs: as pdt0, and the independent events are enabled together
    Pdt1,
    /// From the COSY paper. Path programs: no dangerous triple, judged by the reachable states
    Pdt2,
    /// From the COSY paper. Path programs: no dangerous triple, judged by every shared path
    Pdt3,
    /// From the COSY paper. Path programs and safe nets: --run is a history; prints its layers
    Interlace,
    /// From the COSY paper. Path programs and safe nets: prints the sizes of the full and the maximal-step graphs
    Sizes,
}

impl PropertyName {
    fn needs_each_transition(self) -> bool {
        matches!(self, Self::Sound | Self::Live | Self::Adequate | Self::MAdequate)
    }
}

impl PropertyWords {
    pub fn is_basis(&self) -> bool {
        self.property == PropertyName::Basis
    }

    pub(super) fn pose(&self, loader: &mut Loader) -> Result<Statement, InputError> {
        self.refuse_unused_flags()?;
        let about = match self.property {
            PropertyName::Sound => About::Elements,
            PropertyName::Safe => About::Flows,
            _ => About::Runs,
        };
        let model =
            loader.load("model", &self.model, &ModelFlags { about, ..self.models.clone() })?;
        if model.errors().is_some() && self.property.needs_each_transition() {
            let message = "this property does not apply to FSP, whose net has transitions that \
                           never fire; try `deadlock-free` or `error-free`";
            return Err(loader.sources.error("model", message));
        }
        let Some(mut property) = self.property(&model, loader)? else {
            return Ok(Statement::Soundness(Box::new(soundness::Statement { model })));
        };
        #[cfg(feature = "pres")]
        if let (Property::Safe, Source::Pres(_), 1) = (&property, &model.source, self.scale) {
            return super::comparison::programs(model, None, Relation::Safe, &loader.sources);
        }
        // A model without a net is reported by whoever needs the net.
        if let Property::Separable(claim @ Separability { divide: true, .. }) = &mut property
            && let Ok(net) = model.net()
        {
            let tokens = net.initial.iter().map(|&(_, n)| u64::from(n) * u64::from(self.scale));
            let factor = tokens.fold(0, gcd).max(1);
            let fits = u32::try_from(factor).ok().filter(|&factor| factor <= MAX_COPIES);
            let message = format!("the net is {factor}·N, and the limit is {MAX_COPIES} copies");
            claim.copies = fits.ok_or_else(|| loader.sources.error("model", message))?;
        }
        let statement = property::Statement { model, scale: self.scale, property };
        Ok(Statement::Property(Box::new(statement)))
    }

    /// `None` is soundness, which is a theory of its own.
    fn property(&self, model: &Model, loader: &Loader) -> Result<Option<Property>, InputError> {
        let condition = || {
            let names =
                formula::names(model).map_err(|cause| loader.sources.error("model", cause))?;
            pomcert_read::formula::read(self.formula.as_deref().unwrap_or_default(), &names)
        };
        let run = self.run.as_deref().map(names).transpose();
        let run = run.map_err(|error| InputError { origin: "--run".into(), ..error })?;
        Ok(Some(match self.property {
            PropertyName::Sound => return Ok(None),
            PropertyName::Safe => Property::Safe,
            PropertyName::Bounded => Property::Bounded,
            PropertyName::Plain => Property::Plain,
            PropertyName::DeadlockFree => Property::DeadlockFree,
            PropertyName::Live if model.source.is_coloured() => Property::Live,
            PropertyName::Adequate | PropertyName::Live => Property::Adequate,
            PropertyName::Always => Property::Always(condition()?),
            PropertyName::Reachable => Property::Reachable(condition()?),
            PropertyName::ErrorFree => Property::ErrorFree,
            PropertyName::Reversible => Property::Reversible,
            PropertyName::Persistent => Property::Persistent,
            PropertyName::Pbrp => Property::Pbrp,
            PropertyName::Basis => Property::Basis,
            PropertyName::Separable => {
                let (copies, divide) = (self.copies.unwrap_or(1), self.copies.is_none());
                Property::Separable(Separability { run, weak: self.weak, copies, divide })
            }
            PropertyName::MaxConcurrent => Property::MaxConcurrent,
            PropertyName::MDeadlockFree => Property::MDeadlockFree,
            PropertyName::MAdequate => Property::MAdequate,
            PropertyName::Pdt0 => Property::Pdt(Pdt::Pdt0),
            PropertyName::Pdt1 => Property::Pdt(Pdt::Pdt1),
            PropertyName::Pdt2 => Property::Pdt(Pdt::Pdt2),
            PropertyName::Pdt3 => Property::Pdt(Pdt::Pdt3),
            PropertyName::Interlace => Property::Interlace(run.unwrap_or_default()),
            PropertyName::Sizes => Property::Sizes,
        }))
    }

    fn refuse_unused_flags(&self) -> Result<(), InputError> {
        let takes_formula = matches!(self.property, PropertyName::Always | PropertyName::Reachable);
        let (flag, users) = match self.property {
            _ if self.formula.is_some() && !takes_formula => {
                ("--formula", "`always` and `reachable`")
            }
            PropertyName::Separable => return Ok(()),
            PropertyName::Sound if self.scale != 1 => {
                ("--scale", "properties without a final marking")
            }
            _ if self.copies.is_some() => ("--copies", "`separable`"),
            _ if self.weak => ("--weak", "`separable`"),
            PropertyName::Interlace => return Ok(()),
            _ if self.run.is_some() => ("--run", "`separable` and `interlace`"),
            _ => return Ok(()),
        };
        Err(InputError::new(flag, format!("this option applies only to {users}")))
    }
}

fn gcd(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { gcd(b, a % b) }
}

/// Names between blanks or commas, bare or quoted. Brackets may enclose them, as in our output.
fn names(text: &str) -> Result<Vec<String>, InputError> {
    let bracketed = text.trim().strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
    let input = Input::inline(bracketed.unwrap_or(text));
    let (mut scanner, mut names) = (Scanner::new(&input), Vec::new());
    let separates = |c: char| c.is_whitespace() || c == ',';
    loop {
        scanner.take_while(separates);
        names.push(match scanner.peek() {
            None => return Ok(names),
            Some('"') => scanner.quoted()?,
            Some(_) => scanner.take_while(|c| !separates(c)).to_owned(),
        });
    }
}
