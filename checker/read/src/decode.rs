//! From a file's bytes to its text.

use pomcert_kernel::Problem;
use pomcert_kernel::envelope::MAGIC;

/// The characters of Windows-1252 for the bytes 0x80 to 0x9F. The rest is as in Latin-1.
const WINDOWS: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

/// The text, and a warning if its encoding had to be guessed.
pub(super) fn decode(bytes: &[u8]) -> Result<(String, Option<&'static str>), Problem> {
    let (text, warning) = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [1..=255, 0, 0, 0, ..] => {
            (utf32(bytes, u32::from_le_bytes)?, None)
        }
        [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=255, ..] => {
            (utf32(bytes, u32::from_be_bytes)?, None)
        }
        [0xff, 0xfe, ..] | [1..=255, 0, ..] => (utf16(bytes, u16::from_le_bytes)?, None),
        [0xfe, 0xff, ..] | [0, 1..=255, ..] => (utf16(bytes, u16::from_be_bytes)?, None),
        [0x1f, 0x8b, ..] | [b'P', b'K', 3, 4, ..] => {
            return Err("the file is compressed; unpack it first".into());
        }
        _ if bytes.starts_with(MAGIC) => {
            return Err("this is a certificate, not a model".into());
        }
        _ => narrow(bytes)?,
    };
    // Old editors end a file with Ctrl-Z, and some pad it with zeros.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches(['\u{1a}', '\0']);
    if text.contains('\0') {
        return Err("the file is not text".into());
    }
    Ok((text.replace("\r\n", "\n").replace('\r', "\n"), warning))
}

pub(super) fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, Problem> {
    let (units, rest) = bytes.as_chunks();
    let text: Result<_, _> = char::decode_utf16(units.iter().copied().map(unit)).collect();
    text.ok().filter(|_| rest.is_empty()).ok_or_else(|| "the file is not valid UTF-16".into())
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Result<String, Problem> {
    let (units, rest) = bytes.as_chunks();
    let text: Option<_> = units.iter().map(|&bytes| char::from_u32(unit(bytes))).collect();
    text.filter(|_| rest.is_empty()).ok_or_else(|| "the file is not valid UTF-32".into())
}

/// Valid UTF-8 is UTF-8 whatever it declares: editors convert a file and keep its declaration.
fn narrow(bytes: &[u8]) -> Result<(String, Option<&'static str>), Problem> {
    let valid = match std::str::from_utf8(bytes) {
        Ok(text) => return Ok((text.to_owned(), None)),
        Err(fault) => &bytes[..fault.valid_up_to()],
    };
    if !valid.is_ascii() {
        let line = valid.split(|&byte| byte == b'\n').count();
        return Err(format!("the file starts as UTF-8, but line {line} is not valid UTF-8").into());
    }
    let text = windows(bytes);
    let warning = allow_windows(declared_encoding(&text))?;
    Ok((text, warning))
}

pub(super) fn windows(bytes: &[u8]) -> String {
    let windows: Vec<char> = WINDOWS.chars().collect();
    let character = |&byte: &u8| *windows.get(usize::from(byte ^ 0x80)).unwrap_or(&byte.into());
    bytes.iter().map(character).collect()
}

/// Whether a file that is not UTF-8 may be read as Windows-1252, perhaps with a warning.
pub(super) fn allow_windows(declared: Option<&str>) -> Result<Option<&'static str>, Problem> {
    const LATIN: [&str; 6] = ["iso88591", "latin1", "l1", "windows1252", "cp1252", "ansi"];
    let declared = declared.unwrap_or("UTF-8");
    let key = declared.to_ascii_lowercase().replace(['-', '_'], "");
    if LATIN.contains(&key.as_str()) {
        Ok(None)
    } else if key.starts_with("utf") || key.ends_with("ascii") {
        Ok(Some("the file is not UTF-8; reading it as Latin-1 (Windows-1252)"))
    } else {
        Err(format!("the encoding {declared} is not supported; save the file as UTF-8").into())
    }
}

pub(super) fn declared_encoding(text: &str) -> Option<&str> {
    let declaration = text.trim_start().strip_prefix("<?xml")?.split_once("?>")?.0;
    declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)
}
