//! Twelve families of claims that grow with `n`. The benchmark uses them too.

pub struct Family {
    pub name: &'static str,
    pub left: String,
    pub right: String,
    /// Under `refinement`.
    pub holds: bool,
}

pub fn families(n: usize) -> Vec<Family> {
    let each = |pattern: &str| -> Vec<String> {
        (1..=n).map(|i| pattern.replace('#', &i.to_string())).collect()
    };
    let joined = |parts: Vec<String>, operator: &str| format!("({})", parts.join(operator));
    let parallel = |pattern| joined(each(pattern), " || ");
    let reversed = |pattern| joined(each(pattern).into_iter().rev().collect(), " || ");
    let sequence = |pattern| joined(each(pattern), "; ");
    let stages = format!("{}; {}", parallel("a#"), parallel("b#"));
    let racing = parallel("a#; b#").replace(&format!("a{n}; b{n}"), &format!("a{n} || b{n}"));
    let family = |name, left, right, holds| Family { name, left, right, holds };
    vec![
        family("permute", parallel("a#"), reversed("a#"), true),
        family("serialise", sequence("a#"), parallel("a#"), true),
        family("parallelise", parallel("a#"), sequence("a#"), false),
        family("interchange", stages.clone(), parallel("a#; b#"), true),
        family("choices", parallel("(a# + b#)"), reversed("(b# + a#)"), true),
        family("workers", parallel("(a#; b#)*"), reversed("(a#; (b# + c#))*"), true),
        family("scheduler", joined(each("a#"), " + ") + "*", parallel("a#*"), true),
        family("rounds", format!("({stages})*"), parallel("(a#; b#)*"), true),
        family("race", racing, parallel("a#; b#"), false),
        family("twins", sequence("a"), parallel("a"), true),
        family("pool", parallel("(a; b)*"), parallel("(a; (b + c))*"), true),
        family(
            "suffix",
            format!("(a + b)*; a; (a + b){{{n}}}"),
            format!("(a + b)*; (a + b){{{}}}", n + 1),
            true,
        ),
    ]
}
