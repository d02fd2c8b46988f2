//! The safe net of an expression. Evidence refers to its places and transitions by number, so
//! the order of creation is part of the format (`spec/models.md`).

use super::{Expression, Net, Term, Transition};

pub fn net_of(expression: &Expression) -> Net {
    let mut net = Net::default();
    let (start, end) = (place(&mut net), place(&mut net));
    net.initial = vec![(start, 1)];
    net.finals = vec![vec![(end, 1)]];
    let mut pending = vec![(expression.root(), start, end)];
    while let Some((position, from, to)) = pending.pop() {
        let operands = expression.operands(position);
        let parts = build(&mut net, &expression.terms()[position], operands, from, to);
        pending.extend(parts.into_iter().rev());
    }
    net
}

/// Adds the term's own nodes, and returns each operand with the two places it runs between.
fn build(
    net: &mut Net,
    term: &Term,
    operands: Vec<usize>,
    from: u32,
    to: u32,
) -> Vec<(usize, u32, u32)> {
    match term {
        Term::Zero => vec![],
        Term::One | Term::Repeat(0) => {
            transition(net, None, &[from], &[to]);
            vec![]
        }
        Term::Action(label) => {
            transition(net, Some(label), &[from], &[to]);
            vec![]
        }
        Term::Choice(_) => operands.into_iter().map(|operand| (operand, from, to)).collect(),
        Term::Sequence(_) => chain(net, operands, from, to),
        Term::Repeat(n) => chain(net, operands.repeat(*n as usize), from, to),
        Term::Star => {
            let hub = place(net);
            transition(net, None, &[from], &[hub]);
            transition(net, None, &[hub], &[to]);
            vec![(operands[0], hub, hub)]
        }
        Term::Plus => {
            let (head, tail) = (place(net), place(net));
            transition(net, None, &[from], &[head]);
            transition(net, None, &[tail], &[head]);
            transition(net, None, &[tail], &[to]);
            vec![(operands[0], head, tail)]
        }
        Term::Parallel(_) => {
            let parts: Vec<_> = operands.into_iter().map(|e| (e, place(net), place(net))).collect();
            let (heads, tails): (Vec<_>, Vec<_>) = parts.iter().map(|&(_, p, q)| (p, q)).unzip();
            transition(net, None, &[from], &heads);
            transition(net, None, &tails, &[to]);
            parts
        }
    }
}

fn chain(net: &mut Net, operands: Vec<usize>, from: u32, to: u32) -> Vec<(usize, u32, u32)> {
    let mut stops = vec![from];
    stops.extend((1..operands.len()).map(|_| place(net)));
    stops.push(to);
    operands.into_iter().zip(stops.windows(2)).map(|(e, stop)| (e, stop[0], stop[1])).collect()
}

fn place(net: &mut Net) -> u32 {
    net.places.push(format!("p{}", net.places.len()));
    net.places.len() as u32 - 1
}

fn transition(net: &mut Net, label: Option<&String>, inputs: &[u32], outputs: &[u32]) {
    let once = |places: &[u32]| places.iter().map(|&place| (place, 1)).collect();
    net.transitions.push(Transition {
        name: format!("t{}", net.transitions.len()),
        label: label.cloned(),
        inputs: once(inputs),
        outputs: once(outputs),
    });
}
