//! The reader of `--formula`, on a small net with awkward names.

#![no_main]

use std::sync::LazyLock;

use pomcert_kernel::firing::tokens;
use pomcert_kernel::model::{Net, Transition};
use pomcert_kernel::reachability::Condition;
use pomcert_read::formula::{self, Names};
use pomcert_theories::property::wording;

static NET: LazyLock<Net> = LazyLock::new(|| {
    let step = |(name, place): (&str, u32)| {
        Transition::from((name.to_owned(), None, vec![(place, 1)], vec![(place + 1, 2)]))
    };
    Net {
        places: ["p", "q", "and", "7", "a b", "enabled"].map(String::from).into(),
        transitions: ["t", "not", "p"].into_iter().zip(0..).map(step).collect(),
        ..Net::default()
    }
});

fn read(text: &str) -> Option<Condition> {
    let numbered = |(name, number): (&String, u32)| (name.clone(), vec![number]);
    let places = NET.places.iter().zip(0..).map(numbered).collect();
    let transitions = NET.transitions.iter().map(|t| &t.name).zip(0..).map(numbered).collect();
    formula::read(text, &Names { places, transitions }).ok()
}

fn holds(condition: &Condition, marking: &[(u32, u32)]) -> bool {
    condition.formula(&NET).unwrap().is_met(&|place| tokens(marking, place))
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    let Some(condition) = read(text) else { return };
    // What an auditor is shown must mean the same. It may be refused for its depth, or for a number
    // that is also a name.
    let printed = wording::condition(&NET, &condition);
    let Some(again) = read(&printed) else {
        return assert!(printed.matches('(').count() >= 50 || printed.contains('7'), "{printed}");
    };
    for marking in [&[][..], &[(0, 1)], &[(1, 2), (3, 7)], &[(0, 3), (2, 1), (4, 1), (5, 9)]] {
        assert_eq!(holds(&condition, marking), holds(&again, marking), "{printed}");
    }
});
