"""Holds a trace's loops against the marks in its sources.

Usage: marked.py TRACE.json SOURCE... A mark may allow several verdicts. It prints each
loop that differs, is missing or has no mark, and then how many agree.
"""

import json
import re
import sys
from pathlib import Path

MARK = re.compile(
    r"(?://|!) ((?:\|?(?:parallel|reduction|wavefront|sequential|unknown))+)(?:: (.*))?$"
)


def main() -> None:
    rows = json.loads(Path(sys.argv[1]).read_text())["loops"]
    found = {(Path(row["file"]).name, row["line"]): row for row in rows}
    agreeing = 0
    for source in map(Path, sys.argv[2:]):
        for number, line in enumerate(source.read_text().splitlines(), 1):
            if not (mark := MARK.search(line)):
                continue
            row = found.pop((source.name, number), {"verdict": "missing", "reason": ""})
            if row["verdict"] in mark[1].split("|") and (mark[2] or "") in row["reason"]:
                agreeing += 1
            else:
                print(f"{source.name}:{number} is {row['verdict']}: {row['reason']}")
    for name, number in found:
        print(f"{name}:{number} has no mark")
    if len(rows) != len({(row["file"], row["line"]) for row in rows}):
        print("a loop is listed twice")
    print(agreeing, "agree")


if __name__ == "__main__":
    main()
