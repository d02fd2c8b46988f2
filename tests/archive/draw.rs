//! `pomcert draw`.

use roxmltree::{Document, Node};

use super::*;

/// The groups of an SVG document that have this class.
pub fn with_class<'a>(svg: &'a Document, class: &str) -> Vec<Node<'a, 'a>> {
    let has_class =
        |node: &Node| node.attribute("class").is_some_and(|c| c.split(' ').any(|c| c == class));
    svg.descendants().filter(has_class).collect()
}

/// The visible text of each such group.
pub fn labels(svg: &Document, class: &str) -> Vec<String> {
    let lines = |group: Node| -> String {
        group
            .children()
            .filter(|node| node.has_tag_name("text"))
            .filter_map(|node| node.text())
            .collect()
    };
    with_class(svg, class).into_iter().map(lines).collect()
}

fn draw(scratch: &Scratch, arguments: &[&str]) -> String {
    let output = scratch.pomcert(&[&["draw"], arguments].concat());
    assert_eq!(output.code, 0, "{output:?}");
    output.stdout
}

#[test]
fn a_net_is_drawn_with_its_tokens_and_weights() {
    let scratch = Scratch::new();
    scratch.write("n.pnet", "initial 3*p\nfinal q\nt a : 2*p -> q\nu tau : q -> q\nlone b : ->");
    let svg = draw(&scratch, &["n.pnet"]);
    assert_eq!(svg, draw(&scratch, &["n.pnet"]));
    let svg = Document::parse(&svg).unwrap();
    assert_eq!(labels(&svg, "place"), ["3p", "q"]);
    assert_eq!(labels(&svg, "transition"), ["a", "", "b"]);
    assert_eq!(labels(&svg, "arc"), ["2", "", "", ""]);
}

#[test]
fn labels_stay_text() {
    let svg = draw(&Scratch::new(), &[r#""<b>&\"" ; "]]>\u{1}""#]);
    assert_eq!(labels(&Document::parse(&svg).unwrap(), "transition"), ["<b>&\"", r"]]>\u{1}"]);
}

#[test]
fn a_counterexample_is_drawn_as_a_hasse_diagram() {
    let scratch = Scratch::new();
    scratch.certificate(&["refines", "a ; (b || c) ; d", "a ; b ; c ; d"]);
    // A certificate is known by its content too.
    scratch.write("proof", scratch.read("out.cert"));
    let svg = draw(&scratch, &["proof"]);
    let svg = Document::parse(&svg).unwrap();
    assert_eq!((labels(&svg, "event").len(), labels(&svg, "arc").len()), (4, 4));
    assert_eq!(labels(&svg, "stuck"), ["c"]);
    draw(&scratch, &["out.cert", "-o", "out.dot"]);
    assert_eq!(text(&scratch, "out.dot").matches("->").count(), 4);
}

#[test]
fn the_run_is_highlighted_in_its_net() {
    let scratch = Scratch::new();
    scratch.certificate(&["refines", "a ; (b + c)", "a ; b"]);
    let svg = draw(&scratch, &["out.cert", "--part", "run"]);
    let mut highlighted = labels(&Document::parse(&svg).unwrap(), "run");
    highlighted.retain(|label| !label.is_empty());
    assert_eq!(highlighted, ["a", "c"]);
    let dot = draw(&scratch, &["out.cert", "--part", "run", "--format", "dot"]);
    assert_eq!((dot.matches("color=blue").count(), dot.matches("color=red").count()), (1, 1));
    assert_eq!(draw(&scratch, &["out.cert", "--part", "right"]), draw(&scratch, &["a ; b"]));
}

#[test]
fn what_cannot_be_drawn_is_refused_with_its_cause() {
    let scratch = project();
    scratch.certificate(&["refines", "a", "a"]);
    let refusals: [(&[&str], &str); 7] = [
        (&["out.cert"], "give --part left or --part right"),
        (&["out.cert", "--part", "run"], "no counterexample"),
        (&["out.cert", "--part", "left", "--hide", "a"], "take no options"),
        (&["a", "--part", "left"], "needs a certificate"),
        (&["a", "-o", "a.png"], "cannot write .png"),
        (&["a{5000}"], "too large to draw"),
        (&["shop.pnet", "-o", "shop.pnet", "--format", "svg"], "overwrite an input"),
    ];
    for (arguments, cause) in refusals {
        let output = scratch.pomcert(&[&["draw"], arguments].concat());
        assert!(output.code == 2 && output.stderr.contains(cause), "{arguments:?}: {output:?}");
    }
    assert!(draw(&scratch, &["a{5000}", "--format", "dot"]).starts_with("digraph"));
}

#[test]
fn a_wide_choice_is_drawn_whole() {
    let choice = Vec::from_iter((0..900).map(|n| format!("a{n}"))).join(" + ");
    let picture = Scratch::new().pomcert(&["draw", &choice]).stdout;
    assert_eq!((picture.matches("<polyline").count(), picture.contains(">a899<")), (1800, true));
}
