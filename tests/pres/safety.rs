//! `prove safe` on PRES+ nets.

use std::collections::BTreeSet;

use pomcert_check::Verdict;
use pomcert_check::certificate::Certificate;
use pomcert_theories::pres::{Evidence, Relation, Step};
use proptest::prelude::*;

use crate::forgeries::{forge, forge_proof, forge_witness, source};
use crate::random::{Dice, dice};
use crate::support::{Output, Scratch, assert_rejected, seeded};

/// Two guards on copies of the input, of which exactly one holds.
const GUARDED: &str = "net; input x; output o; copy: x -> p = x, q = x;
high: p if p > 5000 -> o = 1; low: q if q <= 5000 -> o = 0;";

fn folder(text: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("net.pres", text);
    scratch
}

fn prove(text: &str) -> Output {
    folder(text).pomcert(&["prove", "safe", "net.pres"])
}

fn certificate(text: &str) -> Certificate {
    folder(text).certificate(&["prove", "safe", "net.pres"])
}

#[test]
fn each_answer_gives_its_reason() {
    for (text, expected) in [
        ("input x; output o; o = x;", "holds\nthe net of a program is safe by construction\n"),
        (
            "net; input x; output o; t: x -> o = x;",
            "holds\nthe net is safe even without its guards\n",
        ),
        (GUARDED, "holds\nthe guards keep the net safe (3 invariants)\n"),
        (
            &GUARDED.replace("p > 5000", "p >= 5000"),
            "fails\non the input x = 5000\nthe run copy high low puts a second token on o\n",
        ),
    ] {
        assert_eq!(prove(text).stdout, expected);
    }
}

#[test]
fn a_counter_that_passes_a_value_once() {
    let net = "net; input n; output o; initial i = 0;
        first: i if i == 0 -> i = 1, o = 0; next: i, n if i > 0 && i < n -> i = i + 1, n;";
    assert_eq!(prove(net).verdict(), "holds");
    assert_eq!(prove(&net.replace("i + 1", "(i + 1) % 7")).verdict(), "fails");
}

#[test]
fn forged_safety() {
    let overlapping = GUARDED.replace("p > 5000", "p >= 5000");
    let (safe, unsafe_) = (certificate(GUARDED), certificate(&overlapping));
    forge(&safe, "pres-safety", |_, evidence| *evidence = Evidence::Translated);
    forge(&safe, "pres-model", |statement, _| statement.right = Some(statement.left.clone()));
    forge(&safe, "pres-model", |statement, _| statement.relation = Relation::Contained);
    // `high` alone is a closed group, but only a safe net may leave the others out.
    forge_proof(&safe, "left-cover", |proof| {
        let all = proof.nodes[0].tree.iter_mut().find(|step| matches!(step, Step::Left(_)));
        *all.unwrap() = Step::Left(vec![1]);
    });
    forge_proof(&safe, "done-ended", |proof| proof.start = vec![Step::Done]);
    let twice =
        "net; input x; output o; copy: x -> p = x, q = x; high: p -> o = 1; low: q -> o = 0;";
    forge(&safe, "second-token", |statement, evidence| {
        let Evidence::Proofs(proofs) = evidence else { panic!("there is no proof") };
        statement.left.source = source(twice);
        proofs[0].start = [vec![0], vec![1, 2], vec![2]].map(Step::Left).into();
    });
    forge_witness(&unsafe_, "witness-overfills", |witness| witness.run.truncate(2));
    forge_witness(&unsafe_, "witness-overfills", |witness| witness.run.clear());
    forge_witness(&unsafe_, "witness-run", |witness| witness.inputs[0] += 1);
    assert_rejected(&Certificate { verdict: Verdict::Holds, ..unsafe_ }, "pres-verdict");
    let program = "input x; output o; o = x;";
    let contained = crate::certificate("contained", program, program);
    forge(&contained, "pres-verdict", |_, evidence| *evidence = Evidence::Translated);
}

const PLACES: usize = 5;

/// Takes the token of a place if `token < bound` is as wanted, and puts it on some others.
struct Move {
    from: usize,
    bound: i64,
    wanted: bool,
    to: BTreeSet<usize>,
}

fn moves(dice: &mut Dice) -> Vec<Move> {
    let mut moves = vec![Move { from: 0, bound: 9, wanted: true, to: (1..3).collect() }];
    for from in [1, 2, 1 + dice.below(2), 3, 4] {
        let later = from.max(2) + 1;
        let mut to = BTreeSet::from([later + dice.below(PLACES + 1 - later)]);
        to.extend((moves.len() < 3).then_some(moves.len() + 2));
        moves.push(Move { from, bound: dice.below(3) as i64, wanted: dice.below(2) == 0, to });
    }
    moves
}

/// Tries every order of moves. All tokens are the input.
fn overfills(moves: &[Move], input: i64, marked: &BTreeSet<usize>) -> bool {
    let enabled = |m: &&Move| marked.contains(&m.from) && (input < m.bound) == m.wanted;
    moves.iter().filter(enabled).any(|m| {
        let rest = marked - &BTreeSet::from([m.from]);
        !rest.is_disjoint(&m.to) || overfills(moves, input, &(&rest | &m.to))
    })
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn verdicts_agree_with_trying_every_run(mut dice in dice()) {
        let moves = moves(&mut dice);
        let mut text = format!("net; input p0; output p{PLACES};");
        for (number, Move { from, bound, wanted, to }) in moves.iter().enumerate() {
            let arcs = Vec::from_iter(to.iter().map(|place| format!("p{place} = p{from}"))).join(", ");
            let relation = if *wanted { "<" } else { ">=" };
            text += &format!("\nt{number}: p{from} if p{from} {relation} {bound} -> {arcs};");
        }
        let is_unsafe = (-1..4).any(|input| overfills(&moves, input, &[0].into()));
        let output = prove(&text);
        prop_assert_eq!(output.code, i32::from(is_unsafe), "{}\n{:?}", text, output);
    }
}
