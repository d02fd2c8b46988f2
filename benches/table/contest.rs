//! Nets of the Model Checking Contest from `../shared`, against its agreed answers.

use crate::corpus::{located, rows};
use crate::measure::{Bench, Measurement, header, median};

const FOLDER: &str = "models/contest-large";
const SECONDS: f64 = 5.0;

/// An instance, the words of the claim, and the contest's answer or `?`.
type Claim<'a> = (&'a str, Vec<&'a str>, &'a str);

pub fn properties(bench: &Bench) {
    let [verdicts, formulas] =
        ["verdicts", "formulas"].map(|name| rows(&format!("{FOLDER}/{name}.tsv")));
    if verdicts.is_empty() {
        return;
    }
    let column = |property: &'static str, column: usize, answers: &[&str]| -> Vec<Claim> {
        let wanted = verdicts.iter().filter(|row| answers.contains(&&*row[column]));
        wanted.map(|row| (&*row[0], vec![property], &*row[column])).collect()
    };
    let formulas =
        formulas.iter().map(|row| (&*row[0], vec![&*row[1], "--formula", &*row[3]], &*row[2]));
    header("claim | decided in 5 s | median ms | slowest ms | checker ÷ engine, median");
    for (title, claims) in [
        ("`deadlock-free`", column("deadlock-free", 1, &["holds", "fails", "?"])),
        ("`always`, `reachable`", formulas.collect()),
        ("`safe`", column("safe", 2, &["holds", "fails", "?"])),
        ("`bounded`, where safe", column("bounded", 2, &["holds"])),
        ("`live`, where known", column("live", 3, &["holds", "fails"])),
    ] {
        let decided: Vec<_> = claims.iter().filter_map(|claim| decide(bench, claim)).collect();
        let times = || decided.iter().map(|run| run.wall * 1e3);
        let (middle, slowest) = (median(times().collect()), times().fold(0.0, f64::max));
        let share = median(decided.iter().map(|run| run.checker / run.engine).collect());
        let (decided, all) = (decided.len(), claims.len());
        println!("| {title} | {decided} of {all} | {middle:.0} | {slowest:.0} | {share:.2} |");
    }
}

/// What is not decided in time is named on stderr.
fn decide(bench: &Bench, (instance, words, answer): &Claim) -> Option<Measurement> {
    let file = located(FOLDER, &format!("{instance}.pnml.gz"));
    let run = bench.run_within(SECONDS, &[&["prove"], &words[..], &[&file]].concat());
    let run = if *answer == "?" { run } else { run.expect(*answer == "holds") };
    let is_decided = ["holds", "fails"].contains(&&*run.verdict) && run.wall <= SECONDS;
    if !is_decided {
        eprintln!("{}: {} of {instance}, which {answer}", run.verdict, words[0]);
    }
    is_decided.then_some(run)
}
