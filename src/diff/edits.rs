//! What was edited in a diagram. It only tells where to look: no change of behaviour rests on it.

use std::collections::{BTreeMap, BTreeSet, HashMap, VecDeque};

use pomcert_kernel::text::normalise;
use pomcert_read::{Input, xml};

/// The attributes, beside names and the ends of flows, that bear on control flow.
const MEANINGFUL: &str = "cancelActivity isInterrupting triggeredByEvent isSequential \
    isForCompensation calledElement startQuantity completionQuantity parallelMultiple testBefore \
    loopMaximum eventGatewayType instantiate messageRef signalRef errorRef escalationRef activityRef";

/// How many nodes away a name is looked for, to tell an element that has none.
const MAX_DISTANCE: usize = 8;

/// A node or a flow.
struct Part {
    id: String,
    kind: String,
    name: String,
    /// Its conditions, triggers and markers.
    details: String,
    /// The ids at the ends of a flow; or of the activity of a boundary event, or of a default flow.
    links: [String; 2],
}

/// The nodes and flows of one diagram, and which of them touch.
struct Parts {
    list: Vec<Part>,
    links: Vec<[Option<usize>; 2]>,
    neighbours: Vec<Vec<usize>>,
}

impl Parts {
    fn of(input: &Input) -> Option<Self> {
        let document = xml::parse(input).ok()?;
        let list: Vec<_> = document.descendants().filter_map(part).collect();
        let numbers: HashMap<_, _> =
            list.iter().enumerate().map(|(n, part)| (&part.id, n)).collect();
        let link = |part: &Part| part.links.each_ref().map(|id| numbers.get(id).copied());
        let (links, mut neighbours) =
            (Vec::from_iter(list.iter().map(link)), vec![Vec::new(); list.len()]);
        for (own, ends) in links.iter().enumerate() {
            for &other in ends.iter().flatten() {
                neighbours[own].push(other);
                neighbours[other].push(own);
            }
        }
        Some(Self { list, links, neighbours })
    }

    fn is_flow(&self, part: usize) -> bool {
        self.list[part].kind.ends_with("Flow")
    }

    /// The number of steps from the nearest of these ids to each part that they reach.
    fn distances(&self, ids: &[String]) -> HashMap<usize, usize> {
        let starts = (0..self.list.len()).filter(|&part| ids.contains(&self.list[part].id));
        let mut found: HashMap<_, _> = starts.clone().map(|part| (part, 0)).collect();
        let mut pending = VecDeque::from_iter(starts);
        while let Some(part) = pending.pop_front() {
            let distance = found[&part] + 1;
            for &next in &self.neighbours[part] {
                found.entry(next).or_insert_with(|| {
                    pending.push_back(next);
                    distance
                });
            }
        }
        found
    }
}

fn part(node: xml::Node) -> Option<Part> {
    let (tag, text) =
        (xml::name(node), |name| xml::attribute(node, name).unwrap_or_default().trim());
    let ends = ["Task", "task", "Event", "Gateway", "Process", "Activity", "transaction", "Flow"];
    if !node.is_element() || text("id").is_empty() || !ends.iter().any(|end| tag.ends_with(end)) {
        return None;
    }
    let is_detail = |child: &xml::Node| {
        ["Definition", "Characteristics", "Expression", "Condition"]
            .iter()
            .any(|end| xml::name(*child).ends_with(end))
    };
    let describe = |node: xml::Node| {
        let values = MEANINGFUL.split_whitespace().map(|name| match xml::attribute(node, name) {
            // What they refer to may have a new id.
            Some(id) if name.ends_with("Ref") => {
                let mut all = node.document().descendants();
                let named = all.find(|other| xml::attribute(*other, "id") == Some(id));
                named.and_then(|named| xml::attribute(named, "name")).unwrap_or_default()
            }
            Some("1") if name.ends_with("Quantity") => "",
            Some("true") if ["cancelActivity", "isInterrupting"].contains(&name) => "",
            Some("false") if !["cancelActivity", "isInterrupting"].contains(&name) => "",
            value => value.unwrap_or_default(),
        });
        Vec::from_iter(values).join("|")
    };
    let inner = xml::elements(node).filter(is_detail).flat_map(|child| child.descendants());
    let inner = inner.map(|it| {
        if it.is_element() {
            xml::name(it).to_owned() + &describe(it)
        } else {
            normalise(it.text().unwrap_or_default())
        }
    });
    let is_plain_task = tag.ends_with("Task") && !["sendTask", "receiveTask"].contains(&tag);
    let links = if tag.ends_with("Flow") {
        ["sourceRef", "targetRef"]
    } else {
        ["attachedToRef", "default"]
    };
    Some(Part {
        id: text("id").into(),
        kind: if is_plain_task { "task" } else { tag }.into(),
        name: normalise(text("name")),
        details: describe(node) + &String::from_iter(inner),
        links: links.map(|name| text(name).rsplit(':').next().unwrap_or_default().into()),
    })
}

/// Edited elements that touch, by their ids in the old diagram and in the new one.
pub type Edit = [Vec<String>; 2];

pub struct Edits {
    sides: [Parts; 2],
    /// For each part of a side, the same one in the other.
    twins: [Vec<Option<usize>>; 2],
    /// Each with its parts as sides and numbers, nodes first.
    groups: Vec<Vec<(usize, usize)>>,
}

impl Edits {
    pub fn of(old: &Input, new: &Input) -> Option<Self> {
        let sides = [Parts::of(old)?, Parts::of(new)?];
        let twins = sides.each_ref().map(|side| vec![None; side.list.len()]);
        let mut edits = Self { sides, twins, groups: Vec::new() };
        edits.pair_by(|edits, side, n| Some(edits.sides[side].list[n].id.clone()));
        edits.pair_by(|edits, side, n| {
            let Part { kind, name, .. } = &edits.sides[side].list[n];
            (!name.is_empty() && !edits.sides[side].is_flow(n))
                .then(|| (kind.clone(), name.clone()))
        });
        while edits.pair_by(Self::surroundings) {}
        edits.group();
        Some(edits)
    }

    /// Pairs the single parts that alone have their key on each side. Returns whether there were any.
    fn pair_by<Key: Ord>(&mut self, key: impl Fn(&Self, usize, usize) -> Option<Key>) -> bool {
        let mut alike = BTreeMap::<Key, [Vec<usize>; 2]>::new();
        for side in 0..2 {
            for part in (0..self.twins[side].len()).filter(|&part| self.twins[side][part].is_none())
            {
                key(self, side, part)
                    .into_iter()
                    .for_each(|key| alike.entry(key).or_default()[side].push(part));
            }
        }
        alike.retain(|_, [old, new]| old.len() == 1 && new.len() == 1);
        for [old, new] in alike.values() {
            (self.twins[0][old[0]], self.twins[1][new[0]]) = (Some(new[0]), Some(old[0]));
        }
        !alike.is_empty()
    }

    /// The number in the old diagram of a part that both have.
    fn shared(&self, side: usize, part: usize) -> Option<usize> {
        self.twins[side][part].map(|twin| if side == 0 { part } else { twin })
    }

    /// What a flow joins, or the paired nodes around a node.
    fn surroundings(&self, side: usize, part: usize) -> Option<(bool, Vec<(usize, usize)>)> {
        let parts = &self.sides[side];
        let ends = |flow: usize| {
            (0..2).filter_map(move |end| Some((end, self.shared(side, parts.links[flow][end]?)?)))
        };
        if parts.is_flow(part) {
            return Some((true, ends(part).collect()))
                .filter(|(_, ends): &(_, Vec<_>)| ends.len() == 2);
        }
        let flows = parts.neighbours[part].iter().filter(|&&other| parts.is_flow(other));
        let around = BTreeSet::from_iter(flows.flat_map(|&flow| ends(flow)));
        let is_named = !parts.list[part].name.is_empty() && parts.list[part].kind == "task";
        (!around.is_empty() && !is_named).then(|| (false, around.into_iter().collect()))
    }

    fn is_edited(&self, side: usize, part: usize) -> bool {
        let Some(twin) = self.twins[side][part] else { return true };
        let (own, other) = (&self.sides[side].list[part], &self.sides[1 - side].list[twin]);
        let links = self.sides[side].links[part].map(|end| end.map(|end| self.twins[side][end]));
        (&own.kind, &own.details) != (&other.kind, &other.details)
            || own.name != other.name && !own.kind.ends_with("Gateway")
            || links != self.sides[1 - side].links[twin].map(|end| end.map(Some))
    }

    /// Two edited parts are one edit if they are the same, touch, or have one part between them.
    fn group(&mut self) {
        let mut seen = BTreeSet::new();
        for first in
            (0..2).flat_map(|side| (0..self.twins[side].len()).map(move |part| (side, part)))
        {
            let (mut pending, mut group) = (vec![first], Vec::new());
            while let Some((side, part)) = pending.pop() {
                if self.is_edited(side, part) && seen.insert((side, part)) {
                    group.push((side, part));
                    let neighbours = &self.sides[side].neighbours;
                    let near = neighbours[part]
                        .iter()
                        .flat_map(|next| neighbours[*next].iter().chain([next]));
                    for &next in near.chain([&part]) {
                        pending.extend(
                            [
                                Some((side, next)),
                                self.twins[side][next].map(|twin| (1 - side, twin)),
                            ]
                            .into_iter()
                            .flatten(),
                        );
                    }
                }
            }
            group.sort_by_key(|&(side, part)| (self.sides[side].is_flow(part), side, part));
            self.groups.extend((!group.is_empty()).then_some(group));
        }
    }

    /// Whether one diagram looks like an edit of the other.
    pub fn are_few(&self) -> bool {
        4 * self.groups.iter().map(Vec::len).sum::<usize>()
            <= self.twins[0].len() + self.twins[1].len()
    }

    pub fn is_gateway(&self, side: usize, id: &str) -> bool {
        self.sides[side].list.iter().any(|part| part.id == id && part.kind.ends_with("Gateway"))
    }

    /// The id in the new diagram of an element of the old one.
    pub fn twin(&self, id: &str) -> Option<&str> {
        let old = self.sides[0].list.iter().position(|part| part.id == id)?;
        Some(&self.sides[1].list[self.twins[0][old]?].id)
    }

    /// Whether an element of the new diagram is a flow or a catching event, which starts a branch.
    pub fn is_branch(&self, id: &str) -> bool {
        let kinds = ["sequenceFlow", "startEvent", "intermediateCatchEvent", "boundaryEvent"];
        self.sides[1].list.iter().any(|part| part.id == id && kinds.contains(&&*part.kind))
    }

    /// How far each element of the new diagram is from an edit.
    pub fn nearness(&self) -> HashMap<String, usize> {
        let edit = self.near(&Edit::default(), &BTreeSet::new());
        let distances = self.sides[1].distances(&[&edit[1][..], &self.site(&edit, 1)].concat());
        distances
            .into_iter()
            .map(|(part, steps)| (self.sides[1].list[part].id.clone(), steps))
            .collect()
    }

    /// The edits nearest to these elements of each side, but for those that only renamed these ids.
    pub fn near(&self, ids: &[Vec<String>; 2], renamed: &BTreeSet<String>) -> Edit {
        let distances = [0, 1].map(|side| self.sides[side].distances(&ids[side]));
        let id = |&(side, part): &(usize, usize)| &self.sides[side].list[part].id;
        let is_rewired = |part: &&(usize, usize)| !renamed.contains(id(part));
        let distance = |group: &Vec<(usize, usize)>| {
            let each = group
                .iter()
                .filter(is_rewired)
                .map(|(side, part)| *distances[*side].get(part).unwrap_or(&usize::MAX));
            each.min()
        };
        let least = self.groups.iter().filter_map(distance).min();
        let mut edit = Edit::default();
        for part in
            self.groups.iter().filter(|group| distance(group) == least).flatten().filter(is_rewired)
        {
            edit[part.0].push(id(part).clone());
        }
        edit
    }

    /// Where an edit is in a side that has none of its elements: at the nodes that it touches.
    pub fn site(&self, edit: &Edit, side: usize) -> Vec<String> {
        let other = &self.sides[1 - side];
        let edited =
            (0..other.list.len()).filter(|&part| edit[1 - side].contains(&other.list[part].id));
        let twins = edited
            .flat_map(|part| &other.neighbours[part])
            .filter_map(|&next| self.twins[1 - side][next]);
        BTreeSet::from_iter(twins)
            .into_iter()
            .map(|part| self.sides[side].list[part].id.clone())
            .collect()
    }

    /// An element by its kind and its name, or else by a named node beside it.
    pub fn title(&self, side: usize, id: &str) -> Option<String> {
        let parts = &self.sides[side];
        let part = parts.list.iter().position(|part| part.id == id)?;
        let kind = crate::story::words::spaced(&parts.list[part].kind);
        let name = |part: usize| {
            Some(&parts.list[part].name)
                .filter(|name| !name.is_empty())
                .map(|name| crate::story::words::action(name))
        };
        if let Some(name) = name(part).filter(|_| !parts.is_flow(part)) {
            return Some(format!("{kind} {name}"));
        }
        // Against the flows for `end` 0, and along them for 1.
        let onward = |from: usize, end: usize| -> Vec<usize> {
            if parts.is_flow(from) {
                return parts.links[from][end].into_iter().collect();
            }
            let flows = parts.neighbours[from].iter().filter(|&&flow| parts.is_flow(flow));
            let flows = flows.filter(|&&flow| parts.links[flow][1 - end] == Some(from));
            flows.filter_map(|&flow| parts.links[flow][end]).collect()
        };
        let mut rings = [0, 1].map(|end| BTreeSet::from_iter(onward(part, end)));
        for _ in 1..MAX_DISTANCE {
            if rings.iter().flatten().all(|&node| name(node).is_none()) {
                rings = [0, 1].map(|end| rings[end].iter().flat_map(|&n| onward(n, end)).collect());
            }
        }
        let beside = |end: usize| rings[end].iter().find_map(|&node| name(node));
        Some(match (beside(0), beside(1)) {
            (Some(before), _) => format!("{kind} after {before}"),
            (None, Some(after)) => format!("{kind} before {after}"),
            (None, None) => format!("{kind} {}", crate::story::words::action(id)),
        })
    }
}
