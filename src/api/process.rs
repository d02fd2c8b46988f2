//! What can be done with a high-level net, apart from deciding claims.

use std::path::Path;

use pomcert_check::claim::Loader;
use pomcert_read::stack::with_room;
use pomcert_theories::high_level::{Document, HighLevelNet};
use pomcert_theories::model::Source;

use super::{Error, Model, Picture, PictureFormat};
use crate::error::Stop;
use crate::render::{export, picture};
use crate::theory::high_level::{firing, process_net, record};

impl Model {
    /// Draws a process of a high-level net, with the values of one row, counted from 1.
    pub fn draw_process(
        &self,
        process: &str,
        row: Option<usize>,
        format: PictureFormat,
    ) -> Result<Picture, Error> {
        self.draw_row(process, row, false, format)
    }

    pub(crate) fn draw_row(
        &self,
        process: &str,
        row: Option<usize>,
        all_rows: bool,
        format: PictureFormat,
    ) -> Result<Picture, Error> {
        let net = self.with_high_level(|net| process_net(net, process, row, all_rows))?;
        let text = match format {
            PictureFormat::Svg => picture::net_svg(&net),
            PictureFormat::Dot => export::dot(&net),
        };
        Ok(Picture { text, note: None })
    }

    /// Fires steps in a high-level net, and returns what `pomcert process fire` prints.
    pub fn fire(&self, steps: &[impl AsRef<str> + Sync]) -> Result<String, Error> {
        self.with_high_level(|net| firing::account(net, steps))
    }

    /// The process of a firing sequence, with its row, as `.hlnet` text. The first `skipped` steps
    /// only lead to where it starts.
    pub fn record(
        &self,
        name: &str,
        steps: &[impl AsRef<str> + Sync],
        skipped: usize,
    ) -> Result<String, Error> {
        self.with_high_level(|net| Ok(record::record(net, name, steps, skipped)?))
    }

    /// A process with every instantiation as a row, as `.hlnet` text.
    pub fn rows(&self, process: &str) -> Result<String, Error> {
        self.with_high_level(|net| Ok(record::all_rows(net, process)?))
    }

    /// The high-level net, with the processes that another file declares.
    pub fn with_processes(&self, file: impl AsRef<Path>) -> Result<Self, Error> {
        let file = file.as_ref();
        with_room(|| {
            let net = Document::of(&self.loaded.model).map_err(|cause| self.error(cause))?;
            let (mut model, mut loader) = (self.clone(), Loader::default());
            let processes = loader.processes(file, net)?;
            let processes = Document::of(&processes).map_err(|cause| self.error(cause))?;
            model.loaded.model.source =
                Source::HighLevel(Document([&net.0[..], &processes.0].concat()));
            model.sources.absorb(loader.finish());
            Ok(model)
        })
    }

    fn with_high_level<T: Send>(
        &self,
        work: impl Fn(&HighLevelNet) -> Result<T, Stop> + Sync,
    ) -> Result<T, Error> {
        with_room(|| work(&HighLevelNet::of(&self.loaded.model, None)?)).map_err(
            |stop| match stop {
                Stop::Unfit { message, .. } => self.error(message),
                other => other.into(),
            },
        )
    }
}
