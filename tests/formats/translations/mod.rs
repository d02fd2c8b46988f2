//! Each trusted translation against an interpreter of its language that shares no code with it.
//! The users' names are those that the translations themselves generate.

mod blocks;
mod coloured;
mod paths;
mod pomsets;

use std::collections::{BTreeSet, HashSet};

use pomcert_kernel::Problem;
use pomcert_kernel::model::Net;
use pomcert_read::Input;
use pomcert_theories::model::Model;

type Words = BTreeSet<Vec<String>>;

fn net_of(file: &str, text: &str) -> Result<Net, Problem> {
    let input = Input::from_bytes(file, text.into()).unwrap();
    let source = pomcert_read::source(&input, false, &mut Vec::new());
    Model::from(source.unwrap_or_else(|error| panic!("{error}\n{text}"))).net()
}

/// The words of at most `length` labels that the steps spell, and those that end in a final state.
fn words<S: Clone + Eq + std::hash::Hash>(
    start: S,
    length: usize,
    steps: impl Fn(&S) -> Vec<(String, S)>,
    is_final: impl Fn(&S) -> bool,
) -> (Words, Words) {
    let (mut all, mut complete) = (Words::new(), Words::new());
    let mut layer = HashSet::from([(vec![], start)]);
    for _ in 0..=length {
        let mut next = HashSet::new();
        for (word, state) in layer {
            let longer = |(label, state)| ([&word[..], &[label]].concat(), state);
            next.extend(steps(&state).into_iter().map(longer));
            complete.extend(is_final(&state).then(|| word.clone()));
            all.insert(word);
        }
        layer = next;
    }
    (all, complete)
}

/// The same for a net without silent transitions.
fn words_of_net(net: &Net, length: usize) -> (Words, Words) {
    let tokens = |bag: &[(u32, u32)]| -> Vec<u32> {
        bag.iter().flat_map(|&(place, n)| vec![place; n as usize]).collect()
    };
    let steps = |marking: &Vec<u32>| {
        let fire = |t: &pomcert_kernel::model::Transition| {
            Some((
                t.label.clone().unwrap(),
                exchange(marking, &tokens(&t.inputs), &tokens(&t.outputs))?,
            ))
        };
        net.transitions.iter().filter_map(fire).collect()
    };
    words(tokens(&net.initial), length, steps, |m| net.finals.iter().any(|bag| tokens(bag) == *m))
}

/// The sorted tokens without those taken and with those given, if all are there to take.
fn exchange<T: Clone + Ord>(tokens: &[T], taken: &[T], given: &[T]) -> Option<Vec<T>> {
    let mut tokens = tokens.to_vec();
    for token in taken {
        tokens.remove(tokens.iter().position(|other| other == token)?);
    }
    tokens.extend_from_slice(given);
    tokens.sort();
    Some(tokens)
}
