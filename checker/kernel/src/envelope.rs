//! The envelope that every kind of claim shares (`spec/certificate.md`).
//!
//! A file is the CBOR array `["pomcert", version, body, digest]`. Deterministic CBOR sorts map
//! keys by length and then by bytes, so every stored struct declares its fields in that order.

use std::io;

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::digest::Digest;
use crate::{Rejection, Rule};

/// The head of a four-item array, then the text `pomcert`.
pub const MAGIC: &[u8] = b"\x84\x67pomcert";
pub const VERSION: u8 = 1;
/// The head of a 32-byte string.
const DIGEST_HEAD: [u8; 2] = [0x58, 32];
pub const MAX_BYTES: u64 = 1 << 30;
const MAX_NESTING: usize = 1024;

/// The body of a file, if the file is its one encoding.
pub fn open<T: Serialize + DeserializeOwned>(bytes: &[u8]) -> Result<T, Rejection> {
    require!(bytes.len() as u64 <= MAX_BYTES, Rule::LIMIT, "the file is larger than 1 GiB");
    let Some([version, rest @ ..]) = bytes.strip_prefix(MAGIC) else {
        reject!("magic", "this is not a pomcert certificate");
    };
    require!(*version == VERSION, "version", "this checker reads format version 1 only");
    let (body, end) = rest.split_at(rest.len().saturating_sub(DIGEST_HEAD.len() + 32));
    let digest = Digest::of(&bytes[..bytes.len() - end.len()]);
    require!(
        end == [&DIGEST_HEAD[..], &digest.0].concat(),
        "digest",
        "the SHA-256 does not match: the file was cut short, padded or altered"
    );
    let content: T = ciborium::de::from_reader_with_recursion_limit(body, MAX_NESTING)
        .map_err(|error| Rejection::new("schema", decoding_fault(error)))?;
    // The decoder tolerates unknown keys, long integers and more; encoding again does not.
    let mut expected = Expected(body);
    let is_same = ciborium::into_writer(&content, &mut expected).is_ok();
    require!(is_same && expected.0.is_empty(), "canonical", "the encoding is not deterministic");
    Ok(content)
}

/// Wraps an encoded body in the magic, the version and the digest.
pub fn seal(body: &[u8]) -> Vec<u8> {
    let mut bytes = [MAGIC, &[VERSION], body, &DIGEST_HEAD, &[0; 32]].concat();
    let (sealed, end) = bytes.split_at_mut(MAGIC.len() + 1 + body.len());
    end[DIGEST_HEAD.len()..].copy_from_slice(&Digest::of(sealed).0);
    bytes
}

/// Takes only the bytes that it has left.
struct Expected<'a>(&'a [u8]);

impl io::Write for Expected<'_> {
    #[inline]
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0 = self.0.strip_prefix(bytes).ok_or(io::ErrorKind::InvalidData)?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn decoding_fault(error: ciborium::de::Error<io::Error>) -> String {
    use ciborium::de::Error;
    match error {
        Error::Io(_) => "an item is longer than the file".into(),
        Error::Syntax(offset) => format!("malformed CBOR at byte {offset} of the body"),
        Error::Semantic(_, cause) => format!("unexpected content: {cause}"),
        Error::RecursionLimitExceeded => format!("items nest more than {MAX_NESTING} deep"),
    }
}
