//! The one fault that a net which guesses can show of its diagram: live tokens that pile up.

use pomcert_kernel::model::{Net, Outline};
use pomcert_kernel::soundness::{Evidence, Subject};

use super::explorer::{Explorer, Scope};
use super::shorten;
use crate::error::Stop;
use crate::search::budget::Budget;

pub fn pump(net: Net, outline: &Outline, budget: &Budget) -> Result<Option<Evidence>, Stop> {
    let subject = Subject::new(without_guesses(net, outline), Vec::new());
    let mut explorer = Explorer::new(subject.map_err(|e| Stop::of_model("model", e))?, budget);
    for scope in [Scope::FullSample, Scope::Reduced] {
        let initial = explorer.subject.firing.net.initial.clone();
        if let Some((stem, pump)) = explorer.explore(initial, scope)?.pump() {
            let (stem, pump) = shorten::pump(&explorer.subject.firing, stem, pump);
            return Ok(Some(Evidence::Pump { pump, stem }));
        }
    }
    Ok(None)
}

/// The same transitions, but no guess is ever enabled, and a token that has ended is gone.
fn without_guesses(mut net: Net, outline: &Outline) -> Net {
    let never = net.places.len() as u32;
    net.places.push(String::new());
    for (transition, number) in net.transitions.iter_mut().zip(0..) {
        transition.outputs.retain(|(place, _)| outline.spent.binary_search(place).is_err());
        transition.inputs.extend(outline.guessing.binary_search(&number).map(|_| (never, 1)));
    }
    net
}
