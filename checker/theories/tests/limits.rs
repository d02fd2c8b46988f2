//! Each limit on size admits exactly what it states.

use pomcert_kernel::model::{MAX_ARCS, MAX_NODES, Net, Options, Transition};
use pomcert_theories::model::{Model, Source};

fn transition(name: usize, inputs: Vec<(u32, u32)>) -> Transition {
    Transition { name: name.to_string(), label: Some("a".into()), inputs, outputs: vec![] }
}

/// Asserts that the size at the limit is not refused with these words, and that larger ones are.
#[track_caller]
fn assert_limit(limit: usize, words: &str, model: impl Fn(usize) -> Result<(), String>) {
    let refused = [0, 1, 2].map(|more| model(limit + more).is_err_and(|why| why.contains(words)));
    assert_eq!(refused, [false, true, true]);
}

#[test]
fn a_net_has_so_many_nodes() {
    assert_limit(MAX_NODES, "places or transitions", |n| {
        Ok(Net { places: vec![String::new(); n], ..Net::default() }.validate()?)
    });
}

#[test]
fn a_net_has_so_many_arcs() {
    assert_limit(MAX_ARCS, "arcs", |n| {
        let transitions = vec![transition(0, vec![(0, 0); n])];
        Ok(Net { transitions, ..Net::default() }.validate()?)
    });
}

#[test]
fn place_names_count_once_for_each_arc() {
    assert_limit(1 << 10, "1 GiB of place names", |n| {
        let (places, finals) = (vec!["p".repeat(1 << 20)], vec![vec![(0, 1)]; n]);
        Ok(Net { places, finals, ..Net::default() }.validate()?)
    });
}

#[test]
fn labels_count_after_renaming() {
    assert_limit(1 << 8, "bytes in all", |n| {
        let transitions = (0..n).map(|name| transition(name, vec![])).collect();
        let rename = vec![("a".into(), "b".repeat(1 << 18))];
        let source = Source::Net(Net { transitions, ..Net::default() });
        Ok(Model { source, options: Options { rename, ..Options::default() } }.net().map(drop)?)
    });
}

#[test]
fn the_actions_and_changes_of_a_state_add_up() {
    assert_limit((1 << 25) - 2, "too many moves", |n| {
        let mut moves = pomcert_theories::system::Moves::default();
        moves.push(&vec![0; n], [(0, 0); 2].into_iter()).map_err(|why| why.to_string())
    });
}
