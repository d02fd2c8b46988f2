//! Decides refinement between two nets (`docs/method.md`).
//!
//! The [`methods`] [`solve`] a claim, [`reduce`] it to smaller ones, or [`refute`] it. Most rest
//! on the [`antichain`] search, which plays the left net against the replies of the [`right`] one;
//! nets that are not safe go the same way, with the help of [`tokens`]. [`explain`] puts answers
//! into words.

mod antichain;
mod confirm;
mod explain;
pub mod failures;
mod follow;
mod methods;
mod net;
mod pomset;
mod reduce;
mod refute;
mod right;
mod shorten;
mod slots;
mod solve;
mod structure;
mod systems;
mod task;
mod tokens;
mod witness;

use std::borrow::Cow;

use pomcert_kernel::refinement::{self as stored, Evidence, Inclusion, Proof, Relation};
use pomcert_kernel::{Verdict, model};
use pomcert_theories::model::{Model, Source};

pub use explain::Counterexample;
pub use pomset::Pomset;
pub use task::Techniques;

use crate::error::Stop;
use crate::search::budget::Budget;
use crate::search::meter;
use crate::search::portfolio::{Answers, Portfolio, Selection};
use crate::search::safety::{self, Listing, Safety};
use crate::story::Names;
use crate::theory::{Explanation, Theory};
use crate::tuning::refinement::{REMARK_QUOTA, SHORTEST_SIZE};
use crate::tuning::search::LAST_QUOTA;
use methods::{METHODS, SEARCHES};
use net::Net;
use task::{Answer, Claim, Origin, Refinement, Task};
use tokens::PumpSearch;

pub type Statement = stored::Statement<Source>;

impl Theory for Statement {
    type Evidence = Evidence;

    fn decide(&self, budget: &Budget) -> Result<(Verdict, Evidence), Stop> {
        decide(self, Techniques::default(), Selection::default(), budget)
    }

    fn explain(&self, _: Verdict, evidence: &Evidence, names: &Names) -> Explanation {
        explain::explain(self, evidence, names)
    }

    fn show(&self, evidence: &Evidence) -> String {
        explain::show(self, evidence)
    }
}

pub fn decide(
    statement: &Statement,
    mut techniques: Techniques,
    mut selection: Selection,
    budget: &Budget,
) -> Result<(Verdict, Evidence), Stop> {
    let Statement { prefixes, relation, semantics, .. } = *statement;
    let left = admit("left", &statement.left, prefixes)?;
    let right = admit("right", &statement.right, prefixes)?;
    let others = METHODS.iter().map(|entry| entry.0).filter(|name| !SEARCHES.contains(name));
    selection.without.extend(others.filter(|_| !techniques.embed).map(String::from));
    techniques.words &= !selection.without.iter().any(|name| name == "words");
    let portfolio = Portfolio::<Refinement>::new(METHODS).select(selection);
    let tasks = |safety: &(SafetyProof, SafetyProof), origin| {
        let safe = known_safe(statement, safety);
        let claim = Claim { left: &left, right: &right, safe, semantics, prefixes };
        let task = Task::new(claim, origin).of_models([&statement.left, &statement.right]);
        let mut task = task.with(techniques);
        if origin == Origin::Stated {
            task = task.knowing([&safety.0, &safety.1]);
        }
        let converse = (relation != Relation::Refines).then(|| task.reversed());
        [task].into_iter().chain(converse).collect::<Vec<_>>()
    };

    let bare = tasks(&(None, None), Origin::Unlisted);
    if solve::systems::takes(bare[0].claim) {
        let open = || portfolio.decide_during(&bare, budget, |_| Ok(()));
        if let Some(answers) = budget.time("search_microseconds", open)? {
            return conclude(answers, &bare, (None, None), budget);
        }
    }

    let left_safety = structural_safety(&statement.left, &left, budget)?;
    let right_safety = structural_safety(&statement.right, &right, budget)?;
    let mut listings = [(&left, &left_safety), (&right, &right_safety)]
        .map(|(net, known)| known.is_none().then(|| Listing::new(net)));
    let mut safety = (left_safety.flatten(), right_safety.flatten());
    if listings.iter().any(Option::is_some) {
        // A method that needs no safety spares the list of markings.
        let early = tasks(&safety, Origin::Unlisted);
        let answers = portfolio.decide_during(&early, budget, |meter| {
            listings.iter_mut().flatten().try_for_each(|listing| listing.advance(meter))
        })?;
        if let Some(answers) = answers {
            return conclude(answers, &early, safety, budget);
        }
        for (listing, proof) in listings.into_iter().zip([&mut safety.0, &mut safety.1]) {
            if let Some(listing) = listing {
                *proof = listing.finish(budget)?.proof();
            }
        }
    }

    let tasks = tasks(&safety, Origin::Stated);
    let goal = tasks[0].goal();
    let mut sides = vec![("left", &*left, goal.left), ("right", &*right, goal.right)];
    sides.retain(|&side| !remark_on_pump(side, REMARK_QUOTA, budget));
    let Some(answers) =
        budget.time("search_microseconds", || portfolio.decide_all(&tasks, budget))?
    else {
        sides.iter().for_each(|&side| _ = remark_on_pump(side, LAST_QUOTA / 4, budget));
        return Err(Stop::Unknown("the search reached its limit without finding evidence".into()));
    };
    conclude(answers, &tasks, safety, budget)
}

/// The count that is 1 if no run with fewer actions fails, and 0 if that is open.
const SHORTEST: &str = "shortest_run";

/// Adds what the certificate does not tell about its run.
pub fn remark_on_run(explanation: &mut Explanation, budget: &Budget) {
    if let Some(&count) = budget.counts().get(SHORTEST) {
        explanation.say_length(count > 0);
    }
}

fn conclude(
    answers: Answers<Refinement>,
    tasks: &[Task],
    mut safety: (SafetyProof, SafetyProof),
    budget: &Budget,
) -> Result<(Verdict, Evidence), Stop> {
    let mut proofs = Vec::new();
    for (direction, answer) in answers {
        let task = &tasks[direction];
        let (found, is_shortest) = match answer {
            Answer::Holds(proof) => {
                proofs.push(proof);
                continue;
            }
            Answer::FailsShortly(found) if task.claim.size() > SHORTEST_SIZE => (found, false),
            Answer::Fails(found) | Answer::FailsShortly(found) => {
                shorten::shorten(task.goal(), found, budget)?
            }
        };
        if found.run.iter().any(|&t| task.claim.left.transitions[t as usize].label.is_some()) {
            budget.record(SHORTEST, is_shortest.into());
        }
        let proof = Proof::Fails(stored::Counterexample { reversed: direction == 1, ..found });
        return Ok((Verdict::Fails, Evidence { proof, safety }));
    }
    let simulates = proofs.iter().all(|proof| matches!(proof, Inclusion::Simulation(_)));
    if simulates && tasks[0].origin == Origin::Unlisted {
        safety = (None, None);
    }
    Ok((Verdict::Holds, Evidence { proof: Proof::Holds(proofs), safety }))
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

fn admit<'a>(
    role: &'static str,
    model: &'a Model,
    prefixes: bool,
) -> Result<Cow<'a, model::Net>, Stop> {
    let unfit = |message| Stop::Unfit { role, message };
    let net = model.net_of_runs(prefixes).map_err(|problem| Stop::of_model(role, problem))?;
    if !prefixes && net.finals.is_empty() {
        return Err(unfit(format!(
            "the net has no final marking: give one with --{role}-final PLACES (--final for both \
             nets), or compare all runs with --prefixes"
        )));
    }
    Ok(net)
}

/// The proof that the model's net is safe, if it is and needs one; or `None` if only its markings
/// can tell.
fn structural_safety(
    model: &Model,
    net: &model::Net,
    budget: &Budget,
) -> Result<Option<SafetyProof>, Stop> {
    if model.is_safe_by_construction() || net.transitions.iter().any(|t| t.inputs.is_empty()) {
        return Ok(Some(None));
    }
    Ok(safety::by_structure(net, budget)?.map(Safety::proof))
}
