//! Each method alone, against enumeration, on safe, unsafe and unbounded nets.

use std::collections::{BTreeMap, BTreeSet};

use pomcert::{Model, Query, Verdict};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::TestRunner;

use crate::support::seeded;

const PLACES: usize = 5;
/// No bounded net of this size has more markings.
const MANY: usize = 3000;
const METHODS: [&str; 8] =
    ["listing", "cover", "walks", "pumps", "facts", "safety", "depth-first", "starvation"];
type Marking = [i64; PLACES];

#[derive(Clone, Debug)]
struct Net {
    initial: Marking,
    transitions: Vec<(Marking, Marking)>,
}

#[derive(Clone, Debug)]
enum Formula {
    Compare(Marking, &'static str, Marking, i64),
    Enabled(usize),
    Not(Box<Formula>),
    Join(Box<Formula>, &'static str, Box<Formula>),
}

fn bag(size: impl Into<prop::collection::SizeRange>) -> impl Strategy<Value = Marking> {
    let count = |places: Vec<usize>| {
        std::array::from_fn(|p| places.iter().filter(|&&q| q == p).count() as i64)
    };
    vec(0..PLACES, size).prop_map(count)
}

fn nets() -> impl Strategy<Value = Net> {
    let sizes = prop_oneof![8 => Just((1, 1)), 3 => Just((2, 2)), 2 => (1..3usize, 0..4usize)];
    let transition = sizes.prop_flat_map(|(inputs, outputs)| (bag(inputs), bag(outputs)));
    (bag(1..4), vec(transition, 3..8))
        .prop_map(|(initial, transitions)| Net { initial, transitions })
}

fn formulas() -> impl Strategy<Value = Formula> {
    let signs = prop::sample::select(&["<=", "<", "=", "!=", ">=", ">"][..]);
    let compare = (bag(1..4), signs, bag(0..2), -1..3i64)
        .prop_map(|(l, s, r, n)| Formula::Compare(l, s, r, n));
    prop_oneof![4 => compare, 1 => (0..3usize).prop_map(Formula::Enabled)].prop_recursive(3, 6, 2, |part| {
        let join = (part.clone(), prop_oneof![Just("and"), Just("or")], part.clone());
        prop_oneof![
            1 => part.prop_map(|part| Formula::Not(part.into())),
            3 => join.prop_map(|(left, word, right)| Formula::Join(left.into(), word, right.into())),
        ]
    })
}

fn terms(bag: &Marking, between: &str) -> String {
    (0..PLACES).map(|p| format!("{}*p{p}", bag[p])).collect::<Vec<_>>().join(between)
}

impl Formula {
    fn text(&self) -> String {
        match self {
            Self::Compare(left, sign, right, n) => {
                format!("{} {sign} {n} + {}", terms(left, " + "), terms(right, "+"))
            }
            Self::Enabled(t) => format!("enabled(t{t})"),
            Self::Not(part) => format!("not ({})", part.text()),
            Self::Join(left, word, right) => format!("({}) {word} ({})", left.text(), right.text()),
        }
    }

    fn is_true(&self, net: &Net, marking: &Marking) -> bool {
        let sum = |factors: &Marking| (0..PLACES).map(|p| factors[p] * marking[p]).sum::<i64>();
        match self {
            Self::Compare(left, sign, right, n) => match sum(left).cmp(&(sum(right) + n)) {
                std::cmp::Ordering::Less => ["<", "<=", "!="].contains(sign),
                std::cmp::Ordering::Equal => ["=", "<=", ">="].contains(sign),
                std::cmp::Ordering::Greater => [">", ">=", "!="].contains(sign),
            },
            Self::Enabled(t) => net.fire(marking, *t).is_some(),
            Self::Not(part) => !part.is_true(net, marking),
            Self::Join(left, "and", right) => {
                left.is_true(net, marking) && right.is_true(net, marking)
            }
            Self::Join(left, _, right) => left.is_true(net, marking) || right.is_true(net, marking),
        }
    }
}

impl Net {
    fn model(&self) -> Model {
        let line = |(t, (from, to)): (usize, &(Marking, Marking))| {
            format!("t{t} a : {} -> {}\n", terms(from, " "), terms(to, " "))
        };
        let lines: String = self.transitions.iter().enumerate().map(line).collect();
        Model::from_bytes("net.pnet", format!("initial {}\n{lines}", terms(&self.initial, " ")))
            .unwrap()
    }

    fn fire(&self, marking: &Marking, t: usize) -> Option<Marking> {
        let (from, to) = &self.transitions[t];
        let is_enabled = (0..PLACES).all(|p| marking[p] >= from[p]);
        is_enabled.then(|| std::array::from_fn(|p| marking[p] - from[p] + to[p]))
    }

    fn successors(&self, marking: Marking) -> impl Iterator<Item = Marking> {
        (0..self.transitions.len()).filter_map(move |t| self.fire(&marking, t))
    }

    /// The nearest markings, each with its distance. There are more than `MANY` if there is no end.
    fn explore(&self, from: Marking) -> BTreeMap<Marking, usize> {
        let (mut seen, mut level, mut depth) = (BTreeMap::new(), BTreeSet::from([from]), 0);
        while !level.is_empty() && seen.len() <= MANY {
            seen.extend(level.iter().map(|&marking| (marking, depth)));
            let next = level.iter().flat_map(|&marking| self.successors(marking));
            (level, depth) =
                (next.filter(|marking| !seen.contains_key(marking)).collect(), depth + 1);
        }
        seen
    }

    fn is_live(&self, all: &BTreeMap<Marking, usize>) -> bool {
        all.keys().map(|&marking| self.explore(marking)).all(|future| {
            (0..self.transitions.len()).all(|t| future.keys().any(|m| self.fire(m, t).is_some()))
        })
    }
}

/// A claim, its truth if enumeration tells, and the length of a shortest run that settles it.
type Case = (Vec<String>, Option<bool>, Option<usize>);

fn cases(net: &Net, formula: &Formula) -> Vec<Case> {
    let all = net.explore(net.initial);
    let is_finite = all.len() <= MANY;
    let case = |words: &[&str], on_arrival: bool, target: &dyn Fn(&Marking) -> bool| {
        let nearest =
            all.iter().filter(|(marking, _)| target(marking)).map(|(_, &depth)| depth).min();
        let truth = nearest.map(|_| on_arrival).or(is_finite.then_some(!on_arrival));
        (words.iter().map(|&word| word.into()).collect(), truth, nearest)
    };
    let text = format!("--formula={}", formula.text());
    vec![
        case(&["always", &text], false, &|m| !formula.is_true(net, m)),
        case(&["reachable", &text], true, &|m| formula.is_true(net, m)),
        case(&["safe"], false, &|m| m.iter().any(|&tokens| tokens > 1)),
        case(&["deadlock-free"], false, &|&m| net.successors(m).next().is_none()),
        (vec!["bounded".into()], Some(is_finite), None),
        (vec!["live".into()], is_finite.then(|| net.is_live(&all)), None),
    ]
}

#[test]
fn no_method_contradicts_enumeration() {
    // By method and claim, how often it answered; and by kind, how many nets there were.
    let tally = std::cell::RefCell::new(BTreeMap::<(&str, String), usize>::new());
    let count =
        |method, key: &str| *tally.borrow_mut().entry((method, key.into())).or_default() += 1;
    let check = |(net, formula): (Net, Formula)| {
        let (model, cases) = (net.model(), cases(&net, &formula));
        let (is_safe, is_bounded) = (cases[2].1 == Some(true), cases[4].1 == Some(true));
        count(
            "nets",
            if is_safe {
                "safe"
            } else if is_bounded {
                "unsafe"
            } else {
                "unbounded"
            },
        );
        for ((words, truth, nearest), method) in cases.iter().flat_map(|c| METHODS.map(|m| (c, m)))
        {
            // A search that can find nothing would only use up its quota.
            let is_futile = match (method, words[0].as_str()) {
                ("pumps", _) => is_bounded,
                ("walks", _) => nearest.is_none(),
                ("starvation", _) => *truth != Some(false),
                ("depth-first" | "listing", "bounded") => false,
                ("depth-first" | "listing", _) => nearest.is_none() && !is_bounded,
                _ => false,
            };
            if is_futile {
                continue;
            }
            let claim = ["prove".into(), words[0].clone(), "net".into()]
                .into_iter()
                .chain(words[1..].to_vec());
            let query = Query::from_words(claim, &[("net", &model)]).unwrap();
            let outcome = query.by_method(method).decide().unwrap();
            let answer: serde_json::Value = serde_json::from_str(&outcome.json()).unwrap();
            if let Some(verdict) = outcome.verdict() {
                prop_assert!(
                    truth.is_none_or(|truth| truth == (verdict == Verdict::Holds)),
                    "{method}: {words:?}"
                );
                count(method, &words[0]);
            }
            if let (Some(nearest), "listing" | "walks" | "depth-first") = (nearest, method) {
                let is_deep = *nearest > 8;
                let Some(run) = answer["run"].as_array() else {
                    prop_assert!(is_deep, "{method} misses {words:?}");
                    continue;
                };
                prop_assert!(
                    run.len() >= *nearest && (answer["shortest"] == false || run.len() == *nearest)
                );
            }
        }
        Ok(())
    };
    TestRunner::new(seeded(120)).run(&(nets(), formulas()), check).unwrap();
    let searches = "always reachable safe deadlock-free";
    for (method, claims) in [
        ("nets", "safe unsafe unbounded"),
        ("listing", "always reachable safe deadlock-free bounded live"),
        ("walks", searches),
        ("depth-first", searches),
        ("facts", "always reachable safe deadlock-free bounded"),
        ("cover", "safe bounded"),
        ("safety", "bounded"),
        ("pumps", "bounded"),
        ("starvation", "live"),
    ] {
        for claim in claims.split(' ') {
            assert!(
                tally.borrow().get(&(method, claim.into())) >= Some(&5),
                "{method}, {claim}: {tally:?}"
            );
        }
    }
}
