"""The independent checker."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal

from . import _native
from ._caveat import Caveat
from ._claim import Claim, argument
from ._errors import InputError, Rejected
from ._options import Path, each


@dataclass(frozen=True)
class Verified:
    """A statement whose verdict the checker has verified. It is true if the statement holds."""

    verdict: Literal["holds", "fails"]
    statement: str = field(repr=False)
    """In full, as text."""
    statement_sha256: str
    notes: list[str]
    """What binding found worth knowing."""
    vacuous: bool | None
    """As for an `Answer`."""
    caveats: list[Caveat] = field(default_factory=list)
    """From the statement, and from the files that it was bound to."""

    def __bool__(self) -> bool:
        return self.verdict == "holds"


def verify(
    certificate: Path | bytes,
    claim: Claim | None,
    line: str | None,
    roles: list[tuple[str, str]],
    demands: tuple[str | None, bool, list[str] | None],
) -> Verified:
    verdict, text, digest, notes, vacuous, caveats = _native.check(
        certificate, claim, line, roles, demands
    )
    return Verified(verdict, text, digest, notes, vacuous, [Caveat(*pair) for pair in caveats])


def check(
    certificate: Path | bytes,
    *,
    claim: str | None = None,
    left: Path | None = None,
    right: Path | None = None,
    model: Path | None = None,
    expect: Literal["holds", "fails"] | None = None,
    statement: str | None = None,
    deny_vacuous: bool = False,
    strict: bool = False,
    allow: str | Iterable[str] = (),
) -> Verified:
    """Verify a certificate, given as a path or as its bytes, or raise `Rejected`.

    A valid certificate proves its own statement. To require the one you care about, give `claim`
    in the words of the command, such as `"refines a.pnml b.pnml --hide log"`. The options are the
    flags of `pomcert-check`.
    """
    if expect not in (None, "holds", "fails"):
        raise InputError("expect: the verdict is `holds` or `fails`")
    given = {"left": left, "right": right, "model": model}
    roles = [(role, argument(source)) for role, source in given.items() if source is not None]
    demands = (statement, deny_vacuous, each(allow) if strict else None)
    verified = verify(certificate, None, claim, roles, demands)
    if expect not in (None, verified.verdict):
        raise Rejected(f"the verdict is {verified.verdict}, not {expect} [expect]", "expect")
    return verified
