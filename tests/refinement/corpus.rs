//! Verdicts computed by other programs. These tests read `../shared`, and skip without it.

use std::path::Path;

use pomcert::{Model, Query};
use serde_json::Value;

use crate::support::{shared, table};
use crate::{SEMANTICS, holds, refines};

#[test]
fn generated_pairs() {
    let Some(path) = shared("cases/pairs.jsonl") else { return };
    for line in std::fs::read_to_string(path).unwrap().lines() {
        let case: Value = serde_json::from_str(line).unwrap();
        let query = refines(case["left"].as_str().unwrap(), case["right"].as_str().unwrap());
        for (prefixes, verdicts) in [(false, &case), (true, &case["prefixes"])] {
            for semantics in SEMANTICS {
                let found = holds(query.clone().semantics(semantics).prefixes(prefixes));
                assert_eq!(verdicts[semantics.to_string()], found, "{semantics} {prefixes} {line}");
            }
        }
    }
}

fn check_table(table_path: &Path, folder: &Path) {
    for row in table(table_path) {
        let [left, right] =
            ["left", "right"].map(|side| Model::open(folder.join(&row[side])).unwrap());
        let named =
            |semantics: &pomcert::Semantics| row.get("semantics") == Some(&semantics.to_string());
        let semantics = SEMANTICS.into_iter().find(named).unwrap_or_default();
        let found = holds(Query::refines(&left, &right).semantics(semantics));
        assert_eq!(found.to_string(), row["holds"], "{row:?}");
    }
}

#[test]
fn real_models() {
    let (Some(claims), Some(models)) = (shared("cases/real.tsv"), shared("models")) else { return };
    check_table(&claims, &models);
}

#[test]
fn word_automata() {
    let Some(folder) = shared("cases/automata") else { return };
    check_table(&folder.join("verdicts.tsv"), &folder);
}
