//! Real files, against the tables of facts that come with them.

use std::collections::HashMap;

use crate::json;
use crate::support::{Scratch, shared, table};

type Row = HashMap<String, String>;

fn number(row: &Row, column: &str) -> u64 {
    row[column].parse().unwrap()
}

#[test]
fn nets_agree_with_their_facts() {
    let Some(models) = shared("models") else { return };
    let scratch = Scratch::new();
    for row in table(&models.join("facts.tsv")) {
        let (file, features) = (&row["file"], row.get("own_features").map_or("", String::as_str));
        if features.contains("coloured") {
            continue;
        }
        let path = models.join(file).display().to_string();
        let output = scratch.pomcert(&["info", &path, "--json", "--timeout", "2"]);
        if let Some(kind) = ["inhibitor", "reset"].iter().find(|kind| features.contains(*kind)) {
            assert!(output.stderr.contains(&format!("{kind} arcs are not supported")), "{file}");
            continue;
        }
        let facts = json(&output);
        // The table does not expand subprocesses.
        if !features.contains("subprocess") {
            assert_eq!(facts["places"], number(&row, "own_places"), "{file}");
            assert_eq!(facts["transitions"], number(&row, "own_transitions"), "{file}");
        }
        let unnamed = number(&row, "own_unnamed");
        let unnamed = if unnamed == number(&row, "own_transitions") { 0 } else { unnamed };
        assert_eq!(
            facts["silent_transitions"],
            number(&row, "own_silent_marked") + unnamed,
            "{file}"
        );
        let tokens =
            facts["initial_marking"].as_object().unwrap().values().map(|n| n.as_u64().unwrap());
        let implied = u64::from(row["bfs_start"].contains("only source"));
        assert_eq!(tokens.sum::<u64>(), number(&row, "own_initial_tokens") + implied, "{file}");
        if let (Some(safe), "yes" | "no") = (facts["safe"].as_bool(), row["bfs_safe"].as_str()) {
            assert_eq!(safe, row["bfs_safe"] == "yes", "{file}");
        }
    }
}

#[test]
fn trees_and_diagrams_have_the_traces_of_their_nets() {
    let Some(models) = shared("models") else { return };
    let scratch = Scratch::new();
    let is_small = |row: &Row| row["bfs_markings"].parse().is_ok_and(|n: u64| n < 100);
    for row in table(&models.join("pairs.tsv")).into_iter().filter(is_small) {
        let expected = match row["same_traces"].as_str() {
            "equal" => "holds",
            "DIFFERENT" => "fails",
            _ => continue,
        };
        let [model, net] =
            ["model", "net"].map(|column| models.join(&row[column]).display().to_string());
        let output = scratch.pomcert(&[
            "equivalent",
            &model,
            &net,
            "--semantics",
            "traces",
            "--approximate",
        ]);
        assert_eq!(output.verdict(), expected, "{model}: {output:?}");
    }
}

#[test]
fn diagrams_are_equivalent_to_their_conversions() {
    let Some(models) = shared("models") else { return };
    let scratch = Scratch::new();
    for row in table(&models.join("bpmn-facts.tsv")) {
        let path = models.join(&row["file"]).display().to_string();
        assert_eq!(scratch.pomcert(&["convert", &path, "-o", "out.pnml", "--approximate"]).code, 0);
        let output = scratch.pomcert(&["equivalent", &path, "out.pnml", "--approximate"]);
        assert_eq!(output.verdict(), "holds", "{path}: {output:?}");
    }
}
