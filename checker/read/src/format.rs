//! Which format an input is in: the content decides where it can, then the extension.

use super::{Input, InputError, aut, fsp, quotes, xml};
use pomcert_kernel::text::continues_name;
use pomcert_theories::syntax::{Scanner, Text};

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
    /// A POWL model with choice graphs, as the `powl` package saves it.
    PowlJson,
    Aut,
    Fsp,
}

impl Format {
    pub fn of(input: &Input) -> Result<Self, InputError> {
        let text = input.text().trim_start();
        if input.is_inline() {
            return Ok(if is_tree(text) { Self::Tree } else { Self::Expression });
        } else if text.starts_with('<') && !text.starts_with("<>") {
            return Self::of_xml(input);
        } else if text.strip_prefix('{').is_some_and(|rest| rest.trim_start().starts_with('"')) {
            return Ok(Self::PowlJson);
        } else if aut::is_aut(text) {
            return Ok(Self::Aut);
        } else if outline(text).next().is_none() {
            return Err(input.error("the file holds no model"));
        }
        let named = Self::of_extension(input.name());
        // A high-level net may start with `const N =` too.
        let fsp = (named != Some(Self::HighLevel) && fsp::opens_file(text)).then_some(Self::Fsp);
        match fsp.filter(|_| named == fsp).or_else(|| Self::of_text(text)).or(fsp).or(named) {
            // A faulty net gets a better message from its own reader.
            None if outline(text).any(|line| line.contains(' ') && is_net_line(&line)) => {
                Ok(Self::Pnet)
            }
            None => Ok(Self::Expression),
            Some(Self::Pnml | Self::Ptml | Self::Bpmn) => {
                Err(input.error_at(0, "expected XML, which starts with `<`"))
            }
            Some(format) => Ok(format),
        }
    }

    /// The format whose marks the text has. No expression has any of them.
    fn of_text(text: &str) -> Option<Self> {
        const SECTIONS: [&str; 9] = [
            ".name",
            ".type",
            ".description",
            ".places",
            ".options",
            ".transitions",
            ".flows",
            ".initial_marking",
            ".final_markings",
        ];
        let lines = || outline(text);
        let is_section = |line: &str| SECTIONS.iter().any(|section| line.starts_with(section));
        let start = lines().take(2).collect::<Vec<_>>().join("\n");
        let has_initial = |line: String| {
            opens_with(&line.to_ascii_lowercase(), "initial")
                || line.eq_ignore_ascii_case("initial") && start != line
        };
        Some(if is_tree(after_comments(text)) {
            Self::Tree
        } else if is_section(&start) || start.starts_with("/*") && lines().any(|l| is_section(&l)) {
            Self::Apt
        } else if lines().all(|line| is_net_line(&line)) && lines().any(has_initial) {
            Self::Pnet
        } else if opens_with(&start, "program") {
            Self::Cosy
        } else if lines().any(declares_place) {
            Self::HighLevel
        } else if lines()
            .any(|line| line.rsplit(';').skip(1).any(|part| opens_with(part.trim(), "output")))
        {
            Self::Pres
        } else {
            return None;
        })
    }

    fn of_extension(name: &str) -> Option<Self> {
        let name = name.to_lowercase();
        Some(match name.strip_suffix(".gz").unwrap_or(&name).rsplit_once('.')?.1 {
            "cka" => Self::Expression,
            "pnet" => Self::Pnet,
            "pnml" | "xml" => Self::Pnml,
            "apt" => Self::Apt,
            "cosy" => Self::Cosy,
            "pres" => Self::Pres,
            "hlnet" => Self::HighLevel,
            "ptml" => Self::Ptml,
            "bpmn" => Self::Bpmn,
            "aut" => Self::Aut,
            "lts" | "fsp" => Self::Fsp,
            "tree" | "powl" => Self::Tree,
            _ => return None,
        })
    }

    fn of_xml(input: &Input) -> Result<Self, InputError> {
        const COLOURED: [&str; 3] = ["symmetricnet", "highlevelnet", "pt-hlpng"];
        let is_coloured = || {
            let net = xml::start_tags(input.text()).find(|&(name, _)| name == "net");
            let kind = net.and_then(|(_, attributes)| xml::raw_attribute(attributes, "type"));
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

/// The lines that are not blank, without `#` and `//` comments and with `q` for each quoted name.
fn outline(text: &str) -> impl Iterator<Item = String> {
    let bare = |line: &str| {
        if !line.contains(['\\', '"', '#', '/']) {
            return line.trim().to_owned();
        }
        let unescaped = line.replace("\\\\", "").replace("\\\"", "");
        let line = unescaped.split('"').step_by(2).collect::<Vec<_>>().join("q");
        line.split('#')
            .flat_map(|code| code.split("//"))
            .next()
            .unwrap_or_default()
            .trim()
            .to_owned()
    };
    text.lines().map(bare).filter(|line| !line.is_empty())
}

/// The text starts as only a tree can. No expression starts in one of these ways.
pub(super) fn is_tree(text: &str) -> bool {
    const OPERATORS: [&str; 11] = ["->", "→", "X", "×", "+", "∧", "*", "↺", "O", "∨", "<>"];
    let opens = |operator: &&str| {
        text.strip_prefix(operator).is_some_and(|rest| rest.trim_start().starts_with('('))
    };
    let order = text.strip_prefix("PO").is_some_and(|rest| rest.trim_start().starts_with('='));
    OPERATORS.iter().any(opens) || order || is_one_label(text)
}

/// The text is one label in single quotes. With more after it, it is an expression.
fn is_one_label(text: &str) -> bool {
    text.starts_with('\'') && {
        let text = Text::new("", text);
        let mut scanner = Scanner::new(&text);
        quotes::label(&mut scanner, |_| true).is_ok() && after_comments(scanner.rest()).is_empty()
    }
}

fn after_comments(mut text: &str) -> &str {
    while let Some(comment) = text.trim_start().strip_prefix('#') {
        text = comment.split_once(['\n', '\r']).map_or("", |(_, rest)| rest);
    }
    text.trim_start()
}

/// The text starts with the keyword and then a name, with no operator between them.
fn opens_with(text: &str, keyword: &str) -> bool {
    let rest = text.strip_prefix(keyword).filter(|rest| rest.starts_with(char::is_whitespace));
    rest.is_some_and(|rest| rest.trim_start().starts_with(continues_name))
}

fn declares_place(line: String) -> bool {
    opens_with(&line, "place") && line.contains(':') && !line.contains("->")
}

fn is_net_line(line: &str) -> bool {
    let line = &line.to_ascii_lowercase();
    let marks = |keyword: &&str| line == *keyword || opens_with(line, keyword);
    let moves = line.split_once(':').is_some_and(|(_, arcs)| arcs.contains("->"));
    (moves || ["places", "initial", "final"].iter().any(marks))
        && !line.contains(['(', '{', '=', ';'])
}
