"""Claims files and their archives."""

from __future__ import annotations

import json
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import timedelta
from typing import Any, Literal

from . import _native
from ._caveat import Caveat
from ._options import Path, bounds, each


@dataclass(frozen=True)
class ClaimResult:
    """What became of one claim."""

    name: str
    status: str
    """`ok`, or one of the other statuses of `pomcert run`."""
    expected: Literal["holds", "fails"]
    verdict: Literal["holds", "fails"] | None
    message: str
    certificate: str
    """The path where the certificate is, or belongs."""
    caveats: tuple[Caveat, ...] = ()
    """What makes the verdict say less than it seems to."""


@dataclass(frozen=True)
class RunResult:
    """What became of the claims of a file. It is true if every status is `ok`."""

    ok: bool
    claims: list[ClaimResult]
    details: dict[str, Any] = field(repr=False)
    """The object that `pomcert run --json` prints."""
    text: str = field(repr=False)

    def __bool__(self) -> bool:
        return self.ok

    def __str__(self) -> str:
        return self.text.rstrip()


def run(
    claims: Path,
    *,
    certs: Path | None = None,
    check: bool = False,
    shard: tuple[int, int] | None = None,
    jobs: int | None = None,
    junit: Path | None = None,
    report: Path | None = None,
    deny_vacuous: bool = False,
    strict: bool = False,
    allow: str | Iterable[str] = (),
    timeout: float | timedelta | None = None,
    max_memory: int | str | None = None,
) -> RunResult:
    """Decide the claims of a claims file and keep their certificates, as `pomcert run` does.

    With `check`, only verify the stored certificates against the claims.
    """
    arguments: dict[str, object] = {
        "claims": claims,
        "certs": certs,
        "check": check,
        "shard": shard,
        "jobs": jobs or 0,
        "junit": junit,
        "report": report,
        "deny_vacuous": deny_vacuous,
        "strict": strict,
        "allow": each(allow),
        "bounds": bounds({"timeout": timeout, "max_memory": max_memory}),
    }
    content, text = _native.run(arguments)
    details = json.loads(content)
    return RunResult(details["ok"], list(map(_result, details["claims"])), details, text)


def _result(claim: dict[str, Any]) -> ClaimResult:
    fields = {name: claim[name] for name in ClaimResult.__dataclass_fields__}
    fields["caveats"] = tuple(Caveat(**caveat) for caveat in claim["caveats"])
    return ClaimResult(**fields)
