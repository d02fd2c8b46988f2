//! The nets of random programs, against [`crate::interpreter`]. The programs use the words of the
//! translation as names, and declare locals at offsets as small as its indices.

use std::collections::BTreeSet;

use pomcert_check::certificate::Certificate;
use pomcert_check::statement::Statement;
use pomcert_read::Input;
use pomcert_theories::model::Source;
use pomcert_theories::pres::concrete::Machine;
use pomcert_theories::pres::{self};
use pomcert_theories::term::Array;
use proptest::prelude::*;

use crate::interpreter::{Code, Slot, Store, Value, apply, read, results, write};
use crate::random::{Both, Dice, dice};
use crate::support::{rejection, repository, seeded};
use crate::{assert_verdict, compare};

const VOCABULARY: [&str; 12] = [
    "go_0", "go_1", "turn_2", "set1", "start0", "merge", "fork", "join", "end", "net", "at",
    "jumped",
];
/// It comes after those in the order of names.
const ARRAY: &str = "turn_3";

struct Writer {
    dice: Dice,
    /// The names in scope, the innermost last.
    scope: Vec<(&'static str, Slot)>,
    slots: usize,
    /// Loop counters, which a body must leave alone.
    counters: Vec<Slot>,
    /// What [`ARRAY`] means here.
    array: Slot,
    /// The jumps that may stand here.
    jumps: Vec<(&'static str, Code)>,
}

impl Writer {
    fn below(&mut self, bound: usize) -> usize {
        self.dice.below(bound)
    }

    fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        self.dice.pick(items)
    }

    /// An element of the innermost array.
    fn element(&mut self, avoided: &str) -> (String, Slot, Value) {
        let (text, index) = self.value(0, avoided);
        (format!("{ARRAY}[{text} % 3]"), self.array, apply(index, '%', Value::Number(3)))
    }

    fn variable(&mut self) -> (&'static str, Slot) {
        let name = self.pick(&self.scope.clone()).0;
        *self.scope.iter().rfind(|entry| entry.0 == name).unwrap()
    }

    /// A value that does not use the given name.
    fn value(&mut self, depth: usize, avoided: &str) -> Both<Value> {
        let (name, slot) = self.variable();
        match self.below(2 + 3 * depth) {
            0 if name != avoided => (name.into(), read(slot)),
            0 | 1 => {
                let number = self.below(9) as i64;
                (number.to_string(), Value::Number(number))
            }
            2 => {
                let (text, array, index) = self.element(avoided);
                (text, Value::Read(array, index.into()))
            }
            _ => {
                let [a, b] = [(); 2].map(|()| self.value(depth - 1, avoided));
                let operator = self.pick(&['+', '+', '-', '/', '%']);
                (format!("({} {operator} {})", a.0, b.0), apply(a.1, operator, b.1))
            }
        }
    }

    fn condition(&mut self) -> Both<Value> {
        let ((name, slot), other) = (self.variable(), self.value(0, ""));
        let operator = self.pick(&['<', '<', '=']);
        (format!("{name} {operator} {}", other.0), apply(read(slot), operator, other.1))
    }

    /// `int NAME = VALUE % MODULUS;`, and the new variable.
    fn declaration(&mut self, modulus: i64) -> (Both<Code>, &'static str, Slot) {
        let other = self.pick(&VOCABULARY);
        let name = self.pick(&["go", "go", "turn", "turn", other]);
        let ((text, value), slot) = (self.value(1, name), self.slots);
        self.scope.push((name, slot));
        self.slots += 1;
        let code = write(slot, apply(value, '%', Value::Number(modulus)));
        ((format!("int {name} = {text} % {modulus};"), code), name, slot)
    }

    fn assignment(&mut self) -> Both<Code> {
        let ((name, slot), (text, value)) = (self.variable(), self.value(1, ""));
        match self.below(4) {
            3 => {
                let (target, array, index) = self.element("");
                let sum = apply(Value::Read(array, index.clone().into()), '+', value);
                (format!("{target} += {text};"), Code::Write(array, index, sum))
            }
            _ if self.counters.contains(&slot) => (";".into(), Code::Block(Vec::new())),
            0 => (format!("{name} += {text};"), write(slot, apply(read(slot), '+', value))),
            _ => (format!("{name} = {text};"), write(slot, value)),
        }
    }

    /// Statements in braces. Some write a variable that nothing reads, which costs control tokens.
    fn block(&mut self, depth: usize) -> Both<Code> {
        let (outer, mut parts) = (self.scope.len(), Vec::new());
        if self.below(2) == 0 {
            parts.push(self.declaration(7).0);
        }
        let array = self.array;
        if self.below(8) == 0 {
            (self.array, self.slots) = (self.slots, self.slots + 1);
            parts.push((format!("int {ARRAY}[];"), Code::Clear(self.array)));
        }
        let idle = self.pick(&[0, 0, 1, 4, 5, 6, 7]);
        parts.push(("idle = 0;".repeat(idle), Code::Block(Vec::new())));
        for _ in 0..=self.below(3) {
            parts.push(self.statement(depth));
        }
        if let Some((text, jump)) = self.jumps.get(self.dice.below(8)) {
            let at = parts.len() - self.dice.below(4).saturating_sub(2);
            parts.insert(at, (format!("{text};"), jump.clone()));
        }
        self.scope.truncate(outer);
        self.array = array;
        let (text, codes): (String, _) = parts.into_iter().unzip();
        (format!("{{{text}}}"), Code::Block(codes))
    }

    fn repetition(&mut self, depth: usize) -> Both<Code> {
        let ((declared, first), k, slot) = self.declaration(3);
        self.counters.push(slot);
        let outer = self.jumps.len();
        self.jumps.extend([("break", Code::Break), ("continue", Code::Continue)]);
        let (text, body) = self.block(depth);
        self.jumps.truncate(outer);
        self.scope.pop();
        let down = write(slot, apply(read(slot), '-', Value::Number(1)));
        let (kind, nothing) = (self.below(3), Code::Block(Vec::new()));
        let text = match kind {
            0 => format!("for ({declared} {k} > 0; {k}--) {text}"),
            1 => format!("{{{declared} while ({k} > 0) {{ {k}--; {text} }} }}"),
            _ => format!("{{{declared} do {{ --{k}; {text} }} while ({k} > 0); }}"),
        };
        let (body, step) =
            if kind == 0 { (body, down) } else { (Code::Block(vec![down, body]), nothing) };
        let test = apply(Value::Number(0), '<', read(slot));
        let again =
            Code::Loop { test, body: body.into(), step: step.into(), tests_first: kind < 2 };
        (text, Code::Block(vec![first, again]))
    }

    fn statement(&mut self, depth: usize) -> Both<Code> {
        match if depth == 0 { 0 } else { self.below(9) } {
            0..3 => self.assignment(),
            3..6 => {
                let (test, then) = (self.condition(), self.block(depth - 1));
                let other = if self.below(2) == 0 { self.block(0) } else { self.assignment() };
                let text = format!("if ({}) {} else {}", test.0, then.0, other.0);
                (text, Code::If(test.1, then.1.into(), other.1.into()))
            }
            6 | 7 => self.repetition(depth - 1),
            _ => {
                let idle = ";".repeat(self.pick(&[0, 4, 5]));
                let jumps = std::mem::take(&mut self.jumps);
                let [a, b] = [self.block(depth - 1), self.assignment()];
                self.jumps = jumps;
                (format!("par {{{idle}{} {}}}", a.0, b.0), Code::Par(vec![a.1, b.1]))
            }
        }
    }
}

/// A program whose inputs and outputs are the slots 0 to 3, in the order of their names.
fn program(dice: Dice) -> Both<Code> {
    let mut writer = Writer {
        dice,
        scope: Vec::new(),
        slots: 4,
        counters: Vec::new(),
        array: 3,
        jumps: vec![("return", Code::Return)],
    };
    let mut ports = BTreeSet::from([writer.pick(&["go", "turn"])]);
    while ports.len() < 3 {
        ports.insert(writer.pick(&VOCABULARY));
    }
    writer.scope = ports.iter().copied().zip(0..).collect();
    let ((declared, first), local, slot) = writer.declaration(7);
    let (text, body) = writer.block(2);
    let (port, result) = *writer.scope.iter().find(|entry| entry.0 != local).unwrap();
    let last = write(result, apply(read(result), '+', read(slot)));
    let ports = Vec::from_iter(ports).join(", ") + &format!(", {ARRAY}[]");
    let text = format!("{{{declared}{text} {port} += {local};}} input {ports}; output {ports};");
    (text, Code::Block(vec![first, body, last]))
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn a_net_has_the_results_of_its_program(
        (text, code) in dice().prop_map(program),
        inputs in prop::array::uniform3(prop::array::uniform3(-3..8_i64)),
    ) {
        let net = pres::read(&Input::inline(&text)).unwrap().net().unwrap();
        let store = |tokens: &[Array]| -> Store {
            let numbers = (0..3).map(|slot| ((slot, 0), tokens[slot].elsewhere()));
            let elements = tokens[3].cells().map(|(index, value)| ((3, index), value));
            numbers.chain(elements).filter(|entry| entry.1 != 0).collect()
        };
        for [a, b, c] in inputs {
            let mut input = [a, b, c, 0].map(Array::from);
            input[3].set(a % 3, b);
            let Some(expected) = results(&code, store(&input), &[0, 1, 2, 3]) else { continue };
            let endings = match Machine::new(&net, &|_, _| 0, 1 << 20).endings(&input, true) {
                Err(rejection) if rejection.rule() == "limit" => continue,
                endings => endings.unwrap().into_iter(),
            };
            let tokens = endings.map(|results| Vec::from_iter(results.into_iter().flatten()));
            let found = BTreeSet::from_iter(tokens.map(|tokens| store(&tokens)));
            prop_assert_eq!(found, expected, "{} on {:?}", text, input);
        }
    }
}

/// The local's offset is also the index of a control token of the branch.
const LOCAL_GO: &str = "{ int go = 1;
if (n < 0) { d = 0; d = 0; d = 0; d = 0; d = 0; d = 0; go = 2; }
r = go; } input n; output r;";

#[test]
fn a_control_token_does_not_capture_a_local() {
    let other = |value| format!("input n; output r; r = n < 0 ? {value} : 1;");
    assert_verdict("equivalent", LOCAL_GO, &other(2), "holds");
    assert_verdict("equivalent", LOCAL_GO, &other(0), "fails");
}

/// Release 458a8ae made and accepted these certificates, of claims that are false.
#[test]
fn proofs_that_rest_on_a_captured_local_are_rejected() {
    for name in ["pres-captured", "pres-captured-branch"] {
        let bytes = std::fs::read(repository(&format!("tests/frozen/false/{name}.cert"))).unwrap();
        assert_eq!(rejection(&bytes).rule(), "done-results");
        let Statement::Containment(claim) = Certificate::decode(&bytes).unwrap().statement else {
            panic!("{name} is about something else");
        };
        let [left, right] = [claim.left, claim.right.unwrap()].map(|model| match model.source {
            Source::Pres(program) => program.0.join("\n"),
            _ => panic!("{name} has no programs"),
        });
        assert_verdict("equivalent", &left, &right, "fails");
    }
}

#[test]
fn a_turn_does_not_capture_a_local() {
    let racing = "{ int turn = 1; par { ;;;;;; turn += 2; turn += 3; } r = turn; } output r;";
    assert_eq!(compare("equivalent", racing, "output r; r = 6;", &[]).verdict(), "holds");
}
