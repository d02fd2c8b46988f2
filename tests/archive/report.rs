//! `pomcert report`.

use roxmltree::Document;

use super::draw::labels;
use super::*;

fn report(scratch: &Scratch, claim: &[&str]) -> String {
    scratch.certificate(claim);
    let output = scratch.pomcert(&["report", "out.cert", "-o", "report.html"]);
    assert_eq!(output.code, 0, "{output:?}");
    text(scratch, "report.html")
}

fn pictures(page: &str) -> Vec<Document<'_>> {
    let ends = page.match_indices("</svg>").map(|(at, tag)| at + tag.len());
    let spans = page.match_indices("<svg").zip(ends);
    spans.map(|((start, _), end)| Document::parse(&page[start..end]).unwrap()).collect()
}

#[test]
fn a_proof_shows_the_statement_the_check_and_both_nets() {
    let scratch = Scratch::new();
    let page = report(&scratch, &["refines", "a ; b", "a || b || c*"]);
    assert!(page.contains("<title>holds: left refines right"));
    assert!(page.contains(&Digest::of(&scratch.read("out.cert")).to_string()));
    assert!(page.contains("<strong>valid</strong>") && !page.contains("Counterexample"));
    let actions = |svg| labels(svg, "transition").concat();
    assert_eq!(pictures(&page).iter().map(actions).collect::<Vec<_>>(), ["ab", "abc"]);
}

#[test]
fn a_failure_shows_the_pomset_the_run_and_where_it_is_stuck() {
    let page = report(&Scratch::new(), &["refines", "a || b", "a ; b"]);
    let pictures = pictures(&page);
    assert_eq!(pictures.len(), 4);
    assert_eq!((labels(&pictures[0], "event").len(), labels(&pictures[0], "arc").len()), (2, 0));
    assert!(labels(&pictures[1], "stuck").contains(&"b".to_owned()));
    assert!(page.contains("The right model cannot follow step"));
    assert_eq!(page.matches("<li class=").count(), 4, "fork, a, b and join");
}

#[test]
fn the_sides_are_named_as_the_run_has_them() {
    let page = report(&Scratch::new(), &["equivalent", "a ; b", "a ; b + a"]);
    assert!(page.contains("The right model has this run"));
    assert!(page.contains("The left model can follow every step, but cannot finish"));
}

#[test]
fn the_page_loads_nothing_and_labels_stay_text() {
    let left = r#""<b>&\"" || "</script><img src=x>""#;
    let page = report(&Scratch::new(), &["refines", left, "a"]);
    assert!(page.contains("default-src 'none'") && page.contains("&lt;b&gt;&amp;&quot;"));
    assert!(!page.contains("<b>") && !page.contains("<img"));
    assert_eq!(page.matches("</script>").count(), 1);
    assert!(!page.replace("http://www.w3.org/2000/svg", "").contains("://"));
}

#[test]
fn a_net_too_large_to_draw_still_has_a_report() {
    let page = report(&Scratch::new(), &["refines", "a{6000}", "a* ; b"]);
    assert!(page.contains("too large to draw"));
    assert_eq!(pictures(&page).len(), 1);
}

#[test]
fn a_rejected_certificate_has_no_report() {
    let scratch = Scratch::new();
    let mut forged = scratch.certificate(&["refines", "a", "b"]);
    forged.verdict = pomcert_check::Verdict::Holds;
    scratch.write("forged.cert", forged.encode());
    let output = scratch.pomcert(&["report", "forged.cert", "-o", "report.html"]);
    assert!(output.code == 2 && output.stderr.contains("rejected"), "{output:?}");
    assert!(!contents(&scratch, ".").contains_key("report.html"));
    assert_eq!(scratch.pomcert(&["report", "out.cert", "-o", "./out.cert"]).code, 2);
}
