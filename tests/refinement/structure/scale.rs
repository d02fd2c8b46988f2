//! Claims that the search alone cannot reach.

use std::time::Duration;

use pomcert::{Model, Query, Semantics, Verdict};
use pomcert_kernel::text::quote;
use pomcert_read::write::Written;

use super::families::{Family, families, relatives, split};
use super::{by, query};
use crate::support::shared;
use crate::{SEMANTICS, certificate, holds, model, refines};

const METHODS: [&str; 9] = [
    "simulation",
    "sampling",
    "ignoring",
    "coarsening",
    "parts",
    "slicing",
    "folding",
    "reordering",
    "substitution",
];

#[test]
fn a_method_decides_each_family_and_its_relatives() {
    let is_missed = |family: &Family| {
        let found = METHODS.iter().find_map(|method| by(method, query(family)));
        found.map(|found| found.verdict == Verdict::Holds) != Some(family.holds)
    };
    let missed = families(8).into_iter().chain(relatives(8)).filter(is_missed);
    assert_eq!(missed.map(|family| family.name).collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn the_search_agrees_on_small_members() {
    for family in families(3).into_iter().chain(relatives(3)) {
        let verdict = holds(query(&family).techniques(false, true, true));
        assert_eq!(verdict, family.holds, "{}", family.name);
    }
}

#[test]
fn the_methods_take_over_from_the_search_with_the_same_bytes_each_time() {
    let wanted = ["lock-excludes", "early-guess", "one-too-many"];
    for family in families(24).iter().filter(|family| wanted.contains(&family.name)) {
        let first = certificate(query(family));
        assert_eq!(first.verdict == Verdict::Holds, family.holds, "{}", family.name);
        assert!(certificate(query(family)) == first, "{}", family.name);
    }
}

/// A source, weights, a silent pump, and a final marking that may be out of reach.
const UNBOUNDED: &str = "initial 2*p\nfinal 5*q r\nin a : -> p\npair b : 2*p -> 3*q\n\
    pump tau : q -> q r\nback a : q 2*r -> p\nout c : r ->\n";

#[test]
fn an_unbounded_net_refines_itself_its_split_copy_and_its_flower() {
    for prefixes in [false, true] {
        for semantics in SEMANTICS {
            for copy in [UNBOUNDED.into(), split(UNBOUNDED)] {
                let both = Query::equivalent(&model(UNBOUNDED), &model(&copy));
                assert!(holds(both.semantics(semantics).prefixes(prefixes)), "{semantics}");
            }
        }
        for flower in ["(a + b + c)*", "*(tau, X(a, b, c))", "(a* + (c + b)^+)*"] {
            let claim = refines(UNBOUNDED, flower).semantics(Semantics::Traces);
            assert!(holds(claim.prefixes(prefixes)), "{flower}");
        }
    }
}

fn shared_models(folders: &[&str]) -> Vec<(String, Model)> {
    let folders = folders.iter().filter_map(|folder| shared(&format!("models/{folder}")));
    let mut paths: Vec<_> =
        folders.flat_map(|f| std::fs::read_dir(f).unwrap()).map(|e| e.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|end| end == "pnml" || end == "ptml"));
    paths.sort();
    paths.iter().map(|path| (path.display().to_string(), Model::open(path).unwrap())).collect()
}

fn is_proved(query: Query) -> bool {
    query.timeout(Duration::from_secs(300)).decide().unwrap().verdict() == Some(Verdict::Holds)
}

/// The net of a model, as the checker sees it.
fn net_of(model: &Model) -> pomcert_kernel::model::Net {
    certificate(Query::refines(model, model).prefixes(true)).statement.models()[0].1.net().unwrap()
}

#[test]
fn mined_models_refine_their_flowers() {
    for (name, mined) in shared_models(&["ptml", "mining"]) {
        let net = net_of(&mined);
        let labels: Vec<_> =
            net.transitions.iter().flat_map(|t| &t.label).map(|l| quote(l)).collect();
        let flower = model(&format!("({})*", labels.join(" + ")));
        assert!(is_proved(Query::refines(&mined, &flower).semantics(Semantics::Traces)), "{name}");
    }
}

#[test]
fn contest_nets_and_their_split_copies_refine_each_other() {
    for (name, original) in shared_models(&["contest"]) {
        let copy = model(&split(&net_of(&original).text()));
        assert!(
            by("simulation", Query::equivalent(&original, &copy).prefixes(true)).is_some(),
            "{name}"
        );
    }
}
