//! Says why a `holds` is vacuous. Whether it is, the checker decides.

use pomcert_check::certificate::Certificate;
use pomcert_check::statement::Statement;
use pomcert_kernel::Verdict;
use pomcert_kernel::refinement::Relation;

use crate::story::Names;
use crate::theory::{Explanation, soundness};

/// Adds the field `vacuous` to the explanation of a `holds`, and where a left model gets stuck.
pub fn explain(
    certificate: &Certificate,
    is_vacuous: Option<bool>,
    names: &Names,
    explanation: &mut Explanation,
) {
    let statement = &certificate.statement;
    // Processes and properties have their own words for it, if they have such a notion.
    let applies = matches!(
        statement,
        Statement::Refinement(_) | Statement::Conformance(_) | Statement::Containment(_)
    );
    if certificate.verdict == Verdict::Fails || !applies {
        return;
    }
    explanation.fields.insert("vacuous".into(), is_vacuous.into());
    let (Some(true), Statement::Refinement(statement)) = (is_vacuous, statement) else { return };
    let left = names.of_role("left");
    explanation.lines.push(match statement.relation {
        Relation::Equivalent => "neither side has an accepted run, so the claim is vacuous".into(),
        _ => format!("{left} has no accepted run, so the claim is vacuous"),
    });
    let advice = match soundness::why_unfinished(&left, "left", &statement.left) {
        Some(stuck) => {
            explanation.lines.extend(stuck.lines);
            explanation.fields.extend(stuck.fields);
            explanation.stories = stuck.stories;
            "mend that, or compare unfinished runs too with --prefixes"
        }
        None if statement.left.guesses().is_some() => {
            "`pomcert prove sound --approximate` may show where it gets stuck"
        }
        None => "`pomcert prove sound` may show why, and --prefixes compares unfinished runs too",
    };
    explanation.lines.push(advice.into());
}
