//! The models of `../shared/cases/fsp`, against the machines and the verdicts of LTSA.

use std::fs::read_to_string;

use pomcert_read::Reading;

use crate::behaviour::{Behaviour, Mark, unfold};
use crate::support::{Scratch, shared, table};
use crate::{process, read};

#[test]
fn each_model_is_bisimilar_to_its_machine() {
    let Some(folder) = shared("cases/fsp") else { return };
    for row in table(&folder.join("machines.tsv")) {
        let (file, path) = (&row["file"], folder.join(&row["file"]));
        let (found, _) = read(file, &read_to_string(&path).unwrap(), process("MAIN")).unwrap();
        let machine = read_to_string(path.with_extension("aut")).unwrap();
        let net = read("m.aut", &machine, Reading::default()).unwrap().0.net;
        let expand = |state: &u32| {
            let marks = [("end_state", Mark::End), ("error_state", Mark::Error)];
            let mark = marks.into_iter().find(|(column, _)| row[*column] == state.to_string());
            let leaving = net.transitions.iter().filter(|t| t.inputs[0].0 == *state);
            let steps = leaving.map(|t| (t.label.clone(), t.outputs[0].0)).collect();
            (mark.map_or(Mark::Plain, |(_, mark)| mark), steps)
        };
        let expected = Behaviour(unfold(net.initial[0].0, usize::MAX, expand).unwrap());
        assert!(Behaviour::of(&found).is_bisimilar(&expected), "{file}");
    }
}

#[test]
fn each_model_has_its_alphabet() {
    let Some(folder) = shared("cases/fsp") else { return };
    for row in table(&folder.join("machines.tsv")) {
        let text = read_to_string(folder.join(&row["file"])).unwrap();
        // A property has a transition for each action of its alphabet.
        let text = format!("{text}\nproperty ||ALPHABET = MAIN.");
        let net = read("m.fsp", &text, process("ALPHABET")).unwrap().0.net;
        let labels = net.transitions.into_iter().filter_map(|transition| transition.label);
        let found = std::collections::BTreeSet::from_iter(labels);
        assert_eq!(
            found,
            row["alphabet"].split(',').map(String::from).collect(),
            "{}",
            row["file"]
        );
    }
}

#[test]
fn each_model_is_certified_equivalent_to_its_machine() {
    let Some(folder) = shared("cases/fsp") else { return };
    for row in table(&folder.join("expected.tsv")) {
        let path = folder.join(&row["file"]);
        let [model, machine] = [path.clone(), path.with_extension("aut")];
        let files = [model.to_str().unwrap(), machine.to_str().unwrap()];
        let flags = ["--process", "MAIN", "--semantics", "traces"];
        let output = Scratch::new().pomcert(&[&["equivalent"][..], &files, &flags].concat());
        assert_eq!(output.verdict(), "holds", "{files:?}: {output:?}");
    }
}

#[test]
fn each_model_gets_the_verdicts_of_ltsa() {
    let Some(folder) = shared("cases/fsp") else { return };
    for row in table(&folder.join("expected.tsv")) {
        let path = folder.join(&row["file"]);
        for property in ["deadlock-free", "error-free"] {
            let words = ["prove", property, path.to_str().unwrap(), "--process", "MAIN"];
            let expected = i32::from(row[&property.replace('-', "_")] == "false");
            assert_eq!(Scratch::new().pomcert(&words).code, expected, "{words:?}");
        }
    }
}
