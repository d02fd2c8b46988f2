//! State machines side by side, and for each action the ways in which they perform it together.
//! The operators of FSP change only these ways, so no product is built.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use super::fault::{ITEM, Outcome, Work};
use super::machine::{Kind, Machine, Move, State};

#[derive(Default)]
pub struct System {
    pub components: Vec<Component>,
    /// The keys are the alphabet.
    actions: BTreeMap<String, Action>,
    /// Each with the label that it had before it was hidden.
    silent: Vec<(String, Joint)>,
}

pub struct Component {
    /// The labels put in front of it, as in `phil.2:`.
    prefix: String,
    name: String,
    pub states: Vec<State>,
    /// Where it must be for the system to end, if that matters.
    pub end: Option<u32>,
}

#[derive(Default)]
struct Action {
    joints: Vec<Joint>,
    /// A part that can end has it in its alphabet.
    is_covered: bool,
}

/// One way to perform an action: each of these components makes one of its listed moves. The
/// components rise, and so do the moves.
pub type Joint = Vec<(usize, Rc<[Move]>)>;

impl Component {
    pub fn name(&self) -> String {
        format!("{}{}", self.prefix, self.name)
    }

    /// The kind of a state, with the culprit of an ERROR under its full name.
    pub fn kind(&self, state: u32) -> Kind {
        match &self.states[state as usize].kind {
            Kind::Error(what, name) => Kind::Error(what, format!("{}{name}", self.prefix)),
            kind => kind.clone(),
        }
    }
}

impl System {
    pub fn of(name: &str, machine: Machine) -> Self {
        // For LTSA, a part that starts at END is not one that can end.
        let end = machine.end().filter(|&end| end != 0);
        let component =
            Component { prefix: String::new(), name: name.into(), states: machine.states, end };
        let mut system = Self { components: vec![component], ..Self::default() };
        for (label, moves) in machine.moves {
            let joint = (!moves.is_empty()).then(|| vec![(0, moves.into_iter().collect())]);
            match label {
                None => system.silent.extend(joint.map(|joint| ("tau".into(), joint))),
                Some(label) => {
                    let action =
                        Action { joints: Vec::from_iter(joint), is_covered: end.is_some() };
                    system.actions.insert(label, action);
                }
            }
        }
        system
    }

    /// An action needs every part whose alphabet holds it.
    pub fn parallel(parts: Vec<Self>, work: &Work) -> Outcome<Self> {
        let (mut system, mut shares) = (Self::default(), BTreeMap::<_, Vec<Action>>::new());
        for mut part in parts {
            work.spend(ITEM * part.components.len())?;
            let visible = part.actions.values_mut().flat_map(|action| &mut action.joints);
            for joint in visible.chain(part.silent.iter_mut().map(|(_, joint)| joint)) {
                work.spend(joint.len())?;
                joint.iter_mut().for_each(|(component, _)| *component += system.components.len());
            }
            system.components.extend(part.components);
            system.silent.extend(part.silent);
            for (label, action) in part.actions {
                shares.entry(work.text(label)?).or_default().push(action);
            }
        }
        for (label, shares) in shares {
            let (lists, mut joints) = (shares.iter().map(|share| &share.joints[..]), Vec::new());
            for choice in product(lists.collect()) {
                joints.push(paid(choice.into_iter().flatten().cloned().collect(), work)?);
            }
            let is_covered = shares.iter().any(|share| share.is_covered);
            system.actions.insert(label, Action { joints, is_covered });
        }
        Ok(system)
    }

    /// Gives each action the labels that `new` lists for it.
    pub fn relabel(
        &mut self,
        new: impl Fn(&str) -> Outcome<Vec<String>>,
        work: &Work,
    ) -> Outcome<()> {
        for (old, action) in std::mem::take(&mut self.actions) {
            for label in new(&old)? {
                let merged = self.actions.entry(label).or_default();
                merged.is_covered |= action.is_covered;
                for joint in &action.joints {
                    merged.joints.push(paid(joint.clone(), work)?);
                }
            }
        }
        Ok(())
    }

    /// `label : self`.
    pub fn label(&mut self, label: &str, work: &Work) -> Outcome<()> {
        for component in &mut self.components {
            component.prefix = work.text(format!("{label}:{}", component.prefix))?;
        }
        self.relabel(|old| Ok(vec![work.text(format!("{label}.{old}"))?]), work)
    }

    /// Makes the chosen actions silent. From here on the system ends as one part, or not at all.
    pub fn hide(&mut self, is_hidden: impl Fn(&str) -> Outcome<bool>, work: &Work) -> Outcome<()> {
        if !self.can_end() {
            self.components.iter_mut().for_each(|component| component.end = None);
            self.actions.values_mut().for_each(|action| action.is_covered = false);
        }
        for (label, action) in std::mem::take(&mut self.actions) {
            if is_hidden(&label)? {
                for joint in action.joints {
                    self.silent.push((work.text(label.clone())?, joint));
                }
            } else {
                self.actions.insert(label, action);
            }
        }
        Ok(())
    }

    /// Some part can end, and the alphabets of such parts cover all others.
    pub fn can_end(&self) -> bool {
        self.components.iter().any(|component| component.end.is_some())
            && self.actions.values().all(|action| action.is_covered)
    }

    pub fn alphabet(&self) -> impl Iterator<Item = &String> {
        self.actions.keys()
    }

    pub fn has_silent_steps(&self) -> bool {
        !self.silent.is_empty()
    }

    pub fn ways(&self) -> Vec<Way<'_>> {
        let visible = self.actions.iter().flat_map(|(name, action)| {
            action.joints.iter().map(move |joint| Way { name, is_visible: true, joint })
        });
        let silent = self.silent.iter().map(|(name, joint)| Way { name, is_visible: false, joint });
        visible.chain(silent).collect()
    }
}

/// A joint with its action.
pub struct Way<'a> {
    pub name: &'a str,
    is_visible: bool,
    pub joint: &'a Joint,
}

impl<'a> Way<'a> {
    pub fn label(&self) -> Option<&'a str> {
        self.is_visible.then_some(self.name)
    }
}

fn paid(joint: Joint, work: &Work) -> Outcome<Joint> {
    work.spend(ITEM * (1 + joint.len())).map(|()| joint)
}

/// Each choice of one item from every list.
pub fn product<T>(lists: Vec<&[T]>) -> impl Iterator<Item = Vec<&T>> {
    let mut next = lists.iter().all(|list| !list.is_empty()).then(|| vec![0; lists.len()]);
    std::iter::from_fn(move || {
        let mut places = next.take()?;
        let choice = lists.iter().zip(&places).map(|(list, &place)| &list[place]).collect();
        if let Some(turning) = (0..lists.len()).rfind(|&k| places[k] + 1 < lists[k].len()) {
            places[turning] += 1;
            places[turning + 1..].fill(0);
            next = Some(places);
        }
        Some(choice)
    })
}

/// The label and each of its leading parts, the longest first: `a.1.b`, `a.1`, `a`.
pub fn beginnings<'a>(label: &'a str, work: &Work) -> Outcome<impl Iterator<Item = &'a str>> {
    work.spend(label.len().saturating_mul(1 + label.matches('.').count()))?;
    Ok([label].into_iter().chain(label.rmatch_indices('.').map(|(at, _)| &label[..at])))
}

/// Whether the set has the label or a leading part of it.
pub fn matches(set: &BTreeSet<String>, label: &str, work: &Work) -> Outcome<bool> {
    Ok(beginnings(label, work)?.any(|beginning| set.contains(beginning)))
}
