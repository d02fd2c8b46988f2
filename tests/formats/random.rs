//! Random block-structured models, written as a tree, as a diagram and as an expression in which
//! subsets and orders are spelt out. All three must have the same pomsets.

use proptest::prelude::*;

use crate::assert_means;
use crate::diagram::{body, definitions, element};
use crate::support::seeded;

#[derive(Clone, Debug)]
enum Block {
    Leaf(&'static str),
    Pair(&'static str, Box<Block>, Box<Block>),
}

fn blocks(operators: &'static [&'static str]) -> impl Strategy<Value = Block> {
    let leaf = prop::sample::select(&["a", "b", "c", "d", "tau"][..]).prop_map(Block::Leaf);
    leaf.prop_recursive(3, 8, 2, move |inner| {
        (prop::sample::select(operators), inner.clone(), inner)
            .prop_map(|(operator, left, right)| Block::Pair(operator, left.into(), right.into()))
    })
}

impl Block {
    fn tree(&self) -> String {
        match self {
            Self::Leaf(label) => format!("X({label})"),
            Self::Pair(operator, left, right) => {
                format!("{operator}({}, {})", left.tree(), right.tree())
            }
        }
    }

    fn expression(&self) -> String {
        let (operator, l, r) = match self {
            Self::Leaf(label) => return label.replace("tau", "1"),
            Self::Pair(operator, left, right) => (*operator, left.expression(), right.expression()),
        };
        match operator {
            "->" => format!("({l};{r})"),
            "X" => format!("({l}+{r})"),
            "+" | "subprocess" => format!("({l}||{r})"),
            "O" => format!("({l} + {r} + {l}||{r})"),
            "<>" => format!("({l};{r} + {r};{l})"),
            _ => format!("({l};({r};{l})*)"),
        }
    }

    /// The elements, with ids that start with `id`, and the first and last of them.
    fn diagram(&self, id: &str) -> (String, String, String) {
        let (operator, left, right) = match self {
            Self::Leaf("tau") => return (body(&format!("throw:{id}"), ""), id.into(), id.into()),
            Self::Leaf(label) => {
                return (format!(r#"<task id="{id}" name="{label}"/>"#), id.into(), id.into());
            }
            Self::Pair(operator, left, right) => (*operator, left, right),
        };
        let (left, l0, l1) = left.diagram(&format!("{id}l"));
        let (right, r0, r1) = right.diagram(&format!("{id}r"));
        let (open, close, both) = (format!("{id}o"), format!("{id}c"), left + &right);
        let gateways = |kind| format!("{kind}:{open} {kind}:{close}");
        let branches = format!("{open}>{l0} {open}>{r0} {l1}>{close} {r1}>{close}");
        let own = match operator {
            "->" => return (both + &body("", &format!("{l1}>{r0}")), l0, r1),
            "subprocess" => {
                let start = body(&format!("start:{open}"), &format!("{open}>{l0} {open}>{r0}"));
                return (element("subProcess", id, "", &(both + &start)), id.into(), id.into());
            }
            "X" => body(&gateways("xor"), &branches),
            "+" => body(&gateways("and"), &branches),
            "O" => body(&gateways("or"), &branches),
            _ => body(
                &format!("{} xor:{id}", gateways("xor")),
                &format!("{open}>{l0} {l1}>{id}>{close} {id}>{r0} {r1}>{open}"),
            ),
        };
        (both + &own, open, close)
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn a_tree_has_the_pomsets_of_its_expression(block in blocks(&["->", "X", "+", "O", "<>", "*"])) {
        assert_means(block.tree(), &block.expression());
    }

    #[test]
    fn a_diagram_has_the_pomsets_of_its_expression(block in blocks(&["->", "X", "+", "O", "subprocess", "*"])) {
        let (elements, first, _) = block.diagram("n");
        let content = elements + &body("start:s", &format!("s>{first}"));
        assert_means(definitions(&element("process", "main", "", &content)), &block.expression());
    }
}
