//! The models among the files of a folder.

use std::path::Path;

use crate::api::Error;

/// Those that only models have.
const EXTENSIONS: &str =
    "bpmn bpmn2 bpmn20.xml bpmn.xml pnml pnet ptml tree powl cka apt aut lts fsp hlnet cosy";

pub fn is_model(path: &str) -> bool {
    let path = path.to_lowercase();
    EXTENSIONS
        .split(' ')
        .any(|extension| path.trim_end_matches(".gz").ends_with(&format!(".{extension}")))
}

/// The argument itself or, if it is a folder, the models below it. Links to folders are not followed.
pub fn models(argument: &str) -> Result<Vec<String>, Error> {
    if !Path::new(argument).is_dir() {
        return Ok(vec![argument.into()]);
    }
    let (mut pending, mut found) = (vec![Path::new(argument).to_owned()], Vec::new());
    while let Some(folder) = pending.pop() {
        let unreadable =
            |cause| Error::input(folder.display().to_string(), format!("cannot read it: {cause}"));
        for entry in folder.read_dir().map_err(unreadable)? {
            let entry = entry.map_err(unreadable)?;
            if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                pending.push(entry.path());
            } else {
                found
                    .extend(Some(entry.path().display().to_string()).filter(|path| is_model(path)));
            }
        }
    }
    found.sort();
    if found.is_empty() {
        Err(Error::input(argument, "the folder holds no model"))
    } else {
        Ok(found)
    }
}
