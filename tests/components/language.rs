//! The parts of FSP that the random models lack, each against a model that spells its meaning out.

use pomcert_read::{CaveatKind, Reading};

use crate::behaviour::{Behaviour, Mark};
use crate::{assert_same, fsp, process, read};

#[test]
fn expressions_are_those_of_c() {
    for (expression, value) in [
        ("2 + 3 * 4 - 1", 13),
        ("20 / 3 / 2 - 1 - 1", 1),
        ("-7 / 2 * 10 + -7 % 2", -31),
        ("1 << 1 + 1 < 5", 1),
        ("4 | 1 ^ 3 & 2 == 2", 4),
        ("1 || 0 && 0", 1),
        ("!-3 + !0 + !2", 2),
        ("010 + 0x10", 24),
        ("2147483647 + 1 < 0", 1),
        ("(-2147483647 - 1) / -1 >> 30", -2),
        ("1 << 33", 2),
        ("#{a, b[1..3], a}", 4),
        ("('a.b == 'a.b) + ('a != 1) + ('[3] == 3)", 3),
    ] {
        let label = fsp(&format!("P = (v[{expression}] -> P).")).net.transitions.remove(0).label;
        assert_eq!(label, Some(format!("v.{value}")), "{expression}");
    }
}

#[test]
fn labels_are_values() {
    assert_same(
        "set Tea = {green, black.hot}  const None = 'none
         POT = HOLDS[None],
         HOLDS['none] = (fill[t:Tea] -> HOLDS[t]),
         HOLDS[t:Tea] = (when t == @(Tea, 1) cool -> POT | pour[t] -> POT).",
        "POT = (fill.green -> pour.green -> POT
               | fill.black.hot -> (cool -> POT | pour.black.hot -> POT)).",
    );
    assert_same(
        "set Guests = {ann, bo, cy}
         TOAST(G='ann) = ([G].rise -> {Guests \\ {[G]}}.sip -> STOP).
         ||ROUND = forall[g:{bo}] TOAST(g).",
        "TOAST = (bo.rise -> (ann.sip -> STOP | cy.sip -> STOP)).",
    );
    assert_same(
        "P = (get[n:{[1], [4]}] -> put[n + 1] -> STOP).",
        "P = (get[1] -> put[2] -> STOP | get[4] -> put[5] -> STOP).",
    );
}

#[test]
fn the_indices_of_a_local_process_are_one_label() {
    assert_same(
        "range M = 0..1  set Rest = {[M], [M][M]}
         STACK = (push[x:M] -> STACK[x]),
         STACK[x:M] = (push[y:M] -> STACK[y][x] | pop[x] -> STACK),
         STACK[x:M][r:Rest] = (when (r == 0 || r == 1) push[y:M] -> STACK[y][x][r] | pop[x] -> STACK[r]).",
        "S = (push[a:0..1] -> A[a]),
         A[a:0..1] = (push[b:0..1] -> B[a][b] | pop[a] -> S),
         B[a:0..1][b:0..1] = (push[c:0..1] -> pop[c] -> B[a][b] | pop[b] -> A[a]).",
    );
}

#[test]
fn a_named_set_labels_and_shares() {
    assert_same(
        "set Crew = {x, y}  range R = 1..1
         HAND = (pull -> STOP).  ROPE = (pull -> STOP).  BELL = (Crew.pull -> Crew -> STOP).
         ||SHIP = (Crew:HAND || Crew::ROPE || [R]:BELL/{[i:R].ring/[i].Crew}).",
        "HAND = ({x, y}.pull -> STOP).  BELL = ([1].ring.pull -> [1].ring -> STOP).
         ||SHIP = (HAND || BELL).",
    );
}

#[test]
fn systems_may_be_recursive() {
    let chain = "CELL = (in -> out -> CELL).
        ||CHAIN(N=2) = if N == 1 then CELL
                       else (CELL/{mid/out} || CHAIN(N-1)/{mid/in}) @{in, out}.";
    assert_same(chain, "E = (in -> L), L = (m -> R), R = (out -> E | in -> out -> L) \\{m}.");
    let (long, _) = read("m.lts", chain, process("CHAIN(200)")).unwrap();
    assert_eq!((long.net.places.len(), long.net.transitions.len()), (400, 201));
}

#[test]
fn a_process_may_define_the_reserved_names() {
    assert_same("P = (a -> END), END = (b -> STOP), STOP = (c -> P).", "P = (a -> b -> c -> P).");
}

#[test]
fn a_system_is_never_multiplied_out() {
    let table = "EATER = (left.up -> right.up -> left.down -> right.down -> EATER).
        STICK = (up -> down -> STICK).
        ||TABLE(N=3) = forall[i:0..N-1] (e[i]:EATER || {e[i].left, e[(i+1)%N].right}::STICK).";
    let (import, _) = read("m.lts", table, process(" TABLE( 25*2 )")).unwrap();
    assert_eq!((import.net.places.len(), import.net.transitions.len()), (300, 200));
    assert_eq!(import.process.as_deref(), Some("TABLE(50)"));
}

#[test]
fn steps_with_too_many_combinations_are_found_by_exploring() {
    let clocks =
        "CLOCK(N=2) = AT[0], AT[t:0..N-1] = (tick -> AT[(t+1)%N] | when t == N-1 ring -> AT[0]).";
    let many = format!("{clocks} ||ALL = forall[k:1..12] CLOCK(10).");
    assert_eq!(fsp(&many).net.transitions.len(), 11);
    assert_same(&many, &format!("{clocks} ||ONE = CLOCK(10)."));
}

#[test]
fn an_error_names_its_culprit() {
    let culprits = |text: &str| Vec::from_iter(fsp(text).errors.unwrap().into_iter().map(|e| e.1));
    let parts = "property CALM = STOP + {shout}.  JAR(N=1) = (drop -> ERROR | shout -> JAR).";
    let expected = ["property k:CALM", "process k:JAR(2)"];
    assert_eq!(culprits(&format!("{parts} ||S = k:(CALM || JAR(2)).")), expected);
    let mut composed = culprits(&format!("{parts} ||S = (CALM || JAR(2)) >> {{x}}. ||T = k:S."));
    composed.sort_by(|a, b| b.cmp(a));
    assert_eq!(composed, expected);
}

#[test]
fn end_needs_every_part_that_can_end_and_their_alphabets() {
    let ends = |system: &str| {
        let parts =
            "A = (a -> END). B = (b -> END). LOOP = (a -> LOOP). FAR = (c -> STOP). NIL = END.";
        Behaviour::of(&fsp(&format!("{parts} ||S = ({system})."))).has(Mark::End)
    };
    assert_eq!(["A || B", "A || LOOP", "A || NIL"].map(ends), [true; 3]);
    assert_eq!(["A || FAR", "LOOP", "NIL"].map(ends), [false; 3]);
}

#[test]
fn unchecked_declarations_are_caveats() {
    let text = "progress GO[i:0..1] = if {a} then {b}  menu M = {a}
        fluent F = <a, b> initially 1
        assert A(N=2) = forall[i:1..N] [](F -> <>!F) || X F
        minimal P = (a -> b -> P) \\{b}.
        assert B = F U a
        compose minimal ||S(N=1) = P @{a}.
        animation V = \"v.xml\" target S actions {a/b}";
    let (_, warnings) = read("model", text, Reading::default()).unwrap();
    let starts = ["`progress GO`", "`assert A`", "`assert B`", "`minimal`", "`minimal`"];
    assert_eq!(warnings.len(), starts.len(), "{warnings:?}");
    for (warning, start) in warnings.iter().zip(starts) {
        assert!(warning.starts_with(start), "{warning}");
        assert_eq!(warning.kind, Some(CaveatKind::SkippedDeclaration));
    }
    let plain = read("m.lts", "menu M = {a} minimal P = (a -> P).", Reading::default());
    assert_eq!(plain.unwrap().1, []);
}

#[test]
fn the_default_is_the_last_system_and_what_it_leaves_out_is_said() {
    let chosen = |text| {
        let (import, warnings) = read("m.fsp", text, Reading::default()).unwrap();
        (import.process.unwrap(), Vec::from_iter(warnings.iter().map(|w| w.to_string())).concat())
    };
    assert_eq!(chosen("||S = P. P = STOP."), ("S".into(), String::new()));
    let (name, warning) = chosen("||R = P. ||S = P. P = STOP.");
    assert!(name == "S" && warning.contains("leaves out R;"), "{name} {warning}");
    let (name, warning) = chosen("P = STOP. Q = (a -> P). property R = STOP.");
    assert!(name == "Q" && warning.contains("Q has no local process P"), "{name} {warning}");
}

#[test]
fn the_content_decides_the_format() {
    for text in ["/* a */ P=STOP.", "// a\r\nconst N = 1\r\nP = STOP.", "||S(N=1) = P. P = STOP."] {
        assert_eq!(read("model.txt", text, Reading::default()).unwrap().0.format, "FSP");
    }
    // `PO =` also starts a POWL model.
    assert_same("PO = (a -> PO).", "P = (a -> P).");
}
