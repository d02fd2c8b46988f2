//! Which format an input is in: the content decides where it can, then the extension.

use super::{Input, InputError, xml};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Expression,
    Pnet,
    Pnml,
    SymmetricPnml,
    Apt,
    Cosy,
    Pres,
    HighLevel,
    Ptml,
    Bpmn,
    /// A process tree or a POWL model, as pm4py prints it.
    Tree,
}

impl Format {
    pub fn of(input: &Input) -> Result<Self, InputError> {
        let text = input.text().trim_start();
        let mut lines = text.split(['\n', '\r']).map(str::trim).filter(|line| is_content(line));
        if input.is_inline() {
            return Ok(if is_tree(text) { Self::Tree } else { Self::Expression });
        } else if text.starts_with('<') && !text.starts_with("<>") {
            return Self::of_xml(input);
        } else if lines.clone().next().is_none() {
            return Err(input.error("the file holds no model"));
        }
        let start = lines.clone().take(2).collect::<Vec<_>>().join("\n");
        let named = Self::of_extension(input.name());
        Ok(match named {
            _ if is_tree(&start) => Self::Tree,
            _ if is_apt(&start) => Self::Apt,
            // These have no mark that sets them apart from a `.pnet` file for certain.
            Some(own @ (Self::Pres | Self::HighLevel)) if !is_pnet(lines.clone()) => own,
            _ if opens_with(&start, "program") && !is_pnet(lines.clone()) => Self::Cosy,
            _ if is_pnet(lines.clone()) => Self::Pnet,
            Some(Self::Pnml | Self::Ptml | Self::Bpmn) | None if lines.any(is_net_line) => {
                Self::Pnet
            }
            Some(Self::Pnml | Self::Ptml | Self::Bpmn) => {
                return Err(input.error_at(0, "expected XML, which starts with `<`"));
            }
            named => named.unwrap_or(Self::Expression),
        })
    }

    fn of_extension(name: &str) -> Option<Self> {
        Some(match name.rsplit_once('.')?.1.to_lowercase().as_str() {
            "cka" => Self::Expression,
            "pnet" => Self::Pnet,
            "pnml" | "xml" => Self::Pnml,
            "apt" => Self::Apt,
            "cosy" => Self::Cosy,
            "pres" => Self::Pres,
            "hlnet" => Self::HighLevel,
            "ptml" => Self::Ptml,
            "bpmn" => Self::Bpmn,
            "tree" | "powl" => Self::Tree,
            _ => return None,
        })
    }

    fn of_xml(input: &Input) -> Result<Self, InputError> {
        const COLOURED: [&str; 3] = ["symmetricnet", "highlevelnet", "pt-hlpng"];
        let is_coloured = || {
            let net = xml::start_tags(input.text()).find(|&(name, _)| name == "net");
            let kind = net.and_then(|(_, attributes)| attributes.rsplit_once("type"));
            let kind = kind.and_then(|(_, rest)| rest.split(['"', '\'']).nth(1));
            kind.is_some_and(|kind| COLOURED.iter().any(|name| kind.contains(name)))
        };
        match xml::start_tags(input.text()).next().map_or("", |(root, _)| root) {
            "pnml" | "net" if is_coloured() => Ok(Self::SymmetricPnml),
            "pnml" | "net" => Ok(Self::Pnml),
            "ptml" | "processTree" => Ok(Self::Ptml),
            "definitions" => Ok(Self::Bpmn),
            other => {
                let document = xml::parse(input)?;
                let message = format!("this XML is not PNML, PTML or BPMN: its root is `{other}`");
                Err(xml::error(input, document.root_element(), message))
            }
        }
    }
}

fn is_content(line: &str) -> bool {
    !line.is_empty() && !line.starts_with('#')
}

/// The text starts as only a tree can. No expression starts in one of these ways.
pub(super) fn is_tree(text: &str) -> bool {
    const OPERATORS: [&str; 11] = ["->", "→", "X", "×", "+", "∧", "*", "↺", "O", "∨", "<>"];
    let opens = |operator: &&str| {
        text.strip_prefix(operator).is_some_and(|rest| rest.trim_start().starts_with('('))
    };
    let order = text.strip_prefix("PO").is_some_and(|rest| rest.trim_start().starts_with('='));
    OPERATORS.iter().any(opens) || order || text.starts_with('\'') && text.matches('\'').count() > 1
}

fn is_apt(start: &str) -> bool {
    const SECTIONS: [&str; 5] = [".name", ".type", ".description", ".places", ".options"];
    start.starts_with("//")
        || start.starts_with("/*")
        || SECTIONS.iter().any(|s| start.starts_with(s))
}

/// The keyword starts the text, and no operator of expressions follows it.
fn opens_with(text: &str, keyword: &str) -> bool {
    let next = text.strip_prefix(keyword).filter(|rest| rest.starts_with(char::is_whitespace));
    next.is_some_and(|rest| {
        rest.trim_start().starts_with(|c: char| c.is_alphanumeric() || c == '"')
    })
}

/// There is an `initial` line, and every line looks like one of a `.pnet` file.
fn is_pnet<'a>(mut lines: impl Iterator<Item = &'a str> + Clone) -> bool {
    lines.clone().any(|line| opens_with(line, "initial")) && lines.all(is_net_line)
}

fn is_net_line(line: &str) -> bool {
    let bare: String = line.replace("\\\"", "").split('"').step_by(2).collect::<Vec<_>>().join("q");
    let bare = bare.split('#').next().unwrap_or_default().trim_end();
    let marks = ["places", "initial", "final"].iter().any(|keyword| opens_with(bare, keyword));
    let moves = bare.split_once(':').is_some_and(|(_, arcs)| arcs.contains("->"));
    (marks || moves || bare == "final") && !bare.contains(['(', '{', '[', '=', ';'])
}
