//! One forgery or more for each rule of `spec/refinement.md`. Each has a correct digest.

use pomcert::{Query, Semantics, Verdict};
use pomcert_check::certificate::Certificate;
use pomcert_check::statement;
use pomcert_kernel::model::{NamedMarking, Net, Options};
use pomcert_kernel::refinement::*;
use pomcert_kernel::safety;
use pomcert_theories::model::Source;

use crate::support::{assert_accepted, assert_rejected};
use crate::{certificate, model, refines};

/// A valid certificate to tamper with.
#[derive(Clone)]
pub struct Forgery(pub Certificate);

impl Forgery {
    /// Proved by an invariant or refuted by a run.
    pub fn of(query: Query) -> Self {
        Self(certificate(query.techniques(false, false, true)))
    }

    pub fn statement(&mut self) -> &mut Statement<Source> {
        let statement::Statement::Refinement(statement) = &mut self.0.statement else {
            unreachable!()
        };
        statement
    }

    pub fn evidence(&mut self) -> &mut Evidence {
        let statement::Evidence::Refinement(evidence) = &mut self.0.evidence else {
            unreachable!()
        };
        evidence
    }

    pub fn inclusions(&mut self) -> &mut Vec<Inclusion> {
        let Proof::Holds(proofs) = &mut self.evidence().proof else { unreachable!() };
        proofs
    }

    pub fn invariant(&mut self) -> &mut Invariant {
        let Inclusion::Invariant(invariant) = &mut self.inclusions()[0] else { unreachable!() };
        invariant
    }

    fn embedding(&mut self) -> &mut Embedding {
        let Inclusion::Embedding(embedding) = &mut self.inclusions()[0] else { unreachable!() };
        embedding
    }

    pub fn counterexample(&mut self) -> &mut Counterexample {
        let Proof::Fails(counterexample) = &mut self.evidence().proof else { unreachable!() };
        counterexample
    }

    pub fn node(&mut self, wanted: impl Fn(&Node) -> bool) -> &mut Node {
        self.invariant().nodes.iter_mut().find(|node| wanted(node)).unwrap()
    }

    fn focused(&mut self) -> &mut Node {
        self.node(|node| node.focus.is_some())
    }

    /// The moves of the first reply on the first edge.
    fn first_moves(&mut self) -> &mut Vec<u32> {
        let moves = self.invariant().nodes[0].edges[0].2[0].1;
        &mut self.invariant().moves[moves as usize]
    }

    pub fn net(&mut self, side: usize) -> &mut Net {
        let Statement { left, right, .. } = self.statement();
        let Source::Net(net) = &mut [left, right].into_iter().nth(side).unwrap().source else {
            unreachable!()
        };
        net
    }

    fn options(&mut self) -> &mut Options {
        &mut self.statement().left.options
    }

    pub fn replace_right(&mut self, text: &str) {
        self.statement().right = Self::of(refines("0", text)).statement().right.clone();
    }

    fn claim_safe(&mut self, evidence: safety::Evidence) {
        self.evidence().safety.0 = Some(evidence);
    }

    #[track_caller]
    pub fn breaks<T>(&self, rule: &str, tamper: impl FnOnce(&mut Self) -> T) {
        let mut forged = self.clone();
        tamper(&mut forged);
        assert_rejected(&forged.0, rule);
    }
}

const FORK: &str = "places s p q e\ninitial s\nfinal e\nfork a : s -> p q\njoin b : p q -> e\n";

fn interchange() -> Forgery {
    Forgery::of(refines("(a || c); (b || d)", "a; b || c; d"))
}

fn cover(sets: &[&[u32]], empty: &[u32]) -> safety::Evidence {
    safety::Evidence::Cover {
        sets: sets.iter().map(|set| set.to_vec()).collect(),
        empty: empty.to_vec(),
    }
}

fn markings(markings: &[&[u32]]) -> safety::Evidence {
    safety::Evidence::Markings(markings.iter().map(|marking| marking.to_vec()).collect())
}

#[test]
fn swapped_verdict_or_direction() {
    let (holds, fails) = (interchange(), Forgery::of(refines("a || b", "a; b")));
    holds.breaks("verdict", |f| f.0.verdict = Verdict::Fails);
    fails.breaks("verdict", |f| f.0.verdict = Verdict::Holds);
    holds.breaks("directions", |f| f.statement().relation = Relation::Equivalent);
    holds.breaks("directions", |f| f.inclusions().clear());
    fails.breaks("directions", |f| f.counterexample().reversed = true);
    holds.breaks("semantics", |f| f.statement().semantics = Semantics::Pomsets);
    holds.breaks("semantics", |f| f.invariant().semantics = Semantics::Traces);
}

#[test]
fn unfit_models() {
    let valid = Forgery::of(refines(FORK, "a; b"));
    valid.breaks("model", |f| f.net(0).initial = vec![(4, 1)]);
    valid.breaks("model", |f| f.net(0).initial = vec![(0, 1), (0, 1)]);
    valid.breaks("model", |f| f.net(0).initial = vec![(0, 0)]);
    valid.breaks("model", |f| f.net(0).transitions[0].outputs.reverse());
    valid.breaks("model", |f| f.net(0).places[1] = "s".into());
    valid.breaks("final-marking", |f| f.net(0).finals.clear());
    valid.breaks("safety-step", |f| f.net(0).transitions[0].inputs.clear());
    valid.breaks("index", |f| f.evidence().safety.0 = None);
    valid.breaks("covers", |f| f.statement().right.options.initial = Some(vec![("p0".into(), 2)]));
}

#[test]
fn options_are_applied_by_the_checker() {
    let valid = Forgery::of(refines(FORK, "a; b"));
    let marking = |place: &str, counts: &[u32]| -> NamedMarking {
        counts.iter().map(|&n| (place.into(), n)).collect()
    };
    let renaming = |new: &str| ("a".to_owned(), new.to_owned());
    valid.breaks("model", |f| f.options().rename = vec![renaming("a"), renaming("b")]);
    valid.breaks("model", |f| f.options().finals = vec![marking("absent", &[1])]);
    valid.breaks("model", |f| f.options().initial = Some(marking("s", &[u32::MAX, 1])));
    valid.breaks("start", |f| f.options().initial = Some(marking("e", &[1])));
    valid.breaks("safety-start", |f| f.options().initial = Some(marking("s", &[1, 1])));

    let mut redundant = valid.clone();
    redundant.options().rename = vec![renaming("a"), renaming("a")];
    redundant.options().initial = Some([marking("s", &[1]), marking("e", &[0])].concat());
    assert_accepted(&redundant.0);
}

#[test]
fn false_safety_sets() {
    let valid = Forgery::of(refines(FORK, "a; b"));
    valid.breaks("sorted", |f| f.claim_safe(cover(&[&[1, 0, 3], &[0, 2, 3]], &[])));
    valid.breaks("sorted", |f| f.claim_safe(cover(&[&[0, 1, 1, 3], &[0, 2, 3]], &[])));
    valid.breaks("index", |f| f.claim_safe(cover(&[&[0, 1, 4], &[0, 2, 3]], &[])));
    valid.breaks("safety-cover", |f| f.claim_safe(cover(&[&[0, 1, 3]], &[])));
    valid.breaks("safety-step", |f| f.claim_safe(cover(&[&[0, 1, 2, 3]], &[])));
    valid.breaks("safety-step", |f| f.claim_safe(cover(&[&[0, 1, 3], &[2]], &[])));
    valid.breaks("safety-step", |f| f.net(0).transitions[1].outputs = vec![(3, 2)]);
    valid.breaks("safety-start", |f| f.net(0).initial = vec![(0, 1), (3, 1)]);
    valid.breaks("safety-start", |f| f.net(0).initial = vec![(0, 2)]);
    valid.breaks("safety-empty", |f| f.claim_safe(cover(&[&[0, 1, 3]], &[2])));
    valid.breaks("safety-empty", |f| f.claim_safe(cover(&[], &[0, 1, 2, 3])));
}

#[test]
fn false_safety_markings() {
    let mut valid = Forgery::of(refines(FORK, "a; b"));
    valid.claim_safe(markings(&[&[0], &[1, 2], &[3]]));
    assert_accepted(&valid.0);
    valid.breaks("safety-start", |f| f.claim_safe(markings(&[&[1, 2], &[3]])));
    valid.breaks("safety-start", |f| f.net(0).initial = vec![(0, 2)]);
    valid.breaks("safety-step", |f| f.claim_safe(markings(&[&[0], &[1, 2]])));
    valid.breaks("safety-step", |f| f.net(0).transitions[1].outputs = vec![(3, 2)]);
    valid.breaks("safety-step", |f| f.claim_safe(markings(&[&[0], &[1, 2], &[3], &[0, 1]])));
}

#[test]
fn false_embeddings() {
    let valid = Forgery(certificate(refines(FORK, FORK)));
    valid.breaks("embedding-total", |f| f.embedding().places.pop());
    valid.breaks("embedding-total", |f| f.embedding().transitions.pop());
    valid.breaks("index", |f| f.embedding().transitions[0] = 2);
    valid.breaks("embedding-label", |f| f.net(1).transitions[0].label = None);
    valid.breaks("embedding-arcs", |f| f.embedding().places[2] = 1);
    valid.breaks("embedding-arcs", |f| f.net(1).transitions[1].outputs.clear());
    valid.breaks("embedding-arcs", |f| f.net(1).transitions[1].inputs[0].1 = 2);
    valid.breaks("embedding-arcs", |f| {
        f.net(1).transitions[1].inputs.insert(0, (0, 1));
    });
    valid.breaks("embedding-start", |f| f.net(1).initial = vec![(3, 1)]);
    valid.breaks("embedding-finish", |f| f.net(1).finals = vec![vec![(0, 1)]]);
    valid.breaks("embedding-finish", |f| f.net(1).finals = vec![vec![(3, 2)]]);
}

#[test]
fn dropped_nodes_edges_and_replies() {
    let valid = interchange();
    valid.breaks("index", |f| f.invariant().nodes.pop());
    valid.breaks("index", |f| f.invariant().nodes.clear());
    valid.breaks("index", |f| f.invariant().sets[0].0 = Some(0));
    valid.breaks("sorted", |f| f.invariant().sets[0].1 = vec![0, 0]);
    valid.breaks("start", |f| f.invariant().nodes.swap(0, 1));
    valid.breaks("edges", |f| f.focused().edges.clear());
    valid.breaks("edges", |f| f.focused().focus = None);
    valid.breaks("successor", |f| f.invariant().nodes[0].edges[0].1 = 2);
    valid.breaks("replies", |f| f.invariant().start.clear());
    valid.breaks("replies", |f| f.invariant().nodes[0].edges[0].2.clear());
}

#[test]
fn false_foci() {
    interchange().breaks("sorted", |f| f.focused().focus = Some(vec![3, 3]));
    interchange().breaks("focus-final", |f| {
        let node = f.focused();
        (node.focus, node.edges) = (Some(vec![]), vec![]);
    });
    // Place 1 is the final one: the join that marks it waits for places outside the focus.
    interchange().breaks("focus-closed", |f| f.focused().focus.as_mut().unwrap().insert(0, 1));
    Forgery::of(refines(FORK, "a; b"))
        .breaks("focus-closed", |f| f.invariant().nodes[1].focus = Some(vec![1]));
    Forgery::of(refines("a || b", "b || a").prefixes(true)).breaks("focus-rank", |f| {
        f.invariant().nodes.iter_mut().for_each(|node| node.rank = 1);
    });
    Forgery::of(refines("a || b", "b || a").semantics(Semantics::Traces))
        .breaks("focus-silent", |f| f.invariant().semantics = Semantics::Traces);
}

#[test]
fn wrong_moves() {
    let valid = Forgery::of(refines("a; c", "(a + b); c"));
    valid.breaks("move-enabled", |f| *f.first_moves() = vec![2]);
    valid.breaks("move-label", |f| *f.first_moves() = vec![1]);
    valid.breaks("move-label", |f| f.first_moves().clear());
    valid.breaks("move-label", |f| f.first_moves().push(2));
    valid.breaks("covers", |f| f.invariant().nodes[1].options = vec![0]);
}

#[test]
fn order_that_the_other_side_lacks() {
    // One order of the left's actions, matched move by move, but the right demands that order.
    let mut unordered = Forgery::of(refines("a || b", "a; b + b; a").semantics(Semantics::Traces));
    unordered.statement().semantics = Semantics::Refinement;
    unordered.breaks("covers", |f| f.invariant().semantics = Semantics::Refinement);
    let ordered = Forgery::of(refines("a; b", "a || b"));
    ordered.breaks("covers", |f| f.invariant().semantics = Semantics::Pomsets);

    // A clause that demands more is a sound thing to store, but then the next move breaks it.
    let valid = Forgery::of(refines("a; b || c", "a; b || c + d"));
    valid.breaks("move-order", |f| {
        let proof = f.invariant();
        proof.sets.push(Delta(None, vec![]));
        proof.debts[0].1 = proof.sets.len() as u32 - 1;
    });
    valid.breaks("covers", |f| {
        let proof = f.invariant();
        proof.sets.push(Delta(Some(proof.debts[0].1), vec![1]));
        proof.debts[0].1 = proof.sets.len() as u32 - 1;
    });
}

#[test]
fn missing_acceptance() {
    let valid = Forgery::of(refines("a", "a; b*"));
    valid.breaks("accept", |f| f.node(|node| node.finish.is_some()).finish = None);
    valid.breaks("accept", |f| {
        let moves = f.node(|node| node.finish.is_some()).finish.unwrap().1;
        f.invariant().moves[moves as usize].clear();
    });
    Forgery::of(refines("a", "a + b").prefixes(true)).breaks("accept", |f| {
        f.invariant().nodes[0].edges[0].2.clear();
        f.invariant().nodes[1].options.clear();
    });
}

#[test]
fn false_counterexamples() {
    let valid = Forgery::of(refines("a || b", "a; b"));
    valid.breaks("index", |f| f.counterexample().run[0] = 99);
    valid.breaks("run-enabled", |f| f.counterexample().run.reverse());
    valid.breaks("run-accepted", |f| f.counterexample().run.pop());
    valid.breaks("run-unmatched", |f| f.statement().semantics = Semantics::Traces);
    for matching in
        ["b || a", "a; b + (1; b* || 1; (c + a))", "(a* || b*)*", "(1 || 1); (a || b); (1 + c)"]
    {
        valid.breaks("run-unmatched", |f| f.replace_right(matching));
    }
    valid.breaks("run-unmatched", |f| f.replace_right("1; (1; a || b) + a{20} + b{20}"));
    Forgery::of(refines("a", "a; b")).breaks("run-unmatched", |f| f.statement().prefixes = true);
    Forgery::of(refines("a; b", "a || b").semantics(Semantics::Pomsets))
        .breaks("run-unmatched", |f| f.statement().semantics = Semantics::Refinement);
    Forgery::of(Query::equivalent(&model("a; b"), &model("a || b"))).breaks("run-unmatched", |f| {
        *f.counterexample() = Counterexample { run: vec![0, 1], ..Default::default() }
    });
}

#[test]
fn a_small_file_cannot_demand_gigabytes() {
    interchange().breaks("limit", |f| {
        let sets = &mut f.invariant().sets;
        let large = sets.len() as u32;
        sets.push(Delta(None, (0..1 << 16).collect()));
        sets.extend(vec![Delta(Some(large), vec![]); 1 << 11]);
    });
}
