//! The readers of event logs: XES and CSV, gzipped or not.

#![no_main]

use pomcert_read::log;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok((log, _)) = log::read("fuzz", bytes, &Default::default(), &mut Vec::new()) {
        let mut events = log.variants.iter().flat_map(|(events, _)| events);
        assert!(events.all(|&event| (event as usize) < log.labels.len()));
    }
});
