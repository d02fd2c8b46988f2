//! Files as people and their tools write them: each is read as meant, or gets a word on why not.

use crate::support::Scratch;
use crate::{assert_means, assert_refused, run};

#[track_caller]
fn assert_warns(content: &str, other: &str, words: &str) {
    let warnings = assert_means(content, other);
    assert!(warnings.contains(words), "no `{words}` for {content}: {warnings}");
}

#[track_caller]
fn assert_quiet(content: &str, other: &str) {
    assert_eq!(assert_means(content, other), "", "{content}");
}

#[test]
fn a_frequent_transition_repeats_or_is_skipped() {
    assert_warns("X( 'a\n[1,-]', 'ship' )", "a^+ + ship", "also prints it for `[0,-]`");
    assert_warns("->( 'a\n[1,1]', 'b' )", "(a + 1); b", "as optional");
    assert_quiet("->( 'a\r\n[0,1]', 'b\n[0,-]' )", "(a + 1); b*");
    assert_quiet("PO=(nodes={a\n[0,-], b}, order={a\n[0,-]-->b})", "a*; b");
    assert_quiet("X('a [1,-]', 'b\n[2,3]')", r#""a [1,-]" + "b [2,3]""#);
}

#[test]
fn a_tree_that_may_be_misread_gets_a_warning() {
    let split = "PO=(nodes={check, then pay, ship}, order={})";
    assert_warns(split, r#"check || "then pay" || ship"#, "JSON of the `powl` package");
    assert_quiet("PO=(nodes={a, b, 'c', 'd'}, order={a-->b})", "(a;b) || c || d");
    assert_refused("PO=(nodes={a, b, c}, order={a, b-->c})", "a label with a comma needs quotes");
    assert_warns("*('a', 'b', 'c')", "a;((b+c);a)*", "in PTML the third child is the exit");
    assert_quiet("*('a', 'b')", "a;(b;a)*");
    assert_warns("X('a', Tau)", "a + Tau", "other spellings are actions");
    assert_warns("X('a',\n Invoice #1\n)", "a + Invoice", "as a comment");
    assert_warns("X('kids', toys')", r#"kids + "toys'""#, "double quotes");
}

#[test]
fn labels_keep_their_punctuation() {
    assert_quiet("->(‘Check order’, “Pay”, ‘kids’ toys’)", r#""Check order"; Pay; "kids’ toys""#);
    assert_quiet("->( 'customers' data', 'b' )", r#""customers' data"; b"#);
    assert_quiet("X( 'click 'OK'', 'the 'big' one' )", r#""click 'OK'" + "the 'big' one""#);
    assert_refused("->('a' b, 'c')", "expected `,` or `)`");
    for label in ["Invoice #1", "#1", "Pay (card)", "Pay (card, cash)", "f(x)", "a {b}", "say 'hi'"]
    {
        let order = format!("PO=(nodes={{{label}, ship}}, order={{{label}-->ship}})");
        assert_means(order, &format!("\"{label}\"; ship"));
    }
    assert_means("PO=(nodes={Invoice #1, ship}, order={})", r#""Invoice #1" || ship"#);
    assert_refused("PO=(nodes={XOR(a, b), c}, order={})", "expected one of the operators");
    assert_refused("PO=(nodes={Seq ('a', 'b'), c}, order={})", "expected one of the operators");
}

#[test]
fn expressions_take_any_quotes_and_a_last_semicolon() {
    let meant = r#""Receive order"; "Ship goods""#;
    for text in [
        "'Receive order'; 'Ship goods'",
        "# first\n'Receive order'\n\n\n; ‘Ship goods’",
        "“Receive order”; “Ship goods”",
        "(\"Receive order\";); 'Ship goods'; # done\n",
    ] {
        assert_quiet(text, meant);
        assert_quiet(meant, text);
    }
    assert_quiet(r#""in/out" + "kids' toys""#, "'in/out' + 'kids' toys'");
    assert_refused("Receive order; Ship goods", r#"in quotes: "Receive order""#);
    assert_refused("a; check-in", r#"in quotes: "check-in""#);
    for text in ["a{2,4}", "a{2} b", "a?", "a[2]", "a -> b", "a & b", "a(b)"] {
        let output = run("info", text, &[]);
        assert!(output.code == 2 && !output.stderr.contains("in quotes"), "{output:?}");
    }
    assert_refused("a{2,4}", "a repetition has one count");
    assert_refused("a;;", "expected an action");
    assert_warns("a; TAU", r#"a; "TAU""#, "the silent step is `1`");
}

#[test]
fn a_net_has_its_keywords_in_any_case() {
    assert_quiet("Initial new\nFINAL done\nt 'Pay now' : new -> done", r#""Pay now""#);
    assert_refused("start new\nfinal done\nt a : new -> done", "start is no keyword");
    assert_warns("initial p\nfinal q\nt Tau : p -> q", "Tau", "other spellings are actions");
}

#[test]
fn apt_files_may_have_flow_options_empty_labels_and_backslashes() {
    let net = |transitions: &str| {
        format!(
            ".type LPN .places p q r .transitions {transitions} .initial_marking {{p}}\n\
             .flows t: {{p}} -> {{q}} [colour=\"red\"] u: {{q}} -> {{r}} .final_markings {{r}}"
        )
    };
    assert_quiet(&net("t u"), "t; u");
    assert_warns(&net(r#"t[label=""] u"#), "u", "empty label as silent");
    assert_quiet(&net(r#"t[label="C:\dir\"] u[label="b"]"#), r#""C:\\dir\\"; b"#);
    assert_quiet(&net(r#"t[label="a \"b\""] u"#), r#""a \"b\""; u"#);
}

fn pnml(attributes: &str, label: &str) -> String {
    format!(
        r#"<pnml><net {attributes}><place id="p"><initialMarking><text>1</text></initialMarking></place>
        <place id="q"/><transition id="t"><name><text>{label}</text></name></transition>
        <arc id="i" source="p" target="t"/><arc id="o" source="t" target="q"/><finalmarkings>
        <marking><place idref="q"><text>1</text></place></marking></finalmarkings></net></pnml>"#
    )
}

#[test]
fn an_arc_of_weight_0_is_no_arc() {
    let arc =
        r#"<arc id="z" source="q" target="t"><inscription><text>0</text></inscription></arc>"#;
    assert_warns(&pnml("", "a").replace("<finalm", &format!("{arc}<finalm")), "a", "of weight 0");
}

#[test]
fn the_petri_net_api_wraps_a_net_in_a_module() {
    let module = |ports: &str, finals: &str| {
        let net = pnml("", "a").replace("<pnml>", "");
        let net = net.split("<finalmarkings>").next().unwrap();
        format!(
            "<pnml><module>{ports}{net}</net><finalmarkings>{finals}</finalmarkings></module></pnml>"
        )
    };
    let start = r#"<marking><place idref="p"><text>1</text></place></marking>"#;
    assert_quiet(&module("<ports/>", &format!("<marking/>{start}")), "1");
    assert_warns(&module("<ports/>", "<marking/>"), "a", "no final marking");
    let ports = r#"<ports><port id="x"><input id="order"/></port></ports>"#;
    assert_warns(&module(ports, start), "1", "ignoring 1 channel");
}

#[test]
fn a_name_that_looks_silent_stays_visible_with_a_hint() {
    for label in ["INVISIBLE", "tau", "skip_3", "tauSplit_1"] {
        assert_warns(&pnml("", label), &format!("\"{label}\""), "--hide");
    }
    assert_eq!(run("info", pnml("", "skip_3"), &["--hide", "skip_3"]).stderr, "");
    assert_quiet(&pnml("", "Loop_0_1"), "Loop_0_1");
    assert_quiet(&pnml("", "Skip lunch"), r#""Skip lunch""#);
}

#[test]
fn the_kind_of_a_pnml_net_comes_from_its_type_alone() {
    assert_quiet(&pnml(r#"type="ptnet" id="prototype" x='symmetricnet'"#, "a"), "a");
    assert_quiet(&pnml(r#"type="ptnet" subtype="symmetricnet""#, "a"), "a");
    let coloured = r#"<pnml><net type = 'symmetricnet' id="prototype"><page id="g"/></net></pnml>"#;
    assert!(run("info", coloured, &[]).stdout.contains("high-level"));
}

fn powl(model: &str) -> String {
    format!(
        r#"{{"format": "powl-json", "format_version": "1.0", "metadata": {{}}, "model": {model}}}"#
    )
}

#[test]
fn powl_json_has_choice_graphs_and_exact_labels() {
    let graph = r#"{"type": "choice_graph", "skippable": true, "nodes": [
        {"id": "a", "type": "activity", "label": "check, then pay", "attributes": {"cost": 1}},
        {"id": "b", "type": "activity", "label": null}], "edges": [
        {"source": "@start", "target": "a"}, {"source": "a", "target": "b"},
        {"source": "b", "target": "a"}, {"source": "a", "target": "@end"}]}"#;
    assert_quiet(&powl(graph), r#""check, then pay"*"#);
    for (old, new, cause) in [
        ("skippable", "optional", "not the JSON of a POWL model: unknown field"),
        (r#", "label": null"#, "", "node b: an activity has a `label`"),
        (r#""id": "b""#, r#""id": "a""#, "the id a is used twice"),
        (r#""id": "b""#, r#""id": "@end""#, "is reserved"),
        (r#""target": "b""#, r#""target": "@start""#, "not one of the nodes"),
        (r#""source": "b""#, r#""source": "a""#, "no edge leaves b"),
        ("1.0", "2.0", "`format_version` 1.0"),
    ] {
        assert_refused(powl(graph).replace(old, new), cause);
    }
    let open = r#"{"type": "partial_order", "id": "n", "edges": [], "nodes": ["#;
    assert_refused(powl(&open.repeat(10_000)), "recursion limit");
}

/// The children and the attributes that the ISO grammar of place/transition nets allows.
fn grammar(element: &str) -> (&'static str, &'static str) {
    match element {
        "pnml" => ("net", ""),
        "net" => ("name page toolspecific", "id type"),
        "page" => ("name place transition arc toolspecific", "id"),
        "place" => ("name initialMarking toolspecific", "id"),
        "transition" => ("name toolspecific", "id"),
        "arc" => ("name inscription toolspecific", "id source target"),
        "toolspecific" => ("", "tool version"),
        "text" => ("", ""),
        _ => ("text", ""),
    }
}

#[test]
fn exported_pnml_keeps_to_the_iso_grammar() {
    let scratch = Scratch::new();
    assert_eq!(scratch.pomcert(&["convert", "(a || b)*", "-o", "x.pnml"]).code, 0);
    let text = String::from_utf8(scratch.read("x.pnml")).unwrap();
    let document = roxmltree::Document::parse(&text).unwrap();
    let mut pending = vec![document.root_element()];
    while let Some(element) = pending.pop() {
        let name = element.tag_name().name();
        let (children, attributes) = grammar(name);
        let found: Vec<_> = element.attributes().map(|attribute| attribute.name()).collect();
        assert_eq!(found.join(" "), attributes, "in {name}");
        for child in element.children().filter(|child| child.is_element() && name != "toolspecific")
        {
            assert!(
                children.split(' ').any(|c| c == child.tag_name().name()),
                "{child:?} in {name}"
            );
            pending.push(child);
        }
    }
    assert_quiet(&text, "(a || b)*");
}

#[test]
fn a_final_marking_that_iso_pnml_hides_from_pm4py_is_written_for_prom() {
    let cycle = "initial p\nfinal p\nt tau : p -> q\nu a : q -> p";
    assert!(run("convert", cycle, &["--to", "pnml"]).stderr.contains("--to prom"));
    assert_eq!(run("convert", "initial p\nt a : p ->", &["--to", "pnml"]).stderr, "");
    let prom = run("convert", cycle, &["--to", "prom"]);
    assert!(prom.stderr.is_empty() && prom.stdout.contains("</page>\n    <finalmarkings>"));
    assert_quiet(&prom.stdout, "a*");
}
