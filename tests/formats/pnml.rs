//! The dialects of PNML.

use serde_json::json;

use crate::{assert_means, assert_refused, info, run};

const START: &str = r#"<place id="i"><initialMarking><text>1</text></initialMarking></place>"#;

fn net(content: &str) -> String {
    format!(r#"<pnml><net id="n">{content}</net></pnml>"#)
}

fn places(ids: &str) -> String {
    ids.split(' ').map(|id| format!(r#"<place id="{id}"/>"#)).collect()
}

fn transition(id: &str, name: &str, extra: &str) -> String {
    format!(r#"<transition id="{id}"><name><text>{name}</text></name>{extra}</transition>"#)
}

/// The arcs along a path of ids.
fn path(ids: &str) -> String {
    let ids: Vec<_> = ids.split(' ').collect();
    ids.windows(2).map(|arc| format!(r#"<arc source="{}" target="{}"/>"#, arc[0], arc[1])).collect()
}

/// The net `i -> t -> o`, with more content.
pub fn one_step(name: &str, on_transition: &str, more: &str) -> String {
    net(&[START, &places("o"), &transition("t", name, on_transition), &path("i t o"), more]
        .concat())
}

#[test]
fn a_net_of_one_transition_needs_no_page() {
    let warnings = assert_means(one_step(" Check\n  it ", "", ""), r#""Check it""#);
    assert!(warnings.contains("no final marking is given; taking one token on the only sink, o"));
}

#[test]
fn pages_and_chains_of_references_are_resolved() {
    let references = r#"<referencePlace id="r2" ref="r1"/><referencePlace id="r1" ref="m"/>
        <referenceTransition id="rt" ref="u"/>"#;
    let inner = [places("m o"), transition("u", "b", "")].concat();
    let outer =
        [&path("i t r2"), &path("m rt o"), START, &transition("t", "a", ""), references].concat();
    assert_means(net(&format!(r#"<page id="p">{outer}<page id="q">{inner}</page></page>"#)), "a;b");
}

#[test]
fn each_tool_has_its_silent_transitions() {
    for mark in [
        r#"<toolspecific tool="ProM" version="6.4" activity="tau\n\n$invisible$"/>"#,
        r#"<toolspecific tool="StochasticPetriNet"><property key="invisible">true</property></toolspecific>"#,
        r#"<toolspecific tool="ProM" version="5.2"/>"#,
    ] {
        assert_means(one_step("t58", mark, ""), "1");
    }
    let logged = r#"<toolspecific tool="ProM" version="5.2"><logevent/></toolspecific>"#;
    assert_means(one_step(r"pay\nnow", logged, ""), r#""pay now""#);
    assert_eq!(info(one_step("tau", "", ""))["labels"], json!(["tau"]));
}

#[test]
fn an_unnamed_transition_is_silent_unless_all_are_unnamed() {
    let unnamed = [r#"<transition id="u"/>"#, &path("i u o")].concat();
    assert!(assert_means(one_step("a", "", &unnamed), "a + 1").contains("1 unnamed transition"));
    let bare = net(&[START, &places("o"), &unnamed].concat());
    assert!(assert_means(&bare, "u").contains("taking the ids as labels"));
    assert_means(bare.replace(r#"id="n""#, r#"type="http://www.yasper.org/specs/epnml-1.1""#), "1");
}

#[test]
fn there_may_be_several_final_markings() {
    let finals = r#"<finalmarkings>
        <marking><place idref="i"><text>0</text></place><place idref="o"><text>1</text></place></marking>
        <marking><place idref="x"><text>1</text></place></marking></finalmarkings>"#;
    let more = [&places("x"), &transition("u", "b", ""), &path("o u x"), finals].concat();
    assert_eq!(assert_means(one_step("a", "", &more), "a + a;b"), "");
}

#[test]
fn missing_markings_are_taken_only_from_a_workflow_net() {
    let unmarked =
        one_step("a", "", "<finalmarkings><marking/></finalmarkings>").replace(">1<", ">0<");
    assert!(assert_means(unmarked, "a").contains("the only source, i"));
    let two_sinks = one_step("a", "", &[places("x"), path("t x")].concat());
    assert_eq!(info(two_sinks)["final_markings"], json!([]));
}

#[test]
fn pipe_writes_values_and_colours() {
    let pipe = net(r#"<token id="Default"/><definition name="r" type="rate" expression="5.0"/>
        <place id="P 0"><initialMarking><value>Default,2,Red,0</value></initialMarking>
          <capacity><value>0</value></capacity></place><place id="P 1"/>
        <transition id="T 0"><name><value>go</value></name><timed><value>true</value></timed></transition>
        <arc source="P 0" target="T 0"><inscription><value>Default,2</value></inscription><type value="normal"/></arc>
        <arc source="T 0" target="P 1"><inscription/></arc>"#);
    let output = run("convert", &pipe, &[]);
    assert!(output.stdout.contains("initial 2*\"P 0\"\n"), "{output:?}");
    assert!(output.stdout.contains(r#""T 0" go : 2*"P 0" -> "P 1""#), "{output:?}");
    assert!(output.stderr.contains("ignoring the timing"));
    assert_refused(pipe.replace("Red,0", "Red,1"), "a second token colour, Red");
    assert_refused(pipe.replace(">0<", ">3<"), "has capacity 3");
}

#[test]
fn a_guard_is_ignored_with_a_warning() {
    let guarded =
        |guard| one_step("a", "", "").replace(r#"id="t""#, &format!(r#"id="t" guard="{guard}""#));
    assert!(assert_means(guarded("x==1"), "a").contains("data guards of 1 transition"));
    assert!(!assert_means(guarded("true"), "a").contains("guards"));
}

#[test]
fn a_woped_subprocess_is_replaced_by_its_net() {
    let marked = r#"<toolspecific tool="WoPeD"><subprocess>true</subprocess></toolspecific>"#;
    let steps = [transition("u", "a", ""), transition("v", "b", "")].concat();
    let page = format!(
        r#"<page id="t"><net>{}{steps}{}</net></page>"#,
        places("i m o"),
        path("i u m v o")
    );
    assert_means(one_step("sub", marked, &page), "a;b");
    assert!(assert_means(one_step("sub", marked, ""), "sub").contains("is empty"));
    assert_refused(one_step("sub", marked, &page.replace("\"o\"", "\"x\"")), "both in its net");
}

#[test]
fn a_woped_operator_with_a_centre_place_is_one_action() {
    let operator = r#"<toolspecific tool="WoPeD"><operator id="t1" type="106"/></toolspecific>"#;
    let rows =
        [transition("t1_op_1", "a", operator), transition("t1_op_2", "a", operator)].concat();
    let arcs = path("i t1_op_1 CENTER_PLACE_t1 t1_op_2 o");
    assert_means(net(&[START, &places("CENTER_PLACE_t1 o"), &rows, &arcs].concat()), "a");
}

#[test]
fn a_yasper_xor_chooses_one_output() {
    let xor = transition("t", "a", "<type><text>XOR</text></type>");
    let steps = [xor, transition("u", "b", ""), transition("v", "c", "")].concat();
    let arcs = [path("i t p u o"), path("t q v o")].concat();
    assert_means(net(&[START, &places("p q o"), &steps, &arcs].concat()), "a;(b+c)");
}

#[test]
fn special_arcs_are_refused_by_name() {
    for (rest, kind) in [
        ("><arctype><text>inhibitor</text></arctype>", "inhibitor"),
        ("><type><text>reset</text></type>", "reset"),
        (r#"><type value="inhibition"/>"#, "inhibition"),
        (r#"type="inhibitor">"#, "inhibitor"),
    ] {
        let arc = format!(r#"<arc id="x" source="o" target="t" {rest}</arc>"#);
        assert_refused(
            one_step("a", "", &arc),
            &format!("arc x from o to t has the kind `{kind}`"),
        );
    }
}

#[test]
fn broken_nets_are_refused_with_the_cause() {
    let weighing = |n| {
        format!(r#"<arc source="t" target="o"><inscription><text>{n}</text></inscription></arc>"#)
    };
    for (more, cause) in [
        (path("t nowhere"), "names nowhere, which is no node"),
        (path("i o"), "joins two places"),
        (places("o"), "the id o is used twice"),
        ("<place/>".into(), "this `place` has no `id`"),
        (weighing("-1"), "expected a whole number"),
        (weighing("1,000"), "expected a whole number"),
        (weighing("4294967295"), "too large a weight"),
        (r#"<referencePlace id="r" ref="r"/>"#.into(), "leads to no node"),
        (r#"<referencePlace id="r" ref="t"/>"#.into(), "of the other kind"),
        (r#"<place id="c"><hlinitialMarking/></place>"#.into(), "coloured net"),
        (r#"<inhibitorArc source="i" target="t"/>"#.into(), "`inhibitorArc` is not supported"),
        ("</net><net>".into(), "several nets"),
        ("<place>".into(), "malformed XML"),
    ] {
        assert_refused(one_step("a", "", &more), cause);
    }
}

#[test]
fn xml_is_bounded() {
    assert_refused(net(&"<page>".repeat(100_000)), "limit of 500 levels");
    let with = |entities: &str, name: &str| {
        format!("<!DOCTYPE pnml [{entities}]>{}", one_step(name, "", ""))
    };
    assert_means(with(r#"<!ENTITY e "pay">"#, "&e;"), "pay");
    assert_refused(
        with(r#"<!ENTITY e "x"><!ENTITY f "&e;&e;">"#, "&f;"),
        "refers to another entity",
    );
    assert_refused(with(r#"<!ENTITY e "<a>">"#, "&e;"), "contains markup");
    let long = format!(r#"<!ENTITY e "{}">"#, "x".repeat(10_000));
    assert_refused(with(&long, &"&e;".repeat(10_000)), "may expand beyond");
    assert_refused(with(r#"<!ENTITY e SYSTEM "other.txt">"#, "&e;"), "unknown entity");
}
