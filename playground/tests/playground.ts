import { deflateSync } from "node:zlib";
import { test as base, expect, type Locator, type Page } from "@playwright/test";

export { expect };

/** A link made without the page, which also holds the page to the format of links that are already out there. */
export function fragment(content: unknown): string {
  return `#v1=${deflateSync(JSON.stringify(content)).toString("base64url")}`;
}

/** The page, as a user meets it. */
export class Playground {
  readonly page: Page;
  readonly grammar: Locator;
  readonly text: Locator;
  readonly grammarStatus: Locator;
  readonly textStatus: Locator;
  readonly library: Locator;
  readonly notice: Locator;
  readonly results: Locator;
  readonly tree: Locator;
  readonly rows: Locator;
  readonly chosenRow: Locator;

  constructor(page: Page) {
    this.page = page;
    this.grammar = page.getByRole("textbox", { name: "Grammar", exact: true });
    this.text = page.getByRole("textbox", { name: "Text", exact: true });
    this.grammarStatus = page.locator("#grammar-status");
    this.textStatus = page.locator("#text-status");
    this.library = page.getByRole("combobox", { name: "Your work and the examples" });
    this.notice = page.getByRole("alert");
    this.results = page.locator(".panel:visible");
    this.tree = page.getByRole("tree");
    this.rows = page.getByRole("treeitem");
    this.chosenRow = page.getByRole("treeitem", { selected: true });
  }

  async visit(): Promise<void> {
    await this.page.goto("./");
    await expect(this.textStatus).toHaveText("Accepted");
  }

  /** Opens a grammar and a text by a link. */
  async open(
    grammar: string,
    text: string,
    { name = "test.earley", ...options }: Record<string, unknown> = {},
  ): Promise<void> {
    await this.page.goto(`./${fragment({ files: [{ name, text: grammar }], text, ...options })}`);
    await expect(this.library.locator(":checked")).toContainText("Shared:");
  }

  /** As if pasted over all that the editor holds. */
  async write(editor: Locator, text: string): Promise<void> {
    await editor.press("ControlOrMeta+a");
    await this.page.keyboard.insertText(text);
  }

  async show(tab: string): Promise<void> {
    await this.page.getByRole("tab", { name: tab, exact: true }).click();
  }

  button(name: string): Locator {
    return this.page.getByRole("button", { name, exact: true });
  }
}

/** Each test also fails on an uncaught error, on a breach of the page's policy, and on a request outside its folder. */
export const test = base.extend<{ app: Playground }>({
  app: async ({ page, context, baseURL }, use) => {
    const faults: string[] = [];
    context.on("weberror", (error) => faults.push(String(error.error())));
    context.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    context.on("request", (request) => request.url().startsWith(String(baseURL)) || faults.push(request.url()));
    await use(new Playground(page));
    expect(faults).toEqual([]);
  },
});
