//! Containment and safety of PRES+ nets and of the programs that stand for them (`spec/pres.md`).
//!
//! [`source`] turns text into a [`Net`]. A [`Proof`] shows containment by a product invariant over
//! the normal form of [`algebra`]; a [`Witness`] refutes it by one concrete input.

pub mod algebra;
pub mod concrete;
mod net;
pub mod polynomial;
mod proof;
mod rules;
mod source;
pub mod symbolic;
mod witness;

use serde::{Deserialize, Serialize};

pub use net::{Group, Marking, Net, Transition};
pub use proof::{Node, Proof, Step};
pub use source::{Program, read};
pub use witness::Witness;

use crate::model::{Model, Source};
use pomcert_kernel::safety;
use pomcert_kernel::{Problem, Rejection, Rule, Verdict};

/// Broken by a step that puts a token on a marked place.
pub const SECOND_TOKEN: Rule = Rule("second-token");

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Statement {
    pub left: Model,
    /// Absent exactly if the relation is [`Relation::Safe`].
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub right: Option<Model>,
    pub relation: Relation,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Relation {
    Contained,
    Equivalent,
    /// No run of the one model puts a second token on a place.
    Safe,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Evidence {
    /// One for each direction of the relation.
    Proofs(Vec<Proof>),
    Witness(Witness),
    /// The net is safe even without its guards.
    Skeleton(safety::Evidence),
    /// The net is safe because it comes from a program.
    Translated,
}

/// Which model is said to be contained in the other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Direction {
    Forward,
    Backward,
}

impl Direction {
    /// The contained one of a left and a right thing, then the containing one.
    pub fn orient<T>(self, [left, right]: [T; 2]) -> [T; 2] {
        if self == Self::Forward { [left, right] } else { [right, left] }
    }

    pub fn roles(self) -> [&'static str; 2] {
        self.orient(["left", "right"])
    }
}

impl Relation {
    pub fn directions(self) -> &'static [Direction] {
        match self {
            Self::Contained | Self::Safe => &[Direction::Forward],
            Self::Equivalent => &[Direction::Forward, Direction::Backward],
        }
    }
}

impl Statement {
    pub fn headline(&self) -> String {
        match self.relation {
            Relation::Contained => "left is contained in right, as PRES+ nets".into(),
            Relation::Equivalent => "left is equivalent to right, as PRES+ nets".into(),
            Relation::Safe => "the model is safe, as a PRES+ net".into(),
        }
    }

    pub fn models(&self) -> Vec<(&'static str, &Model)> {
        match &self.right {
            Some(right) => vec![("left", &self.left), ("right", right)],
            None => vec![("model", &self.left)],
        }
    }
}

impl Statement {
    /// The left and the right net, or the role of a model that is unfit and why. A claim of
    /// safety has an empty right net.
    pub fn nets(&self) -> Result<[Net; 2], (&'static str, Problem)> {
        let net = |role, model: &Model| match &model.source {
            Source::Pres(_) if !model.options.is_empty() => {
                Err((role, "options on labels and markings do not apply to PRES+".into()))
            }
            Source::Pres(program) => program.net().map_err(|error| (role, error.message.into())),
            _ => Err((role, "this is not a PRES+ program or net; write a .pres file".into())),
        };
        let (left, right) = match (&self.right, self.relation == Relation::Safe) {
            (None, true) => return Ok([net("model", &self.left)?, Net::default()]),
            (Some(right), false) => (net("left", &self.left)?, net("right", right)?),
            _ => return Err(("right", "the relation is for another number of models".into())),
        };
        right.require_interface_of(&left).map_err(|cause| ("right", cause))?;
        Ok([left, right])
    }
}

pub fn verify(
    statement: &Statement,
    verdict: Verdict,
    evidence: &Evidence,
) -> Result<(), Rejection> {
    let [left, right] = match statement.nets() {
        Ok(nets) => nets,
        Err((role, cause)) => reject!("pres-model", "{role}: {cause}"),
    };
    let (directions, safety) = (statement.relation.directions(), statement.right.is_none());
    match (verdict, evidence) {
        (Verdict::Holds, Evidence::Skeleton(evidence)) if safety => {
            safety::verify(&left.skeleton(), evidence)
        }
        (Verdict::Holds, Evidence::Translated) if safety => {
            require!(left.safe_by_construction, "pres-safety", "the net is not that of a program");
            Ok(())
        }
        (Verdict::Holds, Evidence::Proofs(proofs)) => {
            require!(proofs.len() == directions.len(), "pres-direction", "one proof a direction");
            directions.iter().zip(proofs).try_for_each(|(direction, proof)| {
                let [inner, outer] = direction.roles();
                let nets = direction.orient([&left, &right]);
                let safe = is_known_safe(nets[0], proof.safety.as_ref())?;
                require!(safe || safety, "pres-safety", "{inner} is not shown to be safe");
                let checked = proof.replay(nets, safe, &mut |_, _, _, _| {});
                checked.map_err(|rejection| rejection.within(format!("{inner} in {outer}")))
            })
        }
        (Verdict::Fails, Evidence::Witness(witness)) => {
            let claimed = directions.contains(&witness.direction);
            require!(claimed, "pres-direction", "the witness refutes what is not claimed");
            if safety {
                return witness.verify_overfilling(&left);
            }
            witness.verify(witness.direction.orient([&left, &right]))
        }
        _ => reject!("pres-verdict", "the evidence is for the other verdict"),
    }
}

/// Whether no run of the net puts a second token on a place, by construction or by the evidence.
fn is_known_safe(net: &Net, evidence: Option<&safety::Evidence>) -> Result<bool, Rejection> {
    match evidence {
        Some(evidence) => safety::verify(&net.skeleton(), evidence).map(|()| true),
        None => Ok(net.safe_by_construction),
    }
}
