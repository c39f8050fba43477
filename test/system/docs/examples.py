"""Runs the examples of one page of the manual, and prints where they differ from what it shows.

Usage, in the folder where they shall run: examples.py PAGE. docs/contributing.md gives their form.

The page becomes one psql script, so that its variables last and its shell commands come in their
turn. A mark after each example, on both of psql's outputs, tells what belongs to which.
"""

import re
import shlex
import subprocess
import sys
import tempfile
from dataclasses import dataclass, field
from pathlib import Path
from typing import Iterator

END_OF_EXAMPLE = "-- end of example --"
START_OF_TABLE = "-- start of table --"
RESULT_PREFIX = "--  "


@dataclass
class Example:
    """Statements or a command, and the result that the page shows after them, if any."""

    line: int
    is_shell: bool
    code: list[str] = field(default_factory=list)
    shown: list[str] = field(default_factory=list)


def sql_examples(lines: list[str], first_line: int) -> list[Example]:
    examples: list[Example] = []
    for number, line in enumerate(lines, first_line):
        if examples and line.startswith(RESULT_PREFIX):
            examples[-1].shown.append(line.removeprefix(RESULT_PREFIX))
        elif examples and not examples[-1].shown:
            examples[-1].code.append(line)
        else:
            examples.append(Example(number, is_shell=False, code=[line]))
    return examples


def shell_examples(lines: list[str], first_line: int) -> list[Example]:
    examples: list[Example] = []
    for number, line in enumerate(lines, first_line):
        if line.startswith("$ "):
            examples.append(Example(number, is_shell=True, code=[line.removeprefix("$ ")]))
        elif not examples:
            sys.exit(f'line {number}: a console block starts with "$ "')
        elif examples[-1].code[-1].endswith(("\\", "|")):
            examples[-1].code.append(line)
        else:
            examples[-1].shown.append(line)
    return examples


def read_examples(page: str) -> Iterator[Example]:
    """Also writes out each block of C that names its file."""
    for block in re.finditer(r"^```(\w+)\n(.*?)^```$", page, re.MULTILINE | re.DOTALL):
        language, text = block.groups()
        first_line = page.count("\n", 0, block.start(2)) + 1
        if language == "sql":
            yield from sql_examples(text.splitlines(), first_line)
        elif language == "console":
            yield from shell_examples(text.splitlines(), first_line)
        elif language == "c" and (name := re.match(r"(?:/\*|//) ([\w-]+\.[ch])\b", text)):
            Path(name[1]).write_text(text, encoding="utf-8")


def as_psql(example: Example, scratch: Path) -> str:
    """A command starts where the last one ended, and is an error only if it shows no output."""
    code = "\n".join(example.code)
    if example.is_shell:
        script = scratch / f"{example.line}.sh"
        folder = shlex.quote(str(scratch / "folder"))
        script.write_text(
            f"set -o pipefail; [[ -f {folder} ]] && cd \"$(<{folder})\"\n"
            f"{{\n{code}\n}} </dev/null 2>&1 || {'true' if example.shown else 'failed=$?'}\n"
            f"pwd >{folder}; [[ -z $failed ]] || echo \"ERROR: exit status $failed\" >&2\n",
            encoding="utf-8")
        code = f"\\! bash {shlex.quote(str(script))}"
    return f"{code}\n\\echo '{END_OF_EXAMPLE}'\n\\warn '{END_OF_EXAMPLE}'\n"


def run(examples: list[Example]) -> list[tuple[str, str]]:
    """The output and the messages of each example that psql got to the end of."""
    with tempfile.TemporaryDirectory() as scratch:
        psql = subprocess.run(
            ["psql", "-X", "-q", "-A", "-P", "footer=off", "-P", f"title={START_OF_TABLE}"],
            input="".join(as_psql(example, Path(scratch)) for example in examples),
            capture_output=True, encoding="utf-8", check=False)
    end = END_OF_EXAMPLE + "\n"
    return list(zip(psql.stdout.split(end)[:-1], psql.stderr.split(end)[:-1]))


def tidy(lines: list[str]) -> str:
    """Without empty lines, and without the blanks that only align."""
    return "".join(re.sub(r" ?\| ?", "|", " ".join(line.split())) + "\n"
                   for line in lines if line.strip())


def matches(shown: list[str], printed: list[str]) -> bool:
    """In what is shown, "…" stands for any text within a line, and alone for any lines."""
    pattern = "".join(r"(?:.*\n)*" if line == "…" else re.escape(line).replace("…", ".*") + "\n"
                      for line in tidy(shown).splitlines())
    return re.fullmatch(pattern, tidy(printed)) is not None


def ways_to_show(example: Example, output: str, messages: str) -> list[list[str]]:
    """For SQL, that is the last table with or without its header, after the messages or alone."""
    if example.is_shell:
        return [output.splitlines()]
    if "ERROR:" in messages:
        return [messages.splitlines()]
    table = output.rpartition(START_OF_TABLE + "\n")[2].splitlines()
    notices = messages.splitlines()
    return [notices + table, notices + table[1:], notices, table, table[1:]]


def fault(example: Example, output: str, messages: str) -> str:
    if not example.shown:
        has_failed = re.search("ERROR:|error:|invalid command|No such file", messages)
        return (output if example.is_shell else "") + messages if has_failed else ""
    ways = ways_to_show(example, output, messages)
    if any(matches(example.shown, way) for way in ways):
        return ""
    return "it prints\n" + "\n".join(ways[0])


def main() -> None:
    examples = list(read_examples(Path(sys.argv[1]).read_text(encoding="utf-8")))
    for example in examples:
        if tidy(example.shown) == "…\n":  # It would match an error too.
            example.shown = []
    results = run(examples)
    for example, (output, messages) in zip(examples, results):
        if text := fault(example, output, messages):
            print(f"line {example.line}: {text.strip()}")
    if len(results) < len(examples):
        print(f"line {examples[len(results)].line}: psql did not get to its end")


main()
