// What the page and its workers tell each other. Offsets count UTF-16 units, as the editors do.

export interface GrammarFile {
  name: string;
  text: string;
}

/** A grammar's files, its own first, and how to read them. */
export interface Source {
  files: [GrammarFile, ...GrammarFile[]];
  start: string;
  skip: string;
  ignoreCase: boolean;
  octets: boolean;
}

export interface Input {
  /** As in the editor, where each line ends in `\n`. */
  text: string;
  /** Whether the parser gets `\r\n` for those. */
  crlf: boolean;
}

export interface Span {
  start: number;
  end: number;
}

export interface Problem {
  severity: "error" | "warning";
  message: string;
  advice: string[];
  /** Only in a grammar. */
  file?: string;
  line: number;
  column: number;
  /** A fault of an option, or of a whole file, has none. */
  span: Span | null;
}

export interface Facts {
  engine: "ll1" | "earley";
  reason: string;
  ll1: boolean;
  verdict: "unambiguous" | "hollow" | "ambiguous" | "unknown";
  verdictReason: string;
  rules: number;
  alternatives: number;
}

export interface Report {
  problems: Problem[];
  /** None after an error. */
  facts: Facts | null;
}

export interface Caption {
  kind: "node" | "error" | "token" | "missing";
  name: string;
  alternative: string | null;
  label: string | null;
}

/** A table with a row for each node and token, in pre-order. */
export interface Tree {
  /** As the parser got it, so perhaps with other line ends than the editor's. */
  text: string;
  captions: Caption[];
  columns: Record<keyof Row, Int32Array>;
  /** As SVG, if the tree is small. */
  picture: string | null;
}

export interface Row extends Span {
  /** Its span in the tree's own text. */
  from: number;
  to: number;
  /** An index into the tree's captions. */
  caption: number;
  depth: number;
  /** The root has -1. */
  parent: number;
  /** The first row that is not below this one. */
  after: number;
  /** Among its siblings, from 1. */
  place: number;
  children: number;
}

export interface Parse {
  /** None past a limit. */
  tree: Tree | null;
  /** The first of them. */
  problems: Problem[];
  problemCount: number;
  isAmbiguous: boolean;
}

export interface Reading {
  /** In decimal, or "infinite". */
  count: string;
  index: number;
  tree: Tree;
}

export type Extra = "ast" | "visitors" | "actions";

export interface Calls {
  check(source: Source): Report;
  /** Tells whether the grammar has no error. The worker keeps it for the calls that take a text. */
  load(source: Source): boolean;
  parse(source: Source, input: Input): Parse;
  reading(source: Source, input: Input, index: number): Reading;
  /** The markup of each rule, and then of the tokens. */
  diagrams(source: Source): string[];
  rust(source: Source, extras: Extra[]): string;
  format(text: string): string;
}

export interface Request {
  name: keyof Calls;
  parameters: unknown[];
}

/** After a crash, the worker's memory is not to be trusted. */
export type Response = { result: unknown } | { refusal: string } | { crash: string };
