//! The syntax of claims files.

use serde_json::json;

use super::*;

/// Writes the files, with their folders, and runs the first.
fn run_files(files: &[(&str, &str)]) -> (Scratch, Output) {
    let scratch = Scratch::new();
    for (name, content) in files {
        fs::create_dir_all(Path::new(&scratch.path(name)).parent().unwrap()).unwrap();
        scratch.write(name, content);
    }
    let output = scratch.pomcert(&["run", files[0].0, "--json"]);
    (scratch, output)
}

#[test]
fn mistakes_are_shown_in_their_line() {
    let mistakes = [
        "",
        "clam x holds: refines a a",
        "claim x true: refines a a",
        "claim x holds refines a a",
        "claim x holds:",
        "claim ../x holds: refines a a",
        "claim x/y holds: refines a a",
        "claim x holds: refines 'a a",
        "claim x holds: refine a a",
        "claim x holds: refines a",
        "claim x holds: refines a a --semantics words",
        "claim x holds: refines a a -o elsewhere.cert",
        "claim x holds: refines a a --help",
        "claim x holds: process validate m.hlnet P --timeout 5",
        "claim x holds: refines - a",
        "claim x holds: refines a a\nclaim X holds: refines b b",
        "model m = a\nmodel m = b",
        "model m = n\nmodel n = m",
        "model m = --hide b a\nclaim x holds: refines m m",
        "model m = a ; b\nclaim x holds: refines m m",
        "include absent.claims",
        "include t.claims",
    ];
    let report = |claims: &str| {
        let (scratch, output) = run_files(&[("t.claims", claims)]);
        assert_eq!((output.code, &output.stdout[..]), (2, ""), "{claims}");
        assert_eq!(contents(&scratch, ".").len(), 1);
        output.stderr
    };
    insta::assert_snapshot!(mistakes.map(report).join("\n"));
}

#[test]
fn a_misspelt_model_is_not_taken_for_an_action() {
    let claims = "model spec = 'a ; b'\nclaim x fails: refines 'a || b' spce";
    let (_, output) = run_files(&[("t.claims", claims)]);
    assert_eq!(output.code, 2);
    assert!(output.stdout.contains("did you mean the model `spec`"), "{output:?}");
    assert_eq!(run_files(&[("t.claims", &claims.replace("spce", "'(spce)'"))]).1.code, 0);
}

#[test]
fn a_model_has_its_own_options_and_may_follow_its_use() {
    let claims = "
        claim own holds: equivalent logged 'a ; b'
        claim not-shared fails: equivalent logged 'a ; log ; b'
        claim both holds: equivalent logged a --hide b
        model logged = 'x ; log ; b' --hide log \\
            --rename x=a
        model quiet = logged --hide a
        claim derived holds: equivalent quiet b
    ";
    let (_, output) = run_files(&[("t.claims", claims)]);
    assert_eq!(output.code, 0, "{output:?}");
}

#[test]
fn files_as_editors_save_them_are_read() {
    let claims = format!("\u{feff}{}", CLAIMS.replace('\n', " # note\r\n").replace(' ', "\t"));
    let (scratch, output) = run_files(&[("t.claims", &claims), ("shop.pnet", SHOP)]);
    assert_eq!(output.code, 0, "{output:?}");
    assert_eq!(scratch.read("meets-spec.cert"), archived().read("certs/meets-spec.cert"));
}

#[test]
fn an_included_file_keeps_its_folder() {
    let all = "include shop/shop.claims\nclaim again holds: refines shop spec";
    let files = [("a/all.claims", all), ("a/shop/shop.claims", CLAIMS), ("a/shop/shop.pnet", SHOP)];
    let (scratch, output) = run_files(&files);
    let names = json!(["shop/meets-spec", "shop/not-conversely", "shop/commutes", "again"]);
    assert_eq!((output.code, column(&output, "name")), (0, names));
    assert_eq!(verify_manifests(&scratch, "a").len(), 4);
    assert_eq!(scratch.pomcert(&["run", "a/shop/shop.claims", "--check"]).code, 0);
}

#[test]
fn certificates_stay_inside_the_archive() {
    let files = [
        ("in/t.claims", "include ../out/u.claims"),
        ("out/u.claims", "claim x holds: refines a a"),
    ];
    let (scratch, _) = run_files(&files);
    assert_eq!(verify_manifests(&scratch, "in"), ["out/x.cert"]);
    assert_eq!(contents(&scratch, "out").len(), 1);
}

#[test]
fn a_file_may_be_included_twice_but_a_name_has_one_meaning() {
    let files = |claim| {
        [
            ("t.claims", claim),
            ("l.claims", "include base.claims\nmodel own = a"),
            ("r.claims", "include base.claims\nmodel own = b"),
            ("base.claims", "model base = 'a + b'\nclaim once holds: refines a base"),
        ]
    };
    let (_, output) =
        run_files(&files("include l.claims\ninclude r.claims\nclaim x holds: refines b base"));
    assert_eq!((output.code, column(&output, "name")), (0, json!(["once", "x"])));
    let (_, output) =
        run_files(&files("include l.claims\ninclude r.claims\nclaim x holds: refines own base"));
    assert_eq!(output.code, 2);
    assert!(output.stderr.contains("two included files define `own`"), "{output:?}");
}

#[test]
fn a_slip_is_found_among_many_models_as_by_comparing_each() {
    let names = ["spec", "order", "Policy-2", "abc", "ab", "payments", "prüfung"];
    let mut words = Vec::new();
    for name in names.map(|name| Vec::from_iter(name.replace('-', "_").chars())) {
        let slips = |word: &[char]| -> Vec<Vec<char>> {
            let (mut swapped, half) = (word.to_vec(), word.len() / 2);
            swapped.swap(0, half.min(1));
            let (head, tail) = word.split_at(half);
            vec![
                swapped,
                [head, &tail[1..]].concat(),
                [word, &['x']].concat(),
                [&['q'], &word[1..]].concat(),
            ]
        };
        words.extend(
            slips(&name).iter().flat_map(|once| [slips(once), vec![once.clone()]].concat()),
        );
    }
    let words = words.iter().map(String::from_iter);
    let words: Vec<_> =
        words.filter(|w| w.starts_with(char::is_alphabetic) && !names.contains(&&w[..])).collect();
    let models = names.iter().map(|name| format!("model {name} = 'y; z'\n"));
    let claims =
        words.iter().zip(0..).map(|(word, n)| format!("claim c{n} holds: refines {word} {word}\n"));
    let scratch = Scratch::new();
    scratch.write("t.claims", models.chain(claims).collect::<String>());
    let statuses = column(&scratch.pomcert(&["run", "t.claims", "--check", "--json"]), "status");
    for (word, status) in words.iter().zip(statuses.as_array().unwrap()) {
        let is_near = |name: &&str| {
            let length = name.chars().count();
            let slips = strsim::osa_distance(&word.to_lowercase(), &name.to_lowercase());
            length > 2 && slips <= length.div_ceil(4).min(2)
        };
        assert_eq!(status == "error", names.iter().any(is_near), "{word}");
    }
}

#[test]
fn a_stored_claim_may_ask_for_an_explanation() {
    let scratch = crate::support::Scratch::new();
    scratch.write(
        "p.pres",
        std::fs::read(crate::support::repository("certs/pres/alarms.pres")).unwrap(),
    );
    scratch.write("c.claims", "claim same holds: contained p.pres p.pres --explain\n");
    assert_eq!(scratch.pomcert(&["run", "c.claims"]).code, 0);
}
