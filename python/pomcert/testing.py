"""Assertions for pytest and unittest, with certificates as snapshots."""

from __future__ import annotations

import os
from pathlib import Path
from typing import TYPE_CHECKING

from ._check import verify
from ._decide import comparison, decide
from ._errors import Rejected
from ._options import ComparisonOptions

if TYPE_CHECKING:
    from typing_extensions import Unpack

__all__ = ["assert_refines"]

_UPDATE = "POMCERT_UPDATE"
_VACUOUS = "the claim is not shown to be about any run; pass allow_vacuous=True if that is meant"


def assert_refines(
    left: object,
    right: object,
    *,
    snapshot: str | os.PathLike[str] | None = None,
    update: bool | None = None,
    allow_vacuous: bool = False,
    **options: Unpack[ComparisonOptions],
) -> None:
    """Assert that `left` refines `right`, and not just because `left` has no run.

    If `snapshot` holds a certificate of exactly this claim about today's models, it is verified
    and nothing is searched. Otherwise the claim is decided, and a failure is explained. A missing
    or stale snapshot of a true claim fails the assertion too, unless `update` is set: then it is
    written. `update` defaults to the environment's `POMCERT_UPDATE=1`.
    """
    __tracebackhide__ = True
    claim = comparison("refines", left, right, options)
    fault, strict = "does not exist", options.get("strict")
    if snapshot is not None and os.path.exists(snapshot):
        try:
            stored = verify(snapshot, claim, None, [], (None, False, [] if strict else None))
        except Rejected as rejection:
            fault = f"is not current: {rejection}"
        else:
            if stored and (allow_vacuous or stored.vacuous is False):
                return
    answer = decide(claim, options)
    if answer.verdict != "holds" or not answer:
        raise AssertionError(str(answer))
    if answer.vacuous is not False and not allow_vacuous:
        raise AssertionError(f"{answer}\n{_VACUOUS}")
    if snapshot is None:
        return
    if not (os.environ.get(_UPDATE) == "1" if update is None else update):
        raise AssertionError(
            f"the claim holds, but its snapshot {snapshot} {fault}\nwrite it with {_UPDATE}=1"
        )
    Path(snapshot).parent.mkdir(parents=True, exist_ok=True)
    answer.save(snapshot)
