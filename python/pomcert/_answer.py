"""The answer to a claim."""

from __future__ import annotations

import contextlib
import json
from base64 import b64encode
from dataclasses import dataclass
from html import escape
from typing import Any, Literal

from . import _native
from ._caveat import Caveat
from ._errors import InputError, UnknownVerdict
from ._options import Path

_COLOURS = {"holds": "#1a7f37", "fails": "#cf222e", "unknown": "#9a6700"}


@dataclass(frozen=True)
class Counterexample:
    """A run of one model that the other cannot match."""

    side: Literal["left", "right"]
    """The model that has the run."""
    events: list[str]
    """The labels of its actions, in an order in which they can occur."""
    order: list[tuple[int, int]]
    """Which event directly precedes which, as positions in `events`."""
    expression: str | None
    """The run as an expression, if one denotes it."""
    stuck_at_event: int | None
    """The event that the other model cannot follow. `None` if it only fails to finish."""


class Answer:
    """A verdict with its explanation and certificate. It is true if the claim holds.

    Under `strict`, it is also false if it has a caveat that is not allowed.
    """

    verdict: Literal["holds", "fails", "unknown"]
    explanation: str
    """For people. The wording may change."""
    counterexample: Counterexample | None
    """For a failed refinement or equivalence."""
    vacuous: bool | None
    """Whether it holds only because it is about nothing. `None` if that is too costly to tell."""
    caveats: list[Caveat]
    """What makes the verdict say less than it seems to."""
    details: dict[str, Any]
    """The object that the command prints with `--json --stats`."""
    warnings: list[str]
    """What was assumed or ignored while reading."""

    def __init__(self, outcome: _native.Outcome, strict: bool = False) -> None:
        self._outcome = outcome
        self._is_refused = strict and not outcome.is_allowed()
        self.details = json.loads(outcome.json())
        self.verdict = self.details["verdict"]
        self.explanation = "\n".join(self.details["explanation"])
        self.counterexample = _counterexample(self.details.get("counterexample"))
        self.vacuous = self.details.get("vacuous", False)
        self.caveats = [Caveat(**caveat) for caveat in self.details["caveats"]]
        self.warnings = outcome.warnings()

    @property
    def certificate(self) -> bytes | None:
        """The content of the certificate file. `unknown` has none."""
        return self._outcome.certificate()

    def save(self, path: Path) -> None:
        """Write the certificate, atomically."""
        self._evidence()
        self._outcome.save(path)

    def show(self) -> str:
        """The certificate as the text of `pomcert show`."""
        return _native.render(self._evidence(), "text")

    def report(self) -> str:
        """The HTML page of `--report`: the reason, and the run on the models as they were drawn."""
        self._evidence()
        return self._outcome.report()

    def __bool__(self) -> bool:
        self._evidence()
        return self.verdict == "holds" and not self._is_refused

    def __str__(self) -> str:
        caveats = "".join(f"  {caveat}\n" for caveat in self.caveats)
        return f"{self.verdict}\n{caveats}{self.explanation}".rstrip()

    def __repr__(self) -> str:
        reason = self.explanation.partition("\n")[0]
        kinds = ", ".join(dict.fromkeys(caveat.kind for caveat in self.caveats))
        verdict = f"{self.verdict} ({kinds})" if kinds else self.verdict
        return f"<Answer {verdict}{': ' if reason else ''}{reason}>"

    def _repr_html_(self) -> str:
        verdict = f'<strong style="color:{_COLOURS[self.verdict]}">{self.verdict}</strong>'
        parts = [f"<p>{verdict} {escape(self.details.get('claim', ''))}</p>"]
        colour = _COLOURS["unknown"]
        parts += [f'<p style="color:{colour}">{escape(str(caveat))}</p>' for caveat in self.caveats]
        if self.explanation:
            parts.append(f'<pre style="white-space:pre-wrap">{escape(self.explanation)}</pre>')
        if self.counterexample is not None:
            # A run can be too large to draw. As an image, the picture's styles stay its own.
            with contextlib.suppress(InputError):
                svg = b64encode(_native.render(self._evidence(), "picture").encode()).decode()
                parts.append(
                    f'<img alt="the counterexample" src="data:image/svg+xml;base64,{svg}">'
                )
        return f"<div>{''.join(parts)}</div>"

    def _evidence(self) -> bytes:
        certificate = self.certificate
        if certificate is None:
            raise UnknownVerdict(f"the answer is unknown: {self.explanation}")
        return certificate


def _counterexample(run: dict[str, Any] | None) -> Counterexample | None:
    if run is None or "order" not in run:
        return None
    order = [(before, after) for before, after in run["order"]]
    return Counterexample(
        run["side"], run["events"], order, run["expression"], run["stuck_at_event"]
    )
