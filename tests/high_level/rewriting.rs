//! Nets and rules as tokens.

use pomcert_theories::high_level::HighLevelNet;
use pomcert_theories::term::{Term, Value};

use crate::{example_text, process, read};

fn constant(net: &HighLevelNet, name: &str) -> Value {
    net.algebra.evaluate(&Term::var(name), &[], &[]).unwrap()
}

/// Whether a term is true after the House of Philosophers and further declarations.
fn is_true(declarations: &str, term: &str) -> bool {
    let text = format!("{}\n{declarations}\nconst answer = {term}", example_text("house.hlnet"));
    constant(&read(&text).unwrap().meaning().unwrap(), "answer") == Value::Bool(true)
}

#[test]
fn the_token_game_and_the_coproduct() {
    for term in [
        "enabled(table45, @start5) and fire(table45, @start5) = table45_eating",
        "not enabled(table45, @start4) and fire(table45, @start4) = undef",
        "not enabled(table45, @absent) and not enabled(undef, @start5)",
        "fire(undef, @start5) = undef and fire(phi3, @wait3) = phi3",
        "coproduct(table45, table45) = undef and coproduct(phi3, undef) = undef",
        "coproduct(table45, phi3) = coproduct(phi3, table45)",
    ] {
        assert!(is_true("", term), "{term}");
    }
}

#[test]
fn the_rule_seats_a_third_philosopher() {
    assert!(is_true("", "transform(rule2, while_thinking) = table345"));
    let net = read(&example_text("house.hlnet")).unwrap().meaning().unwrap();
    let table = constant(&net, "table345_eating").to_string();
    assert_eq!(table, "<12 places, 12 transitions; eat5 right3 think3 think4>");
}

#[test]
fn each_gluing_condition_is_needed() {
    let applicable = |guest: &str, change: [&str; 2]| {
        let map = "think_j -> think5, eat_j -> eat5, right_j -> right5, left_k -> left4, \
                   guest -> p3, wait -> wait3, lend_jk -> lend54, back_jk -> back54";
        let declarations = format!(
            "system g {{ {guest} }}\nmor at : before -> coproduct(table45, g) {{ {} }}",
            map.replace(change[0], change[1])
        );
        let applies = is_true(&declarations, "applicable(rule2, at)");
        assert_eq!(applies, is_true(&declarations, "transform(rule2, at) != undef"));
        applies
    };
    let (guest, same) = ("initial p3; wait3 : p3 -> p3", ["", ""]);
    assert!(applicable(guest, same));
    assert!(!applicable("initial 2*p3; wait3 : p3 -> p3", same), "a token would vanish");
    assert!(!applicable("wait3 : p3 -> p3", same), "a token is missing");
    assert!(!applicable(&format!("{guest}; leave : p3 ->"), same), "an arc would dangle");
    assert!(!applicable("initial p3; wait3 : p3 -> 2*p3", same), "a weight differs");
    assert!(!applicable(guest, ["eat5", "think5"]), "not injective");
    assert!(!applicable(guest, ["lend54", "lend45"]), "arcs are not preserved");
    assert!(!is_true("mor at : phi3 -> phi3 {}", "applicable(rule2, at)"), "another source");
}

#[test]
fn a_new_node_takes_the_smallest_free_suffix() {
    let declarations = "system none {}\nsystem new { initial a; t : a -> a_2 }\n\
                        rule grow : none -> new keeping none\n\
                        system host { places a a_1 }\nmor at : none -> host {}\n\
                        system grown extends host { initial a_3; t : a_3 -> a_2 }";
    assert!(is_true(declarations, "transform(grow, at) = grown"));
}

#[test]
fn firing_finds_transition_names_and_matches() {
    let output = process(&example_text("house.hlnet"), "fire").stdout;
    assert!(output.contains("activity(n = table45, t = @start5)"));
    assert!(output.contains("enter(m = while_thinking, n1 = table45, n2 = phi3, r = rule2)"));
    // Four ways to match the link, and 6 * 5 for the two places that no transition of L touches.
    assert_eq!((output.matches(" activity(").count(), output.matches(" enter(").count()), (3, 120));
}
