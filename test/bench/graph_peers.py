"""The peers of test/bench/build.sh. Each prints its seconds, and then what it found."""

import json
import sys
import time

import networkx  # type: ignore[import]


def product_graph(n: int) -> str:
    """The graph of a matrix product, with integers for nodes: the fastest that NetworkX has."""
    graph = networkx.DiGraph()
    node = 2 * n * n
    for i in range(n):
        for j in range(n):
            edges = [(i * n, node), (n * n + j, node)]
            for p in range(1, n):
                edges += [(i * n + p, node + 1), (n * n + p * n + j, node + 1)]
                edges += [(node, node + 2), (node + 1, node + 2)]
                node += 2
            graph.add_edges_from(edges)
            node += 1
    levels = [len(level) for level in networkx.topological_generations(graph)][1:]
    return f"{len(levels)}/{max(levels)}"


def main() -> None:
    if sys.argv[1] == "networkx":
        started = time.perf_counter()
        found = product_graph(int(sys.argv[2]))
    else:
        values = [line.split(";", 1)[1] for line in sys.stdin if ";" in line]
        started = time.perf_counter()
        found = str(len([json.loads(value) for value in values]))
    print(time.perf_counter() - started, found)


main()
