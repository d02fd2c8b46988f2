"""Caveats reach Python, where `strict` refuses them."""

import pytest

import pomcert
from pomcert.testing import assert_refines

pytestmark = pytest.mark.filterwarnings("ignore::pomcert.ModelWarning")

KIND = "unmatched-option"


def test_an_answer_has_its_caveats():
    answer = pomcert.refines("order; pay", "1", only="Pay")
    assert answer and [caveat.kind for caveat in answer.caveats] == [KIND]
    assert str(answer).startswith(f"holds\n  caveat ({KIND}): --only")
    assert KIND in repr(answer) and KIND in answer._repr_html_()
    assert not pomcert.refines("order; pay", "1", only="Pay", strict=True)
    assert pomcert.refines("order; pay", "1", only="Pay", strict=True, allow=KIND)
    assert pomcert.refines("a", "a", strict=True).caveats == []
    with pytest.raises(AssertionError, match=KIND):
        assert_refines("order; pay", "1", only="Pay", strict=True)


def test_the_checker_works_them_out():
    answer = pomcert.refines("order; pay", "1", only="Pay")
    assert pomcert.check(answer.certificate).caveats == answer.caveats
    assert pomcert.check(answer.certificate, strict=True, allow=[KIND])
    with pytest.raises(pomcert.Rejected) as rejected:
        pomcert.check(answer.certificate, strict=True)
    assert rejected.value.rule == "caveat"
    with pytest.raises(pomcert.InputError, match=KIND):
        pomcert.check(answer.certificate, strict=True, allow="typo")


def test_a_run_has_them(tmp_path):
    claims = tmp_path / "m.claims"
    claims.write_text("claim never-pays holds: refines pay 1 --only Pay")
    assert pomcert.run(claims).claims[0].caveats[0].kind == KIND
    assert pomcert.run(claims, strict=True).claims[0].status == "caveat"
    assert pomcert.run(claims, strict=True, allow=KIND)
