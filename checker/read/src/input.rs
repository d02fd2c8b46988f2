//! The one place where a MODEL argument becomes text.

use std::io::Read;
use std::ops::Deref;
use std::path::Path;

use flate2::read::MultiGzDecoder;
use pomcert_kernel::Problem;
use pomcert_kernel::text::{continues_name, starts_name};
use pomcert_theories::syntax::{InputError, Text};

use super::decode::decode;
use super::format::is_tree;
use super::store::{Disk, Store};
use super::{CaveatKind, Warning, expression, quotes};

const MAX_BYTES: u64 = 256 << 20;
const TOO_LARGE: &str = "the file is larger than the limit of 256 MiB";

/// A file's content, or an expression given in place of a file.
#[derive(Clone, Debug)]
pub struct Input {
    bytes: Vec<u8>,
    text: Text,
    inline: bool,
    warning: Option<&'static str>,
}

impl Input {
    /// A file if it exists or looks like a path, standard input for `-`, else an expression.
    pub fn from_argument(argument: &str) -> Result<Self, InputError> {
        Self::from_argument_in(&Disk, Path::new(""), argument)
    }

    /// The same, with relative paths starting at `base`.
    pub fn from_argument_in(
        files: &dyn Store,
        base: &Path,
        argument: &str,
    ) -> Result<Self, InputError> {
        let argument =
            argument.strip_prefix(' ').filter(|rest| rest.starts_with("->")).unwrap_or(argument);
        let path = base.join(argument);
        if argument == "-" {
            Self::opened("standard input", files.standard_input())
        } else if files.is_file(&path) && has_operator(argument) {
            let message = "this is both a file and an expression; for the file write ./ before it, \
                           and for the expression move the file away";
            Err(InputError::new(argument, message))
        } else if files.is_file(&path)
            || looks_like_path(argument) && !is_tree(argument.trim_start())
        {
            Self::from_store(files, &path)
        } else {
            Ok(Self::inline(argument))
        }
    }

    /// The caveat of an argument that was read as a file, though it is an action too.
    pub fn namesake(&self, argument: &str) -> Option<Warning> {
        let text = || format!("this is read as a file, not as an action; write ./{argument}");
        (!self.inline && is_name(argument)).then(|| CaveatKind::GuessedMeaning.warning(text()))
    }

    pub fn from_file(path: &Path) -> Result<Self, InputError> {
        Self::from_store(&Disk, path)
    }

    pub fn from_store(files: &dyn Store, path: &Path) -> Result<Self, InputError> {
        let name = path.display().to_string();
        if files.size(path) > MAX_BYTES {
            return Err(InputError::new(name, TOO_LARGE));
        }
        Self::opened(&name, files.open(path))
    }

    fn opened(name: &str, file: std::io::Result<impl Read>) -> Result<Self, InputError> {
        match file {
            Ok(file) => Self::from_reader(name, file),
            Err(cause) => Err(InputError::new(name, format!("cannot open the file: {cause}"))),
        }
    }

    fn from_reader(name: &str, reader: impl Read) -> Result<Self, InputError> {
        let mut bytes = Vec::new();
        match reader.take(MAX_BYTES + 1).read_to_end(&mut bytes) {
            Ok(size) if size as u64 <= MAX_BYTES => Self::from_bytes(name, bytes),
            Ok(_) => Err(InputError::new(name, TOO_LARGE)),
            Err(cause) => Err(InputError::new(name, format!("cannot read the file: {cause}"))),
        }
    }

    /// The content of a file with this name, which may be gzipped.
    pub fn from_bytes(name: &str, bytes: Vec<u8>) -> Result<Self, InputError> {
        let bytes = unpack(bytes).map_err(|cause| InputError::new(name, cause))?;
        let (text, warning) = decode(&bytes).map_err(|cause| InputError::new(name, cause))?;
        Ok(Self { bytes, text: Text::new(name, text), inline: false, warning })
    }

    pub fn inline(expression: &str) -> Self {
        let (bytes, text) = (expression.into(), Text::new("expression", expression));
        Self { bytes, text, inline: true, warning: None }
    }

    /// Unpacked, if the file is gzipped.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// Set if the encoding had to be guessed.
    pub fn warning(&self) -> Option<&'static str> {
        self.warning
    }

    pub fn is_inline(&self) -> bool {
        self.inline
    }
}

impl Deref for Input {
    type Target = Text;

    fn deref(&self) -> &Text {
        &self.text
    }
}

fn unpack(bytes: Vec<u8>) -> Result<Vec<u8>, Problem> {
    if !bytes.starts_with(&[0x1f, 0x8b]) {
        return Ok(bytes);
    }
    let mut content = Vec::new();
    match MultiGzDecoder::new(&bytes[..]).take(MAX_BYTES + 1).read_to_end(&mut content) {
        Ok(size) if size as u64 <= MAX_BYTES => Ok(content),
        Ok(_) => Err("the file unpacks to more than the limit of 256 MiB".into()),
        Err(cause) => Err(format!("cannot unpack the gzipped file: {cause}").into()),
    }
}

/// Whether a word reads as a tree, or as an expression other than one action or a file name.
fn has_operator(word: &str) -> bool {
    let is_plain = is_name(word) || looks_like_path(word) && !word.contains([';', '|', '+', '*']);
    is_tree(word.trim_start()) || !is_plain && expression::read(&Input::inline(word)).is_ok()
}

fn is_name(word: &str) -> bool {
    word.starts_with(starts_name) && word.chars().all(continues_name)
}

/// Outside quotes there is a `/`, or it ends in `.gz`, `.bpmn2`, or a dot and three or more letters.
/// A mark that opens a label, before any such `/`, shows that it is no path.
fn looks_like_path(argument: &str) -> bool {
    let (mut quoted, mut escaped) = (false, false);
    for (at, c) in argument.char_indices() {
        match c {
            '/' if !quoted => return true,
            _ if quotes::opens(c) && !argument[..at].ends_with(char::is_alphanumeric) => {
                return false;
            }
            '"' if !escaped => quoted = !quoted,
            _ => {}
        }
        escaped = quoted && !escaped && c == '\\';
    }
    let extension = argument.rsplit_once('.').map_or("", |(_, extension)| extension);
    let is_word = extension.chars().count() >= 3 && extension.chars().all(char::is_alphabetic);
    !quoted && (is_word || ["gz", "bpmn2"].contains(&extension))
}
