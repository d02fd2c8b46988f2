//! The engine against the oracles, and the checker against random evidence.

use std::collections::BTreeSet;

use pomcert::{Log, Query, Verdict};
use pomcert_check::certificate::Certificate;
use pomcert_check::statement::{Evidence, Statement};
use pomcert_kernel::conformance::{self, Replay};
use pomcert_kernel::soundness::{self, Subject};
use pomcert_read::Input;
use proptest::prelude::*;
use proptest::sample::Index;

use crate::oracle::{Net, PLACES, nets};
use crate::support::{is_accepted, rejection, seeded, vectors};
use crate::{json, model, sound};

/// The labels of a random run, perhaps with an event more.
fn case(net: &Net, choices: &[Index], extra: Option<(Index, char)>) -> Vec<char> {
    let (mut marking, mut events) = (net.initial, Vec::new());
    for choice in choices {
        let moves: Vec<_> = net.moves(marking).collect();
        if !moves.is_empty() {
            let &(_, label, next) = choice.get(&moves);
            events.extend(label);
            marking = next;
        }
    }
    extra.inspect(|(at, event)| events.insert(at.index(events.len() + 1), *event));
    events
}

fn decide(net: &Net, events: &[Vec<char>], prefixes: bool) -> pomcert::Outcome {
    let log = Log::from_cases(events.iter().map(|case| case.iter().map(char::to_string))).unwrap();
    let outcome = Query::conforms(&log, &model(&net.text())).prefixes(prefixes).decide().unwrap();
    vectors::record("valid", outcome.certificate().unwrap());
    outcome
}

/// The graph with foci picked at random where they are allowed, and the best ranks that it has.
fn random_graph(subject: &mut Subject, picks: &[Index]) -> Option<(Vec<Option<u32>>, Vec<u32>)> {
    let (mut markings, mut graph, mut edges) =
        (vec![subject.firing.net.initial.clone()], vec![], vec![]);
    while let Some(marking) = markings.get(graph.len()).cloned() {
        let foci: Vec<_> =
            (0..PLACES as u32).filter(|&p| subject.is_surplus(&marking, p)).collect();
        let focus = (!foci.is_empty()).then(|| *picks[graph.len() % picks.len()].get(&foci));
        for transition in subject.selected(&marking, focus).ok()? {
            let next = subject.firing.replay(marking.clone(), &[transition]).ok()?;
            if !markings.contains(&next) {
                markings.push(next.clone());
            }
            edges.push((graph.len(), markings.iter().position(|known| *known == next)?));
        }
        graph.push(focus);
        if markings.len() > 60 {
            return None;
        }
    }
    let is_final = |marking| subject.firing.net.finals.contains(marking);
    let mut ranks: Vec<u32> = markings.iter().map(|m| if is_final(m) { 0 } else { 1000 }).collect();
    for &(from, to) in edges.iter().cycle().take(edges.len() * markings.len()) {
        ranks[from] = ranks[from].min(ranks[to] + 1);
    }
    Some((graph, ranks))
}

proptest! {
    #![proptest_config(ProptestConfig { max_shrink_iters: 50, ..seeded(200) })]

    #[test]
    fn soundness_is_as_defined_and_its_runs_are_shortest(net in nets()) {
        let outcome = sound(&model(&net.text()));
        let failure = &json(&outcome.json())["failure"];
        let Some(faults) = net.faults() else {
            prop_assert_eq!(&failure["fault"], "unbounded");
            return Ok(());
        };
        let shortest = faults.leftover.into_iter().chain(faults.trap).min();
        let is_sound = shortest.is_none() && faults.dead.is_empty();
        prop_assert_eq!(outcome.verdict(), Some(if is_sound { Verdict::Holds } else { Verdict::Fails }));
        match shortest {
            Some(length) => prop_assert_eq!(failure["run"].as_array().unwrap().len(), length),
            None if !is_sound => prop_assert_eq!(&failure["dead"], &serde_json::json!(faults.dead)),
            None => {}
        }
        let info = model(&net.text()).info(&Default::default()).unwrap();
        prop_assert_eq!(&json(&info.json())["can_finish"], faults.can_finish);
    }

    #[test]
    fn no_choice_of_foci_proves_a_false_verdict(
        net in nets(),
        picks in prop::collection::vec(any::<Index>(), 8),
    ) {
        let honest = Certificate::decode(sound(&model(&net.text())).certificate().unwrap()).unwrap();
        let faults = net.faults();
        let is_clean = faults.as_ref().is_some_and(|f| f.leftover.or(f.trap).is_none());
        let mut subject = Subject::of(honest.statement.models()[0].1).unwrap();
        let Some((graph, ranks)) = random_graph(&mut subject, &picks) else { return Ok(()) };
        let accepts = |evidence, verdict| {
            let evidence = Evidence::Soundness(Box::new(evidence));
            is_accepted(&Certificate { verdict, evidence, ..honest.clone() }.encode())
        };
        for verdict in [Verdict::Holds, Verdict::Fails] {
            let finishing = soundness::Evidence::Finishing { graph: graph.clone(), ranks: ranks.clone() };
            prop_assert_eq!(accepts(finishing, verdict), is_clean && verdict == honest.verdict);
        }
        if let Some(faults) = faults {
            let stuck = soundness::Evidence::Stuck { run: vec![], graph };
            prop_assert_eq!(accepts(stuck, Verdict::Fails), !faults.can_finish);
        }
    }

    #[test]
    fn conformance_is_as_defined(
        net in nets(),
        walks in prop::collection::vec(
            (prop::collection::vec(any::<Index>(), 0..12), prop::option::of((any::<Index>(), prop::char::range('a', 'd')))),
            1..6,
        ),
        prefixes in any::<bool>(),
    ) {
        let cases: Vec<_> = walks.iter().map(|(choices, extra)| case(&net, choices, *extra)).collect();
        let Some(followed) = cases.iter().map(|case| net.follow(case)).collect::<Option<Vec<_>>>() else {
            return Ok(());
        };
        let found = decide(&net, &cases, prefixes).conformance().unwrap();
        let mut fitting = 0;
        for (case, (done, expected, can_finish)) in cases.iter().zip(followed) {
            let misfit = found.misfits.iter().find(|m| m.events.concat() == String::from_iter(case));
            prop_assert_eq!(misfit.is_none(), done == case.len() && (prefixes || can_finish));
            let Some(misfit) = misfit else {
                fitting += 1;
                continue;
            };
            prop_assert_eq!(misfit.stuck_at_event, Some(done).filter(|&done| done < case.len()));
            prop_assert_eq!(misfit.expected.iter().cloned().collect::<BTreeSet<_>>(), expected);
            prop_assert_eq!(misfit.can_finish, can_finish);
        }
        prop_assert_eq!((found.cases, found.fitting_cases), (cases.len() as u64, fitting));
    }

    /// This needs no oracle, so it includes the nets whose silent transitions pump.
    #[test]
    fn no_cap_refutes_what_a_run_does(
        net in nets(),
        choices in prop::collection::vec(any::<Index>(), 0..12),
        cut in any::<Index>(),
        spare in 1..3u32,
    ) {
        let (mut marking, mut run) = (net.initial, Vec::new());
        for choice in &choices {
            let moves: Vec<_> = net.moves(marking).collect();
            if !moves.is_empty() {
                run.push(choice.get(&moves).0 as u32);
                marking = choice.get(&moves).2;
            }
        }
        let events = case(&net, &choices, None).iter().map(|&e| e as u32 - 'a' as u32).collect();
        let input = Input::from_bytes("net", Net { finals: vec![marking], ..net }.text().into()).unwrap();
        let model = pomcert_read::source(&input, false, &mut vec![]).unwrap().into();
        let log = conformance::Log { labels: ["a", "b", "c"].map(String::from).into(), variants: vec![(events, 1)] };
        run.truncate(cut.index(run.len() + 1));
        let cap = marking.into_iter().max().unwrap().max(3) + spare;
        let evidence = conformance::Evidence { cap, replays: vec![Replay::Stops(run)] };
        let forgery = Certificate { run: None,
            verdict: Verdict::Fails,
            evidence: Evidence::Conformance(evidence.into()),
            statement: Statement::Conformance(conformance::Statement { log, model, prefixes: false, log_options: None }.into()),
        };
        prop_assume!(cap < 6);
        prop_assert_eq!(rejection(&forgery.encode()).rule(), "refuted");
    }
}
