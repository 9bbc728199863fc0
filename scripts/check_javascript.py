#!/usr/bin/env python3
"""Checks the JavaScript example's grammar against test262-parser-tests and against acorn.

The grammar must accept nearly all of the suite's `pass` and reject most of its `fail`. It must accept each file of some
npm libraries that acorn accepts, and both there and in `pass` have a node at the span of each statement and expression.
Then, in seeded trials, one token of a file is deleted, and the two must mostly agree on whether the result is
JavaScript. It needs node, and npm to install the libraries.
"""

import argparse
import json
import random
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from comparison import LONGEST_TRIAL, PROJECT, is_accepted, parse, read

GRAMMAR = PROJECT / "examples/javascript/src/javascript.earley"
CACHE = PROJECT / "target/javascript-corpus"
PACKAGES = (
    "acorn@8.19.2", "core-js@3.52.0", "d3@7.9.2", "jquery@3.8.0", "lodash@4.18.1", "moment@2.31.0",
    "react-dom@18.3.1", "rxjs@7.8.2", "three@0.188.0", "typescript@5.9.3", "vue@3.5.48",
)  # fmt: skip
LEAST_PASSED = 0.995
LEAST_FAILED = 0.8
LEAST_AGREEMENT = 0.98

# Answers each line `[goal, text]` with acorn's error, or with its tokens and nodes. Acorn counts in UTF-16 units, so
# the places of tokens are changed to characters, and those of nodes to bytes. A method's function is left out, since
# acorn starts it at the parameters.
ACORN = """
const acorn = require(process.argv[1]), [, , wanted] = process.argv;
require("readline").createInterface({ input: process.stdin }).on("line", line => {
  const [sourceType, text] = JSON.parse(line), tokens = [], places = [], offsets = [0];
  let pending;
  try {
    pending = [acorn.parse(text, { ecmaVersion: 2024, sourceType, onToken: wanted == "tokens" ? tokens : null })];
  } catch (error) {
    return console.log(JSON.stringify({ error: error.message }));
  }
  for (const character of text) {
    const end = offsets.at(-1) + (wanted == "tokens" ? 1 : Buffer.byteLength(character));
    for (let unit = 0; unit < character.length; unit++) offsets.push(end);
  }
  const add = (kind, { start, end }) => start < end && places.push([kind, offsets[start], offsets[end]]);
  for (const token of tokens) add(token.type.label, token);
  while (wanted == "nodes" && pending.length) {
    const node = pending.pop(), isMethod = node.method || /^(get|set|method|constructor)$/.test(node.kind);
    if (/(Statement|Declaration|Expression)$/.test(node.type)) add(node.type, node);
    for (const child of Object.values(isMethod ? [node.key, node.value.params, node.value.body] : node).flat())
      if (child instanceof acorn.Node) pending.push(child);
  }
  console.log(JSON.stringify({ error: null, places }));
});
"""


@dataclass(frozen=True)
class Source:
    name: str
    goal: str
    text: str


@dataclass(frozen=True)
class Parsers:
    earley: Path
    acorn: Path

    def ours(self, sources: Sequence[Source]) -> Iterator[bytes]:
        """A line of JSON for each source."""
        runs = {
            goal: parse(self.earley, GRAMMAR, [each.text for each in sources if each.goal == goal], "--start", goal)
            for goal in ("script", "module")
        }
        return (next(runs[source.goal]) for source in sources)

    def theirs(self, sources: Sequence[Source], wanted: str = "verdict") -> Iterator[dict[str, Any]]:
        """Acorn's `error` for each source, or the `places` of its "tokens" or "nodes"."""
        with tempfile.TemporaryFile("w+") as questions, tempfile.TemporaryFile() as answers:
            questions.writelines(json.dumps([source.goal, source.text]) + "\n" for source in sources)
            questions.seek(0)
            command = ["node", "--eval", ACORN, str(self.acorn.resolve()), wanted]
            subprocess.run(command, stdin=questions, stdout=answers, check=True)
            answers.seek(0)
            yield from map(json.loads, answers)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("earley", type=Path, help="the command, best built for release")
    parser.add_argument("test262", type=Path, help="a checkout of tc39/test262-parser-tests")
    parser.add_argument("--libraries", type=Path, help="a node_modules with acorn; by default one is made in target/")
    parser.add_argument("--files", default="**/*.*js", help="a pattern of paths in the libraries")
    parser.add_argument("--trials", type=int, default=2000)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    if not (options.test262 / "pass").is_dir():
        parser.error(f"{options.test262} has no folder `pass`")
    sys.setrecursionlimit(20_000)
    folder = options.libraries or install_libraries()
    parsers = Parsers(options.earley, folder / "acorn")

    valid, invalid = suite(options.test262 / "pass"), suite(options.test262 / "fail")
    passed = count_right_trees(parsers, valid)
    print(f"{passed} of {len(valid)} files of `pass` are accepted, with the right spans")
    failed = count_rejected(parsers, invalid)
    print(f"{failed} of {len(invalid)} files of `fail` are rejected")

    files = libraries(parsers, folder, options.files)
    right = count_right_trees(parsers, files)
    print(f"{right} of {len(files)} files of the libraries are accepted, with the right spans")

    agreement = run_trials(parsers, valid + files, options.trials, random.Random(options.seed))
    print(f"{agreement:.2%} of {options.trials} verdicts agree, with seed {options.seed}")
    conforms = passed >= LEAST_PASSED * len(valid) and failed >= LEAST_FAILED * len(invalid)
    return 0 if conforms and right == len(files) and agreement >= LEAST_AGREEMENT else 1


def install_libraries() -> Path:
    command = ["npm", "install", "--prefix", str(CACHE), "--ignore-scripts", "--no-audit", "--no-fund", *PACKAGES]
    subprocess.run(command, stdout=sys.stderr, check=True)
    return CACHE / "node_modules"


def suite(folder: Path) -> list[Source]:
    return [
        Source(f"{folder.name}/{path.name}", "module" if ".module" in path.name else "script", text_of(path))
        for path in sorted(folder.glob("*.js"))
    ]


def libraries(parsers: Parsers, folder: Path, pattern: str) -> list[Source]:
    """Each different file that acorn accepts, as a script or else as a module."""
    names = {text_of(path): str(path.relative_to(folder)) for path in sorted(folder.glob(pattern)) if path.is_file()}
    accepted = []
    for goal in ("script", "module"):
        sources = [Source(name, goal, text) for text, name in names.items()]
        for source, answer in zip(sources, parsers.theirs(sources)):
            if not answer["error"]:
                accepted.append(source)
                del names[source.text]
    return accepted


def text_of(path: Path) -> str:
    return path.read_bytes().decode(errors="replace")


def count_right_trees(parsers: Parsers, sources: Sequence[Source]) -> int:
    right = 0
    for source, line, answer in zip(sources, parsers.ours(sources), parsers.theirs(sources, "nodes")):
        parsed = read(line)
        missing = (
            f" no node has the span {start}..{end} of this {kind}"
            for kind, start, end in answer.get("places", [])
            if (start, end) not in parsed.spans
        )
        if fault := parsed.error or next(missing, None):
            print(f"{source.name}:{fault}")
        else:
            right += 1
    return right


def count_rejected(parsers: Parsers, sources: Sequence[Source]) -> int:
    accepted = [source for source, line in zip(sources, parsers.ours(sources)) if is_accepted(line)]
    for source, answer in zip(accepted, parsers.theirs(accepted)):
        print(f"{source.name}: accepted; acorn: {answer['error'] or 'accepted too'}")
    return len(sources) - len(accepted)


def run_trials(parsers: Parsers, sources: Sequence[Source], count: int, rng: random.Random) -> float:
    short = [source for source in sources if len(source.text) <= LONGEST_TRIAL]
    answers = zip(short, parsers.theirs(short, "tokens"))
    tokens = {source: answer["places"] for source, answer in answers if answer.get("places")}
    trials = [without(source, *rng.choice(tokens[source])[1:]) for source in rng.choices(list(tokens), k=count)]
    agreeing = 0
    for trial, line, answer in zip(trials, parsers.ours(trials), parsers.theirs(trials)):
        error = read(line).error
        if bool(error) == bool(answer["error"]):
            agreeing += 1
        else:
            print(f"{trial.name}: only {'the grammar' if error else 'acorn'} rejects it: {error or answer['error']}")
    return agreeing / count if count else 1


def without(source: Source, start: int, end: int) -> Source:
    text = source.text
    line = text.count("\n", 0, start) + 1
    return Source(f"{source.name}:{line}: without {text[start:end][:20]!r}", source.goal, text[:start] + text[end:])


if __name__ == "__main__":
    sys.exit(main())
