//! The pushout of two nets along pairs of places and of transitions (Definition 2).

mod coloured;
mod plain;

use std::collections::{BTreeMap, HashMap};

use petgraph::unionfind::UnionFind;
use pomcert_kernel::text::{count, quote};
use pomcert_kernel::{Problem, ensure};
use pomcert_theories::term::fresh_names;

pub use coloured::glue_documents;
pub use plain::glue_nets;

/// The most final markings of the result, which has one for each pair.
const MAX_FINALS: usize = 10_000;
const SIDES: [&str; 2] = ["first", "second"];

/// Nodes by name: one of the first net, and one of the second.
pub type Pairs<'a> = &'a [(&'a str, &'a str)];

/// What to glue, and what the user should know about the result.
pub struct Seam<'a> {
    pub places: Pairs<'a>,
    pub transitions: Pairs<'a>,
    pub warnings: Vec<String>,
}

/// The pushout of two sets of nodes. Those of the first net keep their names and come first.
struct Quotient<'a> {
    old: [Vec<&'a String>; 2],
    pairs: Vec<[usize; 2]>,
    images: [Vec<usize>; 2],
    /// For each new node, its name, and the side and number of its first member.
    nodes: Vec<(String, usize, usize)>,
}

impl<'a> Quotient<'a> {
    fn new(noun: &str, old: [Vec<&'a String>; 2], pairs: Pairs) -> Result<Self, Problem> {
        let numbers = old.each_ref().map(|names| -> HashMap<&str, usize> {
            names.iter().map(|name| name.as_str()).zip(0..).collect()
        });
        let number = |side: usize, name: &str| {
            let missing = || format!("the {} net has no {noun} {}", SIDES[side], quote(name));
            numbers[side].get(name).copied().ok_or_else(missing)
        };
        let pairs = pairs.iter().map(|(a, b)| Ok([number(0, a)?, number(1, b)?]));
        let pairs: Vec<_> = pairs.collect::<Result<_, Problem>>()?;

        // The nodes of both sides in a row. The least member of a class stands for it.
        let offset = old[0].len();
        let mut classes = UnionFind::new(offset + old[1].len());
        for &[a, b] in &pairs {
            classes.union(a, offset + b);
        }
        let (mut images, mut roots) = (Vec::new(), [Vec::new(), Vec::new()]);
        let mut numbers = HashMap::new();
        for (node, class) in classes.into_labeling().into_iter().enumerate() {
            images.push(*numbers.entry(class).or_insert_with(|| {
                let side = usize::from(node >= offset);
                roots[side].push(node - side * offset);
                roots[0].len() + roots[1].len() - 1
            }));
        }
        let kept = |side: usize| {
            roots[side].iter().map({
                let names = &old[side];
                move |&root| names[root]
            })
        };
        let names = kept(0).cloned().chain(fresh_names(kept(0), kept(1)));
        let members = (0..2).flat_map(|side| roots[side].iter().map(move |&root| (side, root)));
        let nodes = names.zip(members).map(|(name, (side, root))| (name, side, root)).collect();
        let second = images.split_off(offset);
        Ok(Self { old, pairs, images: [images, second], nodes })
    }

    fn name(&self, side: usize, node: usize) -> &String {
        &self.nodes[self.images[side][node]].0
    }

    fn is_glued(&self, side: usize, node: usize) -> bool {
        self.pairs.iter().any(|pair| pair[side] == node)
    }

    fn refusal(&self, pair: [usize; 2], reason: impl std::fmt::Display) -> Problem {
        let [a, b] = [0, 1].map(|side| quote(self.old[side][pair[side]]));
        format!("gluing {a} to {b} is no morphism: {reason}").into()
    }
}

/// Tokens that a transition takes or gives: the place, the term if there is one, and how many.
type Arcs = Vec<(usize, String, u64)>;

/// Requires that glued transitions have the same arcs, at glued places only.
fn require_morphisms(
    places: &Quotient,
    transitions: &Quotient,
    arcs: impl Fn(usize, usize) -> [Arcs; 2],
) -> Result<(), Problem> {
    for &pair in &transitions.pairs {
        let mut totals = BTreeMap::<_, [u64; 2]>::new();
        for side in 0..2 {
            for (direction, arcs) in arcs(side, pair[side]).into_iter().enumerate() {
                for (place, term, copies) in arcs {
                    if !places.is_glued(side, place) {
                        let place = quote(places.old[side][place]);
                        let reason = format!(
                            "in the {} net it has an arc at {place}, which is not glued",
                            SIDES[side]
                        );
                        return Err(transitions.refusal(pair, reason));
                    }
                    totals.entry((direction, places.images[side][place], term)).or_default()
                        [side] += copies;
                }
            }
        }
        if let Some(((direction, place, term), [m, n])) =
            totals.into_iter().find(|(_, [m, n])| m != n)
        {
            let (verb, towards) = [("takes", "from"), ("puts", "on")][direction];
            let what = if term.is_empty() {
                count(m as usize, "token")
            } else {
                format!("{m} of `{term}`")
            };
            let place = quote(&places.nodes[place].0);
            let reason = format!("the first {verb} {what} {towards} {place}, and the second {n}");
            return Err(transitions.refusal(pair, reason));
        }
    }
    Ok(())
}

impl Seam<'_> {
    /// Each final marking of the first net, with each of the second.
    fn pair_finals<'m, M>(
        &mut self,
        [first, second]: [&'m [M]; 2],
    ) -> Result<Vec<[&'m M; 2]>, Problem> {
        let size = first.len().saturating_mul(second.len());
        ensure!(size <= MAX_FINALS, "the limit is {MAX_FINALS} final markings for a gluing");
        if first.is_empty() != second.is_empty() {
            self.warnings.push("only one net has a final marking, so the result has none".into());
        }
        Ok(first.iter().flat_map(|a| second.iter().map(move |b| [a, b])).collect())
    }

    fn note_tokens(&mut self, place: &str) {
        let warning = format!(
            "the places glued into {} are marked differently; it has each token as often as any of them",
            quote(place)
        );
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    /// A label that is just the transition's name was never chosen.
    fn note_labels<'l>(
        &mut self,
        transitions: &Quotient,
        label: impl Fn(usize, usize) -> Option<&'l String>,
    ) {
        for &[a, b] in &transitions.pairs {
            let lost = label(1, b);
            if lost != label(0, a) && lost != Some(transitions.old[1][b]) {
                let name = quote(transitions.name(0, a));
                self.warnings.push(format!(
                    "{name} keeps its label from the first net; the second has another"
                ));
            }
        }
    }
}
