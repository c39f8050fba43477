"""Usage: bench.py FOLDER, where engines.sh has put bridge.so and peers.so."""

import ctypes
import json
import subprocess
import sys
import time
from pathlib import Path
from statistics import geometric_mean, median
from typing import Callable, NamedTuple

import numpy as np

import with_numpy
from graph import Doubles, Graph

ROWS = 10**6
TEAMS = ("1, 1", "1, 2", "2, 1")  # ranks and threads
RUN_BYTES = 64 << 20  # as in src/executor/batch.c

bridge = ctypes.CDLL(str(Path(sys.argv[1], "bridge.so")))
peers = ctypes.CDLL(str(Path(sys.argv[1], "peers.so")))
random = np.random.default_rng(1)


class Times(NamedTuple):
    compute: float
    total: float


def sql(statements: str) -> str:
    psql = ["psql", "-X", "-q", "-A", "-t", "-v", "ON_ERROR_STOP=1"]
    return subprocess.check_output(psql, input=statements, text=True).strip()


def address(array: Doubles) -> ctypes.c_void_p:
    assert array.flags.c_contiguous
    return ctypes.c_void_p(array.ctypes.data)


def seconds(action: Callable[[], object]) -> float:
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def build(name: str, params: dict[str, int]) -> Graph:
    """Also leaves the determinant in the table q."""
    return Graph(bridge, sql(f"""
        TRUNCATE q;
        INSERT INTO q SELECT build(source::program, '{json.dumps(params)}')
        FROM library WHERE name = '{name}' RETURNING q"""))


def run_job(submit: str, team: str) -> tuple[Times, str]:
    compute, total, used, result = sql(f"""
        SELECT {submit}, {team}) AS job FROM q \\gset
        SELECT compute_seconds, total_seconds, ranks || ', ' || threads, result
        FROM wait(:job)""").split("|")
    assert used == team
    return Times(float(compute), float(total)), result


def medians(runs: list[Times]) -> Times:
    return Times(median(run.compute for run in runs), median(run.total for run in runs))


def one_instance() -> None:
    graph = build("matmul", {"n": 100, "k": 100, "m": 100})
    factors = random.uniform(-1, 1, (2, 100, 100))
    inputs = json.dumps(dict(zip("AB", factors.tolist())))
    peer = with_numpy.level_by_level(graph)
    expected = np.zeros(graph.output_count)
    ours: dict[str, list[Times]] = {team: [] for team in TEAMS}
    theirs = []
    for _ in range(7):
        theirs += [seconds(lambda: peer(factors.ravel(), expected)) for _ in range(3)]
        for team in TEAMS:
            times, result = run_job(f"submit(q, '{inputs}'", team)
            np.testing.assert_array_equal(np.ravel(json.loads(result)["C"]), expected)
            ours[team].append(times)

    one, threads, ranks = map(medians, ours.values())
    print(
        f"one instance of the product, n = 100: {one.compute * 1e3:.2f} ms"
        f" (submit to done {ours[TEAMS[0]][0].total:.3f} s cold, {one.total:.3f} s warm);"
        f" NumPy {median(theirs) * 1e3:.2f} ms;"
        f" ratio {median(theirs) / one.compute:.2f}, target 3\n"
        f"on two threads {threads.compute * 1e3:.2f} ms,"
        f" on two ranks {ranks.compute * 1e3:.2f} ms\n"
    )


def make_rows(name: str, columns: int) -> Doubles:
    rows = random.uniform(-1, 1, (ROWS, columns))
    if name == "quadratic":  # the C aborts where there are no real roots
        rows[:, 2] = np.copysign(rows[:, 2], -rows[:, 0])
    elif name == "gauss_jordan":
        rows[:, 0:16:5] += 5
    elif name == "jacobi":  # a row then takes from 12 to 20 iterations
        rows[:, 0:64:9] += 8
        rows[:, 72] = 1e-10
    return rows


def time_c(name: str, rows: Doubles, out: Doubles) -> float:
    """Like the executor, it gets runs of rows that have just been copied into its memory."""
    step = min(ROWS, RUN_BYTES // (rows[0].nbytes + out[0].nbytes))
    run, results = np.zeros_like(rows[:step]), np.zeros_like(out[:step])
    function, arrays = peers[f"{name}_rows"], (address(run), address(results))
    spent = 0.0
    for first in range(0, ROWS, step):
        count = min(step, ROWS - first)
        run[:count] = rows[first:][:count]
        spent += seconds(lambda: function(ctypes.c_size_t(count), *arrays))
        out[first:][:count] = results[:count]
    return spent


def time_batch_job(team: str, expected: Doubles | None) -> Times:
    times, _ = run_job("submit_batch(q, 'in', 'out'", team)
    if expected is not None:
        stored = np.zeros_like(expected)
        bridge.fetch_rows(ctypes.c_int64(int(sql("SELECT matrix_id('out')"))), address(stored))
        assert np.array_equal(stored, expected, equal_nan=True)

    # Lest the server do these beside the next run.
    sql("SELECT drop_matrix('out'); VACUUM matrix_blocks; CHECKPOINT")
    return times


def one_batch(name: str, params: dict[str, int]) -> tuple[float, float]:
    graph = build(name, params)
    rows = make_rows(name, graph.input_count)
    bridge.store_rows(address(rows), *map(ctypes.c_size_t, rows.shape))

    # NumPy is spared the transposing.
    peer = with_numpy.array_for_each_operation(graph)
    columns, results = rows.T.copy(), np.zeros((graph.output_count, ROWS))
    numpy = median(seconds(lambda: peer(columns, results)) for _ in range(3))
    expected = results.T.copy()
    assert np.isfinite(expected).mean() > 0.99

    out = np.zeros_like(expected)
    ours: dict[str, list[Times]] = {team: [] for team in TEAMS}
    theirs = []
    for turn in range(5 if rows.nbytes > 500e6 else 9):
        theirs.append(time_c(name, rows, out))
        for team in TEAMS:
            ours[team].append(time_batch_job(team, None if turn else expected))

    # The compiler fuses multiplications with additions, which rounds otherwise.
    np.testing.assert_allclose(out, expected, rtol=1e-6, atol=1e-9)

    one, threads, ranks = map(medians, ours.values())
    compiled = median(theirs)
    print(
        f"{name:<15}{one.compute * 1e3:8.1f}{ours[TEAMS[0]][0].total:8.2f}{one.total:8.2f}"
        f"{compiled * 1e3:9.1f}{compiled / one.compute:7.2f}"
        f"{numpy * 1e3:10.1f}{numpy / one.compute:7.1f}"
        f"{one.compute / threads.compute / 2:11.2f}{one.compute / ranks.compute / 2:9.2f}",
        flush=True,
    )
    return compiled / one.compute, numpy / one.compute


def main() -> None:
    np.seterr(all="ignore")
    sql("CREATE TABLE q (q determinant)")
    one_instance()

    print("Times in ms are of the arithmetic, and those in s from submit to done.")
    print(
        "10^6 rows       ours ms  cold s  warm s"
        "   gcc ms  ratio  NumPy ms  ratio  E threads  E ranks"
    )
    ratios = [
        one_batch("quadratic", {}),
        one_batch("gauss_jordan", {"n": 4}),
        one_batch("jacobi", {"n": 8, "iterations": 20}),
        one_batch("fft", {"n": 64}),
        one_batch("horner", {"n": 32}),
    ]
    compiled, numpy = map(geometric_mean, zip(*ratios))
    print(f"{'geometric mean':<48}{compiled:7.2f}{numpy:17.1f}")
    print(f"{'target':<48}{1.5:7.2f}{5:17.1f}{0.85:11.2f}{0.85:9.2f}\n")
    sql("DROP TABLE q; DELETE FROM jobs; SELECT drop_matrix('in'); VACUUM matrix_blocks")


if __name__ == "__main__":
    main()
