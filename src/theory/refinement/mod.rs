//! Decides refinement between two nets (`docs/method.md`).
//!
//! [`race`] runs [`lane`]s of [`search`]es, which explore the left net against the replies of the
//! [`right`] one. [`embedding`] is the short cut, and [`explain`] puts answers into words.
//! Nets that are not safe go the same way, with the help of [`tokens`]. Where markings are too
//! many, [`structure`] takes over.

mod answer;
mod embedding;
mod explain;
mod follow;
mod graph;
mod lane;
mod meter;
mod net;
mod pomset;
mod pool;
mod race;
mod right;
pub mod safety;
mod search;
mod sets;
mod shorten;
mod slots;
mod structure;
mod tokens;
mod witness;
mod words;

use std::borrow::Cow;

use pomcert_kernel::Verdict;
use pomcert_kernel::model::{self};
use pomcert_kernel::refinement::{Evidence, Proof, Relation};
use pomcert_theories::model::Model;

pub use explain::Counterexample;
pub use pomset::Pomset;
pub use structure::Method;

use crate::error::Stop;
use crate::search::budget::Budget;
use crate::story::Names;
use crate::theory::{Explanation, Theory};
use net::{Goal, Net};
use safety::Safety;
use structure::Claim;
use tokens::PumpSearch;

pub type Statement = pomcert_kernel::refinement::Statement<pomcert_theories::model::Source>;

impl Theory for Statement {
    type Evidence = Evidence;

    fn decide(&self, budget: &Budget) -> Result<(Verdict, Evidence), Stop> {
        decide(self, Techniques::default(), budget)
    }

    fn explain(&self, _: Verdict, evidence: &Evidence, names: &Names) -> Explanation {
        explain::explain(self, evidence, names)
    }

    fn show(&self, evidence: &Evidence) -> String {
        explain::show(self, evidence)
    }
}

/// The short cuts that the search may take. None of them changes a verdict.
#[derive(Clone, Copy, Debug)]
pub struct Techniques {
    /// Look for the left net's shape in the right one, and use the structure of both.
    pub embed: bool,
    /// Skip parts of the right net whose labels the left one is done with.
    pub retire: bool,
    /// Keep only the best few configurations of a set, at first with shortened clauses.
    pub narrow: bool,
    /// Treat nets of one token as word automata.
    pub words: bool,
    /// Use this method and no search.
    pub only: Option<Method>,
}

impl Default for Techniques {
    fn default() -> Self {
        Self { embed: true, retire: true, narrow: true, words: true, only: None }
    }
}

pub fn decide(
    statement: &Statement,
    techniques: Techniques,
    budget: &Budget,
) -> Result<(Verdict, Evidence), Stop> {
    let Statement { prefixes, relation, semantics, .. } = *statement;
    let (left_net, left_safety) = admit("left", &statement.left, prefixes, budget)?;
    let (right_net, right_safety) = admit("right", &statement.right, prefixes, budget)?;
    let claims = |safe| {
        let claim = Claim { left: &left_net, right: &right_net, safe, semantics, prefixes };
        [claim].into_iter().chain((relation != Relation::Refines).then(|| claim.reversed()))
    };
    if techniques.embed
        && techniques.only.is_none()
        && (left_safety.is_none() || right_safety.is_none())
    {
        // A simulation spares the list of markings.
        let proofs = claims([false; 2]).map(|claim| structure::glance(claim, budget).transpose());
        if let Some(proofs) = proofs.collect::<Option<Result<_, _>>>().transpose()? {
            return Ok((
                Verdict::Holds,
                Evidence { proof: Proof::Holds(proofs), safety: (None, None) },
            ));
        }
    }
    let list = |net| safety::by_listing(net, budget).map(Safety::proof);
    let safety = (
        left_safety.map_or_else(|| list(&left_net), Ok)?,
        right_safety.map_or_else(|| list(&right_net), Ok)?,
    );
    let safe = known_safe(statement, &safety);
    let claims: Vec<Claim> = claims(safe).collect();
    let (left, right) = Net::pair(&left_net, &right_net, safe);
    let goal = Goal { left: &left, right: &right, semantics, prefixes };
    let goals = if relation == Relation::Refines { &[goal][..] } else { &[goal, goal.reversed()] };
    let mut sides = vec![("left", &*left_net, &left), ("right", &*right_net, &right)];
    sides.retain(|&side| !remark_on_pump(side, 1 << 18, budget));
    let started = std::time::Instant::now();
    let proof = race::decide(goals, &claims, techniques, budget).inspect_err(|_| {
        sides.iter().for_each(|&side| _ = remark_on_pump(side, race::LAST_QUOTA / 4, budget));
    })?;
    budget.record("search_microseconds", started.elapsed().as_micros() as u64);
    let verdict = if matches!(proof, Proof::Holds(_)) { Verdict::Holds } else { Verdict::Fails };
    Ok((verdict, Evidence { proof, safety }))
}

type SafetyProof = Option<pomcert_kernel::safety::Evidence>;

/// Which of the two nets count as safe.
fn known_safe(statement: &Statement, safety: &(SafetyProof, SafetyProof)) -> [bool; 2] {
    [(&statement.left, &safety.0), (&statement.right, &safety.1)]
        .map(|(model, proof)| proof.is_some() || model.is_safe_by_construction())
}

/// Looks for a pump to name in an `unknown`, and returns whether there is one.
fn remark_on_pump(
    (role, names, net): (&str, &model::Net, &Net),
    quota: u64,
    budget: &Budget,
) -> bool {
    let pump = meter::attempt(budget, quota, |meter| PumpSearch::new(net).run(meter));
    let Ok(Some(Some(pump))) = pump else { return false };
    budget.remark(format!("the {role} net is unbounded: {}", pump.describe(names)));
    true
}

/// The model's net with the proof that it is safe, if it is and needs one; or `None` if only
/// its markings can tell.
fn admit<'a>(
    role: &'static str,
    model: &'a Model,
    prefixes: bool,
    budget: &Budget,
) -> Result<(Cow<'a, model::Net>, Option<SafetyProof>), Stop> {
    let unfit = |message| Stop::Unfit { role, message };
    let net = model.net_of_runs(prefixes).map_err(|problem| Stop::of_model(role, problem))?;
    if !prefixes && net.finals.is_empty() {
        return Err(unfit(format!(
            "the net has no final marking: give one with --{role}-final PLACES (--final for both \
             nets), or compare all runs with --prefixes"
        )));
    }
    if model.is_safe_by_construction() || net.transitions.iter().any(|t| t.inputs.is_empty()) {
        return Ok((net, Some(None)));
    }
    let proof = safety::by_structure(&net, budget)?.map(Safety::proof);
    Ok((net, proof))
}
