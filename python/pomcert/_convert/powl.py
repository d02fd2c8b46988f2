"""A POWL model, as the JSON of the `powl` package."""

import json
from typing import Any

from .._errors import InputError
from .names import digest, kinds, ranking

_Node = dict[str, Any]
_MAX_DEPTH = 60


def text(model: Any) -> str:
    return json.dumps({"format": "powl-json", "format_version": "1.0", "model": _node(model, 0)})


def _node(model: Any, depth: int) -> _Node:
    if depth > _MAX_DEPTH:
        raise InputError(f"the POWL model nests deeper than the limit of {_MAX_DEPTH}")
    kind = kinds(model)
    if "TaggedPOWL" in kind:
        return _tagged(model, depth)
    if "FrequentTransition" in kind:
        frequency = {"skippable": model.skippable, "repeatable": model.selfloop}
        return {"type": "activity", "label": str(model.activity), **frequency}
    if "Transition" in kind:
        return {"type": "activity", "label": None if model.label is None else str(model.label)}
    sources = list(model.children)
    nodes = [_node(child, depth + 1) for child in sources]
    if "StrictPartialOrder" in kind:
        pairs = [
            (i, j)
            for i, before in enumerate(sources)
            for j, after in enumerate(sources)
            if model.order.is_edge(before, after)
        ]
        return _graph("partial_order", nodes, pairs, [], [])
    symbol = getattr(model.operator, "value", None) if "OperatorPOWL" in kind else None
    every = list(range(len(nodes)))
    if symbol == "X":
        return _graph("choice_graph", nodes, [], every, every)
    if symbol == "*" and len(nodes) == 2:
        return _graph("choice_graph", nodes, [(0, 1), (1, 0)], [0], [0])
    raise InputError(f"a POWL node of the class {kind[0]} is not supported")


def _tagged(model: Any, depth: int) -> _Node:
    """A node of version 2 of the `powl` package."""
    if model.min_freq > 1 or model.max_freq not in (1, None):
        times = f"{model.min_freq} to {model.max_freq} times"
        raise InputError(f"a POWL node that occurs {times} is not supported")
    frequency = {"skippable": model.min_freq == 0, "repeatable": model.max_freq is None}
    if hasattr(model, "label"):
        label = None if model.label is None else str(model.label)
        return {"type": "activity", "label": label, **frequency}
    numbers = {child: number for number, child in enumerate(model.get_nodes())}
    nodes = [_node(child, depth + 1) for child in numbers]
    pairs = [(numbers[before], numbers[after]) for before, after in model.get_edges()]
    if not hasattr(model, "start_nodes"):
        return _graph("partial_order", nodes, pairs, [], []) | frequency
    first = [numbers[child] for child in model.start_nodes()]
    last = [numbers[child] for child in model.end_nodes()]
    return _graph("choice_graph", nodes, pairs, first, last) | frequency


def _graph(
    kind: str, nodes: list[_Node], pairs: list[tuple[int, int]], first: list[int], last: list[int]
) -> _Node:
    keys = [(digest(node), i in first, i in last) for i, node in enumerate(nodes)]
    order = ranking(keys, [(i, j, None) for i, j in pairs])
    ids = {node: f"n{rank}" for rank, node in enumerate(order)}
    edges = [(ids[i], ids[j]) for i, j in pairs]
    edges += [("@start", ids[i]) for i in first] + [(ids[i], "@end") for i in last]
    return {
        "type": kind,
        "nodes": [{"id": ids[i], **nodes[i]} for i in order],
        "edges": [{"source": source, "target": target} for source, target in sorted(edges)],
    }
