//! `convert` and `info`.

use crate::support::Scratch;
use crate::{info, run};

const NET: &str = r#"initial start
final done
final
fork tau : start -> p "q <1>"
t1 "Say \"hi\" & <go> \\n" : p -> 2*r
t2 "tau" : "q <1>" ->
t3 pay : 2*r -> done
"#;

#[test]
fn a_conversion_keeps_labels_weights_and_markings() {
    let scratch = Scratch::new();
    for net in [NET, "initial\nt a : p -> q", "initial p\nfinal\nt a : p ->"] {
        let net = net.replace("\"q <1>\"", "q");
        for name in ["out.pnet", "OUT.PNML"] {
            scratch.write("in.pnet", &net);
            assert_eq!(scratch.pomcert(&["convert", "in.pnet", "-o", name]).code, 0);
            let back = scratch.pomcert(&["convert", name]);
            assert_eq!(
                (back.stdout, back.stderr),
                (run("convert", &net, &[]).stdout, String::new())
            );
        }
    }
}

#[test]
fn names_stay_text_in_pnml_and_dot() {
    insta::assert_snapshot!("pnml", run("convert", NET, &["--to", "pnml"]).stdout);
    insta::assert_snapshot!("dot", run("convert", NET, &["--to", "dot"]).stdout);
    let output = run("convert", r#""bell\u{7}""#, &["--to", "pnml"]);
    assert!(output.code == 2 && output.stderr.contains("XML forbids"), "{output:?}");
}

#[test]
fn convert_spares_its_input_and_needs_a_format() {
    let scratch = Scratch::new();
    scratch.write("in.pnet", NET);
    assert!(
        scratch.pomcert(&["convert", "in.pnet", "-o", "./in.pnet"]).stderr.contains("overwrite")
    );
    assert!(scratch.pomcert(&["convert", "in.pnet", "-o", "out.png"]).stderr.contains("--to"));
    assert_eq!(scratch.read("in.pnet"), NET.as_bytes());
}

#[test]
fn info_shows_the_model_as_read() {
    insta::assert_snapshot!("info", run("info", NET, &["--hide", "pay"]).stdout);
    insta::assert_snapshot!("info_json", format!("{:#}", info(NET)));
}
