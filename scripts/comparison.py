"""What the scripts share that compare an example's grammar with another parser of its language."""

import json
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

PROJECT = Path(__file__).resolve().parent.parent
# Longer files would only make the trials slow.
LONGEST_TRIAL = 20_000

Span = tuple[int, int]


@dataclass(frozen=True)
class Parsed:
    """The first error in a text, or else the spans of its nodes in bytes."""

    error: str | None
    spans: set[Span]


def parse(earley: Path, grammar: Path, texts: Sequence[str], *options: str) -> Iterator[bytes]:
    """A line of JSON for each text."""
    if not texts:
        return
    with tempfile.TemporaryDirectory() as folder:
        names = [str(index) for index in range(len(texts))]
        for name, text in zip(names, texts):
            (Path(folder) / name).write_bytes(text.encode())
        command = [str(earley.resolve()), "parse", str(grammar), "--format", "json", *options, *names]
        with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE) as process:
            assert process.stdout
            for _ in texts:
                yield process.stdout.readline() or sys.exit("earley gave too few results")


def is_accepted(line: bytes) -> bool:
    # Inside a JSON string, these quotes would be escaped.
    return b'"ok":true' in line


def read(line: bytes) -> Parsed:
    spans: set[Span] = set()

    # The tree is dropped as it is read: that of a large library would take gigabytes.
    def keep_span(value: dict[str, Any]) -> dict[str, Any] | None:
        if "rule" in value:
            spans.add((value["start"], value["end"]))
        return None if "rule" in value or "token" in value else value

    result = json.loads(line, object_hook=keep_span)
    return Parsed(None if result["ok"] else "{line}:{column}: {message}".format(**result["errors"][0]), spans)
