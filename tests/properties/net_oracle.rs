//! Random nets, judged by the definitions with nothing but enumeration.

use std::collections::BTreeSet;

use proptest::collection::vec;
use proptest::prelude::*;

use crate::support::seeded;
use crate::{Model, strings};

const PLACES: usize = 4;
type Marking = Vec<u32>;

#[derive(Clone, Debug)]
struct Net {
    initial: Marking,
    transitions: Vec<(Marking, Marking)>,
}

/// Most transitions keep the number of tokens, so that most nets are bounded and not trivial.
fn nets() -> impl Strategy<Value = Net> {
    let bag = |places: Vec<usize>| -> Marking {
        (0..PLACES).map(|p| places.iter().filter(|&&q| q == p).count() as u32).collect()
    };
    let sizes = prop_oneof![8 => Just((1, 1)), 4 => Just((2, 2)), 1 => (1..3usize, 0..3usize)];
    let side = move |size| vec(0..PLACES, size).prop_map(bag);
    let transition = sizes.prop_flat_map(move |(inputs, outputs)| (side(inputs), side(outputs)));
    (vec(0..PLACES, 1..4).prop_map(bag), vec(transition, 2..5))
        .prop_map(|(initial, transitions)| Net { initial, transitions })
}

impl Net {
    fn model(&self) -> Model {
        let bag = |bag: &Marking| -> String {
            bag.iter().enumerate().map(|(place, n)| format!(" {n}*p{place}")).collect()
        };
        let lines = self.transitions.iter().enumerate();
        let lines = lines.map(|(t, (from, to))| format!("/t{t} a :{} ->{}", bag(from), bag(to)));
        Model::net(&format!("initial{}{}", bag(&self.initial), lines.collect::<String>()))
    }

    fn times(&self, k: u32) -> Self {
        Self { initial: self.initial.iter().map(|n| k * n).collect(), ..self.clone() }
    }

    fn fire(&self, marking: &Marking, transition: usize) -> Option<Marking> {
        let (from, to) = &self.transitions[transition];
        (0..PLACES).map(|p| Some(marking[p].checked_sub(from[p])? + to[p])).collect()
    }

    fn after(&self, run: &[usize]) -> Option<Marking> {
        run.iter().try_fold(self.initial.clone(), |marking, &t| self.fire(&marking, t))
    }

    fn enabled(&self, marking: &Marking) -> Vec<usize> {
        (0..self.transitions.len()).filter(|&t| self.fire(marking, t).is_some()).collect()
    }

    /// `None` past 2,000 markings, which no bounded net of this size has.
    fn reachable(&self, from: &Marking) -> Option<BTreeSet<Marking>> {
        let (mut seen, mut pending) = (BTreeSet::new(), vec![from.clone()]);
        while let Some(marking) = pending.pop().filter(|_| seen.len() <= 2000) {
            if seen.insert(marking.clone()) {
                pending
                    .extend(self.enabled(&marking).iter().filter_map(|&t| self.fire(&marking, t)));
            }
        }
        (seen.len() <= 2000).then_some(seen)
    }

    fn runs(&self, length: usize) -> Vec<Vec<usize>> {
        let (mut runs, mut next) = (vec![Vec::new()], 0);
        while let Some(run) = runs.get(next).filter(|run| run.len() < length).cloned() {
            let enabled = self.enabled(&self.after(&run).unwrap());
            runs.extend(enabled.into_iter().map(|t| [&run[..], &[t]].concat()));
            next += 1;
        }
        runs
    }

    fn counts(&self, run: &[usize]) -> Vec<usize> {
        (0..self.transitions.len()).map(|t| run.iter().filter(|&&u| u == t).count()).collect()
    }

    /// Tries every way to give the positions to two copies.
    fn splits(&self, run: &[usize], mut is_share: impl FnMut(&[usize]) -> bool) -> bool {
        (0..1u32 << run.len()).any(|choice| {
            let share =
                |copy| (0..run.len()).filter(move |i| choice >> i & 1 == copy).map(|i| run[i]);
            [0, 1].into_iter().all(|copy| is_share(&share(copy).collect::<Vec<_>>()))
        })
    }
}

proptest! {
    #![proptest_config(seeded(80))]

    #[test]
    fn properties_follow_their_definitions(net in nets()) {
        let model = net.model();
        let Some(all) = net.reachable(&net.initial) else {
            prop_assert!(!model.holds("bounded") && !model.holds("safe") && !model.holds("pbrp"));
            return Ok(());
        };
        prop_assert_eq!(&model.answer("bounded")["states"], all.len());
        let futures: Vec<_> = all.iter().map(|m| net.reachable(m).unwrap()).collect();
        let plain = net.transitions.iter().flat_map(|(a, b)| a.iter().chain(b)).all(|&n| n < 2);
        let reversible = futures.iter().all(|future| future.contains(&net.initial));
        let persistent = all.iter().all(|m| {
            let enabled = net.enabled(m);
            let spares = |a, b| a == b || net.fire(&net.fire(m, a).unwrap(), b).is_some();
            enabled.iter().all(|&a| enabled.iter().all(|&b| spares(a, b)))
        });
        let occurs = |future: &BTreeSet<Marking>, t| future.iter().any(|m| net.fire(m, t).is_some());
        for (claim, expected) in [
            ("safe", all.iter().flatten().all(|&n| n < 2)),
            ("plain", plain),
            ("deadlock-free", all.iter().all(|m| !net.enabled(m).is_empty())),
            ("adequate", futures.iter().all(|f| (0..net.transitions.len()).all(|t| occurs(f, t)))),
            ("reversible", reversible),
            ("persistent", persistent),
            ("pbrp", plain && reversible && persistent),
            ("basis", reversible && persistent),
        ] {
            prop_assert_eq!(model.holds(claim), expected, "{}", claim);
        }
    }

    #[test]
    fn the_basis_is_the_minimal_cycles(net in nets()) {
        let answer = net.model().answer("basis");
        let Some(basis) = answer["basis"].as_array() else { return Ok(()) };
        let entry = |vector: &serde_json::Value, t| vector[format!("t{t}")].as_u64().unwrap_or(0);
        let dense = |vector| (0..net.transitions.len()).map(|t| entry(vector, t) as usize).collect();
        let basis: BTreeSet<Vec<usize>> = basis.iter().map(dense).collect();
        let closes = |run: &&Vec<usize>| !run.is_empty() && net.after(run).unwrap() == net.initial;
        let cycles: BTreeSet<_> = net.runs(6).iter().filter(closes).map(|r| net.counts(r)).collect();
        let below = |x: &Vec<usize>, y: &Vec<usize>| x != y && x.iter().zip(y).all(|(x, y)| x <= y);
        let minimal = cycles.iter().filter(|y| !cycles.iter().any(|x| below(x, y)));
        prop_assert!(minimal.eq(basis.iter().filter(|vector| vector.iter().sum::<usize>() <= 6)));
    }

    #[test]
    fn separability_follows_its_definition(net in nets(), pick: prop::sample::Index) {
        let (model, double) = (net.model(), net.times(2));
        let runs = double.runs(5);
        let realized: BTreeSet<_> = net.runs(5).iter().map(|run| net.counts(run)).collect();
        for flag in ["", " --weak"] {
            let separates = |run: &[usize]| match flag {
                "" => net.splits(run, |share| net.after(share).is_some()),
                _ => net.splits(run, |share| realized.contains(&net.counts(share))),
            };
            let shortest = runs.iter().find(|run| !separates(run));
            for run in shortest.into_iter().chain([pick.get(&runs)]) {
                let names: String = run.iter().map(|t| format!("t{t},")).collect();
                let claim = format!("separable --copies 2{flag} --run [{names}]");
                prop_assert_eq!(model.holds(&claim), separates(run), "{}", claim);
            }
            if shortest.is_some() {
                let answer = model.answer(&format!("separable --copies 2{flag}"));
                prop_assert_eq!(&answer["verdict"], "fails");
                let run: Vec<_> =
                    strings(&answer["run"]).iter().map(|name| name[1..].parse().unwrap()).collect();
                prop_assert!(run.len() > 5 || !separates(&run));
            } else if double.reachable(&double.initial).is_some() {
                let answer = model.answer(&format!("separable --copies 2{flag} --timeout 1"));
                prop_assert!(answer["run"].as_array().is_none_or(|run| run.len() > 5));
            }
        }
    }
}
