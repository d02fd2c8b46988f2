//! The reader of PNML symmetric nets: declarations, nodes and arcs.

mod counting;
mod multisets;
mod structures;
mod terms;

use std::cell::Cell;
use std::collections::{HashMap, HashSet};

use self::structures::{SORTS, Structures};
use self::terms::Terms;
use super::Draft;
use super::cursor::Read;
use crate::xml::{self, Node};
use crate::{Input, InputError, Warning};
use pomcert_kernel::text::{normalise, quote};
use pomcert_theories::high_level::document::{Clause, Declaration, Function};
use pomcert_theories::high_level::{Document, Multiset};
use pomcert_theories::term::{Sort, Table, Term};

/// The longest chain of sorts that are defined by one another, or of reference nodes.
const MAX_CHAIN: usize = 100;

pub fn read_pnml(input: &Input, _warnings: &mut Vec<Warning>) -> Result<Document, InputError> {
    let xml = xml::parse(input)?;
    let mut reader = Reader {
        structures: Structures { input, ids: HashMap::new() },
        draft: Draft::new(input)?,
        elements: Vec::new(),
        declared_sorts: HashSet::new(),
        room: Cell::new(input.text().len() + terms::MAX_GROWTH),
    };
    let mut nets = xml::children(xml.root_element(), "net");
    let net = nets.next().ok_or_else(|| input.error("the file has no `net`"))?;
    if let Some(second) = nets.next() {
        return Err(xml::error(input, second, "a second `net` is not supported"));
    }
    reader.collect(net)?;
    for sort in [reader.all("namedsort"), reader.all("partition")].concat() {
        reader.declare_sort(sort, 0)?;
    }
    reader.declare_functions(net)?;
    reader.all("variabledecl").into_iter().try_for_each(|node| reader.declare_variable(node))?;
    reader.all("place").into_iter().try_for_each(|node| reader.declare_place(node))?;
    reader.declare_transitions()?;
    Ok(reader.draft.document)
}

struct Reader<'a, 'i> {
    structures: Structures<'a, 'i>,
    draft: Draft<'a>,
    /// The declarations, nodes and arcs of all pages, in document order.
    elements: Vec<Node<'a, 'i>>,
    declared_sorts: HashSet<String>,
    room: Cell<usize>,
}

impl<'a, 'i> Reader<'a, 'i> {
    fn all(&self, name: &str) -> Vec<Node<'a, 'i>> {
        self.elements.iter().copied().filter(|&node| xml::name(node) == name).collect()
    }

    fn terms(&self) -> Terms<'_, 'a, 'i> {
        let (structures, algebra) = (&self.structures, &self.draft.net.algebra);
        Terms { structures, algebra, room: &self.room, depth: 0, call: None }
    }

    fn offset(&self, node: Node) -> usize {
        xml::offset(self.draft.input, node)
    }

    fn add(&mut self, declaration: Declaration, node: Node) -> Read<()> {
        self.draft.add(declaration, self.offset(node), &[])
    }

    fn collect(&mut self, parent: Node<'a, 'i>) -> Read<()> {
        for node in meaningful(parent) {
            match xml::name(node) {
                "page" | "declarations" => self.collect(node)?,
                "declaration" => {
                    let structure = self.structures.content(node)?;
                    if xml::name(structure) != "declarations" {
                        return Err(self.structures.unsupported(structure));
                    }
                    self.collect(structure)?;
                }
                "arc" => self.elements.push(node),
                "namedsort"
                | "partition"
                | "namedoperator"
                | "variabledecl"
                | "place"
                | "transition"
                | "referencePlace"
                | "referenceTransition" => {
                    let classes = xml::children(node, "partitionelement");
                    let parameters = xml::children(node, "parameter").flat_map(meaningful);
                    let constants = node.descendants().filter(|&n| xml::name(n) == "feconstant");
                    constants
                        .chain(classes)
                        .chain(parameters)
                        .chain([node])
                        .try_for_each(|n| self.structures.register(n))?;
                    self.elements.push(node);
                }
                _ => return Err(self.structures.unsupported(node)),
            }
        }
        Ok(())
    }

    /// Declares a sort after those that it uses.
    fn declare_sort(&mut self, node: Node<'a, 'i>, depth: usize) -> Read<()> {
        if xml::name(node) == "partition" {
            return self.declare_partition(node);
        }
        let (name, body) = (self.structures.name(node)?, self.structures.only_child(node)?);
        if self.declared_sorts.contains(&name) {
            return Ok(());
        } else if depth > MAX_CHAIN {
            let message = format!("this sort is defined by itself, or by over {MAX_CHAIN} others");
            return Err(self.structures.error(node, message));
        }
        for used in body.descendants().filter(|&part| xml::name(part) == "usersort") {
            self.declare_sort(self.structures.target(used, "declaration", SORTS)?, depth + 1)?;
        }
        self.declared_sorts.insert(name.clone());
        if !matches!(xml::name(body), "cyclicenumeration" | "finiteenumeration") {
            return self.add(Declaration::Sort(name, self.structures.sort(body)?), node);
        }
        self.only(body, &["feconstant"])?;
        let elements = meaningful(body).map(|element| self.structures.name(element));
        self.add(Declaration::Enumeration(name, elements.collect::<Read<_>>()?), node)
    }

    /// A partition is the enumeration of its elements.
    fn declare_partition(&mut self, node: Node<'a, 'i>) -> Read<()> {
        let name = self.structures.name(node)?;
        if !self.declared_sorts.insert(name.clone()) {
            return Ok(());
        }
        let classes = xml::children(node, "partitionelement").map(|c| self.structures.name(c));
        self.add(Declaration::Enumeration(name, classes.collect::<Read<_>>()?), node)
    }

    /// Declares the functions that the operators in the file are written with.
    fn declare_functions(&mut self, net: Node<'a, 'i>) -> Read<()> {
        let is_term = |node: &Node| {
            node.parent().is_some_and(|up| matches!(xml::name(up), "subterm" | "structure" | "def"))
        };
        let operators: Vec<_> = net.descendants().filter(is_term).collect();
        let uses = |names: &[&str]| operators.iter().any(|&node| names.contains(&xml::name(node)));
        let counts = uses(&["contains", "cardinality", "cardinalityof"]);
        for (name, is_needed) in [
            (terms::DIVISION_BY_ZERO, uses(&["div", "mod"])),
            (counting::NEGATIVE_DIFFERENCE, counts && uses(&["subtract"])),
        ] {
            if is_needed {
                let (name, parameters) = (name.into(), Vec::new());
                let open = Function { name, table: None, result: Sort::Int, parameters };
                self.add(Declaration::Function(open), net)?;
            }
        }
        let asked: HashSet<_> =
            operators.iter().map(|&n| xml::attribute(n, "refpartition")).collect();
        let mut partitions = self.all("partition");
        partitions.retain(|&partition| asked.contains(&xml::attribute(partition, "id")));
        partitions.into_iter().try_for_each(|partition| self.declare_classifier(partition))
    }

    /// The function behind `partitionelementof`. Each value must lie in exactly one class.
    fn declare_classifier(&mut self, node: Node<'a, 'i>) -> Read<()> {
        let (classes, sorts): (Vec<_>, Vec<_>) =
            meaningful(node).partition(|&child| xml::name(child) == "partitionelement");
        let &[sort] = sorts.as_slice() else {
            return Err(self.structures.error(node, "a partition needs exactly one sort"));
        };
        let (name, sort) = (self.structures.name(node)?, self.structures.sort(sort)?);
        let (mut rows, mut default, mut members) = (Vec::new(), Term::Int(0), HashSet::new());
        for class in classes {
            default = Term::Var(self.structures.name(class)?);
            for member in meaningful(class) {
                let value = self.terms().term(member)?;
                if !members.insert(value.clone()) {
                    return Err(self
                        .structures
                        .error(member, "this value is in the partition twice"));
                }
                rows.push((vec![value], default.clone()));
            }
        }
        let algebra = &self.draft.net.algebra;
        let size = algebra.expand(&sort).ok().and_then(|sort| algebra.cardinality(&sort));
        if size.is_none_or(|size| size > rows.len() as u64) {
            return Err(self
                .structures
                .error(node, format!("this partition leaves out values of {sort}")));
        }
        let (table, result) = (Some(Table { rows, default }), Sort::Declared(name.clone()));
        let name = terms::classifier(&name);
        self.add(
            Declaration::Function(Function { name, table, result, parameters: vec![sort] }),
            node,
        )
    }

    fn declare_variable(&mut self, node: Node<'a, 'i>) -> Read<()> {
        let sort = self.structures.sort(self.structures.only_child(node)?)?;
        self.add(Declaration::Variables(vec![self.structures.name(node)?], sort), node)
    }

    /// Requires that the element has no other children with a meaning.
    fn only(&self, node: Node, known: &[&str]) -> Read<()> {
        let unknown = meaningful(node).find(|&child| !known.contains(&xml::name(child)));
        unknown.map_or(Ok(()), |child| Err(self.structures.unsupported(child)))
    }

    /// The structure of an annotation that may be absent.
    fn annotation(&self, node: Node<'a, 'i>, name: &str) -> Read<Option<Node<'a, 'i>>> {
        if let Some(second) = xml::children(node, name).nth(1) {
            return Err(self.structures.error(second, format!("`{name}` is given twice")));
        }
        xml::child(node, name).map(|annotation| self.structures.content(annotation)).transpose()
    }

    fn declare_place(&mut self, node: Node<'a, 'i>) -> Read<()> {
        self.only(node, &["type", "hlinitialMarking"])?;
        let untyped = || self.structures.error(node, "this place has no `type`");
        let sort = self.structures.sort(self.annotation(node, "type")?.ok_or_else(untyped)?)?;
        let marking = self.annotation(node, "hlinitialMarking")?;
        let needed = self.draft.net.algebra.expand(&sort).ok();
        let tokens =
            marking.map_or(Ok(Multiset::EMPTY), |m| self.terms().multiset(m, needed.as_ref()))?;
        let place = Declaration::Place(self.structures.id(node)?.into(), sort, tokens);
        self.add(place, marking.unwrap_or(node))
    }

    fn declare_transitions(&mut self) -> Read<()> {
        let mut arcs = HashMap::<&str, Vec<_>>::new();
        for arc in self.all("arc") {
            let (transition, clause) = self.arc(arc)?;
            arcs.entry(transition).or_default().push((clause, self.offset(arc)));
        }
        for node in self.all("transition") {
            self.only(node, &["condition"])?;
            let (id, start) = (self.structures.id(node)?, self.offset(node));
            let text = xml::child(node, "name").and_then(|name| xml::child(name, "text"));
            let label = text.map(|text| normalise(&xml::text(text)));
            let label = label.filter(|label| !label.is_empty() && label != id);
            let mut body = Vec::from_iter(label.map(|label| (Clause::Label(label, vec![]), start)));
            if let Some(guard) = self.annotation(node, "condition")? {
                body.push((Clause::Guard(self.terms().term(guard)?), self.offset(guard)));
            }
            body.extend(arcs.remove(id).unwrap_or_default());
            let (clauses, offsets): (_, Vec<_>) = body.into_iter().unzip();
            self.draft.add(Declaration::Transition(id.into(), clauses), start, &offsets)?;
        }
        Ok(())
    }

    /// The arc's transition, and the arc as a clause of it.
    fn arc(&self, arc: Node<'a, 'i>) -> Read<(&'a str, Clause)> {
        let fault = |message: String| self.structures.error(arc, message);
        self.only(arc, &["hlinscription"])?;
        if let Some(kind) = xml::attribute(arc, "type").filter(|&kind| kind != "normal") {
            return Err(fault(format!("an arc of type `{kind}` is not supported")));
        }
        let (source, target) = (self.end(arc, "source")?, self.end(arc, "target")?);
        let (place, transition, clause): (_, _, fn(_, _) -> _) =
            match (xml::name(source), xml::name(target)) {
                ("place", "transition") => (source, target, Clause::In),
                ("transition", "place") => (target, source, Clause::Out),
                _ => return Err(fault("an arc must join a place and a transition".into())),
            };
        let (place, net) = (self.structures.id(place)?, &self.draft.net);
        let sort = net.place(place).ok().map(|place| &net.places[place].sort);
        let tokens = match self.annotation(arc, "hlinscription")? {
            Some(structure) => self.terms().multiset(structure, sort)?,
            None if sort == Some(&Sort::Declared("Dot".into())) => Multiset::One(Term::var("dot")),
            None => return Err(fault("this arc has no `hlinscription`".into())),
        };
        Ok((self.structures.id(transition)?, clause(place.into(), tokens)))
    }

    /// The node at one end of an arc, past any reference nodes.
    fn end(&self, arc: Node<'a, 'i>, attribute: &str) -> Read<Node<'a, 'i>> {
        let (mut node, mut attribute) = (arc, attribute);
        for _ in 0..MAX_CHAIN {
            let id = xml::required(self.draft.input, node, attribute)?;
            let missing = || self.structures.error(node, format!("{} is no node", quote(id)));
            node = *self.structures.ids.get(id).ok_or_else(missing)?;
            if !xml::name(node).starts_with("reference") {
                return Ok(node);
            }
            attribute = "ref";
        }
        Err(self.structures.error(node, "this reference leads to no node"))
    }
}

/// The child elements, without those that only concern presentation.
pub fn meaningful<'a, 'i>(node: Node<'a, 'i>) -> impl Iterator<Item = Node<'a, 'i>> {
    xml::elements(node).filter(|&n| !matches!(xml::name(n), "name" | "graphics" | "toolspecific"))
}
