"""The peers in NumPy. They are spared our checks for undefined values."""

from typing import Any, Callable

import numpy as np

from graph import NO_GUARD, Doubles, Graph

Run = Callable[[Doubles, Doubles], None]
"""Computes the second array from the first."""

FUNCTIONS: dict[str, tuple[Callable[..., Any], int]] = {
    "+": (np.add, 2),
    "-": (np.subtract, 2),
    "*": (np.multiply, 2),
    "/": (np.divide, 2),
    "negate": (np.negative, 1),
    "<": (np.less, 2),
    "<=": (np.less_equal, 2),
    ">": (np.greater, 2),
    ">=": (np.greater_equal, 2),
    "==": (np.equal, 2),
    "!=": (np.not_equal, 2),
    "&": (np.logical_and, 2),
    "|": (np.logical_or, 2),
    "!": (np.logical_not, 1),
    "abs": (np.abs, 1),
    "sqrt": (np.sqrt, 1),
    "sqr": (np.square, 1),
    "min": (np.minimum, 2),
    "max": (np.maximum, 2),
    "select": (np.where, 3),
}


def level_by_level(graph: Graph) -> Run:
    """One unconditional instance. A level's results for one operator lie side by side."""
    order = np.lexsort((graph.nodes[:, 0], graph.levels))
    place = np.argsort(order)
    keys = np.stack((graph.levels[order], graph.nodes[order, 0]))
    starts = [*(np.flatnonzero(np.diff(keys).any(axis=0)) + 1), len(order)]
    values = np.zeros(len(order))
    for leaf in range(graph.input_count, graph.leaf_count):
        values[leaf] = graph.constant(leaf)
    groups = []
    for start, end in zip(starts, starts[1:]):
        if start >= graph.leaf_count:
            function, arity = FUNCTIONS[graph.operation(order[start])]
            operands = [place[graph.nodes[order[start:end], k + 1]] for k in range(arity)]
            groups.append((function, operands, values[start:end]))
    results = place[graph.lines[:, 2]]

    def run(row: Doubles, out: Doubles) -> None:
        values[: len(row)] = row
        for function, operands, target in groups:
            function(*(values.take(places) for places in operands), out=target)
        values.take(results, out=out)

    return run


def array_for_each_operation(graph: Graph) -> Run:
    """A batch, with a row of the arrays for each input and output. Arrays go when last used."""
    steps: list[tuple[Callable[..., Any] | None, int, list[int]]] = []
    ref = graph.leaf_count
    for output, guard, value in graph.lines.tolist():
        roots = [value] if guard == NO_GUARD else [value, guard]
        while ref <= max(roots):
            function, arity = FUNCTIONS[graph.operation(ref)]
            steps.append((function, ref, graph.nodes[ref, 1:][:arity].tolist()))
            ref += 1
        steps.append((None, output, roots))
    last_use = {operand: i for i, (_, _, operands) in enumerate(steps) for operand in operands}
    constants = {ref: graph.constant(ref) for ref in range(graph.input_count, graph.leaf_count)}

    def run(columns: Doubles, out: Doubles) -> None:
        values: dict[int, Any] = {**dict(enumerate(columns)), **constants}
        lacking: dict[int, Any] = {}
        for i, (function, target, operands) in enumerate(steps):
            arguments = [values[operand] for operand in operands]
            if function:
                values[target] = function(*arguments)
            elif len(arguments) == 1 and target not in lacking:
                out[target] = arguments[0]
            else:
                if target not in lacking:
                    lacking[target] = np.ones(out.shape[1], dtype=bool)
                    out[target] = np.nan
                takes = lacking[target] & (arguments[1] if len(arguments) > 1 else True)
                np.copyto(out[target], arguments[0], where=takes)
                lacking[target] ^= takes
            for operand in operands:
                if last_use[operand] == i:
                    values.pop(operand, None)

    return run
