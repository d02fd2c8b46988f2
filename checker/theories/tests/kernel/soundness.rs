//! The elements of a model, and the transitions that a graph follows.

use pomcert_kernel::digest::Digest;
use pomcert_kernel::model::Import;
use pomcert_kernel::soundness::{Subject, elements};
use pomcert_theories::model::Source;

use super::{model, net, tokens};

#[test]
fn without_an_outline_the_nodes_of_a_diagram_are_found_by_their_names() {
    let mut net = net("0", "0> 0a 0a 0> 0> 0>", &[""]);
    let names = ["task", "task.2", "task.3", "gateway", "start", "\"start\""];
    net.transitions.iter_mut().zip(names).for_each(|(t, name)| t.name = name.into());
    let listed = |format| {
        let source = Source::Import(Import::new(net.clone(), format, Digest::of(b"")));
        let all = elements(&source).unwrap().into_iter();
        Vec::from_iter(all.map(|element| format!("{} {:?}", element.name, element.transitions)))
    };
    assert_eq!(listed("BPMN"), ["start [5]", "gateway [3]", "task [1, 2]"]);
    assert_eq!(listed("PTML"), ["task.2 [1]", "task.3 [2]"]);
}

#[test]
fn the_probe_of_a_final_marking_is_never_selected() {
    let mut subject = Subject::of(&model(net("0", "0>", &[""]))).unwrap();
    assert_eq!(subject.selected(&tokens("0"), Some(0)), Ok(vec![0]));
}
