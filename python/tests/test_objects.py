"""pm4py's objects mean what their structure says."""

import re

import pandas
import pm4py
import pytest
from pm4py.objects.petri_net.obj import Marking, PetriNet
from pm4py.objects.petri_net.utils.petri_utils import add_arc_from_to
from pm4py.objects.powl import obj as powl
from pm4py.objects.process_tree.obj import Operator, ProcessTree

import pomcert

ODD = ["check, then pay", "customers' data", 'a "b" \\ <c>', "tau", "#1 (x)"]


def same(model, expression):
    return pomcert.equivalent(model, expression, semantics="pomsets")


def quoted(label):
    return '"' + re.sub(r'["\\]', r"\\\g<0>", label) + '"'


def tree(operator, *children):
    nodes = [c if isinstance(c, ProcessTree) else ProcessTree(label=c) for c in children]
    parent = ProcessTree(operator, children=nodes)
    for node in nodes:
        node.parent = parent
    return parent


def two_step_net(weight=1):
    net = PetriNet()
    places = [PetriNet.Place("same") for _ in range(3)]
    steps = [PetriNet.Transition("same", label) for label in "ab"]
    net.places.update(places)
    net.transitions.update(steps)
    for i, step in enumerate(steps):
        add_arc_from_to(places[i], step, net)
        add_arc_from_to(step, places[i + 1], net, weight=weight if i == 0 else 1)
    return net, Marking({places[0]: 1}), Marking({places[2]: weight})


@pytest.mark.filterwarnings("ignore::pomcert.ModelWarning")
def test_labels_that_print_ambiguously_stay_whole():
    source, expression = tree(Operator.SEQUENCE, *ODD), "; ".join(map(quoted, ODD))
    conversions = [pm4py.convert_to_petri_net, pm4py.convert_to_bpmn, pm4py.convert_to_powl]
    for model in [source, *(convert(source) for convert in conversions)]:
        assert same(model, expression)


@pytest.mark.parametrize(
    ("operator", "children", "expression"),
    [
        (Operator.XOR, ["a", None], "a + 1"),
        (Operator.PARALLEL, "ab", "a || b"),
        (Operator.OR, "ab", "a + b + a || b"),
        (Operator.INTERLEAVING, "ab", "a; b + b; a"),
        (Operator.LOOP, "a", "a^+"),
        (Operator.LOOP, "ab", "a; (b; a)*"),
        (Operator.LOOP, "abc", "a; ((b + c); a)*"),
    ],
)
def test_tree_operators(operator, children, expression):
    assert same(tree(operator, *children), expression)


def test_powl_nodes_with_one_label_are_told_apart():
    first, second, b = powl.Transition("a"), powl.Transition("a"), powl.Transition("b")
    order = powl.StrictPartialOrder([first, second, b])
    order.add_edge(second, b)
    assert same(order, "a || a; b")
    loop = powl.OperatorPOWL(Operator.LOOP, [powl.FrequentTransition("c", 0, "-"), b])
    choice = powl.OperatorPOWL(Operator.XOR, [loop, powl.SilentTransition(), first])
    assert same(choice, "c*; (b; c*)* + a")


def test_nets_keep_weights_and_nodes_of_one_name():
    assert same(two_step_net(), "a; b")
    assert same(two_step_net(weight=2), "a; (b || b)")


def test_what_a_net_cannot_mean_is_refused():
    net, initial, final = two_step_net()
    with pytest.raises(TypeError, match="markings"):
        same(net, "a")
    with pytest.raises(pomcert.InputError, match="no final marking"):
        same((net, initial, Marking()), "a")
    with pytest.raises(pomcert.InputError, match="not a place of the net"):
        same((net, initial, Marking({PetriNet.Place("same"): 1})), "a")
    next(iter(net.arcs)).properties["arctype"] = "inhibitor"
    with pytest.raises(pomcert.InputError, match="inhibitor"):
        same((net, initial, final), "a")


def test_a_bpmn_graph_is_its_diagram():
    text = """<definitions xmlns="http://www.omg.org/spec/BPMN/20100524/MODEL"><process id="p">
      <startEvent id="s"/><subProcess id="sub" name="Inner"><startEvent id="s2"/>
        <task id="a" name="a"/><endEvent id="e2"/>
        <sequenceFlow id="f1" sourceRef="s2" targetRef="a"/>
        <sequenceFlow id="f2" sourceRef="a" targetRef="e2"/></subProcess>
      <userTask id="b" name="b"/><endEvent id="e"/>
      <sequenceFlow id="f3" sourceRef="s" targetRef="sub"/>
      <sequenceFlow id="f4" sourceRef="sub" targetRef="b"/>
      <sequenceFlow id="f5" sourceRef="b" targetRef="e"/></process></definitions>"""
    with open("m.bpmn", "w") as file:
        file.write(text)
    assert same(pm4py.read_bpmn("m.bpmn"), "m.bpmn")


@pytest.mark.parametrize("convert", ["petri_net", "bpmn", "powl", "process_tree"])
def test_building_a_model_again_gives_the_same_certificate(convert):
    def certificate():
        source = pm4py.parse_process_tree("->('a', +('b', X('c', tau), *('d', 'e'), 'b'), 'f')")
        model = getattr(pm4py, f"convert_to_{convert}")(source)
        return pomcert.prove("bounded", model).certificate

    assert len({certificate() for _ in range(4)}) == 1


def test_a_data_frame_is_ordered_by_time_and_then_by_row():
    rows = [(1, "c", "2024-01-02"), (2, "x", "2024-01-01"), (1, "a", "2024-01-01")]
    frame = pandas.DataFrame([*rows, (1, "b", "2024-01-01")], columns=["Order", "Activity", "At"])
    with pytest.raises(pomcert.InputError, match="--case"):
        pomcert.conforms(frame, "x")
    assert pomcert.conforms(frame, "a; b; c + x", case="Order", timestamp="At")
    frame["At"] = pandas.to_datetime(frame["At"])
    assert pomcert.conforms(frame, "a; b; c + x", case="Order", timestamp="At")
    frame.loc[0, "Activity"] = None
    with pytest.raises(pomcert.InputError, match="the activity is empty"):
        pomcert.conforms(frame, "x", case="Order")


@pytest.mark.parametrize("column", ["completeTime", "datetime", "End Date"])
def test_a_data_frame_is_read_as_its_file(column, tmp_path):
    times = pandas.to_datetime(["2024-01-02 10:00:00.5", "2024-01-02 09:00:00.0"], utc=True)
    frame = pandas.DataFrame({"case": [1, 1], "activity": ["b", "a"], column: times})
    frame.to_csv(tmp_path / "log.csv")
    answer = pomcert.conforms(frame, "a; b")
    assert (
        answer and answer.certificate == pomcert.conforms(tmp_path / "log.csv", "a; b").certificate
    )
    assert answer.details["columns"]["time"] == [column]
    with pytest.raises(pomcert.InputError, match="--lifecycle needs a column"):
        pomcert.conforms(frame, "a; b", lifecycle="complete")


def test_a_model_of_the_powl_package_is_read():
    class TaggedPOWL:
        min_freq = max_freq = 1

    def node(**fields):
        return type("Node", (TaggedPOWL,), fields)()

    def graph(nodes, edges, **more):
        methods = {"get_nodes": set(nodes), "get_edges": set(edges), **more}
        return node(**{name: staticmethod(found.copy) for name, found in methods.items()})

    a, b = node(label="a", min_freq=0), node(label="b", max_freq=None)
    assert pomcert.equivalent(a, "a + 1")
    assert pomcert.equivalent(graph([a, b], [(a, b)]), "(a + 1); b; b*")
    choice = graph([a, b], [], start_nodes={a, b}, end_nodes={a, b})
    assert pomcert.equivalent(choice, "a + b*")
    with pytest.raises(pomcert.InputError, match="2 to 3 times"):
        pomcert.equivalent(node(label="a", min_freq=2, max_freq=3), "a")


@pytest.mark.parametrize(
    "command, kind",
    [("refines", "Comparison"), ("prove", "Property"), ("conforms", "Conformance")],
)
def test_the_typed_options_are_the_flags_of_the_command(command, kind):
    options = pomcert._options
    typed = getattr(options, f"{kind}Options").__annotations__.keys()
    taken = options.taken(command) | options.VerdictOptions.__annotations__.keys()
    sided = {name for name in taken if name.startswith(("left_", "right_"))}
    assert typed == (taken if command == "refines" else taken - sided)


def test_the_examples_of_the_manual_run(repository, monkeypatch):
    page = (repository / "docs/python.md").read_text()
    names = {}
    for block in re.findall(r"```python\n(.*?)```", page, re.DOTALL):
        exec(block, names)
    for update in "10":
        monkeypatch.setenv("POMCERT_UPDATE", update)
        names["test_the_mined_tree_meets_the_policy"]()
