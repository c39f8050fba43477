"""Holds qdet import and qdet export against NumPy and SciPy. Prints a line for each check."""
import glob
import io
import os
import subprocess
import sys
import tarfile
from typing import Any

import numpy as np
import scipy.io  # type: ignore
import scipy.sparse  # type: ignore

random = np.random.default_rng(1)


def qdet(*words: str) -> str:
    """Runs the command, and returns what it says on standard error."""
    return subprocess.run(["qdet", *words], capture_output=True, text=True).stderr


def check(name: str, holds: bool, detail: str = "") -> None:
    print(f"ok import: {name}" if holds else f"FAILED import: {name}\n    {detail}")


def same_bits(a: Any, b: Any) -> bool:
    return bool(a.shape == b.shape and a.astype(float).tobytes() == b.astype(float).tobytes())


def imports_as(name: str, file: str, expected: Any, *options: str, note: str = "") -> None:
    """Checks that the file is stored as this array, with no other note."""
    said = qdet("import", "M", file, *options) + qdet("export", "M", "out.npy")
    is_noted = note in said if note else not said
    check(name, is_noted and same_bits(np.load("out.npy"), expected), said)


def check_npy() -> None:
    """Every type in both byte orders, with both element orders and all versions among them."""
    for number, code in enumerate(order + kind for kind in "?bBhHiIqQefdg" for order in "<>"):
        array = random.uniform(0 if code[1].isupper() else -100, 100, (5, 3))
        array[1, 2] = 0
        array = array.astype(code, order="CFF"[number % 3])  # type: ignore
        with open("in.npy", "wb") as file:
            np.lib.format.write_array(file, array, (1 + number // 3 % 3, 0))  # type: ignore
        imports_as(f".npy of {array.dtype.str}", "in.npy", array)

    halves = np.arange(65536, dtype=np.uint16).view(np.float16)
    bits = np.frombuffer(random.bytes(8 * 700 * 500)).reshape(700, 500)
    for name, array, expected, note in [
        ("every half", halves[~np.isnan(halves)], halves[~np.isnan(halves)].reshape(-1, 1), ""),
        ("a scalar", np.array(2.5), np.array([[2.5]]), ""),
        ("any bits, by columns, through a temporary file", np.asfortranarray(bits), bits, ""),
        ("integers past 2^53", np.array([[2**53 + 1, 2**60]]), np.array([[2.0**53, 2.0**60]]),
         "rounded 1 of"),
    ]:
        np.save("in.npy", array)
        imports_as(f".npy of {name}", "in.npy", expected, "--max-memory=4MB", note=note)
    for array, complaint in [
        (np.ones(2, complex), "complex"), (np.ones((2, 2, 2)), "more than two"),
        (np.ones((0, 2)), "0 rows"), (np.array(["a"]), "not real"),
        (np.array([None]), "not real"), (np.zeros(2, "f8,f8"), "named fields"),
    ]:
        np.save("in.npy", array)
        said = qdet("import", "M", "in.npy")
        check(f".npy of {array.dtype} {array.shape} is refused",
              complaint in said and "in.npy: byte" in said, said)


def as_array(matrix: Any) -> Any:
    return matrix.toarray() if scipy.sparse.issparse(matrix) else matrix


def check_market() -> None:
    """Each format, field and symmetry as SciPy writes it, and other people's files."""
    square = random.integers(-9, 9, (40, 40)) * (random.random((40, 40)) < 0.3)
    for symmetry, whole in [("general", square[:, :30]), ("symmetric", square + square.T),
                            ("skew-symmetric", square - square.T)]:
        for field, values in [("real", whole / 7), ("integer", whole), ("pattern", whole)]:
            for matrix in [scipy.sparse.coo_matrix(values)] + [values] * (field != "pattern"):
                scipy.io.mmwrite("in.mtx", matrix, field=field, symmetry=symmetry, precision=17)
                imports_as(" ".join(scipy.io.mminfo("in.mtx")[3:]), "in.mtx",
                           as_array(scipy.io.mmread("in.mtx")) + 0.0)
    for path in sorted(glob.glob(sys.argv[1] + "/*.mtx")):
        if "freeformat" not in path:
            imports_as(os.path.basename(path), path, as_array(scipy.io.mmread(path)))

    places = random.integers(0, 900, (2, 60000))
    unordered = scipy.sparse.coo_matrix((random.integers(1, 99, 60000) / 4, places), (900, 900))
    scipy.io.mmwrite("in.mtx", unordered)
    for form in (tarfile.USTAR_FORMAT, tarfile.GNU_FORMAT, tarfile.PAX_FORMAT):
        with tarfile.open("in.tar.gz", "w:gz", compresslevel=1, format=form) as archive:
            archive.addfile(tarfile.TarInfo("README"), io.BytesIO())
            archive.add("in.mtx", "/".join(["n" * 70] * 2) + ".mtx")
        imports_as(f"repeated entries in no order, in a .tar.gz of form {form}", "in.tar.gz",
                   unordered.toarray(), "--max-memory=4MB")
    qdet("export", "M", "out.mtx.gz")
    check("SciPy reads a sparse export",
          same_bits(scipy.io.mmread("out.mtx.gz").toarray(), unordered.toarray()))


def check_text() -> None:
    """Doubles of every size go through text, in both directions."""
    array = np.frombuffer(random.bytes(8 * 6000)).reshape(200, 30).copy()
    array[~np.isfinite(array)] = 0
    array[100:] = random.normal(size=(100, 30))
    array[0, :5] = [-0.0, np.inf, -np.inf, np.nan, 5e-324]
    for delimiter in " ,;\t":
        np.savetxt("in.csv", array, delimiter=delimiter, header="made by savetxt")
        imports_as(f"savetxt with {delimiter!r}", "in.csv", array)
    for suffix in ("csv", "tsv.gz", "mtx"):
        said = qdet("export", "M", f"out.{suffix}")
        read = scipy.io.mmread("out.mtx") if suffix == "mtx" else np.loadtxt(
            f"out.{suffix}", delimiter="," if suffix == "csv" else "\t")
        check(f".{suffix} keeps every bit", same_bits(read, array) and not said, said)
    np.save("in.npy", -np.array([np.nan]))
    said = qdet("import", "M", "in.npy") + qdet("export", "M", "out.csv")
    check("text says that it drops a NaN's sign", "no sign or payload" in said, said)


check_npy()
check_market()
check_text()
