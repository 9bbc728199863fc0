// Runs the WebAssembly. The first message is its module, and each later one a request.

import * as wasm from "../../target/bindings/earley_playground";
import { messageOf } from "../dom";
import { Offsets, textOf } from "./offsets";
import type { Calls, Problem, Reading, Report, Request, Response, Source, Span } from "./protocol";
import { type RawTree, toTree } from "./table";

const MAX_PROBLEMS = 1000;

/** As the runtime's serde gives it. */
interface RawError extends Span {
  kind: string;
  message: string;
  line: number;
  column: number;
}

let loaded: { key: string; grammar: wasm.Grammar | undefined } | undefined;
let panic: string | undefined;
Object.assign(globalThis, { reportPanic: (message: string) => (panic = message) });

function open({ files, start, skip, ignoreCase, octets }: Source): wasm.Source {
  let source = new wasm.Source(
    files.map((file) => file.name),
    files.map((file) => file.text),
  );
  if (start) source = source.start(start);
  if (skip) source = source.skip(skip);
  if (ignoreCase) source = source.ignoreCase();
  return octets ? source.octets() : source;
}

function load(source: Source): wasm.Grammar | undefined {
  const key = JSON.stringify(source);
  if (loaded?.key !== key) {
    loaded?.grammar?.free();
    loaded = { key, grammar: open(source).load() };
  }
  return loaded.grammar;
}

function grammarOf(source: Source): wasm.Grammar {
  const grammar = load(source);
  if (!grammar) throw new Error("the grammar has an error");
  return grammar;
}

const calls: Calls = {
  check(source) {
    const report = JSON.parse(open(source).check()) as Report;
    for (const { name, text } of source.files) {
      const offsets = new Offsets({ text, crlf: false });
      // The generator's offsets start after any byte-order marks.
      const marks = 3 * text.search(/[^\ufeff]|$/);
      for (const problem of report.problems.filter((it) => it.file === name)) {
        problem.span &&= offsets.of({ start: problem.span.start + marks, end: problem.span.end + marks });
      }
    }
    return report;
  },

  load: (source) => load(source) !== undefined,

  parse(source, input) {
    const json = grammarOf(source).parse(textOf(input));
    const { tree, errors } = JSON.parse(json) as { tree: RawTree | null; errors: RawError[] };
    const offsets = new Offsets(input);
    const toProblem = (error: RawError): Problem => {
      const [message = "", ...more] = error.message.split("\n");
      const severity = error.kind === "ambiguous" ? "warning" : "error";
      const advice = more.length > 0 ? [more.join("\n")] : [];
      return { severity, message, advice, line: error.line, column: error.column, span: offsets.of(error) };
    };
    return {
      tree: tree && toTree(tree, input, offsets),
      problems: errors.slice(0, MAX_PROBLEMS).map(toProblem),
      problemCount: errors.length,
      isAmbiguous: errors.length > 0 && errors.every((error) => error.kind === "ambiguous"),
    };
  },

  reading(source, input, index) {
    const json = grammarOf(source).reading(textOf(input), index);
    const reading = JSON.parse(json) as Omit<Reading, "tree"> & { tree: RawTree };
    return { ...reading, tree: toTree(reading.tree, input) };
  },

  // Sections do not nest, and a `<` of the user's is escaped.
  diagrams: (source) =>
    open(source)
      .diagrams()
      .match(/<section.*?<\/section>/gs) ?? [],

  rust: (source, extras) => open(source).rust(extras),

  format: (text) => wasm.format(text),
};

function answer({ name, parameters }: Request): Response {
  try {
    return { result: (calls[name] as (...parameters: unknown[]) => unknown).apply(calls, parameters) };
  } catch (error) {
    // A trap or a full stack has a class of its own.
    const isRefusal = error instanceof Error && error.constructor === Error;
    return isRefusal ? { refusal: error.message } : { crash: panic ?? messageOf(error) };
  }
}

addEventListener("message", ({ data }: MessageEvent<WebAssembly.Module | Request>) => {
  if (data instanceof WebAssembly.Module) wasm.initSync({ module: data });
  else postMessage(answer(data));
});
