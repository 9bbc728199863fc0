#!/usr/bin/env python3
"""Writes earley-runtime/src/error/width.rs from the Unicode data that this Python has."""

import textwrap
import unicodedata
from pathlib import Path

TARGET = Path(__file__).resolve().parent.parent / "earley-runtime/src/error/width.rs"
SOFT_HYPHEN = 0xAD
JOINING_JAMO = range(0x1160, 0x1200)


def width(code: int) -> int | None:
    """None where nothing is assigned, so that the runs on both sides can join."""
    character = chr(code)
    category = unicodedata.category(character)
    if category == "Cn":
        return None
    if code != SOFT_HYPHEN and category in ("Mn", "Me", "Cf") or code in JOINING_JAMO:
        return 0
    return 2 if unicodedata.east_asian_width(character) in "WF" else 1


def runs() -> list[int]:
    found: list[int] = []
    for code in range(0x110000):
        columns = width(code)
        if columns is not None and (not found or found[-1] % 4 != columns):
            found.append(code * 4 + columns)
    return found


def main() -> None:
    table = textwrap.fill(" ".join(f"{run:#x}," for run in runs()), 110, initial_indent="    ", subsequent_indent="    ")
    TARGET.write_text(f"""//! The columns that a character takes in a terminal. `scripts/character_widths.py` writes this file.
//!
//! `unicode-width` has the same table, but the runtime has no required dependency.

pub(super) fn width(character: char) -> usize {{
    RUNS[RUNS.partition_point(|run| run / 4 <= character as u32) - 1] as usize % 4
}}

/// Four times the first code point of each run, plus its width, by Unicode {unicodedata.unidata_version}.
#[rustfmt::skip]
static RUNS: &[u32] = &[
{table}
];
""")


if __name__ == "__main__":
    main()
