// Keeps the results up to date with the editors.

import { counted, find, messageOf } from "./dom";
import { GrammarPane } from "./editors/grammar";
import { setStatus } from "./editors/problems";
import { TextPane } from "./editors/text";
import { Job } from "./engine/job";
import { Lane, type Terms, TimedOut } from "./engine/lane";
import type { Source } from "./engine/protocol";
import { stemOf } from "./notations";
import { notify } from "./notice";
import { ENGINES } from "./views/facts";
import { Results, type View, VIEWS } from "./views/results";
import type { Project } from "./work/project";

/** Work starts once the user has paused for so long. */
const GRAMMAR_DELAY_MS = 250;
const TEXT_DELAY_MS = 80;

export class Workbench {
  readonly #grammar: GrammarPane;
  readonly #text: TextPane;
  readonly #results: Results;
  readonly #seeReadings = find("see-readings", HTMLElement);
  /** Two workers, so that a slow check does not hold up the tree, nor a slow text the diagnostics. */
  readonly #checker = new Lane();
  readonly #parser = new Lane();
  readonly #jobs: Record<View, Job> = {
    Tree: this.#job("Tree", (terms) => this.#parse(terms)),
    Readings: this.#job("Readings", (terms) => this.#findReading(terms)),
    Diagrams: this.#job("Diagrams", (terms) => this.#draw(terms)),
    Engine: this.#job("Engine", (terms) => this.#check(terms)),
    Rust: this.#job("Rust", (terms) => this.#generate(terms)),
  };
  #untilGrammarChanges = new AbortController();
  #hasTimeLimit = true;
  #pendingStart: number | undefined;

  constructor(onEdit: () => void) {
    this.#grammar = new GrammarPane(() => {
      onEdit();
      this.#grammarChanged(GRAMMAR_DELAY_MS);
    });
    const onTextEdit = () => {
      onEdit();
      this.#textChanged();
      this.#redo(["Tree", "Readings"], TEXT_DELAY_MS);
    };
    this.#text = new TextPane(onTextEdit, (span) => this.#results.reveal(span));
    this.#results = new Results(this.#text, {
      onShow: () => this.#redo([], 0),
      onRequest: (it) => this.#redo([it], 0),
    });
    find("format", HTMLElement).addEventListener("click", () => this.#format());
  }

  get view(): View {
    return this.#results.shown;
  }

  read(): Project {
    return { ...this.#grammar.read(), ...this.#text.read() };
  }

  open(project: Project, view: string = this.view): void {
    this.#hasTimeLimit = true;
    this.#grammar.open(project);
    this.#text.open(project);
    this.#results.show(view);
    for (const panel of Object.values(this.#results.panels)) panel.reset();
    this.#grammarChanged(0);
  }

  #grammarChanged(delay: number): void {
    this.#untilGrammarChanges.abort();
    this.#untilGrammarChanges = new AbortController();
    setStatus(this.#grammar.status, "busy", "Checking…");
    this.#textChanged();
    this.#redo(VIEWS, delay);
  }

  #textChanged(): void {
    this.#results.readings.index = 0;
    this.#seeReadings.hidden = true;
    setStatus(this.#text.status, "busy", "Parsing…");
  }

  /** The editors always need the check and the parse. Any other view is worked out only while it is shown. */
  #redo(views: readonly View[], delay: number): void {
    for (const view of views) {
      this.#jobs[view].cancel();
      this.#results.panels[view].setStale();
    }
    clearTimeout(this.#pendingStart);
    this.#pendingStart = setTimeout(() => {
      for (const view of ["Tree", "Engine", this.view] as const) this.#jobs[view].start();
    }, delay);
  }

  #job(view: View, work: (terms: Terms) => Promise<void>): Job {
    const run = (signal: AbortSignal) => work({ signal, hasTimeLimit: this.#hasTimeLimit });
    return new Job(run, (error) => this.#fail(view, error));
  }

  #fail(view: View, error: unknown): void {
    const message = messageOf(error).replace(/^./, (first) => first.toUpperCase());
    const run = () => {
      this.#hasTimeLimit = false;
      this.#results.panels[view].showNote("Working…");
      this.#grammarChanged(0);
    };
    const retry = error instanceof TimedOut ? { label: "Run without a time limit", run } : undefined;
    this.#results.panels[view].showNote(`${message}.`, retry);
    const pane = view === "Tree" ? this.#text : view === "Engine" ? this.#grammar : undefined;
    pane?.show([]);
    if (pane) setStatus(pane.status, "error", message);
  }

  /** The grammar, once the parser's worker holds it. An edit of the text does not stop that work. */
  async #loaded(terms: Terms): Promise<Source> {
    const source = this.#grammar.read();
    const isSound = await this.#parser.call({ ...terms, signal: this.#untilGrammarChanges.signal }, "load", source);
    if (!isSound) throw new Error("the grammar has an error");
    return source;
  }

  async #check(terms: Terms): Promise<void> {
    const { problems, facts } = await this.#checker.call(terms, "check", this.#grammar.read());
    this.#grammar.show(problems);
    if (facts) {
      const warnings = problems.length > 0 ? counted(problems.length, "warning") : "No problems";
      const summary = `${warnings} · ${counted(facts.rules, "rule")} · ${ENGINES[facts.engine]} engine`;
      setStatus(this.#grammar.status, problems.length > 0 ? "warning" : "good", summary);
      this.#results.facts.show(facts);
    } else {
      const errors = problems.filter((it) => it.severity === "error");
      setStatus(this.#grammar.status, "error", counted(errors.length, "error"));
      this.#results.facts.panel.showNote("The grammar has an error.");
    }
  }

  async #parse(terms: Terms): Promise<void> {
    const parse = await this.#parser.call(terms, "parse", await this.#loaded(terms), this.#text.read());
    this.#text.show(parse.problems);
    this.#seeReadings.hidden = !parse.isAmbiguous;
    if (parse.isAmbiguous) setStatus(this.#text.status, "warning", "Ambiguous");
    else if (parse.problemCount > 0) setStatus(this.#text.status, "error", counted(parse.problemCount, "error"));
    else setStatus(this.#text.status, "good", "Accepted");
    if (!parse.tree) return this.#results.tree.panel.showNote(`There is no tree: ${parse.problems[0]?.message}.`);
    this.#results.tree.show(parse.tree);
    const cursor = this.#text.cursor();
    if (cursor) this.#results.reveal(cursor);
  }

  async #findReading(terms: Terms): Promise<void> {
    const [input, { readings }] = [this.#text.read(), this.#results];
    const reading = await this.#parser.call(terms, "reading", await this.#loaded(terms), input, readings.index);
    readings.show(reading);
  }

  async #draw(terms: Terms): Promise<void> {
    this.#results.diagrams.show(await this.#checker.call(terms, "diagrams", this.#grammar.read()));
  }

  async #generate(terms: Terms): Promise<void> {
    const [source, { rust }] = [this.#grammar.read(), this.#results];
    rust.show(await this.#checker.call(terms, "rust", source, [...rust.extras]), `${stemOf(source.files[0].name)}.rs`);
  }

  #format(): void {
    const terms = { signal: this.#untilGrammarChanges.signal, hasTimeLimit: true };
    this.#grammar
      .rewrite((text) => this.#checker.call(terms, "format", text))
      .catch(
        (error: unknown) => terms.signal.aborted || notify(`The file is left as it is, since ${messageOf(error)}.`),
      );
  }
}
