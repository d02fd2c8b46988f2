//! Pictures of nets, BPMN diagrams, trees and pomsets, and the HTML report made of them.

mod bpmn;
mod columns;
mod diagram;
mod drawing;
mod lettering;
mod net;
pub mod pomset;
pub mod report;
mod subject;
mod tree;

use pomcert_check::certificate::Certificate;
use pomcert_check::statement::{Evidence, Statement};
use pomcert_kernel::model::Net;
use pomcert_kernel::text::printable;

use crate::theory::refinement::Counterexample;
pub use diagram::TooLarge;
pub use net::{Run, draw_net, net_dot};
pub use subject::Subject;

/// The net as an SVG document. A net too large to lay out gives a picture that says so.
pub fn net_svg(net: &Net) -> String {
    draw_net(net, Run::default()).unwrap_or_else(|refusal| diagram::notice(&refusal.to_string()))
}

/// The run of a valid certificate, if it refutes a refinement or an equivalence.
pub fn counterexample(certificate: &Certificate) -> Option<Counterexample> {
    match (&certificate.statement, &certificate.evidence) {
        (Statement::Refinement(s), Evidence::Refinement(e)) => Counterexample::of(s, e),
        _ => None,
    }
}

/// One line of a user's text, as XML or HTML content or as an attribute value.
pub fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in printable(text).chars() {
        match c {
            '&' => escaped += "&amp;",
            '<' => escaped += "&lt;",
            '>' => escaped += "&gt;",
            '"' => escaped += "&quot;",
            '\'' => escaped += "&#39;",
            _ => escaped.push(c),
        }
    }
    escaped
}

/// The same for text of several lines.
pub fn escape_lines(text: &str) -> String {
    text.lines().map(escape).collect::<Vec<_>>().join("\n")
}
