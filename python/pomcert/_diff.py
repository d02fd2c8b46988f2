"""What an edit did to a model's behaviour."""

from __future__ import annotations

import json
import os
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

from . import _convert, _native
from ._caveat import Caveat
from ._claim import argument
from ._errors import UnknownVerdict
from ._options import ModelOptions, Path, bounds, flags, require_known

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True)
class Change:
    kind: str
    """Such as `added`, `order-lost` or `deadlock`."""
    text: str
    elements: list[str]
    """The ids of the edited elements that are nearest to it."""


@dataclass(frozen=True)
class Diff:
    """The changes of behaviour between two models. It is true if there is none."""

    verdict: Literal["holds", "fails", "unknown"]
    """Of the claim that the behaviour is the same."""
    allows: Literal["same", "less", "more", "both"] | None
    """What the new model allows, beside the old one."""
    changes: list[Change]
    caveats: list[Caveat]
    text: str = field(repr=False)
    markdown: str = field(repr=False)
    page: str = field(repr=False)
    """HTML with both models, on which each change is marked."""

    def __bool__(self) -> bool:
        if self.verdict == "unknown":
            raise UnknownVerdict(self.text)
        return self.verdict == "holds"

    def __str__(self) -> str:
        return self.text


def diff(
    old: object, new: object, *, certs: Path | None = None, **options: Unpack[ModelOptions]
) -> Diff:
    """Compare two models as `pomcert diff` does, and keep the proofs in the folder `certs`."""
    require_known("equivalent", options)
    words = flags(options)

    def given(role: str, model: object) -> list[str] | tuple[str, str, list[str]]:
        if isinstance(model, str | os.PathLike):
            return [*words, "--", argument(model)]
        extension, text = _convert.model(model)
        return f"{role}.{extension}", text, words

    content, *texts = _native.diff(given("old", old), given("new", new), bounds(options), certs)
    found = json.loads(content)
    changes = [Change(it["kind"], it["text"], it["elements"]) for it in found["changes"]]
    caveats = [Caveat(**caveat) for caveat in found["caveats"]]
    return Diff(found["verdict"], found["allows"], changes, caveats, *texts)
