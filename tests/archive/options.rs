//! A model's options apply to it alone, and later options to their result.

use pomcert::{Model, Query, Verdict};
use pomcert_check::statement::Statement;
use proptest::prelude::*;

use super::*;
use crate::support::{pomcert_check, seeded};

const LABELS: [&str; 4] = ["a", "b", "c", "B"];

/// One set of options, with at most one label for each.
#[derive(Clone, Debug)]
struct Stage {
    hide: Option<&'static str>,
    pattern: Option<&'static str>,
    only: Option<[&'static str; 2]>,
    rename: Option<[&'static str; 2]>,
}

impl Stage {
    fn flags(&self) -> String {
        let flags = [
            self.hide.map(|label| format!(" --hide {label}")),
            self.pattern.map(|label| format!(" --hide-matching [{label}]")),
            self.only.map(|[one, two]| format!(" --only {one} --only {two}")),
            self.rename.map(|[old, new]| format!(" --rename {old}={new}")),
        ];
        flags.into_iter().flatten().collect()
    }

    /// As the manual has it.
    fn apply(&self, label: &'static str) -> Option<&'static str> {
        let renamed = |label| self.rename.filter(|[old, _]| *old == label).map_or(label, |r| r[1]);
        let is_hidden = |label| self.hide == Some(label) || self.pattern == Some(label);
        let new = renamed(label);
        let is_kept =
            self.only.is_none_or(|kept| kept.iter().any(|&k| k == new || renamed(k) == new));
        (!is_hidden(label) && !is_hidden(new) && is_kept).then_some(new)
    }
}

fn stage() -> impl Strategy<Value = Stage> {
    let label = || prop::sample::select(&LABELS[..]);
    let (one, two) = (|| prop::option::weighted(0.3, label()), || [label(), label()]);
    (one(), one(), prop::option::weighted(0.3, two()), prop::option::weighted(0.7, two()))
        .prop_map(|(hide, pattern, only, rename)| Stage { hide, pattern, only, rename })
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn stages_apply_one_after_another(cases in prop::collection::vec([stage(), stage(), stage()], 12)) {
        let (scratch, mut claims) = (Scratch::new(), String::new());
        for (n, [first, second, last]) in cases.iter().enumerate() {
            let left = LABELS.iter().filter_map(|&label| second.apply(first.apply(label)?));
            let left: Vec<_> = left.collect();
            let events: String = left.iter().zip(1..).map(|(l, time)| format!("1,{l},{time}\n")).collect();
            scratch.write(&format!("{n}.csv"), format!("case,activity,time\n{events}1,end,9\n"));
            let (rest, flags) = (left.iter().map(|l| format!("{l};")).collect::<String>(), last.flags());
            claims += &format!(
                "model first{n} = a;b;c;B{}\nmodel second{n} = first{n}{}\n\
                 claim same{n} holds: equivalent second{n} {rest}1{flags}\n\
                 claim fits{n} holds: conforms {n}.csv second{n}{flags} --hide end\n",
                first.flags(),
                second.flags()
            );
        }
        let path = scratch.write("m.claims", &claims);
        let output = scratch.pomcert(&["run", &path]);
        prop_assert_eq!(output.code, 0, "{}\n{}", claims, output.stdout);
        prop_assert_eq!(pomcert_check(&["--claims", &path]).code, 0);
    }
}

#[test]
fn what_a_model_hides_stays_hidden_and_stays_in_the_log() {
    let scratch = Scratch::new();
    scratch.write("log.csv", "case,activity,time\n1,b,1\n1,a,2\n");
    let claims = "
        model hides = 'a; b' --hide b
        model keeps = 'a; b' --only a
        model cased = 'a; A' --hide A
        claim own fails: conforms log.csv hides
        claim shared holds: conforms log.csv hides --hide b
        claim gone holds: equivalent keeps a --rename b=a
        claim reused holds: equivalent hides b --rename a=b
        claim folded holds: equivalent cased A --ignore-case
    ";
    let path = scratch.write("m.claims", claims);
    assert_eq!(scratch.pomcert(&["run", &path]).code, 0);
    let output = pomcert_check(&["--claims", &path]);
    assert!(output.code == 0 && output.stdout.contains("without the model's own options"));

    // The same words on the command line hide the label in the log too, which is another claim.
    let wrong = scratch.certificate(&["conforms", "log.csv", "a; b", "--hide", "b"]);
    scratch.write("own.cert", wrong.encode());
    scratch.write("m.claims", claims.replace("own fails", "own holds"));
    assert!(pomcert_check(&["--claims", &path]).stderr.contains("other options to the log"));
}

#[test]
fn options_that_merely_add_up_keep_their_statement() {
    let scratch = Scratch::new();
    let model = Model::parse("a; b; c").unwrap().hide("a").unwrap().rename("b", "x").unwrap();
    let staged = Query::parse("prove safe m --hide c", &[("m", &model)]).unwrap().decide().unwrap();
    scratch.certificate(&["prove", "safe", "a;b;c", "--hide=a", "--hide=c", "--rename=b=x"]);
    assert_eq!(staged.certificate().unwrap(), scratch.read("out.cert"));

    scratch.write("log.csv", "case,activity,time\n1,a,1\n");
    scratch.write("m.claims", "model m = 'a; b' --hide b\nclaim c holds: conforms log.csv m");
    scratch.pomcert(&["run", "m.claims"]);
    let stored = pomcert_check::check(&scratch.read("c.cert")).unwrap();
    let Statement::Conformance(statement) = &stored.certificate().statement else { panic!() };
    assert_eq!((stored.verdict(), &statement.log_options), (Verdict::Holds, &None));
}
