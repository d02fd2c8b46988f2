//! PNML symmetric nets.

use pomcert_read::high_level::read_pnml;
use pomcert_read::write::Written;
use pomcert_read::{Input, InputError};
use pomcert_theories::high_level::Document;

use crate::flattening::state_space;
use crate::read;
use crate::support::{shared, table};

/// An operator over subterms.
pub fn op(name: &str, operands: &[&str]) -> String {
    let operands: String = operands.iter().map(|o| format!("<subterm>{o}</subterm>")).collect();
    format!("<{name}>{operands}</{name}>")
}

pub fn annotation(name: &str, structure: &str) -> String {
    format!("<{name}><text>not read</text><structure>{structure}</structure></{name}>")
}

pub const X: &str = r#"<variable refvariable="x"/>"#;
pub const N: &str = r#"<variable refvariable="n"/>"#;
pub const A: &str = r#"<useroperator declaration="a"/>"#;
pub const ALL: &str = r#"<all><usersort declaration="C"/></all>"#;
pub const TWO: &str = r#"<numberconstant value="2"><positive/></numberconstant>"#;

/// One transition with this guard and this arc from a place of pairs; `extra` is on line 2.
pub fn net(guard: &str, arc: &str, extra: &str) -> Result<Document, InputError> {
    let declarations = r#"<declarations>
        <namedsort id="P"><productsort><usersort declaration="C"/><usersort declaration="R"/></productsort></namedsort>
        <namedsort id="C"><finiteenumeration><feconstant id="b"/><feconstant id="a"/><feconstant id="dot"/></finiteenumeration></namedsort>
        <namedsort id="R"><finiteintrange start="1" end="3"/></namedsort>
        <variabledecl id="x"><usersort declaration="C"/></variabledecl>
        <variabledecl id="n"><usersort declaration="R"/></variabledecl></declarations>"#;
    let text = format!(
        r#"<pnml><net id="net" type="symmetricnet"><page id="page">
{extra}<place id="p">{}</place><referencePlace id="alias" ref="p"/>
<transition id="t"><name><text>take</text></name>{}</transition>
<arc id="arc" source="alias" target="t">{}</arc></page>{}</net></pnml>"#,
        annotation("type", r#"<usersort declaration="P"/>"#),
        annotation("condition", guard),
        annotation("hlinscription", arc),
        annotation("declaration", declarations),
    );
    let input = Input::from_bytes("net.pnml", text.into()).unwrap();
    pomcert_read::stack::with_room(|| read_pnml(&input, &mut Vec::new()))
}

#[test]
fn structures_mean_what_their_text_form_means() {
    let pair = op("tuple", &[X, N]);
    let two = r#"<finiteintrangeconstant value="2"><finiteintrange start="1" end="3"/></finiteintrangeconstant>"#;
    let (less, same) = (op("lessthan", &[X, A]), op("equality", &[N, two]));
    let guards = [
        (op("imply", &[&less, &same]), "x != b or n = 2"),
        (op("or", &[&op("not", &[&same]), &less, &less]), "n != 2 or x = b"),
        (op("and", &[&op("greaterthanorequal", &[X, A]), &same]), "x != b and n = 2"),
        (op("lessthanorequal", &[N, two]), "n < 3"),
        (op("greaterthan", &[N, two]), "n = 3"),
        (op("inequality", &[&op("predecessor", &[X]), A]), "x <= a"),
        (op("equality", &[&op("successor", &[&op("successor", &[N])]), two]), "n = 3"),
        (op("equality", &[&op("predecessor", &[N]), two]), "n = 3"),
    ];
    let every = op("tuple", &[ALL, N]);
    let arcs = [
        (op("numberof", &[TWO, &pair]), "2'(x, n)"),
        (op("scalarproduct", &[TWO, &op("add", &[&pair, &every])]), "2'(x, n) ++ 2'[all C, n]"),
        (op("subtract", &[&every, &pair]), "(succ(x), n) ++ (pred(x), n)"),
        (op("subtract", &[&every, &op("subtract", &[&every, &pair])]), "(x, n)"),
    ];
    for ((guard, guard_text), (arc, arc_text)) in guards.iter().zip(arcs.iter().cycle()) {
        let text = format!(
            "sort C = {{b, a, \"dot'\"}}\nvar x : C\nvar n : 1..3\nplace p : (C, 1..3)\n\
             transition t {{ label take; guard {guard_text}; in p : {arc_text} }}"
        );
        let document = net(guard, arc, "").unwrap();
        assert_eq!(document.flatten().unwrap(), read(&text).unwrap().flatten().unwrap(), "{text}");
        assert_eq!(read(&document.text()).unwrap(), document);
    }
}

#[test]
fn what_is_unsupported_or_ill_sorted_is_named_with_its_position() {
    let (guard, pair) = (op("equality", &[X, X]), op("tuple", &[X, N]));
    let arbitrary =
        annotation("declaration", r#"<declarations><arbitrarysort id="q"/></declarations>"#);
    let cyclic = r#"<namedsort id="S"><usersort declaration="S"/></namedsort>"#;
    let inhibitor = r#"<arc id="i" source="p" target="t" type="inhibitor"/>"#;
    for (guard, arc, extra, line, cause) in [
        (&*guard, &*pair, &*arbitrary, 2, "`arbitrarysort` is not supported"),
        (&guard, &pair, cyclic, 2, "defined by itself"),
        (&guard, &pair, inhibitor, 2, "`inhibitor` is not supported"),
        (&guard, &pair, r#"<arc id="i" source="p" target="t"/>"#, 2, "no `hlinscription`"),
        (&guard, &pair, r#"<arc id="i" source="p" target="p"/>"#, 2, "must join a place and a"),
        (&guard, &pair, r#"<place id="q"><initialMarking/></place>"#, 2, "`initialMarking` is not"),
        (&guard, &pair, r#"<place id="q"><type><text>C</text></type></place>"#, 2, "`structure`"),
        (&guard, &pair, r#"<transition id="p"/>"#, 2, "the id p is used twice"),
        (&op("lts", &[X, X]), &pair, "", 3, "`lts` is not supported"),
        (&op("equality", &[X, N]), &pair, "", 3, "`n` has sort 1..3, but C is needed"),
        (&guard, X, "", 4, "`x` has sort C, but (C, 1..3) is needed"),
        (&guard, r#"<variable refvariable="a"/>"#, "", 4, "there is no `variabledecl` a"),
    ] {
        let error = net(guard, arc, extra).unwrap_err();
        assert!(error.message.contains(cause), "{error}");
        assert_eq!(error.position.unwrap().line, line, "{cause}");
    }
}

#[test]
fn coloured_models_flatten_to_the_state_spaces_of_their_twins() {
    let Some(models) = shared("models") else { return };
    let mut compared = 0;
    for row in table(&models.join("facts.tsv")) {
        if !row["file"].starts_with("pnml-col/") || row["file"].contains("-PT-") {
            continue;
        }
        let input = Input::from_file(&models.join(&row["file"])).unwrap();
        let document = read_pnml(&input, &mut Vec::new()).unwrap();
        let flat = document.flatten().unwrap();
        assert_eq!(read(&document.text()).unwrap().flatten().unwrap(), flat);
        if let (Ok(markings), Ok(firings)) =
            (row["mcc_markings"].parse(), row["mcc_firings"].parse())
        {
            assert_eq!(state_space(&flat), (markings, firings), "{}", row["file"]);
            compared += 1;
        }
    }
    assert!(compared >= 7);
}
