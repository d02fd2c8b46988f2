//! The classic benchmarks in `certs/pres`.

use crate::support::{Scratch, repository};

#[test]
fn variants_are_proved_and_faults_are_refuted() {
    let path = |name: String| repository(&format!("certs/pres/{name}.pres")).display().to_string();
    for name in ["gcd", "lcm", "modn", "digits", "perfect"] {
        for (variant, verdict) in [("moved", "holds"), ("parallel", "holds"), ("faulty", "fails")] {
            let (original, changed) = (path(name.into()), path(format!("{name}-{variant}")));
            let output = Scratch::new().pomcert(&["equivalent", &original, &changed]);
            assert_eq!(output.verdict(), verdict, "{name}-{variant}: {output:?}");
        }
    }
}
