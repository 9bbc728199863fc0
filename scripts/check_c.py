#!/usr/bin/env python3
"""Checks the C example against gcc.

The two must give the same verdict on the example's samples, and on each of glibc's headers, the x86 intrinsics and the
files that are named, once gcc has preprocessed them. Then, in seeded trials, one token of a file is deleted. The
example must accept the result if gcc does, and mostly reject it if gcc finds a syntax error.
"""

import argparse
import os
import random
import re
import subprocess
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

SAMPLES = Path(__file__).resolve().parent.parent / "examples/c/samples"
PRELUDE = b"typedef int T, U;\n"
HEADER_OPTIONS: list[list[str]] = [[], ["-D_GNU_SOURCE", "-O2"]]
LEAST_AGREEMENT = 0.98
# Longer files would only make the trials slow.
LONGEST_TRIAL = 150_000

SYNTAX_ERROR = re.compile(rb"error: (expected|unknown type name|stray|missing terminating|two or more data types)")
TOKEN = re.compile(
    rb"""(?m)^\#.*
    | (?P<token> "(\\.|[^"\\])*" | '(\\.|[^'\\])*' | \.?\d([eEpP][+-]|[\w.])* | [\w$]+
               | \.\.\. | -> | \+\+ | -- | && | \|\| | (<<|>>|[-+*/%&|^<>=!])=? | \S )""",
    re.VERBOSE,
)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("example", type=Path, help="the program `example-c`")
    parser.add_argument("files", type=Path, nargs="*", help="C files, preprocessed or not")
    parser.add_argument("--headers", default="*.h", help="a pattern of header names; an empty one takes none")
    parser.add_argument("--trials", type=int, default=0)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    example = options.example.resolve()

    files = dict(preprocessed(options.files, options.headers))
    texts = dict(samples()) | files
    faults = 0
    for name, text in texts.items():
        ours, theirs = our_errors(example, text), gcc_errors(text)
        if bool(ours) != bool(theirs):
            faults += 1
            print(f"{name}: {difference(ours, theirs)}")
    print(f"{len(texts) - faults} of {len(texts)} verdicts agree, {len(files)} of them on files")

    agreement = run_trials(example, files, options.trials, random.Random(options.seed)) if options.trials else 1
    return 1 if faults or agreement < LEAST_AGREEMENT else 0


def samples() -> Iterator[tuple[str, bytes]]:
    for path in sorted(SAMPLES.glob("*.txt")):
        for number, line in enumerate(path.read_bytes().splitlines(), 1):
            if line and not line.startswith(b"//"):
                yield f"{path.name}:{number}", PRELUDE + line.replace(b"@", b"")


def preprocessed(paths: Sequence[Path], pattern: str) -> Iterator[tuple[str, bytes]]:
    for path in paths:
        result = gcc(["-E", str(path)])
        if result.returncode:
            sys.exit(result.stderr.decode(errors="replace"))
        yield str(path), result.stdout
    for header in headers(pattern):
        for options in HEADER_OPTIONS:
            result = gcc(["-E", *options, "-xc", "-"], f"#include <{header}>\n".encode())
            # Some headers refuse to be included by themselves.
            if not result.returncode:
                yield " ".join([header, *options]), result.stdout


def headers(pattern: str) -> list[str]:
    """The headers that Debian's package of glibc offers to programs, and the one that includes all intrinsics."""
    if not pattern:
        return []
    listing = subprocess.run(["dpkg", "--listfiles", "libc6-dev"], capture_output=True, text=True, check=True).stdout
    names = re.findall(r"(?m)^/usr/include/(?:[\w-]+-linux-gnu/)?(?!bits/)(.*\.h)$", listing)
    return [name for name in [*names, "x86intrin.h"] if "bits/" not in name and Path(name).match(pattern)]


def gcc(arguments: Sequence[str], text: bytes = b"") -> subprocess.CompletedProcess[bytes]:
    command, environment = ["gcc", "-std=gnu17", "-w", *arguments], os.environ | {"LC_ALL": "C"}
    return subprocess.run(command, input=text, capture_output=True, env=environment, check=False)


def gcc_errors(text: bytes) -> list[bytes]:
    result = gcc(["-fsyntax-only", "-xcpp-output", "-"], text)
    errors = [line for line in result.stderr.splitlines() if b"error: " in line]
    return errors or [result.stderr] if result.returncode else []


def our_errors(example: Path, text: bytes) -> list[bytes]:
    result = subprocess.run([example], input=text, capture_output=True, check=False)
    if result.returncode not in (0, 1):
        sys.exit(f"the example crashed: {result.stderr.decode(errors='replace')}")
    return result.stderr.splitlines()


def difference(ours: Sequence[bytes], theirs: Sequence[bytes]) -> str:
    return f"only {'gcc' if ours else 'the example'} accepts it: {(ours or theirs)[0].decode(errors='replace')}"


def run_trials(example: Path, files: dict[str, bytes], count: int, rng: random.Random) -> float:
    """The share of verdicts that agree. It is 0 if the example rejects a text that gcc accepts."""
    names = [name for name, text in files.items() if len(text) <= LONGEST_TRIAL and b";" in text]
    if not names:
        sys.exit("no file is fit for trials")
    compared, lenient, strict = 0, 0, 0
    for name in rng.choices(names, k=count):
        what, text = without_a_token(files[name], rng)
        theirs = gcc_errors(text)
        if theirs and not SYNTAX_ERROR.search(theirs[0]):
            continue
        compared += 1
        ours = our_errors(example, text)
        if bool(ours) != bool(theirs):
            lenient, strict = lenient + bool(theirs), strict + bool(ours)
            print(f"{name}:{what}: {difference(ours, theirs)}")
    print(f"{compared - lenient - strict} of {compared} trials agree; in {count - compared}, gcc has another error")
    return 0 if strict else 1 - lenient / max(compared, 1)


def without_a_token(text: bytes, rng: random.Random) -> tuple[str, bytes]:
    """What is deleted, and the text that is left."""
    token = rng.choice([match for match in TOKEN.finditer(text) if match["token"]])
    line = text.count(b"\n", 0, token.start()) + 1
    what = f"{line}: without {token[0][:20].decode(errors='replace')!r}"
    return what, text[: token.start()] + b" " + text[token.end() :]


if __name__ == "__main__":
    sys.exit(main())
