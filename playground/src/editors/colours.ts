// Colours for grammars. They go by the look of each word, so they hold up while a grammar is broken.

import { StreamLanguage } from "@codemirror/language";
import { ABNF, ANTLR, EBNF, NLTK, type Notation, OWN, YACC } from "../notations";

/** A pattern may read to the end of the line from each place in it, so a longer line gets no colours. */
const MAX_LINE = 2000;

/** A pattern, and the name of its style. */
type Look = [RegExp, string];

const ESCAPED: Look = [/^("([^"\\]|\\.)*"|'([^'\\]|\\.)*')/, "string"];
const QUOTED: Look = [/^("[^"]*"|'[^']*')/, "string"];
const CLASS: Look = [/^\[([^\]\\]|\\.)+\]/, "string.special"];
const DIRECTIVE: Look = [/^%(%|[\w-]+)/, "keyword"];
const TOKEN: Look = [/^[A-Z][A-Z0-9_]+\b/, "typeName"];
const NAME: Look = [/^[\p{L}\p{N}_]+/u, "variableName"];

function defined(pattern: RegExp): Look {
  return [pattern, "variableName.definition"];
}

const LOOKS = new Map<Notation, Look[]>([
  [
    OWN,
    [
      [/^"([^"\\]|\\.)*"i?/, "string"],
      [/^\/([^/\\[]|\\.|\[([^\]\\]|\\.)*\])+\//, "string.special"],
      DIRECTIVE,
      [/^(->\s*\w+|\w+:)/, "labelName"],
      TOKEN,
      defined(/^[\p{L}\p{N}_']+(?=(<[\w, ]*>)?\s*\|?=)/u),
    ],
  ],
  [
    ANTLR,
    [
      ESCAPED,
      CLASS,
      [/^(grammar|lexer|parser|fragment|options|import|mode|tokens|channels)\b/, "keyword"],
      [/^(#\s*\w+|\w+\+?=)/, "labelName"],
      [/^[A-Z]\w*/, "typeName"],
      defined(/^\w+(?=\s*:)/),
    ],
  ],
  [YACC, [ESCAPED, CLASS, DIRECTIVE, TOKEN, defined(/^[\w.-]+(?=\s*:)/)]],
  [ABNF, [[/^(%[si])?"[^"]*"/, "string"], [/^%[xdb][\da-f.-]+/i, "string.special"], defined(/^[\w-]+(?=\s*=)/)]],
  [
    EBNF,
    [
      QUOTED,
      [/^(\[[^\]]+\]|#x[\da-f]+)/i, "string.special"],
      [/^(@\w+|<\?\w+\?>)/, "keyword"],
      TOKEN,
      defined(/^([\w.-]+|<[^>]+>)(?=\s*::=)/),
    ],
  ],
  [NLTK, [QUOTED, DIRECTIVE, [/^\[[\d.]+\]/, "number"], defined(/^\S+(?=\s*->)/)]],
]);

interface State {
  isInComment: boolean;
}

export function colours(notation: Notation): StreamLanguage<State> {
  const looks = [...(LOOKS.get(notation) ?? []), NAME];
  return StreamLanguage.define<State>({
    languageData: { commentTokens: { line: notation.comment } },
    startState: () => ({ isInComment: false }),
    token(stream, state) {
      if (stream.string.length > MAX_LINE) {
        stream.skipToEnd();
        return null;
      }
      if (state.isInComment || (notation.comment === "//" && stream.match("/*"))) {
        state.isInComment = !stream.match(/^.*?\*\//);
        if (state.isInComment) stream.skipToEnd();
        return "comment";
      }
      if (stream.match(notation.comment)) {
        stream.skipToEnd();
        return "comment";
      }
      const look = looks.find(([pattern]) => stream.match(pattern));
      if (!look) stream.next();
      return look?.[1] ?? null;
    },
  });
}
