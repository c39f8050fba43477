"""Usage: sweep.py EFFORT GRIDS ALGORITHM...

Holds formulas() and predict() against direct builds at random sizes, and prints a line for each
finding. A formula is evaluated here from its ASCII text, so nothing of the fitter is trusted.
"""
import json
import math
import os
import random
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from typing import Any

Point = dict[str, int]
Build = tuple[Point, dict[str, int]]

METRICS = ['height', 'width', 'work', 'balanced_height']
BUILDS = 20

# The greatest size of a direct build, by the count of parameters; and where work grows fastest.
REACH = {1: 3000, 2: 60, 3: 30}
OWN_REACH = {'gauss_jordan': 7, 'gauss_jordan_max_pivot': 7, 'dijkstra': 22, 'floyd_warshall': 64,
             'lu': 90, 'cholesky': 90, 'dft': 140, 'fft': 140}


def psql(script: str) -> list[str]:
    """The lines of the results and the notices, in their order."""
    return subprocess.run(['psql', '-XqAt', '-v', 'ON_ERROR_STOP=1', '-v', 'VERBOSITY=terse'],
                          input=script, text=True, check=True,
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                          env=os.environ | {'PGCLIENTENCODING': 'LATIN1'}).stdout.splitlines()


def rows(query: str) -> list[Any]:
    lines = psql(f'SET client_min_messages = error; SELECT to_jsonb(q) FROM ({query}) q;')
    return [json.loads(line) for line in lines]


def value_of(text: str, point: Point) -> Any:
    names = {name: Fraction(size) for name, size in point.items()}
    functions = {'ceil': math.ceil, 'floor': math.floor, 'log2': lambda x: Fraction(math.log2(x))}
    return eval(text.replace('^', '**'), functions, names)


def holds(clause: str, point: Point) -> bool:
    """Such as "n >= 3", "even n >= 4", "n a power of two" or "odd n or m"."""
    sizes = [point[word] for word in re.findall(r'\w+', clause) if word in point]
    pattern = r'^(even |odd |)(.*?)( a power of two| a multiple of \d+|)$'
    parity, bounds, kind = re.split(pattern, clause)[1:4]
    if parity and not any(size % 2 == (parity == 'odd ') for size in sizes):
        return False
    if 'power' in kind and sizes[0] & (sizes[0] - 1):
        return False
    if 'multiple' in kind and sizes[0] % int(kind.split()[-1]):
        return False
    return bool(value_of(bounds, point))


def claims(law: str, point: Point) -> list[Any]:
    """The values of all the cases that cover the point."""
    law = re.sub(r'(odd \w+), (\w+ or)', r'\1 or \2', law)
    cases = [case.partition(' for ') for case in law.split('; ')]
    return [value_of(formula, point) for formula, _, domain in cases
            if not domain or all(holds(clause, point) for clause in domain.split(', '))]


def random_size(chance: random.Random, reach: int) -> int:
    """Small and large alike, and often next to a power of two."""
    size = round(reach ** chance.random())
    if chance.random() < 0.4:
        size = 2 ** round(math.log2(size)) + chance.randint(-2, 1)
    return min(max(size, 1), reach)


def random_grids(chance: random.Random, names: list[str], reach: int) -> list[dict[str, list[int]]]:
    """Of powers of two, of multiples of ten, and of few points, where the sizes allow."""
    count = {1: 7, 2: 4, 3: 3}[len(names)]
    pools = [[2 ** k for k in range(1, 9) if 2 ** k <= reach],
             list(range(10, min(reach, 100) + 1, 10)),
             list(range(2, min(reach, 20) + 1))]
    fewest = max(count - 2, 3)
    return [{name: sorted(chance.sample(pool, min(len(pool), chance.randint(fewest, count))))
             for name in names} for pool in pools if len(pool) >= 3]


def check_formulas(algorithm: str, effort: str, builds: list[Build]) -> list[str]:
    log = []
    query = f"SELECT * FROM qdet.formulas('{algorithm}', effort => {effort}) WHERE verified"
    for row in rows(query):
        subject = f"{algorithm} {row['metric']} = {row['formula']}"
        log += [f'verified {subject}'] * (row['metric'] in METRICS)
        log += [f"{'held' if value == measures[row['metric']] else 'wrong'} {subject} at {point}"
                for point, measures in builds for value in claims(row['formula'], point)]
    return log


def check_grid(algorithm: str, grid: dict[str, list[int]], builds: list[Build]) -> list[str]:
    """A notice stands on the lines before its prediction. The transaction is never committed."""
    script = ['BEGIN; SET client_min_messages = error;',
              f"SELECT FROM qdet.study('{algorithm}', '{json.dumps(grid)}');",
              'RESET client_min_messages;']
    for metric in METRICS:
        script += [f"SELECT exact FROM qdet.fit('{algorithm}', '{metric}') \\gset",
                   '\\if :exact', f'\\echo exact {metric}']
        script += [f"SELECT 'value', '{metric}', {i}, "
                   f"qdet.predict('{algorithm}', '{metric}', '{json.dumps(point)}');"
                   for i, (point, _) in enumerate(builds)] + ['\\endif']
    lines = psql('\n'.join(script))
    log = [f'{line} of {algorithm} on {grid}' for line in lines if line.startswith('exact')]
    for before, line in zip([''] + lines, lines):
        if line.startswith('value') and 'may be far off' not in before:
            _, metric, i, value = line.split('|')
            point, measures = builds[int(i)]
            verdict = 'predicted' if float(value) == measures[metric] else 'wrong'
            log.append(f'{verdict} {algorithm} {metric} on {grid} at {point}: '
                       f'{value}, built {measures[metric]}')
    return log


def sweep(algorithm: str, effort: str, grids: int) -> list[str]:
    chance = random.Random(algorithm)
    source = rows(f"SELECT source FROM qdet.library WHERE name = '{algorithm}'")[0]['source']
    names = re.findall(r'int (\w+)', source[source.rindex(f'\n{algorithm}('):].split('{')[0])
    reach = OWN_REACH.get(algorithm, REACH[len(names)])
    points = [{name: random_size(chance, reach) for name in names} for _ in range(BUILDS)]
    builds = [(row['p'], row) for row in rows(
        f"SELECT p, m.* FROM qdet.algorithms, "
        f"(SELECT DISTINCT jsonb_array_elements('{json.dumps(points)}')) v (p), "
        f"qdet.measure(qdet.build(program, p)) m WHERE name = '{algorithm}'")]
    log = check_formulas(algorithm, effort, builds)
    for _ in range(grids):
        for grid in random_grids(chance, names, reach):
            log += check_grid(algorithm, grid, builds)
    return log + [f'swept {algorithm}']


def main(effort: str, grids: str, *algorithms: str) -> None:
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for log in pool.map(lambda algorithm: sweep(algorithm, effort, int(grids)), algorithms):
            print('\n'.join(log), flush=True)


if __name__ == '__main__':
    main(*sys.argv[1:])
