//! The rules for separability: whether runs of K·N are made of K runs of N.

pub mod strong;
pub mod weak;

use serde::{Deserialize, Serialize};

use super::token_game::TokenGame;
use super::{MAX_COPIES, Separability, irrelevant, nets};
use crate::system::states::Ranked;
use crate::system::{Run, System, resolve, tally};
use pomcert_kernel::Problem;
use pomcert_kernel::text::quote;
use pomcert_kernel::{Rejection, Verdict};

/// A well-formed claim of separability.
#[derive(Clone, Debug)]
pub struct Question {
    /// N.
    pub single: TokenGame,
    /// K·N.
    pub multiple: TokenGame,
    pub copies: usize,
    pub weak: bool,
    /// A run of K·N; `None` stands for all of them.
    pub run: Option<Run>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Evidence {
    /// For each position of the run, the copy that fires it.
    Dealt(Vec<u32>),
    /// Runs of N that together fire each transition as often as the run does.
    Shares(Vec<Run>),
    /// K is 1.
    OneCopy,
    /// K·N is plain, bounded, reversible and persistent.
    Pbrp(Ranked),
    Family(strong::Family),
    Ledger(Vec<weak::Entry>),
    /// A run of K·N that has no separation.
    Inseparable(Run),
}

impl Evidence {
    fn runs(&self) -> Vec<&Run> {
        match self {
            Self::Dealt(_) | Self::OneCopy | Self::Pbrp(_) | Self::Family(_) => Vec::new(),
            Self::Shares(shares) => shares.iter().collect(),
            Self::Ledger(ledger) => ledger.iter().flat_map(weak::Entry::runs).collect(),
            Self::Inseparable(run) => vec![run],
        }
    }
}

impl Question {
    pub(super) fn new(mut single: TokenGame, claim: &Separability) -> Result<Self, Problem> {
        let copies = claim.copies;
        if !(1..=MAX_COPIES).contains(&copies) {
            return Err(format!("the number of copies must be from 1 to {MAX_COPIES}").into());
        }
        for (_, tokens) in single.net.initial.iter_mut().filter(|_| claim.divide) {
            ensure!(*tokens % copies == 0, "{copies} does not divide the initial marking");
            *tokens /= copies;
        }
        let multiple = single.clone().scaled(copies)?;
        let run = claim.run.as_ref().map(|run| resolve(&single, run, "transition")).transpose()?;
        single
            .afford(run.as_ref().as_slice())
            .map_err(|_| "firing the run costs more than its limit")?;
        let given = run.as_deref().unwrap_or_default();
        let fired = multiple.follow(&mut multiple.initial(), given);
        if let Some(&refused) = given.get(fired) {
            let (name, position) = (quote(single.name(refused)), fired + 1);
            return Err(format!(
                "this is no run of {copies}·N: {name} is not enabled at position {position}"
            )
            .into());
        }
        Ok(Self { single, multiple, copies: copies as usize, weak: claim.weak, run })
    }
}

/// The verdict that the evidence proves.
pub(crate) fn verify(question: &Question, evidence: &Evidence) -> Result<Verdict, Rejection> {
    question.single.afford(&evidence.runs())?;
    match (&question.run, evidence) {
        (_, Evidence::Inseparable(run)) => return refute(question, run).map(|()| Verdict::Fails),
        (Some(run), Evidence::Dealt(dealt)) => strong::verify_deal(question, run, dealt)?,
        (Some(run), Evidence::Shares(shares)) if question.weak => {
            let (counts, _) = weak::total(question, shares)?;
            let same = counts == tally(&question.single, run);
            require!(same, "shares-add-up", "the shares do not add up to the run");
        }
        (None, Evidence::OneCopy) if question.copies == 1 => {}
        (None, Evidence::Pbrp(ranked)) => nets::pbrp(&question.multiple, ranked)?,
        (None, Evidence::Family(family)) => strong::verify_family(question, family)?,
        (None, Evidence::Ledger(ledger)) if question.weak => weak::verify_ledger(question, ledger)?,
        _ => return irrelevant(),
    }
    Ok(Verdict::Holds)
}

fn refute(question: &Question, run: &[u32]) -> Result<(), Rejection> {
    question.multiple.reach(run)?;
    // A strong separation of a run separates its prefixes too; a weak one need not.
    let about = |given: &Run| if question.weak { given == run } else { given.starts_with(run) };
    require!(question.run.as_ref().is_none_or(about), "same-run", "this is not the claim's run");
    let separable = if question.weak {
        weak::separable(question, run)
    } else {
        strong::separable(question, run)
    };
    require!(!separable?, "inseparable", "the run has a separation");
    Ok(())
}
