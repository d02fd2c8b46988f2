"""A proof-producing verifier for concurrent models.

>>> import pomcert
>>> pomcert.refines("a; b", "a || b").verdict
'holds'

A model is an expression, a path, or a pm4py net, process tree, POWL model or BPMN graph. Either
verdict comes with a certificate, which `check` verifies without trusting the search.
"""

from ._answer import Answer, Counterexample
from ._archive import ClaimResult, RunResult, run
from ._caveat import Caveat
from ._check import Verified, check
from ._decide import conforms, contained, equivalent, prove, refines
from ._diff import Change, Diff, diff
from ._errors import Error, InputError, InternalError, ModelWarning, Rejected, UnknownVerdict
from ._native import VERSION as __version__

__all__ = [
    "Answer",
    "Caveat",
    "Change",
    "ClaimResult",
    "Counterexample",
    "Diff",
    "Error",
    "InputError",
    "InternalError",
    "ModelWarning",
    "Rejected",
    "RunResult",
    "UnknownVerdict",
    "Verified",
    "__version__",
    "check",
    "conforms",
    "contained",
    "diff",
    "equivalent",
    "prove",
    "refines",
    "run",
]
