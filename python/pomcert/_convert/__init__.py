"""pm4py's objects, recognised by their structure and written in formats that the checker reads.

Nothing here imports pm4py or pandas.
"""

from . import bpmn, net, powl, tree
from .log import cases, is_frame, table
from .names import kinds

__all__ = ["cases", "is_frame", "model", "table"]


def model(source: object) -> tuple[str, str]:
    """The extension and the text of a file with the same model."""
    if isinstance(source, tuple | list) and len(source) == 3 and hasattr(source[0], "places"):
        return "pnet", net.text(*source)
    if hasattr(source, "places"):
        raise TypeError("a net needs its markings: pass (net, initial, final)")
    if {"POWL", "TaggedPOWL"} & set(kinds(source)):
        return "json", powl.text(source)
    if all(hasattr(source, name) for name in ("operator", "children", "label")):
        return "ptml", tree.text(source)
    if hasattr(source, "get_nodes") and hasattr(source, "get_flows"):
        return "bpmn", bpmn.text(source)
    raise TypeError(
        "a model is an expression, a path, (net, initial, final), a process tree, a POWL model or "
        f"a BPMN graph, not {type(source).__name__}"
    )
