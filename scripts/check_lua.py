#!/usr/bin/env python3
"""Checks the Lua example's grammar against Lua's own compiler.

The grammar must accept every Lua file of three Debian packages. Then, in seeded trials, one token of a file is
deleted or swapped with another, and the grammar must agree with `luac5.4 -p` on whether the result is Lua syntax.
What is missing is installed with apt-get; the packages are unpacked under target/lua-corpus.
"""

import argparse
import json
import os
import random
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import lua_syntax

PROJECT = Path(__file__).resolve().parent.parent
GRAMMAR = PROJECT / "examples/lua/src/lua.earley"
CORPUS = PROJECT / "target/lua-corpus"
PACKAGES = ("lua-penlight", "luarocks", "nmap-common")
BATCH = 250
DISAGREE = "DISAGREE"


@dataclass(frozen=True)
class Trial:
    description: str
    text: str


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=5000)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--earley", type=Path, help="the command to check; by default it is built")
    parser.add_argument("--fetch-only", action="store_true", help="only unpack the packages")
    options = parser.parse_args()

    paths = fetch_corpus()
    if options.fetch_only:
        return 0
    if not shutil.which(lua_syntax.LUAC):
        apt_as_root("update")
        apt_as_root("install", "--yes", "lua5.4")
    earley: Path = options.earley or build_command()

    # Lua takes any bytes in strings and comments, and a parser takes UTF-8.
    files = {str(path.relative_to(CORPUS)): path.read_bytes().decode(errors="replace") for path in paths}
    rejected = [(name, error) for name, error in zip(files, errors(earley, list(files.values()))) if error]
    for name, error in rejected:
        print(f"{name}:{error}")
    print(f"{len(files) - len(rejected)} of {len(files)} files accepted")

    outcomes = run_trials(earley, files, options.trials, random.Random(options.seed))
    print(f"{options.trials} trials with seed {options.seed}:")
    for outcome, count in outcomes.most_common():
        print(f"{count:>8}  {outcome}")
    return 1 if rejected or outcomes[DISAGREE] else 0


def apt_as_root(*arguments: str) -> None:
    subprocess.run([*(["sudo"] if os.geteuid() else []), "apt-get", "--quiet", *arguments], check=True)


def fetch_corpus() -> list[Path]:
    CORPUS.mkdir(parents=True, exist_ok=True)
    for package in PACKAGES:
        if (CORPUS / package).is_dir():
            continue
        with tempfile.TemporaryDirectory(dir=CORPUS) as folder:
            download = ["apt-get", "--quiet", "download", package]
            if subprocess.run(download, cwd=folder, check=False).returncode:
                apt_as_root("update")
                subprocess.run(download, cwd=folder, check=True)
            subprocess.run(["dpkg", "-x", next(Path(folder).glob("*.deb")), package], cwd=folder, check=True)
            (Path(folder) / package).rename(CORPUS / package)
    paths = (path for path in CORPUS.rglob("*") if path.suffix in (".lua", ".nse"))
    return sorted(path for path in paths if path.is_file() and not path.is_symlink())


def build_command() -> Path:
    build = ["cargo", "build", "--release", "-p", "earley-cli", "--message-format=json-render-diagnostics"]
    messages = subprocess.run(build, cwd=PROJECT, stdout=subprocess.PIPE, check=True).stdout.splitlines()
    return Path(next(filter(None, (json.loads(line).get("executable") for line in messages))))


def errors(earley: Path, texts: Sequence[str]) -> list[str | None]:
    """The grammar's first error in each text."""
    with tempfile.TemporaryDirectory() as folder:
        names = [f"{index}.lua" for index in range(len(texts))]
        for name, text in zip(names, texts):
            (Path(folder) / name).write_bytes(text.encode())
        command = [str(earley.resolve()), "parse", str(GRAMMAR), "--format", "json", *names]
        with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE) as process:
            assert process.stdout
            found = [first_error(line) for line in process.stdout]
    if process.returncode not in (0, 1) or len(found) != len(texts):
        sys.exit(f"earley gave {len(found)} results for {len(texts)} texts, and status {process.returncode}")
    return found


def first_error(line: bytes) -> str | None:
    # A tree may be too deep for Python's reader. Inside a JSON string, these quotes would be escaped.
    if b'"ok":true' in line:
        return None
    return "{line}:{column}: {message}".format(**json.loads(line)["errors"][0])


def run_trials(earley: Path, files: dict[str, str], count: int, rng: random.Random) -> Counter[str]:
    spans = {name: lua_syntax.token_spans(text) for name, text in files.items()}
    names = [name for name in files if len(spans[name]) > 1]
    outcomes: Counter[str] = Counter()
    for done in range(0, count, BATCH):
        chosen = rng.choices(names, k=min(BATCH, count - done))
        trials = [mutate(name, files[name], spans[name], rng) for name in chosen]
        for trial, error in zip(trials, errors(earley, [trial.text for trial in trials])):
            outcome = compare(trial.text, error)
            outcomes[outcome] += 1
            if outcome == DISAGREE:
                print(f"{trial.description}\n  grammar: {error}\n  luac: {lua_syntax.luac_error(trial.text)}")
    return outcomes


def mutate(name: str, text: str, spans: Sequence[lua_syntax.Span], rng: random.Random) -> Trial:
    """No blank is added, so tokens may run together."""
    index = rng.randrange(len(spans))
    start, end = spans[index]
    place = f"{name}, character {start}"
    if index == len(spans) - 1 or rng.random() < 0.5:
        return Trial(f"{place}: {text[start:end]!r} deleted", text[:start] + text[end:])
    other_start, other_end = spans[index + 1 if rng.random() < 0.5 else rng.randrange(index + 1, len(spans))]
    token, other = text[start:end], text[other_start:other_end]
    swapped = text[:start] + other + text[end:other_start] + token + text[other_end:]
    return Trial(f"{place}: {token!r} swapped with {other!r} at {other_start}", swapped)


def compare(text: str, our_error: str | None) -> str:
    """The outcome of a trial."""
    verdict = lua_syntax.judge(text)
    if verdict.is_syntax is None:
        return "undecided: luac stops at an error that is not of syntax"
    if our_error:
        return DISAGREE if verdict.is_syntax else "both reject"
    if verdict.is_syntax:
        return "both accept" + (", once errors that are not of syntax are taken out" if verdict.repairs else "")
    exemption = lua_syntax.exemption(text)
    return f"exempt: {exemption}" if exemption else DISAGREE


if __name__ == "__main__":
    sys.exit(main())
