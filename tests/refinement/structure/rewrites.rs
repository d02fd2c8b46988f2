//! Random claims that hold because laws were applied to parts of one side, and contexts to put
//! other claims in. The benchmark uses them too.

use Tree::{Leaf, Node, Star};

/// `X` stands for either side of a claim.
pub const CONTEXTS: [&str; 3] = ["z + (X)", "(s; (X))*", "(p; (z + ((X) || c; d)); q)* || (u + v)"];

/// A law copies a part only if it has at most so many leaves.
const LARGEST_COPY: usize = 8;

#[derive(Clone)]
enum Tree {
    Leaf(String),
    Star(Box<Tree>),
    Node(&'static str, Box<[Tree; 2]>),
}

fn node(operator: &'static str, x: &Tree, y: &Tree) -> Tree {
    Node(operator, [x.clone(), y.clone()].into())
}

fn star(x: &Tree) -> Tree {
    Star(x.clone().into())
}

impl Tree {
    fn operands(&self, wanted: &str) -> Option<&[Self; 2]> {
        match self {
            Node(operator, operands) if *operator == wanted => Some(operands),
            _ => None,
        }
    }

    fn leaves(&self) -> usize {
        match self {
            Leaf(_) => 1,
            Star(x) => x.leaves(),
            Node(_, operands) => operands.iter().map(Self::leaves).sum(),
        }
    }

    fn text(&self) -> String {
        match self {
            Leaf(label) => label.clone(),
            Star(x) => format!("({})*", x.text()),
            Node(operator, pair) => format!("({} {operator} {})", pair[0].text(), pair[1].text()),
        }
    }

    /// What the laws at the root make of it.
    fn rewritten(&self) -> Vec<Self> {
        let (mut all, may_copy) = (Vec::new(), |x: &Self| x.leaves() <= LARGEST_COPY);
        match self {
            Leaf(_) => {}
            Star(body) => {
                all.extend(
                    may_copy(body).then(|| node("+", &Leaf("1".into()), &node(";", body, self))),
                );
                if let Some([x, y]) = body.operands("+") {
                    all.push(match may_copy(x) {
                        true => node(";", &star(x), &star(&node(";", y, &star(x)))),
                        false => node("||", &star(x), &star(y)),
                    });
                    all.push(node("||", &star(y), &star(x)));
                }
            }
            Node("+", pair) => all.push(node("+", &pair[1], &pair[0])),
            Node(operator, pair) => {
                let [x, y] = &**pair;
                all.push(if *operator == ";" { node("||", x, y) } else { node("||", y, x) });
                let later = y.operands("+").filter(|_| may_copy(x));
                all.extend(
                    later.map(|[a, b]| node("+", &node(operator, x, a), &node(operator, x, b))),
                );
                let earlier = x.operands("+").filter(|_| may_copy(y));
                all.extend(
                    earlier.map(|[a, b]| node("+", &node(operator, a, y), &node(operator, b, y))),
                );
                if let Some([c, d]) = y.operands("||").filter(|_| *operator == ";") {
                    all.push(node("||", &node(";", x, c), d));
                    all.extend(
                        x.operands("||")
                            .map(|[a, b]| node("||", &node(";", a, c), &node(";", b, d))),
                    );
                }
            }
        }
        all
    }

    /// The operator with this number, in preorder. Counts the number down until it is found.
    fn operator(&mut self, number: &mut usize) -> Option<&mut Self> {
        if matches!(self, Leaf(_)) {
            return None;
        }
        if *number == 0 {
            return Some(self);
        }
        *number -= 1;
        match self {
            Leaf(_) => None,
            Star(x) => x.operator(number),
            Node(_, operands) => operands.iter_mut().find_map(|x| x.operator(number)),
        }
    }
}

struct Dice(u64);

impl Dice {
    fn below(&mut self, bound: usize) -> usize {
        self.0 =
            self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % bound
    }

    fn tree(&mut self, actions: usize, labels: usize) -> Tree {
        let tree = if actions == 1 {
            Leaf(format!("a{}", self.below(labels)))
        } else {
            let (operator, first) =
                ([";", "+", ";", "||", ";", "+", "||"][self.below(7)], 1 + self.below(actions - 1));
            Node(operator, [self.tree(first, labels), self.tree(actions - first, labels)].into())
        };
        if self.below(12) == 0 { Star(tree.into()) } else { tree }
    }
}

/// Two expressions, of which the first has at least two actions and refines the second.
pub fn claim(seed: u64, actions: usize, labels: usize, laws: usize) -> (String, String) {
    let mut dice = Dice(seed);
    let left = dice.tree(actions, labels);
    let (mut right, mut due) = (left.clone(), laws);
    while due > 0 {
        let Some(part) = right.operator(&mut dice.below(4 * actions + 16 * laws)) else { continue };
        // Each law at each operator is as likely as any other.
        if let Some(new) = part.rewritten().into_iter().nth(dice.below(5)) {
            (*part, due) = (new, due - 1);
        }
    }
    (left.text(), right.text())
}
