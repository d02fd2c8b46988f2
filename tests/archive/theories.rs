//! Claims files, reports and pictures take every kind of claim and model.

use super::*;

const FILES: [(&str, &str); 4] = [
    ("double.pres", "input n; output m; m = n + n;"),
    ("loop.cosy", "program path a ; b end endprogram"),
    ("order.tree", "->('order', +('pay', 'ship'))"),
    (
        "switch.hlnet",
        "sort Bit = 0..1
         var x : Bit
         place Switch : Bit = 0
         transition flip {
           in Switch : x
           out Switch : 1 - x
         }
         process Once {
           place before, after : Switch
           event e : flip(before -> after)
           row before = 0
         }",
    ),
];

const MIXED: &str = "
    model switch = switch.hlnet
    claim property holds: prove deadlock-free loop.cosy
    claim no-property fails: prove deadlock-free shop.pnet
    claim imported holds: refines shop.pnet order.tree
    claim program holds: contained double.pres double.pres
    claim process holds: process validate switch Once
";

fn mixed() -> Scratch {
    let scratch = project();
    for (name, content) in FILES {
        scratch.write(name, content);
    }
    scratch.write("shop.claims", MIXED);
    let output = run(&scratch, &[]);
    assert_eq!(output.code, 0, "{output:?}");
    scratch
}

#[test]
fn every_theory_is_archived_and_reported() {
    let scratch = mixed();
    let checked = run(&scratch, &["--check", "--json"]);
    assert_eq!(checked.code, 0);
    for claim in json(&checked)["claims"].as_array().unwrap() {
        let page = scratch.pomcert(&["report", claim["certificate"].as_str().unwrap()]).stdout;
        assert!(page.contains(&format!("<title>{}: ", claim["verdict"].as_str().unwrap())));
        assert!(page.contains("<svg"), "{claim}");
        assert_eq!(page.contains("import was not checked"), claim["name"] == "imported");
    }
    let draw = |input| scratch.pomcert(&["draw", input]).stdout;
    assert_eq!(draw("certs/property.cert"), draw("loop.cosy"));
}

#[test]
fn a_forged_import_is_stale_though_the_checker_accepts_it() {
    use pomcert_check::statement::Statement;
    use pomcert_theories::model::Source;

    let scratch = mixed();
    scratch.write("lax.tree", "+('order', 'pay', 'ship')");
    let mut forged = scratch.certificate(&["refines", "shop.pnet", "lax.tree"]);
    let Statement::Refinement(statement) = &mut forged.statement else { unreachable!() };
    let Source::Import(import) = &mut statement.right.source else { unreachable!() };
    import.sha256 = Digest::of(&scratch.read("order.tree"));
    scratch.write("certs/imported.cert", forged.encode());
    let output = run(&scratch, &["--check"]);
    assert!(
        output.code == 1 && output.stdout.contains("the stored net is not its net"),
        "{output:?}"
    );
}
