"""An event log in memory, as a table or as the labels of each case."""

from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any

from .._errors import InputError

_MISSING = ("", "nan", "na", "n/a", "<na>", "null", "none")


def is_frame(log: object) -> bool:
    return hasattr(log, "columns") and hasattr(log, "to_csv")


def table(frame: Any) -> bytes:
    """A data frame as a CSV file, which is then read as any other."""
    frame = frame.copy(deep=False)
    for name, kind in frame.dtypes.items():
        if kind.kind == "m":
            frame[name] = frame[name].dt.total_seconds()
    text: str = frame.to_csv(index=False, float_format=_decimal)
    return text.encode()


def _decimal(number: float) -> str:
    """Without an exponent."""
    return format(Decimal(repr(float(number))), "f")


def cases(log: Any, options: Mapping[str, Any]) -> list[list[str]]:
    given = {name: value for name, value in options.items() if value is not None}
    if not isinstance(log, Iterable) or isinstance(log, bytes | Mapping):
        raise TypeError(f"a log is a path, an EventLog, a data frame or lists, not {type(log)}")
    _refuse_other(given, "a log of cases", {"activity", "classifier", "lifecycle"})
    keys = _listed(given.get("activity", "concept:name"))
    if "classifier" in given:
        keys = _listed(getattr(log, "classifiers", {}).get(given["classifier"], []))
        if not keys:
            raise InputError(f"the log has no classifier {given['classifier']!r}")
    lifecycle = given.get("lifecycle")
    return [_of_case(case, number, keys, lifecycle) for number, case in enumerate(log, 1)]


def _of_case(case: Any, number: int, keys: list[str], lifecycle: str | None) -> list[str]:
    if isinstance(case, str | Mapping) or not isinstance(case, Iterable):
        raise TypeError(f"case {number} is no list of events or labels, but {type(case).__name__}")
    labels = []
    for event in case:
        if isinstance(event, str):
            labels.append(event)
        elif not isinstance(event, Mapping) or any(event.get(key) is None for key in keys):
            raise InputError(f"case {number}: an event is no label and has no {'+'.join(keys)}")
        elif lifecycle is None or _is_stage(event.get("lifecycle:transition"), lifecycle):
            labels.append("+".join(str(event[key]) for key in keys))
    return labels


def _is_stage(transition: object, wanted: str) -> bool:
    """An event without a transition is `complete`."""
    named = str(transition).strip().lower()
    return ("complete" if named in _MISSING else named) == wanted.lower()


def _listed(value: Any) -> list[Any]:
    return list(value) if isinstance(value, list | tuple) else [value]


def _refuse_other(options: Mapping[str, Any], kind: str, known: set[str]) -> None:
    for name in sorted(options.keys() - known):
        raise InputError(f"{name}: this option does not apply to {kind}")
