//! A check for debug builds: every stored struct declares its fields in the order of their keys.

use pomcert_kernel::digest::to_cbor;

/// A map key that is out of deterministic order, if there is one.
pub fn misplaced_key(file: &[u8]) -> Option<String> {
    use ciborium::Value;
    let root: Value = ciborium::de::from_reader_with_recursion_limit(file, 1024).ok()?;
    let mut pending = vec![&root];
    while let Some(value) = pending.pop() {
        match value {
            Value::Array(items) => pending.extend(items),
            Value::Map(entries) => {
                let mut pairs = entries.windows(2);
                if let Some(pair) = pairs.find(|pair| to_cbor(&pair[0].0) >= to_cbor(&pair[1].0)) {
                    return Some(format!("{:?} before {:?}", pair[0].0, pair[1].0));
                }
                pending.extend(entries.iter().map(|(_, value)| value));
            }
            _ => {}
        }
    }
    None
}
