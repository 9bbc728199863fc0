#!/usr/bin/env python3.13
"""Checks the Python example's grammar against the CPython 3.13 that runs this script.

The grammar must accept each file of the standard library that `ast.parse` accepts, with a node at the span of each
statement, call, binary operation, conditional expression and lambda. Then, in seeded trials, one token of a file is
deleted, and the two must mostly agree on whether the result is Python.
"""

import argparse
import ast
import io
import itertools
import json
import random
import subprocess
import sys
import sysconfig
import tempfile
import tokenize
import warnings
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

GRAMMAR = Path(__file__).resolve().parent.parent / "examples/python/src/python.earley"
COMPARED = (ast.stmt, ast.Call, ast.BinOp, ast.IfExp, ast.Lambda)
LEAST_AGREEMENT = 0.98
# Longer files would only make the trials slow.
LONGEST_TRIAL = 20_000


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("earley", type=Path, help="the command, best built for release")
    parser.add_argument("--trials", type=int, default=2000)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--files", default="**/*.py", help="a pattern of paths in the standard library")
    options = parser.parse_args()
    if sys.version_info[:2] != (3, 13):
        parser.error("it needs Python 3.13")
    warnings.simplefilter("ignore")
    sys.setrecursionlimit(10_000)

    files = dict(standard_library(options.files))
    faults = 0
    for (name, text), line in zip(files.items(), results(options.earley, list(files.values()))):
        fault = first_fault(text, json.loads(line))
        if fault:
            faults += 1
            print(f"{name}:{fault}")
    print(f"{len(files) - faults} of {len(files)} files are accepted, with the right spans")

    agreement = run_trials(options.earley, files, options.trials, random.Random(options.seed))
    print(f"{agreement:.2%} of {options.trials} verdicts agree, with seed {options.seed}")
    return 1 if faults or agreement < LEAST_AGREEMENT else 0


def standard_library(pattern: str) -> Iterator[tuple[str, str]]:
    folder = Path(sysconfig.get_path("stdlib"))
    for path in sorted(folder.glob(pattern)):
        try:
            with tokenize.open(path) as file:
                text = file.read()
        except (SyntaxError, UnicodeDecodeError):
            continue
        if "site-packages" not in path.parts and is_python(text):
            yield str(path.relative_to(folder)), text


def is_python(text: str) -> bool:
    try:
        ast.parse(text)
    except SyntaxError:
        return False
    return True


def results(earley: Path, texts: Sequence[str]) -> Iterator[bytes]:
    """A line of JSON for each text."""
    with tempfile.TemporaryDirectory() as folder:
        names = [f"{index}.py" for index in range(len(texts))]
        for name, text in zip(names, texts):
            (Path(folder) / name).write_bytes(text.encode())
        command = [str(earley.resolve()), "parse", str(GRAMMAR), "--format", "json", *names]
        with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE) as process:
            assert process.stdout
            for _ in texts:
                yield process.stdout.readline() or sys.exit("earley gave too few results")


def first_fault(text: str, result: dict[str, Any]) -> str | None:
    if not result["ok"]:
        return "{line}:{column}: {message}".format(**result["errors"][0])
    spans, pending = set(), [result["tree"]]
    while pending:
        node = pending.pop()
        if "rule" in node:
            spans.add((node["start"], node["end"]))
            pending += node["children"]
    starts = [0, 0, *itertools.accumulate(map(len, text.encode().splitlines(keepends=True)))]
    for node in ast.walk(ast.parse(text)):
        if isinstance(node, COMPARED) and node.end_lineno and node.end_col_offset:
            span = (starts[node.lineno] + node.col_offset, starts[node.end_lineno] + node.end_col_offset)
            if span not in spans:
                return f"{node.lineno}: no node has the span of this {type(node).__name__}"
    return None


def run_trials(earley: Path, files: dict[str, str], count: int, rng: random.Random) -> float:
    names = [name for name, text in files.items() if text.strip() and len(text) <= LONGEST_TRIAL]
    trials = [(name, *without_a_token(files[name], rng)) for name in rng.choices(names, k=count)]
    agreeing = 0
    for (name, what, text), line in zip(trials, results(earley, [text for _, _, text in trials])):
        # Inside a JSON string, these quotes would be escaped.
        if (b'"ok":true' in line) == is_python(text):
            agreeing += 1
        else:
            print(f"{name}:{what}: only {'CPython' if is_python(text) else 'the grammar'} accepts it")
    return agreeing / count


def without_a_token(text: str, rng: random.Random) -> tuple[str, str]:
    """What is deleted, and the text that is left."""
    tokens = [token for token in tokenize.generate_tokens(io.StringIO(text).readline) if token.string]
    token = rng.choice([token for token in tokens if token.type not in (tokenize.COMMENT, tokenize.NL)] or tokens)
    starts = [0, 0, *itertools.accumulate(map(len, io.StringIO(text)))]
    start, end = (starts[line] + column for line, column in (token.start, token.end))
    return f"{token.start[0]}: without {token.string[:20]!r}", text[:start] + text[end:]


if __name__ == "__main__":
    sys.exit(main())
