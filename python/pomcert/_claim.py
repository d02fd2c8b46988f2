"""A claim as the words of a command, with the models and the log that are not in files."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from . import _convert
from ._errors import InputError
from ._options import flags

_READING = ("approximate", "process")


@dataclass
class Claim:
    words: list[str]
    models: list[tuple[str, str, str, list[str]]] = field(default_factory=list)
    cases: list[list[str]] | None = None
    table: tuple[bytes, list[str]] | None = None

    @staticmethod
    def of(
        command: str, first: list[str], models: Mapping[str, object], options: Mapping[str, Any]
    ) -> Claim:
        """`first` are the arguments before the models, which come under their roles."""
        claim = Claim([command, *flags(options), "--", *first])
        reading = flags({name: options[name] for name in _READING if name in options})
        for role, model in models.items():
            if isinstance(model, str | os.PathLike):
                claim.words.append(argument(model))
            else:
                # No file name and no expression has this character.
                word = f"\0{role}"
                extension, text = _convert.model(model)
                claim.words.append(word)
                claim.models.append((word, f"{role}.{extension}", text, reading))
        return claim


def argument(source: str | os.PathLike[str]) -> str:
    """A string is a file or an expression, as on the command line. A path is always a file."""
    if source == "-":
        raise InputError("-: standard input is for the command line; pass a path or an expression")
    if isinstance(source, str):
        return source
    path = os.fspath(source)
    return path if "/" in path or re.fullmatch(r"[\w -]+\.[a-z]{3,}", path) else f"./{path}"
