"""The functions, their options and their answers, without pm4py."""

import base64
import json
import os
import pickle
import re
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from xml.etree import ElementTree

import pytest

import pomcert
from pomcert.testing import assert_refines


def command(*words):
    program = Path(sys.executable).with_name(words[0])
    return subprocess.run([program, *map(str, words[1:])], capture_output=True, text=True)


def endless():
    """A claim whose search outlasts any test: a binary counter has 2^60 markings in one chain."""
    lines = ["initial " + " ".join(f"z{i}" for i in range(60))]
    for i in range(60):
        ones, zeros = (" ".join(f"{bit}{j}" for j in range(i)) for bit in "oz")
        lines.append(f"t{i} tick : z{i} {ones} -> o{i} {zeros}")
    Path("counter.pnet").write_text("\n".join(lines))
    return "deadlock-free", Path("counter.pnet")


def test_a_failure_has_its_counterexample():
    answer = pomcert.refines("a; (b || c)", "a; b; c")
    assert answer.verdict == "fails" and not answer
    assert sorted(answer.counterexample.events) == ["a", "b", "c"]
    assert answer.counterexample.order == [(0, 1), (0, 2)]
    assert pomcert.refines("a", "a").counterexample is None


def test_options_give_the_certificate_of_the_command():
    answer = pomcert.equivalent(
        'A; "x=y"; log',
        "a; b",
        semantics="traces",
        hide="log",
        rename={"x=y": "b"},
        ignore_case=True,
    )
    flags = ["--semantics=traces", "--hide=log", '--rename="x=y"=b', "--ignore-case"]
    command("pomcert", "equivalent", 'A; "x=y"; log', "a; b", *flags, "-o", "c.cert")
    assert answer and answer.certificate == Path("c.cert").read_bytes()


def test_every_theory_is_reached(certs):
    pres, nets = certs / "pres", certs / "separability"
    assert not pomcert.contained(pres / "gcd-faulty.pres", pres / "gcd.pres")
    answer = pomcert.equivalent(pres / "gcd.pres", pres / "gcd-parallel.pres", explain=True)
    assert answer and "path" in answer.explanation
    assert not pomcert.prove("persistent", nets / "alternating.pnet", scale=2)
    assert pomcert.prove("separable", nets / "fork-join.apt", copies=2, run=["a", "a", "b"])
    assert pomcert.conforms([["a"], ["a", "log"], []], "a + 1", hide="log").details["cases"] == 3
    assert pomcert.conforms([["a"]], "a; b", prefixes=True)


def test_bad_input_raises_with_the_message_of_the_command():
    for left in ["a; (b", "absent.pnml"]:
        with pytest.raises(pomcert.InputError) as raised:
            pomcert.refines(left, "a")
        assert command("pomcert", "refines", left, "a").stderr.startswith(
            f"error: {raised.value}\n"
        )
    with pytest.raises(ValueError, match="cannot open"):
        pomcert.refines(Path("a"), "a")
    for options in [{"semantics": "steps"}, {"timeout": -1}, {"max_memory": "much"}, {"only": []}]:
        with pytest.raises(pomcert.InputError):
            pomcert.refines("a", "a", **options)
    with pytest.raises(TypeError, match="semantic"):
        pomcert.refines("a", "a", semantic="traces")
    with pytest.raises(TypeError, match="not int"):
        pomcert.refines(1, "a")
    with pytest.raises(TypeError, match="case 1"):
        pomcert.conforms(["ab"], "a; b")


def test_what_was_assumed_is_a_warning():
    with pytest.warns(pomcert.ModelWarning, match="no model has the label") as caught:
        pomcert.refines("a", "a", hide="typo")
    assert caught[0].filename == __file__


def test_unknown_never_passes_for_a_verdict():
    answer = pomcert.prove(*endless(), timeout=0.05)
    assert answer.verdict == "unknown" and answer.certificate is None
    for use in [bool, lambda answer: answer.save("x.cert")]:
        with pytest.raises(pomcert.UnknownVerdict, match="time limit"):
            use(answer)


def test_ctrl_c_stops_a_search_and_no_other():
    signal.signal(signal.SIGINT, signal.default_int_handler)  # A background job ignores it.
    threading.Timer(0.1, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        pomcert.prove(*endless())
    assert pomcert.refines("a", "a")
    # The search has ended once the process can sleep without using the processor.
    for _ in range(300):
        before = time.process_time()
        time.sleep(0.2)
        if time.process_time() - before < 0.002:
            return
    pytest.fail("the search goes on")


def test_a_search_leaves_other_threads_free():
    os.mkfifo("slow.cka")
    with ThreadPoolExecutor() as pool:
        # This claim waits for its file, which is written only after another has been decided.
        waiting = pool.submit(pomcert.refines, Path("slow.cka"), "a")
        time.sleep(0.05)
        assert pomcert.refines("b", "b") and not waiting.done()
        Path("slow.cka").write_text("a")
        assert waiting.result()


def test_the_checker_binds_and_rejects():
    answer = pomcert.refines("a; evil", "a", hide="evil")
    answer.save("c.cert")
    assert pomcert.check(answer.certificate, claim="refines a;evil a --hide evil", expect="holds")
    assert pomcert.check("c.cert", left="a;evil", statement=answer.details["statement_sha256"])
    for options, rule in [
        ({"claim": "refines a;evil a"}, "binding"),
        ({"right": "b"}, "binding"),
        ({"statement": "00"}, "binding"),
        ({"expect": "fails"}, "expect"),
    ]:
        with pytest.raises(pomcert.Rejected) as raised:
            pomcert.check("c.cert", **options)
        assert pickle.loads(pickle.dumps(raised.value)).rule == rule
    with pytest.raises(pomcert.Rejected, match="digest"):
        pomcert.check(answer.certificate[:-1])
    with pytest.raises(pomcert.Rejected, match="vacuous"):
        pomcert.check(pomcert.refines("0", "a").certificate, deny_vacuous=True)
    with pytest.raises(pomcert.InputError, match="absent.cert"):
        pomcert.check("absent.cert")


def test_a_claims_file_is_run_and_checked():
    Path("m.claims").write_text("claim one holds: refines a a+b\nclaim two fails: refines b a\n")
    missing = pomcert.run("m.claims", certs="kept", check=True)
    assert not missing and {claim.status for claim in missing.claims} == {"missing"}
    assert pomcert.run("m.claims", certs="kept", junit="r.xml", report="pages", timeout=10)
    assert "two" in Path("pages/index.html").read_text()
    assert ElementTree.parse("r.xml").getroot().get("tests") == "2"
    result = pomcert.run("m.claims", certs="kept", check=True, shard=(2, 2))
    assert [(claim.name, claim.verdict) for claim in result.claims] == [("two", "fails")]
    assert command("pomcert-check", "--claims", "m.claims", "--certs", "kept").returncode == 0


def test_the_commands_keep_their_exit_codes():
    failed = command("pomcert", "refines", "a", "b", "--json")
    assert (failed.returncode, json.loads(failed.stdout)["verdict"]) == (1, "fails")
    assert command("pomcert", "--version").stdout == f"pomcert {pomcert.__version__}\n"
    assert command("pomcert-check", "absent.cert").returncode == 2


def test_a_notebook_shows_labels_as_text():
    page = pomcert.refines('"<script>" || b', '"<script>"; b')._repr_html_()
    assert "fails" in page and "&lt;script&gt;" in page and "<script" not in page
    picture = ElementTree.fromstring(base64.b64decode(re.search('base64,([^"]*)', page)[1]))
    assert "<script>" in "".join(picture.itertext())


def test_a_report_names_the_models(certs):
    answer = pomcert.refines(certs / "diagrams/orders.bpmn", certs / "diagrams/policy.bpmn")
    assert "policy.bpmn" in answer.report() and "<svg" in answer.report()


def test_a_snapshot_is_written_on_request_and_then_verified(monkeypatch):
    def claim(left, **options):
        assert_refines(left, "a || b", snapshot="kept/c.cert", **options)

    with pytest.raises(AssertionError, match="does not exist"):
        claim("a; b")
    claim("a; b", update=True)
    with monkeypatch.context() as patched:
        patched.setattr("pomcert.testing.decide", None)
        claim("a ; b")
    for left, options in [("b; a", {}), ("a; b", {"semantics": "traces"})]:
        with pytest.raises(AssertionError, match="is not current"):
            claim(left, **options)
    monkeypatch.setenv("POMCERT_UPDATE", "1")
    with pytest.raises(AssertionError, match="^fails\n.+"):
        claim("a; c")
    with pytest.raises(AssertionError, match="allow_vacuous"):
        claim("0")
    claim("b; a")
    assert pomcert.check("kept/c.cert", left="b; a")


def test_a_stored_failure_is_no_snapshot():
    pomcert.refines("a", "b").save("c.cert")
    with pytest.raises(AssertionError, match="^fails"):
        assert_refines("a", "b", snapshot="c.cert")


def test_pm4py_and_pandas_are_not_imported():
    script = "import sys, pomcert.testing; assert not {'pm4py', 'pandas'} & set(sys.modules)"
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


def test_a_formula_is_an_option_of_prove():
    mutex = Path(__file__).parents[2] / "certs/properties/mutex.pnet"
    assert pomcert.prove("always", mutex, formula="busy1 + busy2 <= 1").verdict == "holds"
    answer = pomcert.prove("reachable", mutex, formula="-busy2 < 0")
    assert answer.details["run"] == ["enter2"]
    with pytest.raises(pomcert.InputError, match="did you mean busy1"):
        pomcert.prove("always", mutex, formula="bussy1 = 0")
