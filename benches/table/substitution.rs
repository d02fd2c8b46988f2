//! The hard families inside contexts, and random expressions after rewriting.

use crate::hard;
use crate::measure::{Bench, Measurement, header, summarise};
use crate::rewrites::{CONTEXTS, claim};
use crate::structured::{Family, families};

/// Each family between expressions, at n = 50.
pub fn contexts(bench: &Bench) {
    header(&Measurement::summary_columns());
    for context in CONTEXTS {
        let bare = families(50).into_iter().filter(|family| !family.left.starts_with("initial"));
        let runs = bare.map(|family| {
            let [left, right] =
                [&family.left, &family.right].map(|side| context.replace('X', side));
            (family.name.into(), hard::run(bench, &Family { left, right, ..family }))
        });
        summarise(&format!("`{}`", context.replace('|', "\\|")), runs.collect());
    }
}

/// One law for every ten actions; twenty seeds for each of 5, 10 and 26 labels.
pub fn rewrites(bench: &Bench) {
    header(&Measurement::summary_columns());
    for actions in [30, 100, 400, 2000] {
        let cases =
            [5, 10, 26].into_iter().flat_map(|labels| (0..20).map(move |seed| (labels, seed)));
        let runs = cases.map(|(labels, seed)| {
            let (left, right) = claim(seed, actions, labels, actions / 10);
            let files = [bench.file("left.cka", &left), bench.file("right.cka", &right)];
            let run = bench.run(&["refines", &files[0], &files[1]]).expect(true);
            (format!("{labels} labels, seed {seed}"), run)
        });
        summarise(&format!("{actions} actions"), runs.collect());
    }
}
