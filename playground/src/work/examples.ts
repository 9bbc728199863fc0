import type { GrammarFile } from "../engine/protocol";
import { DEFAULTS, type Project } from "./project";

export interface Example {
  id: string;
  title: string;
  project: Project;
  /** The tab of the results that shows it best. */
  view: string;
}

const FILES = import.meta.glob<string>(["../../../examples/*/src/*.{earley,abnf}", "../../examples/**"], {
  query: "?raw",
  import: "default",
  eager: true,
});

function file(name: string): GrammarFile {
  const text = Object.entries(FILES).find(([path]) => path.endsWith(`/${name}`))?.[1];
  if (text === undefined) throw new Error(`no example has the file ${name}`);
  return { name, text };
}

/** The text of a longer example is in `examples/texts/`. */
function example(title: string, [own, ...others]: [string, ...string[]], text: string, view = "Tree"): Example {
  return { id: own, title, view, project: { files: [file(own), ...others.map(file)], ...DEFAULTS, text } };
}

export const FIRST_EXAMPLE = example("Calculator", ["calc.earley"], file("calc.txt").text);

export const EXAMPLES = [
  {
    title: "To start with",
    examples: [
      FIRST_EXAMPLE,
      example("JSON", ["json.earley"], file("json.txt").text),
      example("Ambiguous sums", ["sums.earley"], "8 - 4 - 2 * 3", "Readings"),
      example("English", ["english.earley"], "I saw the man with the telescope", "Readings"),
      example("New grammar", ["grammar.earley"], "hello world"),
    ],
  },
  {
    title: "Whole languages",
    examples: [
      example("Lua", ["lua.earley"], file("lua.txt").text),
      example("Python", ["python.earley"], file("python.txt").text),
      example("JavaScript", ["javascript.earley"], file("javascript.txt").text),
      example("C, without typedef names", ["c.earley"], file("c.txt").text),
    ],
  },
  {
    title: "Other notations",
    examples: [
      example("ANTLR: templates", ["TemplateParser.g4", "TemplateLexer.g4"], "Dear {{ user.name | upper }}, welcome!"),
      example("yacc and lex: conditions", ["conditions.y", "conditions.l"], "age >= 18 and not (banned or score < 3)"),
      example("ABNF: URI", ["uri.abnf"], "https://example.org:8080/docs?page=2#top"),
      example("W3C EBNF: recipes", ["recipe.ebnf"], "Pancakes: 250 g Flour, 500 ml Milk, 3 Eggs."),
      example("NLTK: likely readings", ["fishing.pcfg"], "people fish with nets"),
    ],
  },
];
