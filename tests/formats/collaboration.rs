//! BPMN pools and message flows.

use crate::diagram::{body, boundary, element, pools, process, subprocess};
use crate::{assert_means, assert_refused};

#[test]
fn a_message_orders_its_sender_before_its_receiver() {
    let two = [body("a b", "a>b"), body("c d", "c>d")];
    assert_means(pools(&two, ""), "a;b || c;d");
    assert_means(pools(&two, "a>c"), "a;(b || c;d)");
    assert_means(pools(&two, "a>c d>b"), "a;c;d;b");
    assert_means(pools(&two, "world>a d>world"), "a;b || c;d");
}

#[test]
fn a_pool_runs_once_for_each_request() {
    let server = body("start:t:message w end:r:message", "t>w>r");
    let optional = body("xor:x a b", "x>a x>b");
    assert_means(pools(&[optional, server.clone()], "a>t"), "a;w + b");
    let patient = body("start:s a catch:c:message xor:x end:e", "s>a>c>x>a x>e");
    assert_means(pools(&[patient, server.clone()], "a>t r>c"), "(a;w)^+");
    let asking = body("a b", "a>b");
    assert_means(pools(&[asking, server], "b>t r>b"), "a;w;b");
}

#[test]
fn a_task_that_answers_receives_first() {
    assert_means(pools(&[body("a b", "a>b"), body("w", "")], "a>w w>b"), "a;w;b");
}

#[test]
fn an_event_based_gateway_follows_the_message() {
    let sender = body("xor:x yes no", "x>yes x>no");
    let receiver = body("race:g catch:m:message catch:n:message a b", "g>m>a g>n>b");
    assert_means(pools(&[sender, receiver], "yes>m no>n"), "yes;a + no;b");
}

#[test]
fn an_unread_message_does_not_keep_a_run_from_ending() {
    let receiver = body("race:g catch:m:message catch:t:timer b late", "g>m>b g>t>late");
    assert_means(pools(&[body("a", ""), receiver], "a>m"), "a;b + a||late");
}

#[test]
fn messages_queue_up_and_instances_overlap() {
    let twice = || body("and:x xor:y a b throw:m:message", "x>a>y x>b>y y>m");
    let reader = body("catch:r:message c", "r>c");
    assert_means(pools(&[twice(), reader], "m>r"), "a;c || b + b;c || a");
    let reminding = body("start:s a xor:x end:e", "s>a>x>a x>e");
    assert_means(pools(&[reminding, body("b", "")], "a>b"), "a^+;(a* || b)");
    let server = body("start:t:message v w", "t>v>w");
    assert_means(pools(&[twice(), server], "m>t"), "a;v;w || b;v;w");
    let joining = || body("start:t:message and:j v w z", "t>v>j>z t>w>j");
    assert_means(pools(&[body("a b", ""), joining()], "a>t b>t"), "a;(v||w);z || b;(v||w);z");
    assert_refused(pools(&[twice(), joining()], "m>t"), "pool1 (pool1) may run twice at once");
    let gateway = element("eventBasedGateway", "g", "instantiate='true'", "")
        + &body("catch:k:message catch:n:message v w", "g>k>v g>n>w");
    assert_means(pools(&[twice(), gateway], "m>k a>n"), "a;(v||w) || b;v");
}

#[test]
fn an_instantiating_task_or_gateway_starts_its_pool_on_request() {
    let optional = || body("xor:x a b c", "x>a x>b x>c");
    let task = element("receiveTask", "r", "instantiate='true'", "") + &body("w", "r>w");
    assert_means(pools(&[optional(), task], "a>r"), "a;r;w + b + c");
    let gateway = element("eventBasedGateway", "g", "instantiate='true'", "")
        + &body("catch:m:message catch:n:message v w", "g>m>v g>n>w");
    assert_means(pools(&[optional(), gateway], "a>m b>n"), "a;v + b;w + c");
}

#[test]
fn a_message_at_the_border_of_a_pool_with_content_gets_a_warning() {
    let file = pools(&[body("a", ""), body("b", "")], "a>world");
    let warnings =
        |text: &str| pomcert::Model::from_bytes("m.bpmn", text).unwrap().warnings().join("\n");
    assert!(!warnings(&file).contains("border"));
    assert!(warnings(&file.replace(r#"name="world""#, r#"processRef="pool1""#)).contains("border"));
}

#[test]
fn a_call_in_the_style_of_camunda_8() {
    let callee = "<extensionElements><calledElement processId='pool1'/></extensionElements>";
    let caller = element("callActivity", "k", "", callee) + &body("b", "k>b");
    assert_means(pools(&[caller, body("a", "")], ""), "a;b");
}

#[test]
fn a_request_does_not_wait_for_an_instance_that_never_ends() {
    let client = body("r1 r2 r3", "r1>r2>r3");
    for (nodes, flows) in [("xor:x xor:y", "t>x>y>x"), ("xor:x and:j xor:u xor:v", "t>x>u>j x>v>j")]
    {
        let server = body(&format!("start:m:message t {nodes}"), &format!("m>t {flows}"));
        let file = pools(&[client.clone(), server], "r1>m t>r2 r3>m");
        let [model, once] = [("m.bpmn", &*file), ("once.cka", "r1; t; r2; r3")]
            .map(|(name, text)| pomcert::Model::from_bytes(name, text).unwrap());
        let outcome = pomcert::Query::refines(&model, &once).prefixes(true).decide().unwrap();
        assert_eq!(outcome.verdict(), Some(pomcert::Verdict::Fails), "{flows}");
    }
}

#[test]
fn a_timer_that_ends_an_activity_which_cannot_finish_keeps_the_diagram_sound() {
    for (nodes, flows) in
        [("xor:y poll", "x>y>poll>y"), ("xor:y a b and:j", "x>y>a>j y>b>j x>both>a both>b")]
    {
        let fork = if flows.contains("both") { "and:both" } else { "" };
        let inner = subprocess(
            "sub",
            &format!("start:i xor:x ok {fork} {nodes}"),
            &format!("i>x>ok {flows}"),
        );
        let more = [inner, boundary("late", "sub", "timer", false)];
        let file = process("end:stop:terminate", "s>sub>e late>stop", &more);
        let model = pomcert::Model::from_bytes("m.bpmn", file).unwrap();
        let outcome = pomcert::Query::prove("sound", &model).unwrap().decide().unwrap();
        assert_eq!(outcome.verdict(), Some(pomcert::Verdict::Holds), "{}", outcome.explanation());
    }
}
