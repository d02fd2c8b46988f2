import pomcert


def test_a_diff_lists_changes_and_keeps_their_proofs(tmp_path):
    found = pomcert.diff("pay; log; ship", "pay || ship", hide="log", certs=tmp_path)
    assert not found and found.allows == "more"
    assert [change.kind for change in found.changes] == ["order-lost"]
    assert pomcert.check(tmp_path / "new-in-old.cert").verdict == "fails"
    assert pomcert.diff("a + b", "b + a")
