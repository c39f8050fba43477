"""Random loop nests. Most statements leave a loop parallel, and the others are traps.

In a statement, $i is the innermost counter and $o any counter in scope; in a grid, $p is the row
and $q the column. $A is an element that is the iteration's own. The other letters are in CHOICES.
"""

import random
import re
from dataclasses import dataclass, field
from typing import Callable, Union

SIGNATURE = (
    "void f(int n, double *a, double *b, double *c, double *m, "
    "const double *x, const int *d, const int *p, double *out)"
)

# The names at file scope, which each copy of a program in one file must have its own of.
GLOBALS = {
    "total": "double total;",
    "last": "static double last;",
    "put": "static void put(double *to, int at, double v) { to[at] = v; }",
    "get": "static double get(const double *from, int at) { return from[at + 1]; }",
    "add": "static void add(double *to, double v) { *to += v; }",
    "tally": "static void tally(double v) { total += v; }",
    "running": "static double running(double v) { total += v; return total; }",
    "remember": "static double remember(double v) { double old = last; last = v; return old; }",
    "twice": "static double twice(double v) { static double memo; memo = v; return memo + memo; }",
    "ticket": "static int ticket(void) { static int calls; return ++calls; }",
    "larger": "static double larger(double l, double r) { return l > r ? l : r; }",
}

SAFE = [
    *["$A = $E;"] * 4,
    "$A += $E;",
    "if ($C) $A = $E;",
    "if ($C) $A = $E; else $A -= $E;",
    "t = $E; $A = t + t;",
    "if ($C) t = $E; else t = 1; $A = t;",
    "{ double own = $E; $A = own - $E; }",
    "w[0] = $E; w[1] = $E; $A = w[0] - w[1];",
    "c[0] = $E; c[1] = $E; $A = c[1] - c[0];",
    "put(&$A, 0, $E);",
    "$A = twice($E);",
    "if ($C) continue;",
    "s += $E;",
    "s = s - $E;",
    "s = $E + s;",
    "if ($C) s += $E;",
    "if ($C) k++;",
    "u = fmax(u, $E);",
    "if (x[$o] < u) u = x[$o];",
    "u = larger(u, $E);",
    "u *= x[$o] > 0 ? 2 : -1;",
    "add(&s, $E);",
    "tally($E);",
    "w[$o & 3] += $E;",
    "c[d[$o] & 3] += $E;",
    "out[7] += $E;",
    "bits |= 1 << ($o & 7);",
    "bits ^= d[$o] & 7;",
    "b[k++] = $E;",
    "k += 2; b[k] = $E;",
]

TRAPS = [
    *["$x[$I] = $E + $x[$I];"] * 3,
    "$x[$I] = $E;",
    "$x[$I] += $E;",
    "$A = $x[$I];",
    "a[$i + 1] = a[$i] + $E;",
    "a[$i] = a[$i + 1] + $E;",
    "m[($o + 1) * n + $i] = m[$o * n + $i] + $E;",
    "m[$i * n + $o] = m[$o * n + $i] + 1;",
    # Aliases and helpers
    "put($x + 1, $I, $x[$o]);",
    "$A = get($x, $o);",
    "alias[$o] = $E;",
    "$A = alias[$o];",
    "add(&$x[$I], $E);",
    # Static state
    "$A = remember($E);",
    "$A = ticket();",
    "$A = running($E);",
    "last = $E;",
    "$A = total;",
    # Rare data, and larger sizes
    "if (x[$o] == 77) $x[$I] = $E;",
    "if (x[$o] == 77) s = 0;",
    "if (x[$o] == 77 && x[$o + 1] == 77) $A = t;",
    "if ($o > 20) a[$o] = a[$o - 1] + 1;",
    "if (n > 30) t += $E; else t = $E; $A = t;",
    "a[$o + 24] = a[$o] + 1;",
    "b[$o % 24] = $E;",
    # Index arrays
    "b[p[$o]] = $E;",
    "b[p[$o]] += $E;",
    "b[d[$o] & 3] = $E;",
    "$A = a[d[$o] & 3];",
    # Early exits and effects
    "if (x[$o] == 77) break;",
    "if ($o == 3) break;",
    "if ($o > 20) break;",
    "if (x[$o] == 77) return;",
    'printf("%g", $E);',
    'if (x[$o] == 77) printf("%g", 1.0 * $o);',
    "$A = rand() % 8;",
    # Counters
    "if ($o & 1) k++; b[k] = $E;",
    "if ($o != 2) k++; $A = k;",
    "k += $o & 3; $A = k;",
    "$A = k;",
    # Scalars and scratch that are set only sometimes
    "if ($C) t = $E;",
    "if ($C) t = $E; $A = t;",
    "if ($o < 2) t = $E;",
    "if ($o != 1) t = $E; $A = t;",
    "$A = t; t = $E;",
    "t = $E;",
    "w[$o & 1] = $E; $A = w[0];",
    "w[$o & 3] = $E;",
    "w[d[$o] & 1] = $E; $A = w[0];",
    "c[0] = $E; c[$o + 1] = c[0];",
    # What only looks like a reduction
    "s += $E; $A = s;",
    "s = $E - s;",
    "s = s + s + $E;",
    "s += s > 2;",
    "if (s < 4) s += $E;",
    "if ($C) s += $E; else s *= -1;",
    "t = s; s = t + $E;",
    "t = s + $E; s = t; $A = t;",
    "if (x[$o] > u) { u = x[$o]; t = $o; }",
    "if (x[$o] > u) u = x[$o + 1];",
    "if (x[$o] > u) u = x[$o]; else $A = 1;",
    "u = fmin(u, $E);",
    "u = fmax(u, $E) + 1;",
    "$A = s += $E;",
    "bits += x[$o] / 2;",
    "bits = (bits | 1 << ($o & 7)) & 29;",
]

CHOICES = {
    "x": ["a", "a", "b", "c"],
    "I": ["$i", "$o", "$o + 1", "$o + 2", "n - $o", "2 * $o", "2 * $o + 1"]
    + ["$o / 2", "0", "$i + $o"],
    "E": ["x[$I]", "x[$o]", "x[$o] + x[$I]", "(x[$I] - $o)", "2 * x[$i]", "1.0 * $o", "$A"],
    "C": ["x[$o] > 0", "x[$i] < x[$I]", "$o % 3 == 1", "x[$o] == 77", "$A > 0"],
}

HEADERS = [
    *["$i = 0; $i < n; $i++"] * 4,
    "$i = 1; $i < n - 1; ++$i",
    "$i = n - 1; $i >= 0; $i--",
    "$i = 0; $i < n; $i += 2",
]
INNER_HEADERS = ["$i = 0; $i < $o; $i++", "$i = $o; $i < n; $i++", "$i = 0; $i < 3 && $i < n; $i++"]

# Close nests over matrices, which invite interchange, distribution, tiles and wavefronts.
GRID_STATEMENTS = [
    "$M = ($N + $N + $N) / 4;",
    "$M = $N - $N / 2;",
    "$M += $N / 4;",
    "$M += $R * $R;",
    "t = $N; $M = t / 2 + x[$o];",
    "$M = fmax($N, $N) + 1;",
    "if (x[$o] == 77) $M = $N;",
    "c[$o] += $N;",
    "c[$o] = c[$o] / 2 + $N;",
    "s += $N;",
]
CHOICES |= {
    "y": ["m", "m", "a"],
    "d": ["", "", "", " - 1", " - 1", " + 1"],
    "M": ["$y[$p * n + $q]", "$y[$p * n + $q]", "$y[$q * n + $p]"],
    "N": [*["$y[($p$d) * n + $q$d]"] * 4, "$y[($q$d) * n + $p$d]", "$R", "m[$p * n + $q % 24]"],
    "R": ["b[$o * n + $o]", "x[$o]"],
}
GRID_HEADERS = [
    *["$i = 1; $i < n - 1; $i++"] * 6,
    "$i = 1; $i <= n - 2; ++$i",
    "$i = n - 2; $i > 0; $i--",
    "$i = 1; $i < n - 1; $i += 2",
]

LOCALS = [
    "double s = 1, t = 2, u = 1, w[4] = {1, 2, 3, 4}, *alias = a + 1;",
    "int i = 0, j = 0, l = 0, k = 0, bits = 0;",
]
RESULTS = ["s", "t", "u", "w[0] + 2 * w[3]", "k", "bits", "i + 2 * j"]


@dataclass(eq=False)
class Loop:
    counter: str
    header: str
    body: list[Union["Loop", str]] = field(default_factory=list)


# Gives the lines that stand before a loop's body, and those after it.
Wrapper = Callable[[Loop], tuple[list[str], list[str]]]


def as_written(loop: Loop) -> tuple[list[str], list[str]]:
    return [f"for ({loop.header}) {{"], ["}"]


class Nest:
    """One program. The same seed gives the same one."""

    def __init__(self, seed: int) -> None:
        self.seed = seed
        self.random = random.Random(seed)
        self.trap_rate = self.random.choice([0, 0.2, 0.4])
        self.body: list[Loop | str] = [
            self.grid([]) if seed % 4 == 0 else self.loop([])
            for _ in range(self.random.choice([1, 1, 2]))
        ]
        for at, value in enumerate(RESULTS):
            if self.random.random() < 0.6:
                self.body.append(f"out[{at}] = {value};")
        is_deep = any(loop and loop.counter == "l" for _, loop in self.lines())
        self.size = self.random.choice([5, 6, 9] if is_deep else [5, 6, 9, 9, 26])
        self.indices = self.random.sample(range(self.size), self.size)
        if self.random.random() < 0.5:
            self.indices[-1] = self.indices[0]

    def expand(self, text: str, counters: list[str]) -> str:
        def replacement(match: re.Match[str]) -> str:
            if match[1] in "io":
                return counters[-1] if match[1] == "i" else self.random.choice(counters)
            if match[1] in "pq":
                return counters[-1] if match[1] == "q" else self.random.choice(counters[:-1] or "i")
            if match[1] == "A":
                return f"m[{counters[0]} * n + {counters[1]}]" if counters[1:] else "a[i]"
            return self.expand(self.random.choice(CHOICES[match[1]]), counters)

        return re.sub(r"\$(\w)", replacement, text)

    def loop(self, outer: list[str]) -> Loop:
        counters = [*outer, "ijl"[len(outer)]]
        header = self.random.choice(HEADERS + (INNER_HEADERS if outer else []))
        header = self.expand(header.replace("$i", counters[-1]), outer)
        loop = Loop(counters[-1], self.random.choice(["int ", "int ", ""]) + header)
        for _ in range(self.random.choice([1, 1, 2, 3])):
            if self.random.random() < [0.3, 0.1, 0][len(outer)]:
                loop.body.append(self.loop(counters))
            else:
                kinds = TRAPS if self.random.random() < self.trap_rate else SAFE
                loop.body.append(self.expand(self.random.choice(kinds), counters))
        return loop

    def grid(self, outer: list[str]) -> Loop:
        counters = [*outer, "ijl"[len(outer)]]
        header = self.random.choice(GRID_HEADERS + ["$i = 1; $i <= $o; $i++"] * len(outer))
        header = self.expand(header.replace("$i", counters[-1]), outer)
        loop = Loop(counters[-1], self.random.choice(["int ", "int ", ""]) + header)
        if self.random.random() < [1, 0.3, 0][len(outer)]:
            loop.body.append(self.grid(counters))
        while not loop.body or self.random.random() < 0.2:
            statement = self.expand(self.random.choice(GRID_STATEMENTS), counters)
            loop.body.insert(self.random.randint(0, len(loop.body)), statement)
        return loop

    def lines(self, wrap: Wrapper = as_written) -> list[tuple[str, Loop | None]]:
        """Each line, with the loop that starts on it."""

        def walk(body: list[Loop | str], indent: str) -> list[tuple[str, Loop | None]]:
            lines: list[tuple[str, Loop | None]] = []
            for part in body:
                if isinstance(part, str):
                    lines.append((indent + part, None))
                    continue
                before, after = wrap(part)
                lines += [(indent + line, part) for line in before]
                lines += walk(part.body, indent + "    ")
                lines += [(indent + line, None) for line in after]
            return lines

        body = walk(self.body, "    ")
        names = set(re.findall(r"\w+", " ".join(line for line, _ in body))) | {"total", "last"}
        head = [text for name, text in GLOBALS.items() if name in names]
        head += [SIGNATURE, "{", "#pragma qdet data(d)", *("    " + line for line in LOCALS)]
        tail = ["    out[8] = total + 2 * last;", "}"]
        return [*((line, None) for line in head), *body, *((line, None) for line in tail)]

    def text(self, wrap: Wrapper = as_written) -> str:
        return "".join(line + "\n" for line, _ in self.lines(wrap))
