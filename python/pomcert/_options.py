"""Keyword arguments, and the flags of the command line that they stand for."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import timedelta
from typing import Any, Literal, TypedDict

from . import _native
from ._convert.names import quoted
from ._errors import InputError

Path = str | os.PathLike[str]
Marking = str | Mapping[Any, int]
"""Such as `"p q 2*r"` or `{"p": 1, "r": 2}`."""


class LimitOptions(TypedDict, total=False):
    """Past a limit the answer is `unknown`."""

    timeout: float | timedelta | None
    max_memory: int | str | None


class VerdictOptions(LimitOptions, total=False):
    """Under `strict` an answer with a caveat is false, unless `allow` has its kind."""

    strict: bool
    allow: str | Iterable[str]


class ModelOptions(VerdictOptions, total=False):
    """How the models of a claim are read."""

    hide: str | Iterable[str]
    hide_file: Path | Iterable[Path]
    hide_matching: str | Iterable[str]
    only: str | Iterable[str]
    rename: Mapping[str, str]
    rename_file: Path | Iterable[Path]
    ignore_case: bool
    initial: Marking
    final: Marking | Iterable[Marking]
    approximate: bool
    keep_i: bool
    process: str
    observe: Literal["events", "conditions"] | Iterable[Literal["events", "conditions"]]


class ComparisonOptions(ModelOptions, total=False):
    semantics: Literal["refinement", "pomsets", "traces", "failures", "failures-divergences"]
    prefixes: bool
    left_initial: Marking
    left_final: Marking | Iterable[Marking]
    left_process: str
    right_process: str
    right_initial: Marking
    right_final: Marking | Iterable[Marking]


class PropertyOptions(ModelOptions, total=False):
    formula: str
    scale: int
    copies: int
    weak: bool
    run: str | Sequence[str]


class ConformanceOptions(ModelOptions, total=False):
    prefixes: bool
    case: str
    activity: str | Sequence[str]
    timestamp: str | Sequence[str]
    dates: str
    time_format: str
    sorting: str
    classifier: str
    lifecycle: str
    lifecycle_column: str


def taken(command: str) -> set[str]:
    """The keywords for the flags of a command, or for `log` those of a log."""
    return {flag.replace("-", "_") for flag in _native.flags(command)}


def require_known(command: str, options: Mapping[str, object]) -> None:
    """The grammar of claims decides. The types above are for editors, and a test compares them."""
    known = taken(command) | VerdictOptions.__annotations__.keys()
    for name in options:
        if name not in known:
            raise TypeError(f"{command}() got an unexpected keyword argument {name!r}")


def flags(options: Mapping[str, Any]) -> list[str]:
    """The flags for all options that are part of a claim."""
    words = []
    for name, value in options.items():
        is_apart = name in LimitOptions.__annotations__ or name == "strict"
        if is_apart or value is None or value is False:
            continue
        flag = "--" + name.replace("_", "-")
        words += [flag] if value is True else [f"{flag}={text}" for text in _texts(name, value)]
    return words


def each(value: Any) -> list[Any]:
    """The values of a repeatable option, which may be given as just one."""
    single = isinstance(value, str | Mapping) or not isinstance(value, Iterable)
    return [value] if single else list(value)


def _texts(name: str, value: Any) -> list[str]:
    if name == "rename":
        return [f"{quoted(old)}={quoted(new)}" for old, new in dict(value).items()]
    if name in ("hide", "only"):
        labels = [quoted(label) for label in each(value)]
        if name == "only" and not labels:
            raise InputError("only: name at least one label")
        return labels
    if name.endswith(("initial", "final")):
        return [_marking(marking) for marking in each(value)]
    if name == "run" and not isinstance(value, str):
        return [" ".join(map(quoted, value))]
    return [str(item) for item in each(value)]


def _marking(marking: Marking) -> str:
    if isinstance(marking, str):
        return marking
    return " ".join(f"{n}*{quoted(getattr(place, 'name', place))}" for place, n in marking.items())


def bounds(options: Mapping[str, Any]) -> tuple[timedelta | None, int | None]:
    return _time(options.get("timeout")), _size(options.get("max_memory"))


def _time(timeout: float | timedelta | None) -> timedelta | None:
    if timeout is None:
        return None
    seconds = timeout.total_seconds() if isinstance(timeout, timedelta) else timeout
    if not seconds >= 0:
        raise InputError("timeout: expected a number of seconds, such as 20 or 0.5")
    return timedelta(seconds=seconds) if seconds < 1e9 else None


def _size(size: int | str | None) -> int | None:
    if size is None:
        return None
    parts = re.fullmatch(r"(\d+(?:\.\d*)?)\s*([kmgt]?)(?:i?b)?", str(size).lower())
    if parts is None or float(parts[1]) == 0:
        raise InputError("max_memory: expected a size such as 512M or 2GiB")
    power = " kmgt".index(parts[2] or " ")
    return min(int(float(parts[1]) * 1024**power), 2**63)
