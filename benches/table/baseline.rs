//! Against the paper's algorithm, at the largest n that it finishes in time.

use std::time::{Duration, Instant};

use pomcert::{Model, Query};
use pomcert_read::{Input, expression};
use pomcert_theories::model::Source;

use crate::families::{Family, families};
use crate::measure::{Bench, header};
use crate::oracles::{Net, paper};

/// The baseline keeps a bit for each left token.
const MAX_N: usize = 60;

pub fn compare(_: &Bench) {
    let seconds = std::env::var("BASELINE_SECONDS").ok().and_then(|text| text.parse().ok());
    let limit = Duration::from_secs_f64(seconds.unwrap_or(20.0));
    header(&format!(
        "family | largest n in {limit:?} | paper's algorithm ms | engine and checker ms | ratio"
    ));
    for position in 0..families(1).len() {
        let timed = |n: usize| {
            let family = families(n).swap_remove(position);
            baseline(&family, limit).map(|time| (n, family, time))
        };
        let Some((n, family, theirs)) = (2..=MAX_N).map_while(timed).last() else { continue };
        let ours = (0..5).map(|_| pomcert(&family)).fold(f64::INFINITY, f64::min);
        println!(
            "| {} | {n} | {:.0} | {:.2} | {:.0} |",
            family.name,
            theirs * 1e3,
            ours * 1e3,
            theirs / ours
        );
    }
}

fn baseline(family: &Family, limit: Duration) -> Option<f64> {
    let started = Instant::now();
    let [left, right] = [&family.left, &family.right].map(|text| {
        Net::of(&Source::Expression(
            expression::read(&Input::inline(text)).expect("a family parses"),
        ))
    });
    assert_eq!(paper::included(&left, &right, Some(started + limit))?, family.holds);
    Some(started.elapsed().as_secs_f64())
}

/// In this process, like the baseline: reading, deciding, checking and explaining.
fn pomcert(family: &Family) -> f64 {
    let started = Instant::now();
    let [left, right] =
        [&family.left, &family.right].map(|text| Model::parse(text).expect("a family parses"));
    let verdict = Query::refines(&left, &right).decide().expect("a verdict").verdict();
    assert_eq!(verdict == Some(pomcert::Verdict::Holds), family.holds);
    started.elapsed().as_secs_f64()
}
