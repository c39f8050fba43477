"""Holds what qdet says of random nests against what they do when compiled.

Usage, in an empty folder: brute_force.py verdicts|rewrites FIRST_SEED COUNT. It prints each fault
with its program on standard error, and lines of "name count" on standard output.
"""

import json
import os
import re
import subprocess
import sys
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from nests import GLOBALS, Loop, Nest, Wrapper, as_written

HERE = Path(__file__).parent
INCLUDES = "#include <math.h>\n#include <stdio.h>\n#include <stdlib.h>\n"
COMPILE = ["gcc", "-std=gnu11", "-fopenmp", "-w", "-pipe", f"-I{HERE}"]
STATICS = {"memo": "static double memo;", "calls": "static int calls;"}
INTEGERS = {"i", "j", "l", "k", "bits", "calls"}
ARRAYS = {"w": "4", "out": "9", **dict.fromkeys("abcm", "n * n + 3 * n + 32")}

Report = dict[str, Any]
Outcome = subprocess.CompletedProcess[str]


@dataclass
class Claim:
    """A program that should do what the nest does: at its size, or if it is rewritten at any."""

    kind: str
    nest: Nest
    text: str
    remark: str


def qdet(subcommand: str, nest: Nest, *arguments: str) -> Outcome:
    path = Path(f"nest{nest.seed}.c")
    path.write_text(INCLUDES + nest.text())
    params = {"n": nest.size, "p": nest.indices} if "p[" in nest.text() else {"n": nest.size}
    call = ["qdet", subcommand, str(path), "--entry=f", f"--params={json.dumps(params)}"]
    call += ["--max-operations=3e5", "--max-paths=300", *arguments]
    return subprocess.run(call, capture_output=True, text=True, check=False)


def describe(variable: Report, pragma: str | None) -> str:
    """Its Variable of harness.h. A reduction of some of an array's elements is only reordered."""
    name = "a" if variable["name"] == "alias" else variable["name"]
    role, by = variable["role"], variable["by"]
    if role == "reduced" and name in ARRAYS:
        return ""
    is_copied = re.search(rf"firstprivate\([^)]*\b{name}\b", pragma or "")
    starts_unset = not is_copied and (name not in ARRAYS or pragma is not None)
    return (
        f'{{{"" if name in ARRAYS else "&"}{name}, {ARRAYS.get(name, 1)}, {int(name in INTEGERS)}, '
        f'"{role}", "{by}", {by if role == "counter" and by else 0}, {int(starts_unset)}}}, '
    )


def shuffled(target: Loop, variables: list[Report], pragma: str | None) -> Wrapper:
    counter = target.counter
    table = "".join(describe(each, pragma) for each in variables if each["name"] != counter)
    is_outside = not target.header.startswith("int ")
    before = [
        f"{{ Shuffle shuffle = {{(Variable[]){{{table}{{0}}}}}};",
        f"for ({target.header}) shuffle.values[shuffle.count++] = {counter};",
        f"int end = {counter};",
        f"for (int {counter}; next_iteration(&shuffle, &{counter});) do {{",
    ]
    after = ["} while (0);", f"{counter} = end; }}" if is_outside else "}"]
    return lambda loop: (before, after) if loop is target else as_written(loop)


def threaded(target: Loop, pragma: str) -> Wrapper:
    before, after = as_written(target)
    return lambda loop: ([pragma, *before], after) if loop is target else as_written(loop)


def with_statics_in_reach(text: str) -> str:
    for declaration in STATICS.values():
        text = declaration + "\n" + text.replace(declaration, "")
    return text


def claims_of_verdicts(nest: Nest, tally: Counter[str]) -> list[Claim]:
    outcome = qdet("analyse", nest, "--json")
    reports = json.loads(outcome.stdout)["loops"] if outcome.returncode == 0 else []
    if not reports:
        return refuse(nest, outcome, tally)
    claims = []
    for report in reports:
        loop = nest.lines()[report["line"] - 1 - INCLUDES.count("\n")][1]
        assert loop is not None, f"seed {nest.seed} has no loop at line {report['line']}"
        verdict, pragma = report["verdict"], report["pragma"]
        roles = ", ".join(" ".join(filter(None, each.values())) for each in report["variables"])
        remark = f"line {report['line']} is {verdict} ({roles}): {pragma}"
        variables = [each for each in report["variables"] if each["role"] != "carried"]
        text = with_statics_in_reach(nest.text(shuffled(loop, variables, pragma)))
        tally[verdict] += 1
        if verdict in ("parallel", "reduction"):
            claims.append(Claim("order", nest, text, remark))
        elif verdict != "unknown":
            claims.append(Claim("control", nest, text, remark))
        if pragma:
            claims.append(Claim("pragma", nest, nest.text(threaded(loop, pragma)), remark))
    return claims


def without_thresholds(text: str) -> str:
    """Small sizes must run on threads too."""
    return re.sub(r"(#pragma omp .*?\bif ?\((parallel ?:)?)", r"\g<1>1 || ", text)


def claims_of_rewrite(nest: Nest, tally: Counter[str]) -> list[Claim]:
    outcome = qdet("parallelize", nest)
    if outcome.returncode != 0:
        return refuse(nest, outcome, tally)
    if outcome.stdout == INCLUDES + nest.text():
        return []
    return [Claim("rewrite", nest, without_thresholds(outcome.stdout), outcome.stdout)]


def refuse(nest: Nest, outcome: Outcome, tally: Counter[str]) -> list[Claim]:
    tally["refused" if outcome.returncode in (0, 1) else "faults"] += 1
    if outcome.returncode not in (0, 1) or "QDET_VERBOSE" in os.environ:
        print(f"seed {nest.seed}: status {outcome.returncode}: {outcome.stderr}", file=sys.stderr)
    return []


def renamed(text: str, suffix: str) -> str:
    return re.sub(rf"\b(f|{'|'.join([*GLOBALS, *STATICS])})\b(?!\")", rf"\1_{suffix}", text)


def false_claims(claims: list[Claim], name: str) -> dict[int, str]:
    """The positions of those that do not hold, and how they fail."""
    parts = ['#include "harness.h"\n']
    table = ""
    for nest in {claim.nest.seed: claim.nest for claim in claims}.values():
        parts.append(renamed(nest.text(), f"serial{nest.seed}"))
    for at, claim in enumerate(claims):
        nest = claim.nest
        parts.append(renamed(claim.text, str(at)))
        size = 0 if claim.kind == "rewrite" else nest.size
        table += f'{{"{at}", f_serial{nest.seed}, f_{at}, {size}, '
        table += f"(const int[]){{{str(nest.indices)[1:-1]}}}}},\n"
    Path(f"{name}.c").write_text("".join(parts) + f"const Claim claims[] = {{\n{table}{{0}}}};\n")
    call = [*COMPILE, "-o", name, f"{name}.c", "harness.o", "-lm"]
    compiler = subprocess.run(call, capture_output=True, text=True, check=False)
    if compiler.returncode != 0 and len(claims) == 1:
        return {0: f"does not compile: {compiler.stderr[:500]}"}
    if compiler.returncode != 0:
        half = len(claims) // 2
        later = false_claims(claims[half:], name)
        return false_claims(claims[:half], name) | {half + at: how for at, how in later.items()}
    threads = {"OMP_NUM_THREADS": "3", "OMP_WAIT_POLICY": "passive"}
    lines = subprocess.check_output([f"./{name}"], text=True, env=os.environ | threads).splitlines()
    return {int(at): f"differs at n={size}" for at, size in map(str.split, lines)}


def try_batch(mode: str, seeds: range) -> Counter[str]:
    tally: Counter[str] = Counter()
    claims_of = claims_of_verdicts if mode == "verdicts" else claims_of_rewrite
    claims = [claim for seed in seeds for claim in claims_of(Nest(seed), tally)]
    failures = false_claims(claims, f"batch{seeds[0]}")
    for at, claim in enumerate(claims):
        tally[claim.kind] += 1
        if at in failures and claim.kind == "control":
            tally["caught"] += 1
        elif at in failures:
            tally["faults"] += 1
            nest = claim.nest
            headline = f"seed {nest.seed}, n={nest.size}: {claim.kind} {failures[at]}"
            sys.stderr.write(f"{headline}\n{INCLUDES}{nest.text()}{claim.remark}\n\n")
    return tally


def main() -> None:
    mode, first, count = sys.argv[1], int(sys.argv[2]), int(sys.argv[3])
    seeds = range(first, first + count)
    subprocess.run([*COMPILE, "-O2", "-c", str(HERE / "harness.c")], check=True)
    with ThreadPoolExecutor(2) as pool:
        batches = [seeds[at:][:25] for at in range(0, count, 25)]
        total = sum(pool.map(lambda batch: try_batch(mode, batch), batches), Counter[str]())
    for name in sorted({"faults", "refused", *total}):
        print(name, total[name])


if __name__ == "__main__":
    main()
