//! The way back from definitions to text, so that people see what a certificate is about.

mod expression;
#[cfg(feature = "high-level")]
pub mod hlnet;
mod net;

use std::fmt;

use pomcert_kernel::text::quote;

pub use net::{bag, summary};

/// A definition that has a text, in the syntax that its reader takes.
pub trait Written: Sized {
    fn write(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result;

    fn text(&self) -> String {
        struct Shown<'a, T>(&'a T);
        impl<T: Written> fmt::Display for Shown<'_, T> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.0.write(f)
            }
        }
        Shown(self).to_string()
    }
}

/// Places with a blank before each, as in `.pnet`.
fn counts(marking: impl IntoIterator<Item = (impl AsRef<str>, u32)>) -> String {
    let item = |place: &str, count| match count {
        1 => format!(" {}", quote(place)),
        _ => format!(" {count}*{}", quote(place)),
    };
    marking.into_iter().map(|(place, count)| item(place.as_ref(), count)).collect()
}
