"""Random loop nests in C, C++ and Fortran, with the verdicts that brute force gives them.

Usage: random_nests.py SEED COUNT writes nests.c, nests.cpp and nests.f90, with marks for marked.py.

The nests are run here, and for each execution of a loop all accesses to a place are listed. The
verdict then comes straight from its definition. A wavefront counts as sequential.
"""

import random
import sys
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path
from typing import Union

LENGTH = 64
COUNTERS = "ijk"
UPDATES = {"add": "+", "subtract": "+", "max": "max", "guarded_max": "max", "called_add": "+"}

# The same text in Python, C and Fortran. Each is an index of some counters, here i and j.
INDICES = ["i", "i", "i", "i + 1", "i + 3", "2 * i", "2 * i + 1", "7 - i", "6 * j + i", "6 * i + j"]
INDICES += ["i + j", "j", "0", "1", "i / 2"]

Place = tuple[str, int]


@dataclass
class Operand:
    name: str
    index: str  # "" for a scalar


@dataclass
class Statement:
    kind: str  # "set", or one of UPDATES
    target: Operand
    operands: list[Operand]
    guard: str  # a comparison of counters, or ""


@dataclass(eq=False)
class Loop:
    counter: str
    values: range
    body: list[Union["Loop", Statement]] = field(default_factory=list)


def make_operand(chance: random.Random, counters: str, names: list[str]) -> Operand:
    name = chance.choice(names)
    index = chance.choice(INDICES).translate(
        {ord("i"): counters[-1], ord("j"): chance.choice(counters)}
    )
    if name == "w":
        index = chance.choice(["0", "0", "1", counters[-1]])
    return Operand(name, "" if name in "st" else index)


def make_statement(chance: random.Random, counters: str) -> Statement:
    kind = chance.choice(["set"] * 6 + list(UPDATES))
    target = make_operand(chance, counters, ["a", "b", "w", "t" if kind == "set" else "s"])
    sources = ["c"] * 6 + ["a", "b", "w", "t"] + ["s"] * (chance.random() < 0.2)
    operands = [make_operand(chance, counters, sources) for _ in range(chance.choice([1, 1, 2]))]
    guard = f"{chance.choice(counters)} {chance.choice('<>')} {chance.randint(1, 4)}"
    return Statement(kind, target, operands, guard if chance.random() < 0.2 else "")


def make_loop(chance: random.Random, depth: int) -> Loop:
    values = chance.choice([range(6), range(6), range(1, 5), range(5, -1, -1), range(0, 6, 2)])
    loop = Loop(COUNTERS[depth], range(1) if chance.random() < 0.03 else values)
    for _ in range(chance.choice([1, 1, 2, 2, 3])):
        is_loop = chance.random() < [0.45, 0.2, 0][depth]
        counters = COUNTERS[: depth + 1]
        loop.body.append(
            make_loop(chance, depth + 1) if is_loop else make_statement(chance, counters)
        )
    return loop


@dataclass
class Execution:
    """Of a loop: for each place, the iteration and the kind of each access."""

    loop: Loop
    iteration: int = 0
    accesses: dict[Place, list[tuple[int, str]]] = field(default_factory=lambda: defaultdict(list))
    read_later: set[Place] = field(default_factory=set)


def has_scalar_update(loop: Loop) -> bool:
    """The code shows that reduction, even if its guard lets no two iterations make it."""
    return any(
        has_scalar_update(part) if isinstance(part, Loop) else part.target.name == "s"
        for part in loop.body
    )


class BruteForce:
    def __init__(self) -> None:
        self.running: list[Execution] = []
        self.ended: list[Execution] = []
        self.left_by: dict[Place, list[Execution]] = defaultdict(list)

    def access(self, operand: Operand, kind: str, counters: dict[str, int]) -> None:
        place = (operand.name, int(eval(operand.index or "0", {}, counters)))
        for execution in self.left_by.pop(place, []):
            if kind != "write":
                execution.read_later.add(place)
        for execution in self.running:
            execution.accesses[place].append((execution.iteration, kind))

    def run(self, loop: Loop, counters: dict[str, int]) -> None:
        execution = Execution(loop)
        self.running.append(execution)
        for execution.iteration, value in enumerate(loop.values):
            inner = counters | {loop.counter: value}
            for part in loop.body:
                if isinstance(part, Loop):
                    self.run(part, inner)
                elif eval(part.guard or "True", {}, inner):
                    for operand in part.operands:
                        self.access(operand, "read", inner)
                    self.access(part.target, UPDATES.get(part.kind, "write"), inner)
        self.ended.append(self.running.pop())
        for place, accesses in execution.accesses.items():
            if any(kind != "read" for _, kind in accesses):
                self.left_by[place].append(execution)

    def needs(self, execution: Execution, place: Place) -> str:
        """What the place needs: "nothing", "private", an operator, or "order"."""
        accesses = execution.accesses[place]
        kinds = {kind for _, kind in accesses}
        firsts = dict(reversed(accesses))
        if len(firsts) == 1 or kinds == {"read"}:
            return "nothing"
        if set(firsts.values()) == {"write"}:
            is_stale = place in execution.read_later and max(firsts) < execution.iteration
            return "order" if is_stale else "private"
        return kinds.pop() if len(kinds) == 1 else "order"

    def verdicts(self, loop: Loop) -> str:
        """The right one. Where a pragma for a whole variable could not say it, "sequential" too."""
        needs: dict[str, set[str]] = defaultdict(set)
        for execution in (each for each in self.ended if each.loop is loop):
            for place in execution.accesses:
                needs[place[0]].add(self.needs(execution, place))
        everything = set().union(*needs.values())
        if len(loop.values) < 2:
            return "unknown"
        if "order" in everything:
            return "sequential|wavefront"
        verdict = "reduction" if everything & {"+", "max"} else "parallel"
        is_mixed = any(
            len(each - {"nothing"}) > 1 or ("private" in each and name not in "st")
            for name, each in needs.items()
        )
        return verdict + "|reduction" * has_scalar_update(loop) + "|sequential|wavefront" * is_mixed


def spell(operand: Operand, language: str) -> str:
    if not operand.index:
        return operand.name
    return operand.name + (f"({operand.index})" if language == "f90" else f"[{operand.index}]")


def statement_lines(statement: Statement, language: str) -> list[str]:
    target = spell(statement.target, language)
    value = " + ".join(spell(each, language) for each in statement.operands)
    value = f"({value}) / 4"
    maximum = {"c": "fmax", "cpp": "std::max", "f90": "max"}[language]
    call = {"c": f"add_to(&{target}", "cpp": f"add_to({target}", "f90": f"call add_to({target}"}
    text = {
        "set": f"{target} = {value}",
        "add": f"{target} = {value} + {target}",
        "subtract": f"{target} = {target} - {value}",
        "max": f"{target} = {maximum}({target}, {value})",
        "guarded_max": f"if ({value} > {target}) {target} = {value}",
        "called_add": f"{call[language]}, {value})",
    }[statement.kind]
    if language != "f90":
        return [f"if ({statement.guard}) {{ {text}; }}" if statement.guard else f"{text};"]
    return [f"if ({statement.guard}) then", text, "end if"] if statement.guard else [text]


def loop_lines(loop: Loop, language: str, brute_force: BruteForce) -> list[str]:
    name, values, mark = loop.counter, loop.values, brute_force.verdicts(loop)
    if language == "f90":
        lines = [f"do {name} = {values[0]}, {values[-1]}, {values.step} ! {mark}"]
    else:
        test = f"{name} {'<=' if values.step > 0 else '>='} {values[-1]}"
        lines = [f"for (int {name} = {values[0]}; {test}; {name} += {values.step}) {{ // {mark}"]
    for part in loop.body:
        if isinstance(part, Loop):
            lines += loop_lines(part, language, brute_force)
        else:
            lines += statement_lines(part, language)
    return [*lines, "end do" if language == "f90" else "}"]


# For each language: what comes before the nests, around each, and around their calls.
FRAMES = {
    "c": (
        "#include <math.h>\nstatic void add_to(double *to, double v) { *to += v; }",
        "void nest{}(double *a, double *b, double *c, double *w) {{ double s = 1, t = 2;",
        "c[0] = s + t; }",
        f"int main(void) {{ static double a[{LENGTH}], b[{LENGTH}], c[{LENGTH}], w[{LENGTH}];",
        "nest{}(a, b, c, w);",
        "}",
    ),
    "cpp": (
        "#include <algorithm>\n#include <vector>\nusing V = std::vector<double>;\n"
        "static void add_to(double &to, double v) { to += v; }",
        "void nest{}(V &a, V &b, V &c, V &w) {{ double s = 1, t = 2;",
        "c[0] = s + t; }",
        f"int main() {{ V a({LENGTH}), b({LENGTH}), c({LENGTH}), w({LENGTH});",
        "nest{}(a, b, c, w);",
        "}",
    ),
    "f90": (
        "module nests\ncontains\nsubroutine add_to(to, v)\nreal(8) to, v\nto = to + v\nend",
        "subroutine nest{}(a, b, c, w)\nreal(8) a(0:), b(0:*), c(0:*), w(0:*), s, t\ns = 1; t = 2",
        "c(0) = s + t\nend",
        f"end module\nuse nests\nreal(8), dimension({LENGTH}) :: a = 0, b = 0, c = 0, w = 0",
        "call nest{}(a, b, c, w)",
        "end",
    ),
}


def main() -> None:
    chance = random.Random(int(sys.argv[1]))
    nests = [make_loop(chance, 0) for _ in range(int(sys.argv[2]))]
    brute_force = BruteForce()
    for nest in nests:
        brute_force.run(nest, {})
        for name in "st":
            brute_force.access(Operand(name, ""), "read", {})
    for language, (head, before, after, start, call, end) in FRAMES.items():
        lines = [head]
        for number, nest in enumerate(nests):
            lines += [before.format(number), *loop_lines(nest, language, brute_force), after]
        lines += [start, *(call.format(number) for number in range(len(nests))), end, ""]
        Path(f"nests.{language}").write_text("\n".join(lines))


if __name__ == "__main__":
    main()
