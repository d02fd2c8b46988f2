//! The matches of a rule's left side in a system.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use pomcert_kernel::Problem;
use pomcert_theories::high_level::Algebra;
use pomcert_theories::term::{Counts, Morphism, System};

/// The injective maps that preserve arcs and find enough tokens.
pub fn matches(
    source: &Arc<System>,
    target: &Arc<System>,
    algebra: &Algebra,
) -> Result<Vec<Morphism>, Problem> {
    // Each transition is followed by its places, which then have few candidates.
    let around = source
        .transitions
        .iter()
        .flat_map(|(name, arcs)| [name].into_iter().chain(arcs.iter().flat_map(Counts::keys)));
    let mut seen = BTreeSet::new();
    let order: Vec<_> = around.chain(source.places.keys()).filter(|n| seen.insert(*n)).collect();
    let mut search = Search { source, target, algebra, map: BTreeMap::new(), found: Vec::new() };
    search.extend(&order)?;
    Ok(search.found)
}

struct Search<'a> {
    source: &'a Arc<System>,
    target: &'a Arc<System>,
    algebra: &'a Algebra,
    map: BTreeMap<String, String>,
    found: Vec<Morphism>,
}

impl Search<'_> {
    fn extend(&mut self, nodes: &[&String]) -> Result<(), Problem> {
        let (source, target) = (self.source, self.target);
        let Some((&node, rest)) = nodes.split_first() else {
            let map = self.map.clone();
            self.found.push(Morphism { map, source: source.clone(), target: target.clone() });
            return Ok(self.algebra.work.spend(16 * source.weight())?);
        };
        for image in target.nodes() {
            self.algebra.work.spend(1 + self.map.len())?;
            if self.may_send(node, image) && !self.map.values().any(|used| used == image) {
                self.map.insert(node.clone(), image.clone());
                self.extend(rest)?;
                self.map.remove(node);
            }
        }
        Ok(())
    }

    fn may_send(&self, node: &str, image: &str) -> bool {
        let (source, target) = (self.source, self.target);
        let same_arcs = |[transition, its_image]: [&str; 2], [place, at]: [&str; 2]| {
            let arcs = source.transitions.get(transition).zip(target.transitions.get(its_image));
            arcs.is_none_or(|(a, b)| a.iter().zip(b).all(|(a, b)| a.get(place) == b.get(at)))
        };
        let mut mapped = self.map.iter().map(|(from, to)| [from.as_str(), to]);
        match source.transitions.get(node) {
            Some(arcs) => {
                let degrees = |arcs: &[Counts; 2]| arcs.each_ref().map(Counts::len);
                target.transitions.get(image).map(degrees) == Some(degrees(arcs))
                    && mapped.all(|place| same_arcs([node, image], place))
            }
            None => {
                target.places.get(image) >= source.places.get(node)
                    && mapped.all(|transition| same_arcs(transition, [node, image]))
            }
        }
    }
}
