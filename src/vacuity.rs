//! Says that a `holds` is vacuous, and why. Whether it is, the kernel decides.

use pomcert_check::certificate::Certificate;
use pomcert_check::statement::Statement;
use pomcert_kernel::Verdict;
use pomcert_kernel::refinement::Relation;

use crate::story::Names;
use crate::theory::{Explanation, soundness};

/// Adds the field `vacuous` to the explanation of a `holds`, and lines unless it is `false`.
pub fn explain(certificate: &Certificate, names: &Names, explanation: &mut Explanation) {
    // The theory of processes has its own words, and the others have no such notion.
    let applies =
        matches!(certificate.statement, Statement::Refinement(_) | Statement::Conformance(_));
    if certificate.verdict == Verdict::Fails || !applies {
        return;
    }
    let (vacuous, lines) = (certificate.is_vacuous(), &mut explanation.lines);
    explanation.fields.insert("vacuous".into(), vacuous.into());
    let left = names.of_role("left");
    match (vacuous, &certificate.statement) {
        (Some(false), _) => {}
        (None, _) => lines.push(format!("it may be vacuous: no accepted run of {left} was found")),
        (Some(true), Statement::Refinement(statement)) => {
            let cause = match statement.relation {
                Relation::Refines => format!("{left} has no accepted run"),
                Relation::Equivalent => "neither side has an accepted run".into(),
            };
            lines.push(format!("but only because {cause}: the claim is vacuous"));
            if let Some(stuck) = soundness::why_unfinished(&left, "left", &statement.left) {
                lines.extend(stuck.lines);
                explanation.fields.extend(stuck.fields);
                explanation.stories = stuck.stories;
            }
        }
        (Some(true), _) => {
            lines
                .push("but only because the log has no visible event: the claim is vacuous".into());
        }
    }
}
