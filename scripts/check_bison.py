#!/usr/bin/env python3
"""Checks the trees of yacc grammars against Bison's.

Wherever Bison accepts a random sentence of a grammar, `earley parse` must give the same tree. The files that are named
are run by the tables in Bison's report, so their code need not compile. Without files, seeded random grammars are
compiled by Bison and gcc, GLR parsers among them.
"""

import argparse
import json
import random
import re
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import comparison

# A rule's name and its children, or the text of a token.
Tree = str | tuple[Any, ...]
Sentence = list[str]

# Each line of the input is a sentence. A child process parses it, since a cyclic grammar can make Bison loop.
DRIVER = r"""
static const char *next;
int yylex(void) { return *next == '\n' ? 0 : *next++; }
void yyerror(const char *message) { _exit(1); }
int main(void) {
    char line[4096];
    while (fgets(line, sizeof line, stdin)) {
        int status;
        if (fork() == 0) { next = line; ualarm(100000, 0); if (yyparse() == 0) printf("ok"); fflush(stdout); _exit(0); }
        wait(&status);
        write(1, "\n", 1);
    }
}
"""
PROLOGUE = """%{
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>
int yylex(void);
void yyerror(const char *);
%}
"""


@dataclass(frozen=True)
class Production:
    name: str
    symbols: tuple[str, ...]


class Deriver:
    """Makes random sentences. A symbol that is neither a rule nor in `texts` is part of none."""

    def __init__(self, productions: Sequence[Production], texts: dict[str, str]) -> None:
        self.texts = texts
        self.heights: dict[str, int] = dict.fromkeys(texts, 0)
        self.choices: dict[str, list[tuple[int, Production]]] = {}
        waiting = list(productions)
        while ready := [it for it in waiting if all(symbol in self.heights for symbol in it.symbols)]:
            waiting = [it for it in waiting if not all(symbol in self.heights for symbol in it.symbols)]
            for height, production in [(self.height(it), it) for it in ready]:
                self.heights.setdefault(production.name, height)
                self.choices.setdefault(production.name, []).append((height, production))

    def height(self, production: Production) -> int:
        return 1 + max((self.heights[symbol] for symbol in production.symbols), default=0)

    def sentence(self, start: str, rng: random.Random) -> Sentence:
        tokens: Sentence = []
        pending = [(start, self.heights[start] + rng.randrange(1, 8))]
        while pending:
            symbol, room = pending.pop()
            if symbol in self.texts:
                tokens.append(symbol)
                continue
            room = max(room if len(tokens) + len(pending) < 24 else 0, self.heights[symbol])
            production = rng.choice([it for height, it in self.choices[symbol] if height <= room])
            pending.extend((child, room - 1) for child in reversed(production.symbols))
        return tokens


def tree_of(reductions: Sequence[Production], rules: set[str], texts: dict[str, str]) -> Tree:
    """The tree whose nodes are these, in post-order. A mid-rule action makes none."""
    stack: list[Tree] = []
    for production in reductions:
        children = [stack.pop() if it in rules else texts[it] for it in reversed(production.symbols)]
        is_action = re.fullmatch(r"\$?@\d+", production.name)
        stack.append(() if is_action else (production.name, *filter(None, reversed(children))))
    return stack[-1]


class Report:
    """A grammar and its tables, as Bison reports them."""

    def __init__(self, grammar: Path) -> None:
        with tempfile.TemporaryDirectory() as folder:
            command = ["bison", "-Wnone", "--xml=g.xml", "--header=g.h", "-o", "g.c", str(grammar)]
            subprocess.run(command, cwd=folder, check=True)
            root = ElementTree.parse(Path(folder) / "g.xml")
            names = {int(it[2]): it[1] for it in re.finditer(r"(\w+) = (\d+)", (Path(folder) / "g.h").read_text())}
        self.productions = [
            Production(rule.findtext("lhs", ""), tuple(it.text or "" for it in rule.iter("symbol")))
            for rule in root.iter("rule")
        ]
        self.rules = {production.name for production in self.productions}
        self.end = self.productions[0].symbols[-1]
        self.texts: dict[str, str] = {}
        for terminal in root.iter("terminal"):
            name, number = terminal.attrib["name"], int(terminal.attrib["token-number"])
            if name not in ("error", self.end):
                is_alias = name.startswith('"') and number in names
                self.texts[name] = chr(number) if name[0] == "'" else names[number] if is_alias else name.strip('"')
        self.actions = [self.row(state) for state in root.iter("state")]

    @staticmethod
    def row(state: ElementTree.Element) -> dict[str, tuple[str, str]]:
        row = {it.attrib["symbol"]: ("go", it.attrib["state"]) for it in state.iter("transition")}
        enabled = [it for it in state.iter("reduction") if it.attrib["enabled"] == "true"]
        row |= {it.attrib["symbol"]: ("reduce", it.attrib["rule"]) for it in enabled}
        return row | {it.attrib["symbol"]: ("fail", "") for it in state.iter("error")}

    def parse(self, sentence: Sentence) -> Tree | None:
        states, tokens = [0], [self.end, self.end, *reversed(sentence)]
        reductions: list[Production] = []
        while True:
            row = self.actions[states[-1]]
            match row.get(tokens[-1], row.get("$default")):
                case ("go", state):
                    states.append(int(state))
                    tokens.pop()
                case ("reduce", "accept"):
                    return tree_of(reductions, self.rules, self.texts)
                case ("reduce", number):
                    reductions.append(self.productions[int(number)])
                    del states[len(states) - len(reductions[-1].symbols) :]
                    states.append(int(self.actions[states[-1]][reductions[-1].name][1]))
                case _:
                    return None


def random_grammar(rng: random.Random) -> tuple[str, list[Production]]:
    """Its tokens are letters, and each action prints the index of its production."""
    rules, tokens = ["s", "t", "u", "v"][: rng.randint(1, 4)], [f"'{it}'" for it in "abcdef"[: rng.randint(2, 6)]]
    is_glr = rng.random() < 0.25
    lines = ["%start s", *["%glr-parser"] * is_glr, *["%no-default-prec"] * (rng.random() < 0.1)]
    ranked = rng.sample([*tokens, "HIGH", "LOW"], rng.randint(0, len(tokens) + 2))
    for index, token in enumerate(ranked):
        if index == 0 or rng.random() < 0.7:
            lines.append(rng.choice(["%left", "%left", "%right", "%nonassoc", "%precedence"]))
        lines[-1] += f" {token}"
    lines.append("%%")

    def symbols() -> list[str]:
        operand, token = rng.choice([rules[0], *rules]), rng.choice(tokens)
        anything = rng.choices([*rules, *tokens, *tokens], k=rng.choice([0, 1, 2, 2, 3, 3, 4, 9]))
        operators = [[operand, token, operand], [token, operand], [operand, token], [rng.choice(rules)]]
        return rng.choice([*operators, operators[0], anything, anything, anything, anything, [token, "error"]])

    productions = [Production(rule, tuple(rng.choices(tokens, k=rng.choice([1, 1, 2])))) for rule in rules]
    productions += [Production(rng.choice(rules), tuple(symbols())) for _ in range(rng.randint(2, 9))]
    rng.shuffle(productions)
    # With a rule that nothing leads to, Bison 3.8.2 can leave tokens out of the lookaheads of canonical LR(1).
    reached = {"s"}
    for _ in rules:
        reached |= {symbol for it in productions if it.name in reached for symbol in it.symbols}
    kinds = ["lalr", "lalr", "ielr", *["canonical-lr"] * reached.issuperset(rules)]
    lines.insert(0, f"%define lr.type {rng.choice(kinds)}")
    action_rate = rng.choice([0, 0, 0.15])
    for index, production in enumerate(productions):
        items = [f"{'{ } ' * (rng.random() < action_rate)}{symbol}" for symbol in production.symbols]
        items += [f"%prec {rng.choice(ranked)}"] if ranked and rng.random() < 0.25 else []
        items += [f"%dprec {rng.randint(1, 9)}"] if is_glr and rng.random() < 0.9 else []
        items += ["{ }"] * (rng.random() < action_rate)
        lines.append(f'{production.name}: {" ".join(items)} {{ printf("{index} "); }};')
    return "\n".join(lines) + "\n", productions


def compiled_reductions(texts: Sequence[str], folder: Path) -> Iterator[list[int] | None]:
    subprocess.run(["gcc", "-w", "-o", "whole", "whole.c"], cwd=folder, check=True)
    lines = "".join(f"{text}\n" for text in texts)
    output = subprocess.run([folder / "whole"], input=lines, capture_output=True, text=True, check=True).stdout
    for line in output.splitlines():
        yield [int(it) for it in line.split()[:-1]] if line.endswith("ok") else None


def compare(earley: Path, grammar: Path, texts: Sequence[str], trees: Sequence[Tree | None]) -> Counter[str]:
    def plain(value: dict[str, Any]) -> Any:
        return (value["rule"], *value["children"]) if "rule" in value else value.get("text", value)

    counts: Counter[str] = Counter()
    for text, wanted, line in zip(texts, trees, comparison.parse(earley, grammar, texts), strict=True):
        tree = json.loads(line, object_hook=plain)["tree"] if comparison.is_accepted(line) else None
        if wanted is None:
            counts["both reject" if tree is None else "only Bison rejects"] += 1
            continue
        counts["same tree" if tree == wanted else "differ"] += 1
        if tree != wanted and counts["differ"] == 1:
            print(f"{text!r}\n  Bison:  {wanted}\n  earley: {tree}")
    return counts


def check_file(earley: Path, grammar: Path, start: str | None, count: int, rng: random.Random) -> Counter[str]:
    with tempfile.TemporaryDirectory() as folder:
        text, copy = grammar.read_text(encoding="latin-1"), Path(folder) / "g.y"
        if start:
            text = f"%start {start}\n" + re.sub(r"(?m)^%start\b.*", "", text)
        # Another start rule has other conflicts.
        copy.write_text(re.sub(r"(?m)^%expect\b.*", "", text), encoding="latin-1")
        report = Report(copy)
        deriver = Deriver(report.productions, report.texts)
        sentences = [deriver.sentence(report.productions[0].symbols[0], rng) for _ in range(count)]
        texts = [" ".join(report.texts[token] for token in sentence) for sentence in sentences]
        return compare(earley, copy, texts, [report.parse(sentence) for sentence in sentences])


def check_random(earley: Path, seed: int, count: int) -> Counter[str]:
    rng = random.Random(seed)
    grammar, productions = random_grammar(rng)
    letters = {it: it[1] for production in productions for it in production.symbols if it[0] == "'"}
    deriver, rules = Deriver(productions, letters), {production.name for production in productions}
    texts = sorted({"".join(letters[it] for it in deriver.sentence("s", rng)) for _ in range(count)})
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "g.y").write_text(grammar)
        (folder / "whole.y").write_text(f"{PROLOGUE}{grammar}%%{DRIVER}")
        # Bison 3.8.2 fails an assertion on a few grammars under IELR.
        command = ["bison", "-o", "whole.c", "whole.y"]
        if subprocess.run(command, cwd=folder, capture_output=True, check=False).returncode:
            return Counter({"grammars that Bison fails on": 1})
        parses = compiled_reductions(texts, folder)
        trees = [tree_of([productions[index] for index in it], rules, letters) if it else None for it in parses]
        counts = compare(earley, folder / "g.y", texts, trees)
    if counts["differ"]:
        print(f"in the grammar of seed {seed}:\n{grammar}")
    return counts


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("earley", type=Path, help="the command")
    parser.add_argument("files", type=Path, nargs="*", help="yacc files for deterministic parsers")
    parser.add_argument("--start", help="the start rule of the files, in place of their own")
    parser.add_argument("--sentences", type=int, help="for each grammar; 1500 for a file, and otherwise 60")
    parser.add_argument("--grammars", type=int, default=200, help="how many random ones, if no file is named")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()

    results: dict[str, Counter[str]] = {}
    for file in arguments.files:
        rng = random.Random(arguments.seed)
        results[file.name] = check_file(arguments.earley, file, arguments.start, arguments.sentences or 1500, rng)
    if not arguments.files:
        seeds = range(arguments.seed, arguments.seed + arguments.grammars)
        each = (check_random(arguments.earley, seed, arguments.sentences or 60) for seed in seeds)
        results[f"{len(seeds)} random grammars"] = sum(each, Counter())
    for name, counts in results.items():
        print(f"{name}: " + ", ".join(f"{key} {counts[key]}" for key in sorted({"differ", *counts})))
    sys.exit(any(counts["differ"] for counts in results.values()))


if __name__ == "__main__":
    main()
