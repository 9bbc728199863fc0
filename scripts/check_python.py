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
import random
import sys
import sysconfig
import tokenize
import warnings
from collections.abc import Iterator
from pathlib import Path

from comparison import LONGEST_TRIAL, PROJECT, Parsed, is_accepted, parse, read

GRAMMAR = PROJECT / "examples/python/src/python.earley"
COMPARED = (ast.stmt, ast.Call, ast.BinOp, ast.IfExp, ast.Lambda)
LEAST_AGREEMENT = 0.98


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
    for (name, text), line in zip(files.items(), parse(options.earley, GRAMMAR, list(files.values()))):
        fault = first_fault(text, read(line))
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


def first_fault(text: str, parsed: Parsed) -> str | None:
    if parsed.error:
        return parsed.error
    starts = [0, 0, *itertools.accumulate(map(len, text.encode().splitlines(keepends=True)))]
    for node in ast.walk(ast.parse(text)):
        if isinstance(node, COMPARED) and node.end_lineno and node.end_col_offset:
            span = (starts[node.lineno] + node.col_offset, starts[node.end_lineno] + node.end_col_offset)
            if span not in parsed.spans:
                return f"{node.lineno}: no node has the span of this {type(node).__name__}"
    return None


def run_trials(earley: Path, files: dict[str, str], count: int, rng: random.Random) -> float:
    names = [name for name, text in files.items() if text.strip() and len(text) <= LONGEST_TRIAL]
    trials = [(name, *without_a_token(files[name], rng)) for name in rng.choices(names, k=count)]
    agreeing = 0
    for (name, what, text), line in zip(trials, parse(earley, GRAMMAR, [text for _, _, text in trials])):
        if is_accepted(line) == is_python(text):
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
