//! What `--verbose` prints: the methods that were tried, and at what cost.

use super::output;
use crate::api::Budget;

pub fn print(budget: &Budget) {
    let row = |method: &str, cells: [String; 4]| {
        let cells: String = cells.iter().map(|cell| format!(" {cell:>11}")).collect();
        output::note(&format!("{method:24}{cells}"));
    };
    let trials = budget.trials();
    if trials.is_empty() {
        return output::note("no method of a portfolio was tried");
    }
    row("method", ["turns", "answers", "work", "ms"].map(String::from));
    for trial in trials {
        let Some((name, above)) = trial.path.split_last() else { continue };
        let [turns, answers, work] =
            [trial.turns, trial.answers, trial.work].map(|n| n.to_string());
        let time = format!("{:.1}", trial.time.as_secs_f64() * 1000.0);
        row(&("  ".repeat(above.len()) + name), [turns, answers, work, time]);
    }
}
