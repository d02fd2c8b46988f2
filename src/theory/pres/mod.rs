//! Containment and safety of PRES+ nets: [`refute`] tries concrete inputs, and [`prove`] matches the paths
//! of both nets between cut-points.

mod explain;
mod prove;
mod refute;
mod runs;

use pomcert_kernel::Verdict;
use pomcert_kernel::safety;
use pomcert_kernel::text::printable;
use pomcert_theories::pres::{Direction, Evidence, Net, Proof, Relation, Statement, Witness};
use pomcert_theories::term::Array;

use crate::error::Stop;
use crate::search::budget::Budget;
use crate::search::safety::{Safety, examine};
use crate::story::Names;
use crate::theory::{Explanation, Theory};
use refute::Tester;

/// A token for each in-port, in the order of their names.
type Inputs = Vec<Array>;

impl Theory for Statement {
    type Evidence = Evidence;

    fn decide(&self, budget: &Budget) -> Result<(Verdict, Evidence), Stop> {
        decide(self, budget)
    }

    fn explain(&self, verdict: Verdict, evidence: &Evidence, _: &Names) -> Explanation {
        explain::explain(self, verdict, evidence)
    }

    fn show(&self, evidence: &Evidence) -> String {
        explain::show(self, evidence)
    }

    fn elaborate(&self, evidence: &Evidence, budget: &Budget) -> Result<Vec<String>, Stop> {
        explain::account(self, evidence, budget)
    }
}

/// A net in its role, with what is known of its safety.
struct Subject<'a> {
    net: &'a Net,
    role: &'static str,
    /// The evidence, which a program does not need, or the place that the skeleton overfills.
    safety: Result<Option<safety::Evidence>, u32>,
}

impl<'a> Subject<'a> {
    fn new(net: &'a Net, role: &'static str, budget: &Budget) -> Result<Self, Stop> {
        if net.safe_by_construction {
            return Ok(Self { net, role, safety: Ok(None) });
        }
        let safety = match examine(&net.skeleton(), budget)? {
            Safety::Safe(evidence) => Ok(Some(evidence)),
            Safety::Unsafe { place, .. } => Err(place),
        };
        Ok(Self { net, role, safety })
    }

    fn overfilled(&self, place: u32) -> Stop {
        let (role, place) = (self.role, printable(&self.net.places[place as usize]));
        Stop::Unknown(format!("without its guards, {role} can put a second token on {place}"))
    }
}

pub fn nets(statement: &Statement) -> Result<[Net; 2], Stop> {
    statement.nets().map_err(|(role, why)| Stop::Unfit { role, message: why.message })
}

/// Tries a few inputs, then a proof, and only then many inputs.
fn decide(statement: &Statement, budget: &Budget) -> Result<(Verdict, Evidence), Stop> {
    let [left, right] = &nets(statement)?;
    if statement.relation == Relation::Safe {
        return decide_safety(&Subject::new(left, "model", budget)?, budget);
    }
    let subjects = [&Subject::new(left, "left", budget)?, &Subject::new(right, "right", budget)?];
    let directions = statement.relation.directions();
    let tester = Tester::new(subjects, directions, budget);
    let refuted = |witness| Ok((Verdict::Fails, Evidence::Witness(witness)));
    if let Some(witness) = tester.quick()? {
        return refuted(witness);
    }
    let mut proofs = Vec::new();
    for &direction in directions {
        match proof(subjects, direction, &tester, budget) {
            Ok(Ok(proof)) => proofs.push(proof),
            Ok(Err(witness)) => return refuted(witness),
            Err(Stop::Unknown(reason)) => {
                let reason = format!("no proof and no counterexample was found\n{reason}");
                return tester.thorough()?.map_or(Err(Stop::Unknown(reason)), refuted);
            }
            Err(stop) => return Err(stop),
        }
    }
    Ok((Verdict::Holds, Evidence::Proofs(proofs)))
}

/// A proof, or a counterexample that a failed attempt has pointed to.
fn proof(
    subjects: [&Subject; 2],
    direction: Direction,
    tester: &Tester,
    budget: &Budget,
) -> Result<Result<Proof, Witness>, Stop> {
    let [inner, outer] = direction.orient(subjects);
    let safety = inner.safety.clone().map_err(|place| inner.overfilled(place))?;
    let (nets, mut reason) = ([inner.net, outer.net], None);
    for mode in prove::modes(nets) {
        match prove::prove(nets, direction, mode, budget)? {
            Ok(proof) => return Ok(Ok(Proof { safety, ..proof })),
            Err(failure) => match tester.suspects(failure.suspect)? {
                Some(witness) => return Ok(Err(witness)),
                None => reason = reason.or(Some(failure.reason)),
            },
        }
    }
    Err(Stop::Unknown(reason.unwrap_or_default()))
}

/// Looks at the skeleton, then at a few inputs, then for invariants, and then at many inputs.
fn decide_safety(subject: &Subject, budget: &Budget) -> Result<(Verdict, Evidence), Stop> {
    let place = match subject.safety.clone() {
        Ok(proof) => {
            return Ok((Verdict::Holds, proof.map_or(Evidence::Translated, Evidence::Skeleton)));
        }
        Err(place) => place,
    };
    let tester = Tester::of_safety(subject, budget);
    let mut witness = tester.quick()?;
    if witness.is_none() {
        if let Some(proof) = prove::prove_safe(subject.net, budget)? {
            return Ok((Verdict::Holds, Evidence::Proofs(vec![proof])));
        }
        witness = tester.thorough()?;
    }
    let witness = witness.ok_or_else(|| subject.overfilled(place))?;
    Ok((Verdict::Fails, Evidence::Witness(witness)))
}

/// A fixed scrambling of 64 bits (the finaliser of SplitMix64), for repeatable sample values.
fn scramble(seed: u64, value: u64) -> u64 {
    let x = (seed.rotate_left(23) ^ value).wrapping_add(0x9e37_79b9_7f4a_7c15);
    let x = (x ^ (x >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let x = (x ^ (x >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    x ^ (x >> 31)
}

/// The scrambled value of a function symbol at its arguments.
fn scramble_call(seed: u64, function: &str, arguments: impl Iterator<Item = u64>) -> u64 {
    function.bytes().map(u64::from).chain(arguments).fold(seed, scramble)
}
