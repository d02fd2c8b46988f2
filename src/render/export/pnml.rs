//! A net as PNML. The standard has neither silent transitions nor final markings, so they are tool data.

use std::collections::{HashMap, HashSet};
use std::fmt::Write;

use pomcert_kernel::Problem;
use pomcert_kernel::model::Net;
use pomcert_kernel::text::quote;

const HEAD: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<pnml xmlns="http://www.pnml.org/version-2009/grammar/pnml">
"#;
const NET_TYPE: &str = "http://www.pnml.org/version-2009/grammar/ptnet";
const OURS: &str = r#"<toolspecific tool="pomcert" version="1"><exactMarkings/>"#;

#[derive(Clone, Copy, PartialEq)]
enum Dialect {
    Iso,
    Prom,
}

impl Dialect {
    /// The ISO grammar gives `toolspecific` no further attribute. pm4py reads both forms.
    fn silent(self) -> &'static str {
        match self {
            Self::Iso => concat!(
                r#"<toolspecific tool="StochasticPetriNet" version="0.2">"#,
                r#"<property key="invisible">true</property></toolspecific>"#
            ),
            Self::Prom => r#"<toolspecific tool="ProM" version="6.4" activity="$invisible$"/>"#,
        }
    }
}

/// Valid against the ISO grammar. Fails on a label that XML cannot hold.
pub fn pnml(net: &Net) -> Result<String, Problem> {
    write(net, Dialect::Iso)
}

/// As ProM writes it, which is not valid but lets ProM and pm4py read any final marking.
pub fn prom_pnml(net: &Net) -> Result<String, Problem> {
    write(net, Dialect::Prom)
}

fn write(net: &Net, dialect: Dialect) -> Result<String, Problem> {
    let mut labels = net.transitions.iter().filter_map(|transition| transition.label.as_ref());
    if let Some(label) = labels.find(|label| label.contains(is_forbidden)) {
        return Err(format!("the label {} has a character that XML forbids", quote(label)).into());
    }
    let mut ids = Ids::default();
    let names = net.places.iter().chain(net.transitions.iter().map(|transition| &transition.name));
    let kept: Vec<_> = names.map(|name| ids.keep(name)).collect();
    let nodes: Vec<_> = kept.into_iter().map(|id| id.unwrap_or_else(|| ids.fresh("n"))).collect();
    let (places, transitions) = nodes.split_at(net.places.len());

    let (net_id, page_id) = (ids.fresh("net"), ids.fresh("page"));
    let mut text =
        format!("{HEAD}  <net id=\"{net_id}\" type=\"{NET_TYPE}\">\n    <page id=\"{page_id}\">\n");
    let tokens: HashMap<_, _> = net.initial.iter().copied().collect();
    for ((id, name), place) in places.iter().zip(&net.places).zip(0..) {
        let marking = tokens.get(&place).map(|n| annotation("initialMarking", &n.to_string()));
        let (name, marking) = (annotation("name", name), marking.unwrap_or_default());
        let _ = writeln!(text, "      <place id=\"{id}\">{name}{marking}</place>");
    }
    for (id, transition) in transitions.iter().zip(&net.transitions) {
        let name = annotation("name", transition.label.as_ref().unwrap_or(&transition.name));
        let silent = if transition.label.is_none() { dialect.silent() } else { "" };
        let _ = writeln!(text, "      <transition id=\"{id}\">{name}{silent}</transition>");
    }
    for (id, transition) in transitions.iter().zip(&net.transitions) {
        let inputs = transition.inputs.iter().map(|&(p, n)| (&places[p as usize], id, n));
        let outputs = transition.outputs.iter().map(|&(p, n)| (id, &places[p as usize], n));
        for (source, target, n) in inputs.chain(outputs) {
            let weight =
                if n == 1 { String::new() } else { annotation("inscription", &n.to_string()) };
            let id = ids.fresh("arc");
            let _ = writeln!(
                text,
                "      <arc id=\"{id}\" source=\"{source}\" target=\"{target}\">{weight}</arc>"
            );
        }
    }
    let finals = final_markings(net, places);
    let rest = match dialect {
        Dialect::Iso => format!("    {OURS}\n{finals}    </toolspecific>"),
        Dialect::Prom => format!("{finals}    {OURS}</toolspecific>"),
    };
    Ok(format!("{text}    </page>\n{rest}\n  </net>\n</pnml>\n"))
}

fn final_markings(net: &Net, places: &[String]) -> String {
    if net.finals.is_empty() {
        return String::new();
    }
    let mut text = String::from("    <finalmarkings>\n");
    for marking in &net.finals {
        let entry = |&(p, n): &(u32, u32)| {
            format!("<place idref=\"{}\"><text>{n}</text></place>", places[p as usize])
        };
        let _ = writeln!(
            text,
            "      <marking>{}</marking>",
            marking.iter().map(entry).collect::<String>()
        );
    }
    text + "    </finalmarkings>\n"
}

fn annotation(name: &str, content: &str) -> String {
    let content = content.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    format!("<{name}><text>{}</text></{name}>", content.replace(is_forbidden, "\u{fffd}"))
}

fn is_forbidden(c: char) -> bool {
    c < ' ' || c == '\u{fffe}' || c == '\u{ffff}'
}

/// The ids of a document: distinct XML names.
#[derive(Default)]
struct Ids {
    used: HashSet<String>,
    next: usize,
}

impl Ids {
    /// The name itself, if it can be an id.
    fn keep(&mut self, name: &str) -> Option<String> {
        let is_valid = name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
            && name.chars().all(|c| c.is_ascii_alphanumeric() || "_-.".contains(c));
        (is_valid && self.used.insert(name.into())).then(|| name.into())
    }

    fn fresh(&mut self, stem: &str) -> String {
        loop {
            self.next += 1;
            let id = format!("{stem}{}", self.next);
            if !self.used.contains(&id) {
                return id;
            }
        }
    }
}
