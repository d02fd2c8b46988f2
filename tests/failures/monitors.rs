//! Claims against a deterministic model, decided without listing the markings of the left one.

use pomcert_check::statement;
use pomcert_kernel::refinement::failures::Inclusion;
use pomcert_theories::model::Source;
use proptest::prelude::*;

use crate::forgeries::Forgery;
use crate::oracle::{Lts, related_nets};
use crate::support::{is_accepted, seeded};
use crate::{SEMANTICS, holds, refines};

/// Threads that get ready silently, and then take turns with a lock. Thread 0 may keep the lock.
fn threads(n: usize, keeps: bool) -> (String, String) {
    let each = |pattern: &str| Vec::from_iter((0..n).map(|i| pattern.replace('#', &i.to_string())));
    let steps = each(
        "r# tau : idle# -> ready#\ne# enter# : ready# lock -> in#\nx# exit# : in# -> idle# lock\n",
    );
    let fault = if keeps { "k exit0 : in0 -> idle0\n" } else { "" };
    let net = format!("initial lock {}\n{}{fault}", each("idle#").join(" "), steps.concat());
    (net, format!("({})*; 0", each("enter#; exit#").join(" + ")))
}

#[test]
fn facts_prove_many_threads_and_walks_refute_them() {
    for semantics in &SEMANTICS[1..] {
        let [(right, turns), (wrong, _)] = [false, true].map(|keeps| threads(20, keeps));
        assert!(holds(refines(&right, &turns, semantics).without_method("systems")));
        assert!(!holds(refines(&wrong, &turns, semantics).without_method("systems")));
    }
}

#[test]
fn a_monitor_needs_its_weights_and_its_facts() {
    let (net, turns) = threads(2, false);
    let honest = Forgery::new(refines(&net, &turns, "failures-divergences").by_method("facts"));
    honest.breaks("monitor-weights", |forgery| {
        let Inclusion::Monitor(monitor) = forgery.inclusion() else { panic!() };
        monitor.weights.clear();
    });
    honest.breaks("class-edges", |forgery| {
        let Inclusion::Monitor(monitor) = forgery.inclusion() else { panic!() };
        monitor.right.classes.fill(0);
    });
    for change in 0..3 {
        let mut forgery = honest.clone();
        let statement::Statement::Failures(claim) = &mut forgery.0.statement else { panic!() };
        let Source::Net(net) = &mut claim.left.source else { panic!() };
        match change {
            0 => net.initial.iter_mut().for_each(|entry| entry.1 = 2),
            1 => net.initial.truncate(2),
            _ => net.finals.push(net.initial.clone()),
        }
        assert!(!is_accepted(&forgery.0.encode()), "change {change}");
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn what_facts_prove_holds((net, _) in related_nets(), steps in prop::collection::vec(0..3usize, 4)) {
        let arcs = [(0, 'a'), (0, 'b'), (1, 'a'), (1, 'b')].into_iter().zip(steps);
        let right = Lts(arcs.filter(|&(_, to)| to < 2).map(|((from, event), to)| (from, event, to)).collect());
        for semantics in &SEMANTICS[1..] {
            let outcome = refines(&net.text(), &right.aut(), semantics).by_method("facts").decide().unwrap();
            prop_assert!(outcome.verdict().is_none() || net.lts().refines(&right, semantics));
            prop_assert!(outcome.certificate().is_none_or(is_accepted));
        }
    }
}
