//! One of the two models, and the claims that can be made about it.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use pomcert_check::claim::{Loaded, Loader, ModelFlags, Sources};
use pomcert_kernel::model::{Net, Observed};
use pomcert_read::{About, Input, bpmn};
use pomcert_theories::model::{Model, Source};

use crate::error::Stop;

pub struct Side {
    pub loaded: Loaded,
    pub sources: Sources,
    pub net: Net,
    /// For each transition, the id of its element, or its own name in a net that the user wrote.
    ids: Vec<Option<String>>,
}

/// The file of a model that is a diagram.
pub fn diagram(loaded: &Loaded) -> Option<&Input> {
    let is_diagram =
        matches!(&loaded.model.source, Source::Import(import) if import.format == bpmn::FORMAT);
    loaded.origin.import.as_deref().filter(|_| is_diagram)
}

/// The model with these options after its own.
pub fn with(loaded: &Loaded, flags: &ModelFlags) -> Result<(Loaded, Sources), Stop> {
    let mut loader = Loader::new(Path::new(""), [(String::new(), loaded.clone())].into());
    Ok((loader.read("model", "", flags)?, loader.finish()))
}

impl Side {
    pub fn new(loaded: &Loaded, observes: bool) -> Result<Self, Stop> {
        let observe =
            if observes { vec![Observed::Conditions, Observed::Events] } else { Vec::new() };
        let (loaded, sources) = with(loaded, &ModelFlags { observe, ..ModelFlags::default() })?;
        let unfit = |cause: pomcert_kernel::Problem| {
            pomcert_read::InputError::new(&loaded.origin.name, cause)
        };
        let net = loaded.model.net().map_err(unfit)?;
        let ids = match (&loaded.model.source, diagram(&loaded)) {
            (Source::Import(import), Some(input)) => {
                let origins = bpmn::origins(input, import).map(|origins| origins.transitions);
                origins.unwrap_or_default().into_iter().map(|origin| origin.element).collect()
            }
            (Source::Net(net), _) => net.transitions.iter().map(|t| Some(t.name.clone())).collect(),
            _ => Vec::new(),
        };
        Ok(Self { loaded, sources, net, ids })
    }

    pub fn labels(&self) -> BTreeSet<String> {
        self.net.transitions.iter().filter_map(|t| t.label.clone()).collect()
    }

    /// The label of each element that has one.
    pub fn labels_by_id(&self) -> BTreeMap<&str, &str> {
        let pairs = self.ids.iter().zip(&self.net.transitions);
        pairs.filter_map(|(id, t)| Some((id.as_deref()?, t.label.as_deref()?))).collect()
    }

    /// The ids of the elements of these transitions.
    pub fn ids(&self, transitions: impl IntoIterator<Item = u32>) -> Vec<String> {
        let ids = transitions.into_iter().filter_map(|t| self.ids.get(t as usize)?.clone());
        BTreeSet::from_iter(ids).into_iter().collect()
    }

    pub fn transitions(&self, labels: &[String]) -> Vec<u32> {
        let numbered = self.net.transitions.iter().zip(0..);
        numbered
            .filter(|(t, _)| t.label.as_ref().is_some_and(|label| labels.contains(label)))
            .map(|(_, n)| n)
            .collect()
    }

    /// The model in which only these labels are actions.
    pub fn showing(&self, labels: &[String]) -> Result<Model, Stop> {
        let hide: Vec<_> =
            self.labels().into_iter().filter(|label| !labels.contains(label)).collect();
        let flags = match labels {
            _ if hide.is_empty() => return Ok(self.loaded.model.clone()),
            _ if hide.len() < labels.len() || labels.is_empty() => {
                ModelFlags { hide, ..ModelFlags::default() }
            }
            _ => ModelFlags { only: labels.to_vec(), ..ModelFlags::default() },
        };
        Ok(with(&self.loaded, &flags)?.0.model)
    }

    /// The model as `prove sound` reads it.
    pub fn outlined(&self) -> Result<Model, Stop> {
        Ok(with(&self.loaded, &ModelFlags { about: About::Elements, ..ModelFlags::default() })?
            .0
            .model)
    }
}
