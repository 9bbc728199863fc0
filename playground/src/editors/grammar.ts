import { Compartment, EditorState, type TransactionSpec } from "@codemirror/state";
import { EditorView } from "@codemirror/view";
import { find } from "../dom";
import type { GrammarFile, Problem, Source } from "../engine/protocol";
import { type Notation, notationOf, OWN, stemOf } from "../notations";
import { notify } from "../notice";
import { Tabs } from "../tabs";
import { MAX_FILES } from "../work/project";
import { colours } from "./colours";
import { select, writing } from "./editor";
import { Options } from "./options";
import * as problems from "./problems";

/** Each file has its own selection and history. */
interface OpenFile {
  name: string;
  state: EditorState;
}

const language = new Compartment();

/** The pane of the grammar: its files and its options. */
export class GrammarPane {
  readonly status = find("grammar-status", HTMLElement);
  readonly #onEdit: () => void;
  readonly #view: EditorView;
  readonly #tabs: Tabs;
  readonly #options: Options;
  #files: [OpenFile, ...OpenFile[]] = [{ name: "", state: EditorState.create() }];
  /** Takes back the offer to undo a removal, once the file has no place to return to. */
  #withdrawUndo: (() => void) | undefined;

  constructor(onEdit: () => void) {
    const parent = find("grammar-editor", HTMLElement);
    this.#onEdit = onEdit;
    this.#view = new EditorView({
      parent,
      dispatchTransactions: (transactions, view) => {
        this.#shown.state = transactions.at(-1)?.state ?? view.state;
        view.update(transactions);
      },
    });
    this.#tabs = new Tabs(find("files", HTMLElement), parent, () => this.#showFile());
    this.#options = new Options({
      onEdit,
      rename: (name) => this.#rename(this.#shown, name),
      setNotation: ({ extensions }) => this.#rename(this.#files[0], `${stemOf(this.#files[0].name)}.${extensions[0]}`),
    });
    find("add-file", HTMLElement).addEventListener("click", () => this.#add());
    find("remove-file", HTMLElement).addEventListener("click", () => this.#remove());
  }

  open(source: Source): void {
    this.#withdrawUndo?.();
    const [own, ...others] = source.files;
    this.#files = [this.#opened(own), ...others.map((file) => this.#opened(file))];
    this.#options.open(source);
    this.#arrange(0);
    this.show([]);
  }

  read(): Source {
    const read = ({ name, state }: OpenFile) => ({ name, text: state.doc.toString() });
    const [own, ...others] = this.#files;
    return { files: [read(own), ...others.map(read)], ...this.#options.read() };
  }

  show(found: Problem[]): void {
    for (const file of this.#files) {
      this.#change(
        file,
        problems.marks(
          file.state,
          found.filter((it) => it.file === file.name),
        ),
      );
    }
    problems.list(find("grammar-problems", HTMLElement), found, this.#files[0].name, ({ file, span }) => {
      const index = this.#files.findIndex((it) => it.name === file);
      if (index < 0 || !span) return this.#options.reveal();
      this.#tabs.choose(index);
      select(this.#view, span);
    });
  }

  /** Replaces the text of the file that is shown, unless the user has typed in the meantime. It can be undone. */
  async rewrite(rewritten: (text: string) => Promise<string>): Promise<void> {
    const file = this.#shown;
    const { doc, selection } = file.state;
    const insert = await rewritten(doc.toString());
    if (file.state.doc !== doc || insert === doc.toString()) return;
    const anchor = Math.min(selection.main.head, insert.length);
    this.#change(file, { changes: { from: 0, to: doc.length, insert }, selection: { anchor } });
    this.#onEdit();
  }

  get #shown(): OpenFile {
    return this.#files[this.#tabs.chosen] ?? this.#files[0];
  }

  get #notation(): Notation {
    return notationOf(this.#files[0].name);
  }

  #opened({ name, text }: GrammarFile): OpenFile {
    const extensions = [writing("Grammar", this.#onEdit), language.of([])];
    return { name, state: EditorState.create({ doc: text, extensions }) };
  }

  #change(file: OpenFile, change: TransactionSpec): void {
    if (file === this.#shown) this.#view.dispatch(change);
    else file.state = file.state.update(change).state;
  }

  #arrange(chosen: number): void {
    this.#tabs.setTitles(this.#files.map((file) => file.name));
    this.#tabs.choose(chosen);
  }

  #showFile(): void {
    const { name, state } = this.#shown;
    // Only a grammar in our own notation can have files in another.
    const notation = this.#notation === OWN ? notationOf(name) : this.#notation;
    if (this.#view.state !== state) this.#view.setState(state);
    this.#view.dispatch({ effects: language.reconfigure(colours(notation)) });
    this.#options.showFile(name, this.#notation);
    find("format", HTMLButtonElement).hidden = notation !== OWN;
    find("remove-file", HTMLButtonElement).hidden = this.#tabs.chosen === 0;
    find("add-file", HTMLButtonElement).disabled = this.#files.length >= MAX_FILES;
  }

  #has(name: string): boolean {
    return this.#files.some((file) => file.name === name);
  }

  #rename(file: OpenFile, name: string): void {
    if (name !== file.name && this.#has(name)) notify(`Another file is named “${name}”.`);
    else if (name !== "") file.name = name;
    this.#arrange(this.#tabs.chosen);
    this.#onEdit();
  }

  #add(): void {
    const [stem, extension] = this.#notation.companion;
    this.#insert(this.#opened({ name: `${stem}.${extension}`, text: "" }));
    this.#options.reveal("file-name");
  }

  #insert(file: OpenFile): void {
    const [stem, extension] = [stemOf(file.name), file.name.slice(stemOf(file.name).length)];
    for (let number = 2; this.#has(file.name); number++) file.name = `${stem}${number}${extension}`;
    this.#arrange(this.#files.push(file) - 1);
    if (this.#files.length >= MAX_FILES) this.#withdrawUndo?.();
    this.#onEdit();
  }

  #remove(): void {
    const [file, index] = [this.#shown, this.#tabs.chosen];
    this.#files.splice(index, 1);
    this.#arrange(index - 1);
    this.#tabs.focus();
    this.#onEdit();
    this.#withdrawUndo = notify(`Removed “${file.name}”.`, () => this.#insert(file));
  }
}
