//! `merc-yardstick LEFT.aut RIGHT.aut SEMANTICS` prints merc's verdict and the seconds of its search.

use std::fs::File;
use std::time::Instant;

use merc_lts::read_aut;
use merc_refinement::{ExplorationStrategy, RefinementType, refines};
use merc_utilities::Timing;

fn main() {
    let words: Vec<String> = std::env::args().skip(1).collect();
    let [left, right, semantics] = &words[..] else { panic!("give LEFT, RIGHT and SEMANTICS") };
    let kind = match semantics.as_str() {
        "traces" => RefinementType::Weaktrace,
        "failures" => RefinementType::StableFailures,
        "failures-divergences" => RefinementType::FailuresDivergences,
        _ => panic!("unknown semantics"),
    };
    let [left, right] =
        [left, right].map(|path| read_aut(File::open(path).expect("a file")).expect("a system"));
    let (started, reduce, explain) = (Instant::now(), true, false);
    let (holds, _) =
        refines(left, right, kind, ExplorationStrategy::BFS, reduce, explain, &mut Timing::new());
    println!("{} {}", if holds { "holds" } else { "fails" }, started.elapsed().as_secs_f64());
}
