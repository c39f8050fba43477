"""A determinant's graph as arrays, through bridge.c."""

import ctypes

import numpy as np
from numpy.typing import NDArray

Doubles = NDArray[np.float64]

NO_GUARD = 2**32 - 1
Words = ctypes.POINTER(ctypes.c_uint32)


class Exported(ctypes.Structure):
    _fields_ = [
        *((name, Words) for name in ("nodes", "lines", "levels")),
        *(
            (f"{name}_count", ctypes.c_size_t)
            for name in ("node", "leaf", "input", "output", "line")
        ),
    ]


class Graph:
    def __init__(self, bridge: ctypes.CDLL, text: str) -> None:
        bridge.read_graph.restype = Exported
        bridge.operation_name.restype = ctypes.c_char_p
        exported = bridge.read_graph(text.encode())
        self.bridge = bridge
        self.nodes = np.ctypeslib.as_array(exported.nodes, (exported.node_count, 4))
        self.lines = np.ctypeslib.as_array(exported.lines, (exported.line_count, 3))
        self.levels = np.ctypeslib.as_array(exported.levels, (exported.node_count,))
        self.leaf_count: int = exported.leaf_count
        self.input_count: int = exported.input_count
        self.output_count: int = exported.output_count

    def operation(self, ref: int) -> str:
        name: bytes = self.bridge.operation_name(int(self.nodes[ref, 0]))
        return name.decode()

    def constant(self, leaf: int) -> float:
        if self.operation(leaf) == "number":
            return float(self.nodes[leaf, 1:3].view(np.float64)[0])
        return {"true": 1.0, "false": 0.0, "text": np.nan}[self.operation(leaf)]
