//! The decoder and every rule. The input is a certificate whose digest is made right first, so
//! that mutations get past the envelope.

#![no_main]

use pomcert_kernel::envelope::seal;

/// The magic and the version; the digest with its head.
const HEAD: usize = 10;
const TAIL: usize = 34;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = pomcert_check::check(bytes);
    let body = bytes.get(HEAD..bytes.len().saturating_sub(TAIL)).unwrap_or(bytes);
    let _ = match pomcert_check::check(&seal(body)) {
        Ok(verified) => verified.statement(),
        Err(rejection) => rejection.to_string(),
    };
});
