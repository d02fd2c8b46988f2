//! The reader of pm4py's strings for process trees and POWL models.

use std::collections::{HashMap, HashSet};

use pomcert_kernel::Problem;
use pomcert_theories::syntax::{Scanner, Tokens};

use super::leaf::{self, Context};
use super::{Forest, Frequency, Label, MAX_DEPTH, Operator, Tree, too_deep};
use crate::{Input, InputError, Warning};

const OPERATORS: [(&[&str], Operator); 6] = [
    (&["->", "→"], Operator::Sequence),
    (&["X", "×"], Operator::Choice),
    (&["+", "∧"], Operator::Parallel),
    (&["*", "↺"], Operator::Loop),
    (&["O", "∨"], Operator::Inclusive),
    (&["<>"], Operator::Interleaving),
];

const SPLIT: &str = "pm4py does not quote labels here, so one with a comma may have been split into \
    several actions; quote the labels, or use the JSON of the `powl` package or PNML, which are exact";
const STRAY_QUOTE: &str = "a label without quotes ends in `'`; if it is the rest of the label before it, \
    put the whole in double quotes";
const LONG_LOOP: &str = "in a string, every child of `*` after the first is a redo part; \
    in PTML the third child is the exit, which gives another language";
const HASH_IS_TEXT: &str =
    "taking `#` as part of a label, as the text is not well formed with comments";
const HASH_IS_COMMENT: &str =
    "taking the `#` after a label as a comment; a label with `#` needs quotes";
const ONE_OR_MORE: &str =
    "taking `[1,-]` as one or more times; pm4py 2.7 also prints it for `[0,-]`";
const OPTIONAL: &str = "taking `[1,1]` as optional, since pm4py 2.7 prints it for `[0,1]`";

/// People write comments and pm4py writes `#` in labels, so both readings are tried in turn.
pub(super) fn read(
    input: &Input,
    warnings: &mut Vec<Warning>,
) -> Result<(Forest, Tree), InputError> {
    let attempt = |comments: bool| {
        let warnings = if comments { vec![] } else { vec![HASH_IS_TEXT.into()] };
        let (scanner, forest) = (Scanner::new(input), Forest::default());
        let mut reader = Reader { scanner, forest, depth: 0, comments, warnings };
        reader.scanner.skip_space();
        let root = reader.tree(false)?;
        reader.scanner.skip_space();
        if reader.at_end() {
            Ok((reader, root))
        } else {
            Err(reader.expected("the end of the input"))
        }
    };
    let place = |error: &InputError| error.position.as_ref().map(|at| (at.line, at.column));
    let (reader, root) = match attempt(true) {
        Err(first) if input.text().contains('#') => attempt(false)
            .map_err(|second| if place(&second) > place(&first) { second } else { first })?,
        result => result?,
    };
    warnings.extend(reader.warnings);
    Ok((reader.forest, root))
}

struct Reader<'a> {
    scanner: Scanner<'a>,
    forest: Forest,
    depth: usize,
    comments: bool,
    warnings: Vec<Warning>,
}

impl<'a> Tokens<'a> for Reader<'a> {
    fn scanner(&mut self) -> &mut Scanner<'a> {
        &mut self.scanner
    }

    fn ahead(&mut self) -> &mut Scanner<'a> {
        self.scanner.take_while(char::is_whitespace);
        if self.comments {
            self.scanner.skip_space();
        }
        &mut self.scanner
    }
}

impl Reader<'_> {
    fn tree(&mut self, in_order: bool) -> Result<Tree, InputError> {
        let start = self.offset();
        if self.depth > MAX_DEPTH {
            return Err(self.scanner.error_at(start, too_deep()));
        }
        self.depth += 1;
        let opens =
            |(spellings, _): &(&[&str], _)| spellings.iter().any(|s| self.eat_all(&[s, "("]));
        let added = match OPERATORS.into_iter().find(opens) {
            Some((_, operator)) => {
                let children = self.list_until(")", |reader| reader.tree(false))?;
                self.add_operator(operator, children)
            }
            None if self.eat_all(&["PO", "=", "("]) => {
                let children = self.nodes()?;
                let pairs = self.edges(&children)?;
                self.forest.add_order(pairs, children.into_iter().map(|(tree, _)| tree).collect())
            }
            None => self.leaf(Context { comments: self.comments, in_order })?,
        };
        self.depth -= 1;
        added.map_err(|cause| self.scanner.error_at(start, cause))
    }

    fn warn(&mut self, warning: &str) {
        if !self.warnings.iter().any(|given| given.text == warning) {
            self.warnings.push(warning.into());
        }
    }

    fn add_operator(
        &mut self,
        operator: Operator,
        mut children: Vec<Tree>,
    ) -> Result<Tree, Problem> {
        match (&operator, children.len()) {
            (_, 0) => return Err("this operator has no children".into()),
            (Operator::Loop, 1) => return Err("a loop needs a body and a redo part".into()),
            // Every further child is a redo part, so the exit is silent.
            (Operator::Loop, count) => {
                if count > 2 {
                    self.warn(LONG_LOOP);
                }
                children.push(self.forest.add(Operator::Silent, vec![])?);
            }
            _ => {}
        }
        self.forest.add(operator, children)
    }

    /// The nodes of a partial order, each with whether it is a label without quotes.
    fn nodes(&mut self) -> Result<Vec<(Tree, bool)>, InputError> {
        ["nodes", "=", "{"].iter().try_for_each(|token| self.expect(token))?;
        self.list_until("}", |reader| {
            let is_quoted =
                reader.ahead().peek().is_some_and(|c| c == '"' || crate::quotes::opens(c));
            let tree = reader.tree(true)?;
            Ok((tree, !is_quoted && matches!(reader.forest.nodes[tree].0, Operator::Action(_))))
        })
    }

    /// The rest of a partial order, as pairs of positions.
    fn edges(&mut self, nodes: &[(Tree, bool)]) -> Result<Vec<(usize, usize)>, InputError> {
        // `None` for a text that several nodes share.
        let mut positions = HashMap::new();
        for (position, &(tree, _)) in nodes.iter().enumerate() {
            positions.entry(tree).and_modify(|shared| *shared = None).or_insert(Some(position));
        }
        let mut pairs = Vec::new();
        if self.eat(",") {
            ["order", "=", "{"].iter().try_for_each(|token| self.expect(token))?;
            pairs = self.list_until("}", |reader| {
                let earlier = reader.edge_end(&positions)?;
                if !reader.eat("-->") {
                    return Err(reader.expected("`-->` (a label with a comma needs quotes)"));
                }
                Ok((earlier, reader.edge_end(&positions)?))
            })?;
        }
        self.expect(")")?;
        // An edge that names a label shows that it is whole.
        let whole: HashSet<_> = pairs.iter().flat_map(|&(from, to)| [from, to]).collect();
        let doubtful = |position: usize| nodes[position].1 && !whole.contains(&position);
        if (1..nodes.len()).any(|position| doubtful(position - 1) && doubtful(position)) {
            self.warn(SPLIT);
        }
        Ok(pairs)
    }

    fn edge_end(&mut self, positions: &HashMap<Tree, Option<usize>>) -> Result<usize, InputError> {
        let (start, is_id) = (self.offset(), self.scanner.rest().starts_with("id_"));
        let cause = match positions.get(&self.tree(true)?) {
            Some(&Some(position)) => return Ok(position),
            Some(None) => "several nodes have this text, so the edge is ambiguous",
            None if is_id => {
                "pm4py printed an id that it never defines; write the node's text here"
            }
            None => "this is not one of the order's nodes",
        };
        Err(self.scanner.error_at(start, cause))
    }

    fn leaf(&mut self, context: Context) -> Result<Result<Tree, Problem>, InputError> {
        if let Some(label) = leaf::quoted(&mut self.scanner, context)? {
            return Ok(self.add_action(&label));
        }
        let word = leaf::bare(&mut self.scanner, context)?;
        let comment = self.scanner.rest().strip_prefix('#');
        if comment.is_some_and(|text| text.starts_with(|c: char| !c.is_whitespace())) {
            self.warn(HASH_IS_COMMENT);
        }
        if ["tau", "τ", "*tau*"].contains(&word) {
            return Ok(self.forest.add(Operator::Silent, vec![]));
        } else if word.ends_with('\'') && !context.in_order {
            self.warn(STRAY_QUOTE);
        }
        Ok(self.add_action(word))
    }

    fn add_action(&mut self, text: &str) -> Result<Tree, Problem> {
        let (label, mark, frequency) =
            leaf::split_frequency(text).unwrap_or((text, "", Frequency::default()));
        match mark {
            "[1,-]" => self.warn(ONE_OR_MORE),
            "[1,1]" => self.warn(OPTIONAL),
            _ => {}
        }
        let label = Label::new(label).ok_or("a label cannot be empty")?;
        let action = self.forest.add(Operator::Action(label), vec![])?;
        self.forest.add_frequency(action, frequency)
    }
}
