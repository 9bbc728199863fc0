"""What Lua's own compiler says of a text's syntax. Nothing here knows the grammar under test."""

import re
import subprocess
from dataclasses import dataclass

LUAC = "luac5.4"

Span = tuple[int, int]

# A numeral takes whatever sticks to it, as in Lua's lexer.
LEXEME = re.compile(
    r"""(?P<skipped> \A\ufeff?\#[^\n]* | \s+ | --\[(?P<a>=*)\[.*?\](?P=a)\] | --[^\n\r]* )
      | \[(?P<b>=*)\[.*?\](?P=b)\] | "(?:[^"\\]|\\.)*" | '(?:[^'\\]|\\.)*'
      | 0[xX](?:[pP][+-]|[\w.])* | \.?\d(?:[eE][+-]|[\w.])* | \w+
      | \.\.\.? | [<>=~]= | << | >> | // | :: | .""",
    re.VERBOSE | re.DOTALL | re.ASCII,
)
# Atomic, by way of a lookahead: only the longest numeral counts.
NUMERAL_BEFORE_LETTER = re.compile(
    r"""(?=( 0[xX](?:[\da-fA-F]+\.?[\da-fA-F]*|\.[\da-fA-F]+)(?:[pP][+-]?\d+)?
           | (?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)? ))\1(?=[A-Za-z_])""",
    re.VERBOSE | re.ASCII,
)
NOT_SYNTAX = re.compile(
    r"\d+: (break outside a? ?loop|no visible label|<goto \w+> at line \d+ jumps|label '\w+' already defined"
    r"|cannot use '\.\.\.' outside|unknown attribute|attempt to assign to const|multiple to-be-closed"
    r"|too many |function or expression needs too many|C stack overflow)"
)


@dataclass(frozen=True)
class Verdict:
    is_syntax: bool | None
    """None if luac never got to the end of the text."""
    repairs: bool


def token_spans(text: str) -> list[Span]:
    return [match.span() for match in LEXEME.finditer(text) if match["skipped"] is None]


def luac_error(text: str) -> str | None:
    """As `LINE: message`."""
    run = subprocess.run([LUAC, "-p", "-"], input=text.encode(), capture_output=True, check=False)
    if run.returncode == 0:
        return None
    return run.stderr.decode(errors="replace").strip().removeprefix(f"{LUAC}: ").removeprefix("stdin:")


def judge(text: str) -> Verdict:
    """luac stops at its first error. If that is not of syntax, it gets a text that cannot have such errors."""
    error = luac_error(text)
    repairs = bool(error and NOT_SYNTAX.match(error))
    if repairs:
        error = luac_error(without_meaning(text))
    return Verdict(None if error and NOT_SYNTAX.match(error) else error is None, repairs)


KEYWORDS = frozenset(
    "and break do else elseif end false for function goto if in local nil not or repeat return then true until "
    "while".split()
)


def is_name(token: str) -> bool:
    return token.isascii() and token.isidentifier() and token not in KEYWORDS


def without_meaning(text: str) -> str:
    """A text that is Lua syntax exactly if this one is, with no jump, label, attribute or use of `...`."""
    tokens = [text[start:end] for start, end in token_spans(text)]
    kept: list[str] = []
    index, in_parameters = 0, False
    while index < len(tokens):
        token, second, third = (tokens[index : index + 3] + ["", ""])[:3]
        in_parameters = token == "function" or in_parameters and token != ")"
        if token == "break":
            token, length = "do end", 1
        elif token == "goto" and is_name(second):
            token, length = "do end", 2
        elif token == third == "::" and is_name(second):
            token, length = "do end", 3
        elif token == "..." and not in_parameters:
            token, length = "nil", 1
        elif (token, third) == ("<", ">") and is_name(second) and ends_in_local_name(kept):
            token, length = "--[[attribute]]", 3
        else:
            length = 1
        kept.append(token)
        index += length
    return " ".join(kept)


def ends_in_local_name(tokens: list[str]) -> bool:
    """Whether the last token is a name in the list that follows a `local`."""
    index = len(tokens) - 1
    while index > 1 and is_name(tokens[index]) and tokens[index - 1] == ",":
        index -= 3 if tokens[index - 2] == "--[[attribute]]" else 2
    return index > 0 and is_name(tokens[index]) and tokens[index - 1] == "local"


def exemption(text: str) -> str | None:
    """Why only luac rejects the text. The proof is that luac accepts it once blanks, or one `;`, are put in."""
    spaced = text
    for start, end in reversed(token_spans(text)):
        if numeral := NUMERAL_BEFORE_LETTER.match(text, start, end):
            spaced = f"{spaced[: numeral.end()]} {spaced[numeral.end() :]}"
    if spaced != text and judge(spaced).is_syntax:
        return "a number touches a letter"

    # The statement starts on or before the line of the error, and seldom far before it.
    error = luac_error(spaced) or ""
    line = re.match(r"\d+", error)
    lines = int(line[0]) if line and not NOT_SYNTAX.match(error) else None
    end = len("\n".join(spaced.split("\n")[:lines]))
    brackets = [start for start, _ in token_spans(spaced)[1:] if start < end and spaced[start] == "("]
    for start in reversed(brackets[-200:]):
        if judge(f"{spaced[:start]};{spaced[start:]}").is_syntax:
            return "a statement starts with `(` where Lua reads a call"
    return None
