#!/usr/bin/env python3
"""Races a parser that is generated from an ANTLR grammar against ANTLR's warm Java interpreter.

Both build a tree of each text, and the best of several rounds counts. It also times generating and compiling the parser.
It needs Java, ANTLR's complete jar, and `pip install jpype1`.
"""

import argparse
import importlib
import os
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from comparison import PROJECT

LEAST_ROUNDS = 5
CRATE = PROJECT / "target" / "race-antlr"
MANIFEST = f"""
[package]
name = "race-antlr"
edition = "2024"
[workspace]
[dependencies]
earley-runtime = {{ path = {str(PROJECT / "earley-runtime")!r} }}
[build-dependencies]
earley-gen = {{ path = {str(PROJECT / "earley-gen")!r} }}
"""
BUILD = """
fn main() {
    println!("cargo::rerun-if-env-changed=GRAMMAR");
    match (std::env::var("GRAMMAR"), std::env::var("START")) {
        (Ok(grammar), Ok(start)) => earley_gen::Builder::new(grammar).start(start).name("raced").build(),
        _ => earley_gen::Builder::from_text("raced.earley", "s = /a/;").build(),
    }
}
"""
MAIN = """
earley_runtime::include_parser!("raced");

/// For each line of its input, parses all the files and prints the seconds that this took.
fn main() {
    let texts: Vec<String> = std::env::args().skip(1).map(|path| std::fs::read_to_string(path).unwrap()).collect();
    for _ in std::io::stdin().lines() {
        let start = std::time::Instant::now();
        texts.iter().for_each(|text| drop(std::hint::black_box(Raced::parse(text).unwrap())));
        println!("{}", start.elapsed().as_secs_f64());
    }
}
"""

Round = Callable[[], float]


def cargo_build(*options: str, **variables: str) -> float:
    start = time.perf_counter()
    subprocess.run(["cargo", "build", "--quiet", *options], cwd=CRATE, env=os.environ | variables, check=True)
    return time.perf_counter() - start


def ours(grammar: Path, start: str, files: Sequence[Path]) -> Round:
    (CRATE / "src").mkdir(parents=True, exist_ok=True)
    for name, text in [("Cargo.toml", MANIFEST), ("build.rs", BUILD), ("src/main.rs", MAIN)]:
        (CRATE / name).write_text(text)
    for profile in ["dev", "release"]:
        # A tiny grammar first, so that the dependencies are not timed.
        cargo_build("--profile", profile)
        seconds = cargo_build("--profile", profile, GRAMMAR=str(grammar.resolve()), START=start)
        print(f"generating and compiling, {profile}: {seconds:.1f} s")
    command = [CRATE / "target" / "release" / "race-antlr", *files]
    process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)

    def one_round() -> float:
        assert process.stdin and process.stdout
        print(file=process.stdin, flush=True)
        return float(process.stdout.readline() or sys.exit("the generated parser has rejected a text"))

    return one_round


def theirs(jar: Path, grammar: Path, lexer: Path | None, start: str, texts: Sequence[str]) -> Round:
    jpype: Any = importlib.import_module("jpype")
    jpype.startJVM("-Xss512m", classpath=[str(jar)])
    antlr = jpype.JPackage("org").antlr.v4
    if lexer:
        lexer_rules = antlr.tool.LexerGrammar(lexer.read_text())
        rules = antlr.tool.Grammar(grammar.read_text().replace("tokenVocab", "ignored"), lexer_rules)
    else:
        rules = lexer_rules = antlr.tool.Grammar(grammar.read_text())
    inputs = [jpype.JString(text) for text in texts]
    # One lexer and one parser serve all rounds, so that they keep what they have learnt.
    reader = lexer_rules.createLexerInterpreter(antlr.runtime.CharStreams.fromString(""))
    parser = rules.createParserInterpreter(antlr.runtime.CommonTokenStream(reader))
    entry = rules.getRule(start).index

    def one_round() -> float:
        started = time.perf_counter()
        for text in inputs:
            reader.setInputStream(antlr.runtime.CharStreams.fromString(text))
            parser.setTokenStream(antlr.runtime.CommonTokenStream(reader))
            parser.parse(entry)
            if parser.getNumberOfSyntaxErrors():
                sys.exit("ANTLR has rejected a text")
        return time.perf_counter() - started

    return one_round


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("jar", type=Path)
    parser.add_argument("grammar", type=Path, help="the parser grammar, or the combined one")
    parser.add_argument("start", help="the start rule")
    parser.add_argument("files", type=Path, nargs="+")
    parser.add_argument("--lexer", type=Path, help="the lexer grammar of a split grammar")
    parser.add_argument("--seconds", type=float, default=20, help="how long the rounds go on")
    options = parser.parse_args()
    texts = [file.read_bytes().decode() for file in options.files]
    rounds = {
        "earley": ours(options.grammar, options.start, options.files),
        "ANTLR": theirs(options.jar, options.grammar, options.lexer, options.start, texts),
    }
    times: dict[str, list[float]] = {name: [] for name in rounds}
    deadline = time.monotonic() + options.seconds
    while len(times["ANTLR"]) < LEAST_ROUNDS or time.monotonic() < deadline:
        for name, one_round in rounds.items():
            times[name].append(one_round())
    size = sum(file.stat().st_size for file in options.files)
    for name, seconds in times.items():
        print(f"{name}: {size / min(seconds) / 1e6:.3f} MB/s on {size} bytes, the best of {len(seconds)} rounds")
    print(f"ratio: {min(times['ANTLR']) / min(times['earley']):.1f}")


if __name__ == "__main__":
    main()
