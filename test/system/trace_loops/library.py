"""Holds the traced verdicts on the library's algorithms against those of qdet analyse.

Usage, in an empty folder: library.py SOURCE... It prints each loop that differs, and then how many
agree. An algorithm gets 5 for each size, and arrays of its own, which are all read afterwards.
"""

import json
import re
import subprocess
import sys
from pathlib import Path

SIZE = 5
HEAD = f"""
#include <math.h>
double room[8][4096], sum;
static void fill(void) {{
    for (int i = 0; i < 8 * 4096; i++)
        room[i / 4096][i % 4096] = (i % 4096 % {SIZE + 1} ? 1 : 100) + sin(i);
}}
static void use(void) {{ for (int i = 0; i < 8 * 4096; i++) sum += room[i / 4096][i % 4096]; }}
int main(void) {{
"""

Verdicts = dict[tuple[str, int], tuple[str, str]]


def parameters(source: Path) -> list[str]:
    heading = re.search(rf"^{source.stem}\((.*?)\)\n{{", source.read_text(), re.M | re.S)
    assert heading, f"{source} has no entry"
    return [each.strip() for each in heading[1].split(",")]


def call(source: Path) -> str:
    arrays = iter(range(8))
    arguments = [
        f"(void *) room[{next(arrays)}]" if "[" in each else f"{SIZE}" if "int " in each else "0."
        for each in parameters(source)
    ]
    return f"void {source.stem}(); fill(); {source.stem}({', '.join(arguments)}); use();\n"


def verdicts(report: str) -> Verdicts:
    return {
        (Path(row["file"]).name, row["line"]): (row["verdict"], row["reason"])
        for row in json.loads(report)["loops"]
    }


def analysed(source: Path) -> Verdicts:
    sizes = [f"{each.split()[1]}={SIZE}" for each in parameters(source) if each.startswith("int ")]
    analysing = ["qdet", "analyse", str(source), "--json", *sizes]
    return verdicts(subprocess.check_output(analysing, text=True))


def main() -> None:
    sources = [Path(each) for each in sys.argv[1:]]
    Path("main.c").write_text(HEAD + "".join(map(call, sources)) + "}\n")
    subprocess.run(["qdet", "cc", "-w", "main.c", *sources, "-lm", "-o", "library"], check=True)
    tracing = ["qdet", "trace", "--loops", "--json", "-", "--", "./library"]
    traced = verdicts(subprocess.check_output(tracing, text=True, stderr=subprocess.DEVNULL))
    agreeing = 0
    for source in sources:
        for (name, line), (verdict, _) in analysed(source).items():
            found, reason = traced.get((name, line), ("unknown", "It never ran."))
            agreeing += found == verdict
            if found != verdict:
                print(f"{name}:{line} is {found}, not {verdict}: {reason}")
    print(agreeing, "agree")


if __name__ == "__main__":
    main()
