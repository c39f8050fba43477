"""Usage: csr JOB | sparse_product.py JOB

Repeats a sparse product with SciPy, and prints its id, the seconds and the difference.
"""

import sys
import time
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_matrix  # type: ignore[import]


def read(kind: type, count: int) -> NDArray[Any]:
    return np.frombuffer(sys.stdin.buffer.read(count * np.dtype(kind).itemsize), kind)


def read_matrix() -> csr_matrix:
    rows, columns = read(np.int64, 2)
    starts = read(np.int64, rows + 1)
    indices = read(np.int32, starts[-1])
    return csr_matrix((read(np.float64, starts[-1]), indices, starts), (rows, columns), copy=True)


def main() -> None:
    a, b, actual = read_matrix(), read_matrix(), read_matrix()
    start = time.perf_counter()
    expected = a @ b
    seconds = time.perf_counter() - start
    difference = np.abs((expected - actual).data).max(initial=0)
    print(sys.argv[1], seconds, difference / np.abs(expected.data).max())


main()
