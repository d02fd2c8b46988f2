//! Claims whose markings are too many for the search: locks, equal threads, traces.

use crate::measure::{Bench, Measurement, header, summarise};
use crate::structured::{Family, families, relatives};

/// Each family at n = 1000, against itself at n = 200; and their relatives in one line.
pub fn scaling(bench: &Bench) {
    header(&format!("family, n = 1000 | {} | ms at n = 200", Measurement::COLUMNS));
    for pair in families(200).into_iter().zip(families(1000)) {
        let [small, large] = [&pair.0, &pair.1].map(|family| run(bench, family));
        println!("| {} | {large} | {:.0} |", pair.0.name, small.total() * 1e3);
    }
    println!();
    header(&Measurement::summary_columns());
    let runs = relatives(200).into_iter().map(|family| (family.name.into(), run(bench, &family)));
    summarise("relatives, n = 200", runs.collect());
}

pub fn run(bench: &Bench, family: &Family) -> Measurement {
    let words = arguments(bench, family);
    bench.run(&Vec::from_iter(words.iter().map(String::as_str))).expect(family.holds)
}

/// Writes the two models, and returns the command.
pub fn arguments(bench: &Bench, family: &Family) -> Vec<String> {
    let [left, right] = [("left", &family.left), ("right", &family.right)].map(|(side, text)| {
        let format = if text.starts_with("initial") { "pnet" } else { "cka" };
        bench.file(&format!("{side}.{format}"), text)
    });
    let mut arguments = vec!["refines", &left, &right];
    arguments.extend(family.traces.then_some("--semantics=traces"));
    arguments.extend(family.prefixes.then_some("--prefixes"));
    arguments.into_iter().map(String::from).collect()
}
