//! Logs, and the markings that follow their events.

use pomcert_kernel::Verdict::{Fails, Holds};
use pomcert_kernel::conformance::{
    Evidence, Follower, Goal, Log, MAX_CASES, Replay, Statement, verify,
};
use pomcert_kernel::model::{Bag, Net, Options};
use pomcert_theories::model::Source;

use super::{model, net, outcome, tokens};

fn statement(net: Net, variants: &[(&[u32], u32)]) -> Statement<Source> {
    let variants = variants.iter().map(|&(events, cases)| (events.into(), cases)).collect();
    let log = Log { labels: vec!["a".into(), "b".into()], variants };
    Statement { log, model: model(net), prefixes: false, log_options: None }
}

/// The transitions that are tried at the start, each with a marking that it leads to.
fn first_moves(net: Net, cap: u32, goal: Goal) -> Vec<(u32, Bag)> {
    let mut follower = Follower::new(&statement(net, &[]).question().unwrap(), cap).unwrap();
    let moves = follower.moves(0, goal).unwrap();
    moves.iter().map(|&(t, to)| (t, follower.markings.list[to as usize].to_vec())).collect()
}

#[test]
fn cases_add_up_and_the_verdict_follows_from_them() {
    let statement = statement(net("0", "0a1", &["1"]), &[(&[0], 3), (&[1], 7), (&[0], 2)]);
    let evidence = Evidence { cap: 2, replays: vec![Replay::Fits(vec![0]), Replay::Stops(vec![])] };
    assert_eq!(statement.log.cases(), 12);
    assert_eq!(evidence.fitting(&statement.question().unwrap()), (5, 1));
    assert_eq!(outcome(verify(&statement, Fails, &evidence)), "valid");
    assert_eq!(outcome(verify(&statement, Holds, &evidence)), "conclusion");
}

#[test]
fn a_log_has_so_many_cases() {
    let is_asked = |cases| {
        let variants = [(&[0][..], MAX_CASES as u32 - 2), (&[], cases)];
        statement(net("0", "0a1", &["1"]), &variants).question().is_ok()
    };
    assert_eq!([2, 3, 4].map(is_asked), [true, false, false]);
}

#[test]
fn a_log_has_the_options_of_its_model_unless_it_has_its_own() {
    let mut statement = statement(net("0", "0a1", &["1"]), &[(&[0, 1], 1)]);
    statement.model.options.hide = vec!["b".into()];
    assert_eq!(statement.question().unwrap().traces[0].events, [0]);
    statement.log_options = Some(Options::default());
    assert_eq!(statement.question().unwrap().traces[0].events, [0, 1]);
}

#[test]
fn a_place_at_the_cap_may_stay_there() {
    let after = |initial| first_moves(net(initial, "00a", &[""]), 3, Goal::Event(0));
    assert_eq!(after("000"), ["0", "00", "000"].map(|marking| (0, tokens(marking))));
    assert_eq!(after("001"), [(0, tokens("1"))]);
}

#[test]
fn finishing_starts_with_a_token_that_can_leave() {
    let moves = first_moves(net("012", "03> 1> 2>3", &[""]), 2, Goal::Finish);
    assert_eq!(moves, [(1, tokens("02"))]);
}
