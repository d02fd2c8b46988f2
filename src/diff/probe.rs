//! Small claims about the two models, and their certificates.

use pomcert_check::statement::{Evidence, Statement};
use pomcert_kernel::Verdict;
use pomcert_kernel::refinement::{self, Proof, Relation, Semantics};
use pomcert_kernel::text::quote;
use pomcert_read::Input;
use pomcert_theories::model::Model;

use super::side::Side;
use crate::certify::{Certified, certify};
use crate::error::Stop;
use crate::search::budget::Budget;
use crate::theory::Theory;

#[derive(Clone, Copy)]
pub struct Prober<'a> {
    /// The old model, with the new names, and the new one.
    pub sides: &'a [Side; 2],
    pub prefixes: bool,
    pub budget: &'a Budget,
}

/// A checked proof that one side keeps a rule, and one that the other breaks it.
pub struct Contrast {
    pub breaker: usize,
    pub proofs: Vec<Certified>,
}

/// The run that refutes a refinement.
pub fn run(proof: &Certified) -> Option<&[u32]> {
    match &proof.certificate.evidence {
        Evidence::Refinement(evidence) => match &evidence.proof {
            Proof::Fails(found) => Some(&found.run),
            Proof::Holds(_) => None,
        },
        _ => None,
    }
}

pub fn holds(proof: &Certified) -> bool {
    proof.certificate.verdict == Verdict::Holds
}

impl Prober<'_> {
    fn statement(&self, left: Model, right: Model, relation: Relation) -> Statement {
        let (prefixes, semantics) = (self.prefixes, Semantics::Refinement);
        Statement::Refinement(
            refinement::Statement { left, right, prefixes, relation, semantics }.into(),
        )
    }

    /// Whether this side refines the other, if only these labels show.
    pub fn compare(&self, side: usize, labels: &[String]) -> Result<Certified, Stop> {
        let [left, right] = [side, 1 - side].map(|side| self.sides[side].showing(labels));
        certify(self.statement(left?, right?, Relation::Refines), self.budget, true)
    }

    /// Whether the sides differ in these labels. It only guides the search, and is not checked.
    pub fn differ(&self, labels: &[String]) -> Result<bool, Stop> {
        let [old, new] = self.sides.each_ref().map(|side| side.showing(labels));
        Ok(self.statement(old?, new?, Relation::Equivalent).decide(self.budget)?.0
            == Verdict::Fails)
    }

    /// Some of the labels in which the sides differ, of which none can be left out. The sides must
    /// differ in all of them with `kept`, and not in `kept` alone. Earlier labels are preferred.
    pub fn core(&self, kept: &[String], labels: &[String]) -> Result<Vec<String>, Stop> {
        if labels.len() <= 1 {
            return Ok(labels.to_vec());
        }
        let (early, late) = labels.split_at(labels.len() / 2);
        let with_early = [kept, early].concat();
        if self.differ(&with_early)? {
            return self.core(kept, early);
        }
        let needed = self.core(&with_early, late)?;
        let kept = [kept, &needed].concat();
        Ok(if self.differ(&kept)? { needed } else { [self.core(&kept, early)?, needed].concat() })
    }

    /// Whether a side keeps a rule: an expression in which `A` and `B` stand for the labels.
    pub fn keeps(&self, side: usize, rule: &str, labels: &[String]) -> Result<Certified, Stop> {
        let name = |c: char| match (c, labels) {
            ('A', [label, ..]) | ('B', [_, label]) => quote(label).into(),
            _ => String::from(c),
        };
        let rule = pomcert_read::source(
            &Input::inline(&rule.chars().map(name).collect::<String>()),
            false,
            &mut Vec::new(),
        )?;
        certify(
            self.statement(self.sides[side].showing(labels)?, rule.into(), Relation::Refines),
            self.budget,
            true,
        )
    }

    /// The side that breaks the rule, if just one does.
    pub fn contrast(&self, rule: &str, labels: &[String]) -> Result<Option<Contrast>, Stop> {
        let proofs = vec![self.keeps(0, rule, labels)?, self.keeps(1, rule, labels)?];
        Ok((holds(&proofs[0]) != holds(&proofs[1]))
            .then(|| Contrast { breaker: holds(&proofs[0]).into(), proofs }))
    }
}
