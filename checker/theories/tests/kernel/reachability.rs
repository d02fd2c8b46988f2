//! Formulas, and the steps of a proof by facts.

use pomcert_kernel::reachability::question::{Evidence, Question};
use pomcert_kernel::reachability::{Formula, Proof, Step, verify};
use pomcert_kernel::sets::work;

use super::{net, outcome};

/// What becomes of these steps as a proof that place 0 never has a token, though it starts with one.
fn forged(steps: Vec<Step>) -> &'static str {
    let proof = Proof { atoms: Vec::new(), steps };
    outcome(verify(&net("0", "", &[]), &Formula::at_least(0, 1), &proof, &work()))
}

#[test]
fn a_chain_assumes_only_what_it_says() {
    let truth = || Step::Sum(vec![(0, 1), (1, 1)]);
    for truths in 1..4 {
        let steps = [vec![truth(); truths], vec![Step::Chain(vec![1], vec![0])]].concat();
        assert_eq!(forged(steps), "facts-chain");
    }
    assert_eq!(forged(vec![truth(), Step::Chain(vec![2], vec![0])]), "index");
}

#[test]
fn a_bound_is_about_the_markings_with_more_tokens() {
    let proof = Proof { atoms: Vec::new(), steps: vec![Step::Sum(vec![(0, 1)])] };
    let judged =
        Question::Bounded.judge(&net("0", "0a00", &[]), &Evidence::Bound { most: 5, proof });
    assert_eq!(outcome(judged), "facts-sum");
}
