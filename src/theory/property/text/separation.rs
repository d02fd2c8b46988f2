//! Explanations of separability.

use pomcert_kernel::text::count;
use pomcert_theories::property::separation::strong::shares;
use pomcert_theories::property::separation::{Evidence, Question};
use pomcert_theories::system::{Run, System};

use super::{Writer, bracketed, marking};

/// How the model was taken as K·N.
pub fn division(out: &mut Writer, Question { single, copies, .. }: &Question) {
    let start = marking(&single.net, &single.initial());
    out.line(format!("the net is taken as {copies}·N, where N starts in {start}"));
    out.field("factor", *copies);
    out.field("vacuous", *copies == 1);
    if *copies == 1 {
        out.line("that makes the claim vacuous; to ask about K times this net, give --copies K");
    }
}

pub fn explain(out: &mut Writer, question: &Question, evidence: &Evidence) {
    let copies = question.copies;
    match evidence {
        Evidence::Dealt(dealt) => {
            copy_by_copy(out, copies, &shares(question.run.as_deref().unwrap_or_default(), dealt));
            let takers: Vec<_> = dealt.iter().map(|copy| copy + 1).collect();
            let order: Vec<_> = takers.iter().map(u32::to_string).collect();
            out.line(format!("the copies take turns as [{}]", order.join(" ")));
            out.field("turns", takers);
        }
        Evidence::Shares(shares) => copy_by_copy(out, copies, shares),
        Evidence::OneCopy => out.line("one copy fires every run by itself"),
        Evidence::Pbrp(ranked) => {
            out.line(format!("{copies}·N is plain, bounded, reversible and persistent"));
            out.line("so the occurrences of each transition can go round the copies in turn");
            out.size(&ranked.states, false);
        }
        Evidence::Family(family) => out.line(format!(
            "the copies keep up with every run, as {} of their markings show",
            count(family.members.len(), "set")
        )),
        Evidence::Ledger(ledger) => out.line(format!(
            "up to cycles of N, the runs have {} of transition counts, and each separates",
            count(ledger.len(), "vector")
        )),
        Evidence::Inseparable(run) => {
            let run = out.run("run", run);
            out.line(match question.weak {
                true => {
                    format!("no {copies} runs of N fire each transition as often as {run} does")
                }
                false => {
                    format!("{run} is a run of {copies}·N, but no shuffle of {copies} runs of N")
                }
            });
        }
    }
}

fn copy_by_copy(out: &mut Writer, copies: usize, shares: &[Run]) {
    let mut shares = shares.to_vec();
    shares.resize(copies, Run::new());
    for (share, copy) in shares.iter().zip(1..) {
        out.line(format!("copy {copy}: {}", bracketed(out.system, share)));
    }
    out.field("copies", shares.iter().map(|share| out.names(share)).collect::<Vec<_>>());
}
