//! Gluing two nets.

use pomcert_read::stack::with_room;
use pomcert_theories::high_level::Document;
use pomcert_theories::model::Source;

use super::{Error, Model};
use crate::theory::high_level::glue::{Seam, glue_documents, glue_nets};

impl Model {
    /// The pushout of two nets. Each pair names a node of this net, and a node of the other that
    /// becomes the same. Both nets are high-level, or neither is.
    pub fn glue(
        &self,
        other: &Self,
        places: &[(&str, &str)],
        transitions: &[(&str, &str)],
    ) -> Result<Self, Error> {
        let name = format!("{} and {}", self.loaded.origin.name, other.loaded.origin.name);
        with_room(|| {
            let mut seam = Seam { places, transitions, warnings: Vec::new() };
            let net = |model: &Self| model.loaded.model.net().map_err(|cause| model.error(cause));
            let source = match (self.document()?, other.document()?) {
                (Some(a), Some(b)) => glue_documents([a, b], &mut seam).map(Source::HighLevel),
                (None, None) => glue_nets([&net(self)?, &net(other)?], &mut seam).map(Source::Net),
                _ => Err("only one is a high-level net; `convert` writes its flattening".into()),
            };
            let source = source.map_err(|cause| Error::input(&name, cause))?;
            let mut glued = Self::made(
                name.clone(),
                source,
                [&self.sources.files[..], &other.sources.files].concat(),
            );
            glued.sources.warnings = seam.warnings;
            Ok(glued)
        })
    }

    pub(crate) fn document(&self) -> Result<Option<&Document>, Error> {
        let model = &self.loaded.model;
        let document = matches!(model.source, Source::HighLevel(_)).then(|| Document::of(model));
        document.transpose().map_err(|_| self.error("a high-level net is glued without options"))
    }
}
