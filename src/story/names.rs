//! What sentences call the models of a claim.

use std::path::Path;

use pomcert_check::claim::Sources;
use pomcert_kernel::text::abridge;

use super::words::literal;

const MAX_CHARACTERS: usize = 100;

/// By role. The default has none, as a certificate holds no file names.
#[derive(Clone, Debug, Default)]
pub struct Names {
    files: Vec<(&'static str, String)>,
    /// Those of the claim's log.
    pub columns: pomcert_read::log::Used,
}

impl Names {
    /// Files go by their own name, or by their path if that is what tells them apart.
    pub fn of(sources: &Sources) -> Self {
        let named = sources.origins.iter().filter(|(_, origin)| origin.name != "expression");
        let paths: Vec<_> = named.map(|(role, origin)| (*role, origin.name.as_str())).collect();
        let name = |&(role, path): &(&'static str, &str)| {
            let others = || paths.iter().filter(|(other, _)| *other != role).map(|(_, path)| *path);
            if others().all(|other| file_name(other) != file_name(path)) {
                Some((role, file_name(path).to_owned()))
            } else {
                others().all(|other| other != path).then(|| (role, path.to_owned()))
            }
        };
        let columns = sources.origin("log").map(|log| log.columns.clone()).unwrap_or_default();
        Self { files: paths.iter().filter_map(name).collect(), columns }
    }

    pub fn given(&self, role: &str) -> Option<&str> {
        self.files.iter().find(|(known, _)| *known == role).map(|(_, name)| name.as_str())
    }

    /// Such as `orders.bpmn`, or else `the left`.
    pub fn of_role(&self, role: &str) -> String {
        self.given(role).map_or(format!("the {role}"), |n| literal(&abridge(n, MAX_CHARACTERS)))
    }
}

fn file_name(path: &str) -> &str {
    Path::new(path).file_name().and_then(|name| name.to_str()).unwrap_or(path)
}
