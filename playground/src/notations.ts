export interface Notation {
  title: string;
  /** The usual one is first. */
  extensions: [string, ...string[]];
  /** The stem and the extension of a further file. */
  companion: [string, string];
  /** What starts a comment that runs to the end of its line. */
  comment: string;
}

export const OWN: Notation = { title: "earley", extensions: ["earley"], companion: ["more", "earley"], comment: "//" };
export const ANTLR: Notation = { title: "ANTLR 4", extensions: ["g4"], companion: ["Lexer", "g4"], comment: "//" };
export const ABNF: Notation = { title: "ABNF", extensions: ["abnf"], companion: ["more", "abnf"], comment: ";" };
export const EBNF: Notation = {
  title: "W3C EBNF, BNF",
  extensions: ["ebnf", "bnf"],
  companion: ["more", "ebnf"],
  comment: "//",
};
export const YACC: Notation = {
  title: "yacc, Bison",
  extensions: ["y", "yy", "ypp", "yxx", "y++"],
  companion: ["lexer", "l"],
  comment: "//",
};
export const NLTK: Notation = {
  title: "NLTK",
  extensions: ["cfg", "pcfg", "fcfg"],
  companion: ["more", "cfg"],
  comment: "#",
};

export const NOTATIONS = [OWN, ANTLR, YACC, ABNF, EBNF, NLTK];

export function notationOf(file: string): Notation {
  const name = file.toLowerCase();
  return NOTATIONS.find(({ extensions }) => extensions.some((it) => name.endsWith(`.${it}`))) ?? OWN;
}

export function stemOf(file: string): string {
  return file.replace(/\.[^./]*$/, "");
}
