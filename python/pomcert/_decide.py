"""The functions that decide a claim."""

from __future__ import annotations

import os
import warnings
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from . import _convert, _native
from ._answer import Answer
from ._claim import Claim, argument
from ._errors import ModelWarning
from ._options import (
    ComparisonOptions,
    ConformanceOptions,
    Path,
    PropertyOptions,
    VerdictOptions,
    bounds,
    flags,
    require_known,
    taken,
)

if TYPE_CHECKING:
    from typing_extensions import Unpack


def refines(left: object, right: object, **options: Unpack[ComparisonOptions]) -> Answer:
    """Decide whether every run of `left` is allowed by `right`.

    A model is an expression, a path, or a pm4py `(net, initial, final)`, process tree, POWL model
    or BPMN graph. The options are the flags of `pomcert refines`, such as `semantics="traces"`,
    `hide=["log"]`, `rename={"old": "new"}` and `timeout=10`.
    """
    return decide(comparison("refines", left, right, options), options)


def equivalent(
    left: object, right: object, *, explain: bool = False, **options: Unpack[ComparisonOptions]
) -> Answer:
    """Decide both directions of `refines`, or of `contained` for PRES+ programs."""
    return decide(comparison("equivalent", left, right, options), options, explain)


def prove(property: str, model: object, **options: Unpack[PropertyOptions]) -> Answer:
    """Decide a property of one model, such as `"sound"`, `"bounded"` or `"deadlock-free"`.

    `"always"` and `"reachable"` take a condition on markings, such as `formula="p + q <= 1"`.
    """
    require_known("prove", options)
    return decide(Claim.of("prove", [property], {"model": model}, options), options)


def conforms(log: object, model: object, **options: Unpack[ConformanceOptions]) -> Answer:
    """Decide whether every case of an event log is a trace of the model.

    A log is a path, a pm4py `EventLog`, a pandas data frame or a list of lists of labels. The
    answer's `details` have `cases`, `variants`, `fitting_cases`, `fitting_variants` and `misfits`.
    """
    require_known("conforms", options)
    if isinstance(log, str | os.PathLike):
        return decide(Claim.of("conforms", [argument(log)], {"model": model}, options), options)
    for_log = {name: value for name, value in options.items() if name in taken("log")}
    others = {name: value for name, value in options.items() if name not in for_log}
    claim = Claim.of("conforms", ["log"], {"model": model}, others)
    if _convert.is_frame(log):
        claim.table = (_convert.table(log), flags(for_log))
    else:
        claim.cases = _convert.cases(log, for_log)
    return decide(claim, options)


def contained(
    left: Path, right: Path, *, explain: bool = False, **options: Unpack[VerdictOptions]
) -> Answer:
    """Decide whether every result of the PRES+ program in `left` is a result of that in `right`."""
    require_known("contained", options)
    claim = Claim.of("contained", [], {"left": left, "right": right}, options)
    return decide(claim, options, explain)


def comparison(command: str, left: object, right: object, options: Mapping[str, Any]) -> Claim:
    require_known(command, options)
    return Claim.of(command, [], {"left": left, "right": right}, options)


def decide(claim: Claim, options: Mapping[str, Any], explain: bool = False) -> Answer:
    strict = bool(options.get("strict"))
    answer = Answer(_native.decide(claim, bounds(options), explain, strict), strict)
    for text in answer.warnings:
        warnings.warn(text, ModelWarning, stacklevel=3)
    return answer
