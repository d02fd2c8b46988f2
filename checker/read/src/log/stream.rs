//! From a log's bytes to UTF-8, a piece at a time: unpacking, decoding, and the limits on size.

use std::cell::Cell;
use std::io::{self, BufRead, Cursor, Error, Read};
use std::rc::Rc;

use flate2::read::MultiGzDecoder;

use pomcert_kernel::Problem;

use crate::decode;

const PIECE: u64 = 1 << 18;
const MAX_BYTES: u64 = 32 << 30;
/// Between two events. It bounds what the parsers hold, and stops most gzip bombs at once.
const MAX_GAP: u64 = 16 << 20;
/// Past this size a log may be `MAX_RATIO` times its packed bytes. Real logs stay near 20 to 50.
const ANY_RATIO: u64 = 512 << 20;
const MAX_RATIO: u64 = 100;

#[derive(Clone, Copy)]
enum Encoding {
    /// So far. The first other byte decides between UTF-8 and Windows-1252.
    Ascii,
    Utf8,
    Windows,
    Utf16(fn([u8; 2]) -> u16),
}

pub(super) struct Stream<'a> {
    source: Box<dyn Read + 'a>,
    encoding: Encoding,
    declared: Option<String>,
    /// Bytes that are not yet decoded.
    raw: Vec<u8>,
    /// The current piece, and how much of it has been consumed.
    text: String,
    consumed: usize,
    packed: Rc<Cell<u64>>,
    unpacked: u64,
    /// The value of `unpacked` at the last event.
    last_event: u64,
    /// In the earlier pieces.
    line_ends: u64,
    /// Set if the encoding had to be guessed.
    pub warning: Option<&'static str>,
}

impl<'a> Stream<'a> {
    pub fn open(bytes: impl Read + 'a) -> io::Result<Self> {
        let packed = Rc::default();
        let (mut file, mut magic) = (Counted(bytes, Rc::clone(&packed)), Vec::new());
        file.by_ref().take(4).read_to_end(&mut magic)?;
        let file = Cursor::new(magic.clone()).chain(file);
        let source: Box<dyn Read> = match magic[..] {
            [0x1f, 0x8b, ..] => Box::new(MultiGzDecoder::new(file)),
            [b'P', b'K', 3, 4] => {
                return Err(Error::other("this is a ZIP file or a workbook; give its XES or CSV"));
            }
            _ => Box::new(file),
        };
        let mut stream = Self {
            source,
            encoding: Encoding::Ascii,
            declared: None,
            raw: Vec::new(),
            text: String::new(),
            consumed: 0,
            packed,
            unpacked: 0,
            last_event: 0,
            line_ends: 0,
            warning: None,
        };
        stream.next_piece()?;
        stream.consumed = stream.text.len() - stream.text.trim_start_matches('\u{feff}').len();
        Ok(stream)
    }

    /// The first piece, as long as nothing has been read.
    pub fn head(&self) -> &str {
        self.text.get(self.consumed..).unwrap_or_default()
    }

    /// The line of the next byte.
    pub fn line(&self) -> u64 {
        1 + self.line_ends + line_ends(&self.text.as_bytes()[..self.consumed])
    }

    pub fn note_event(&mut self) {
        self.last_event = self.unpacked;
    }

    fn next_piece(&mut self) -> io::Result<()> {
        self.line_ends += line_ends(self.text.as_bytes());
        self.text.clear();
        self.consumed = 0;
        let size = self.source.by_ref().take(PIECE).read_to_end(&mut self.raw);
        let size = size.map_err(|cause| Error::other(format!("cannot read the file: {cause}")))?;
        if self.unpacked == 0 {
            self.encoding = match self.raw[..] {
                [0xff, 0xfe, ..] | [1..=255, 0, ..] => Encoding::Utf16(u16::from_le_bytes),
                [0xfe, 0xff, ..] | [0, 1..=255, ..] => Encoding::Utf16(u16::from_be_bytes),
                _ => Encoding::Ascii,
            };
            let head = String::from_utf8_lossy(&self.raw);
            self.declared = decode::declared_encoding(&head).map(String::from);
        }
        self.unpacked += size as u64;
        let is_last = (size as u64) < PIECE;
        self.check_size().and_then(|()| self.decode(is_last)).map_err(Error::other)?;
        if self.text.contains('\0') {
            return Err(Error::other("the file is not text: it has a zero byte"));
        } else if !self.text.contains('\n') && self.line_ends == 0 {
            self.text = self.text.replace('\r', "\n");
        }
        Ok(())
    }

    fn check_size(&self) -> Result<(), Problem> {
        Err(if self.unpacked > MAX_BYTES {
            "the log is larger than the limit of 32 GiB".into()
        } else if self.unpacked - self.last_event > MAX_GAP {
            "the log goes on for more than the limit of 16 MiB without an event".into()
        } else if self.unpacked > ANY_RATIO.max(MAX_RATIO * self.packed.get()) {
            format!(
                "the file unpacks to more than the limit of 512 MiB and {MAX_RATIO} times its size; \
                 if it is a real log, unpack it first"
            ).into()
        } else {
            return Ok(());
        })
    }

    /// Moves the whole characters of `raw` to `text`.
    fn decode(&mut self, is_last: bool) -> Result<(), Problem> {
        let used = match self.encoding {
            Encoding::Windows => {
                self.text = decode::windows(&self.raw);
                self.raw.len()
            }
            Encoding::Utf16(unit) => {
                let last = self.raw.as_chunks().0.last().map_or(0, |&bytes| unit(bytes));
                let is_cut = !is_last && (0xd800..0xdc00).contains(&last);
                let used = self.raw.len() - if is_cut { 2 } else { 0 };
                self.text = decode::utf16(&self.raw[..used], unit)?;
                used
            }
            Encoding::Ascii | Encoding::Utf8 => {
                let fault = std::str::from_utf8(&self.raw).err();
                let valid = &self.raw[..fault.map_or(self.raw.len(), |fault| fault.valid_up_to())];
                if !valid.is_ascii() {
                    self.encoding = Encoding::Utf8;
                }
                if fault.is_some_and(|fault| is_last || fault.error_len().is_some()) {
                    if let Encoding::Utf8 = self.encoding {
                        let line = 1 + self.line_ends + line_ends(valid);
                        return Err(
                            format!("the file starts as UTF-8, but line {line} is not").into()
                        );
                    }
                    self.warning = decode::allow_windows(self.declared.as_deref())?;
                    self.encoding = Encoding::Windows;
                    return self.decode(is_last);
                }
                self.text.push_str(std::str::from_utf8(valid).unwrap_or_default());
                valid.len()
            }
        };
        self.raw.drain(..used);
        Ok(())
    }
}

/// A reader that counts its bytes.
struct Counted<R>(R, Rc<Cell<u64>>);

impl<R: Read> Read for Counted<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).inspect(|&size| self.1.set(self.1.get() + size as u64))
    }
}

fn line_ends(bytes: &[u8]) -> u64 {
    let in_chunk = |chunk: &[u8]| chunk.iter().map(|&byte| u8::from(byte == b'\n')).sum::<u8>();
    bytes.chunks(128).map(|chunk| u64::from(in_chunk(chunk))).sum()
}

impl BufRead for Stream<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.consumed == self.text.len() {
            self.next_piece()?;
        }
        Ok(&self.text.as_bytes()[self.consumed..])
    }

    fn consume(&mut self, amount: usize) {
        self.consumed = self.text.len().min(self.consumed + amount);
    }
}

impl Read for Stream<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let size = self.fill_buf()?.read(buffer)?;
        self.consume(size);
        Ok(size)
    }
}
