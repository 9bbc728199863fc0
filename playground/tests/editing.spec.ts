import { expect, test } from "./playground";

const WORDS = '%skip /\\s+/;\n%token WORD = /[^\\s,]+/;\nlist = items:WORD ++ ",";\n';

test("every example is accepted, or is ambiguous on purpose", async ({ app }) => {
  await app.visit();
  const titles = await app.library.getByRole("option").allTextContents();
  expect(titles.length).toBeGreaterThanOrEqual(14);
  for (const label of titles) {
    await app.library.selectOption({ label });
    await expect(app.textStatus, label).toHaveText(/Ambiguous|English/.test(label) ? "Ambiguous" : "Accepted");
    await expect(app.grammarStatus, label).toContainText(/Ambiguous/.test(label) ? "warnings" : "No problems");
  }
});

test("a grammar's error is marked in place, after wide characters too, and goes once it is mended", async ({
  app,
  page,
}) => {
  await app.open("", "é😀x");
  await app.write(app.grammar, '\ufeff// 😀\nstart = "é😀" itme;\nitem = "x";');
  await expect(app.grammarStatus).toHaveText("1 error");
  await expect(app.grammar.locator(".cm-lintRange-error")).toHaveText("itme");
  await expect(app.results).toHaveText("The grammar has an error.", { useInnerText: true });
  await page.getByRole("button", { name: "itme is not defined" }).click();
  await page.keyboard.type("item");
  await expect(app.grammarStatus).toHaveText("No problems · 2 rules · LL(1) engine");
  await expect(page.locator(".cm-lintRange")).toHaveCount(0);
  await expect(app.textStatus).toHaveText("Accepted");
});

for (const crlf of [false, true]) {
  test(`the tree and the text are linked both ways, with ${crlf ? "CRLF" : "LF"}`, async ({ app, page }) => {
    await app.open(WORDS, "😀é,\n日本,\nlast,,", { crlf });
    await expect(app.textStatus).toHaveText(/error/);
    await expect(app.text.locator(".cm-line").nth(2).locator(".cm-lintRange-error").first()).toHaveText(",");
    await app.rows.filter({ hasText: "日本" }).click();
    await expect(app.text.locator(".linked")).toHaveText("日本");
    await page.keyboard.press("Enter");
    await page.keyboard.type("new");
    await expect(app.text.locator(".cm-line")).toHaveText(["😀é,", "new,", "last,,"]);
    await expect(app.chosenRow).toHaveText('","');
    await page.keyboard.press("ArrowDown");
    await expect(app.chosenRow).toHaveText('items: WORD "last"');
  });
}

test("options and line ends reach the parser", async ({ app, page }) => {
  await app.open('first = "a"\nline = %s"GO" "!" CRLF\n', "go !\n", { name: "lines.abnf" });
  await app.button("Options").click();
  await page.getByLabel("Start rule").fill("nowhere");
  await expect(page.locator("#grammar-problems")).toContainText("nowhere");
  await page.getByLabel("Start rule").fill("line");
  await page.getByLabel("Also skip").fill(" ");
  await page.getByLabel("Ignore case").check();
  await expect(app.textStatus).toHaveText(/error/);
  await page.getByLabel("Lines end in CRLF").check();
  await expect(app.textStatus).toHaveText("Accepted");
  await expect(app.rows).toContainText([String.raw`"\r"`, String.raw`"\n"`]);
  await page.getByLabel("Notation").selectOption("NLTK");
  await expect(page.getByRole("tab", { name: "lines.cfg" })).toBeVisible();
  await expect(app.grammarStatus).toHaveText(/error/);
});

test("a second file is imported, has errors of its own, and can be removed and brought back", async ({ app, page }) => {
  await app.open('%start s;\n%import "parts.earley";\ns = part;', "x");
  await expect(page.locator("#grammar-problems")).toContainText("parts.earley cannot be read: there is no such file");
  await app.button("Add file").click();
  await page.keyboard.type("parts.earley\n");
  await app.write(app.grammar, "part = missing;");
  await app.show("test.earley");
  await page.getByRole("button", { name: "parts.earley:1:8" }).click();
  await expect(app.grammar.locator(".cm-lintRange-error")).toHaveText("missing");
  await page.keyboard.type('"x"');
  await expect(app.rows).toHaveText(["s", "part", '"x"']);
  await app.button("Remove file").click();
  await expect(app.grammarStatus).toHaveText("1 error");
  await app.button("Undo").click();
  await expect(app.textStatus).toHaveText("Accepted");
});

test("a removed file is not brought back into another project, nor past the limit on files", async ({ app }) => {
  const files = Array.from({ length: 50 }, (_, number) => ({ name: `f${number}.earley`, text: 's = "a";' }));
  await app.open("", "a", { files });
  await app.button("Options").click();
  const endings = [() => app.button("Add file").click(), () => app.library.selectOption("JSON")];
  for (const [index, end] of endings.entries()) {
    await app.show(`f${index + 1}.earley`);
    await app.button("Remove file").click();
    await expect(app.button("Undo")).toBeVisible();
    await end();
    await expect(app.button("Undo")).toHaveCount(0);
  }
});

test("Format can be undone, and leaves a broken grammar alone", async ({ app }) => {
  await app.open('s="a"|"b";', "a");
  await app.button("Format").click();
  await expect(app.grammar).toContainText('s = "a" | "b";');
  await app.grammar.press("ControlOrMeta+z");
  await expect(app.grammar).toHaveText('s="a"|"b";');
  await app.write(app.grammar, "s=(;");
  await app.button("Format").click();
  await expect(app.notice).toContainText("The file is left as it is");
  await expect(app.grammar).toHaveText("s=(;");
});

test("users' text stays text in every view", async ({ app, page }) => {
  const markup = "</text></svg><b class='leak'>&amp;</b>";
  await app.open(`/// ${markup}\ns = "${markup}" /./;\nunused = "${markup}";`, `${markup}\u202e`, {
    name: "<b class=leak>.earley",
  });
  await expect(app.rows).toHaveText(["s", `"${markup}"`, '"\\u{202e}"']);
  await app.button("Picture").click();
  for (const tab of ["Tree", "Readings", "Diagrams"]) {
    await app.show(tab);
    await expect(app.results.locator("svg").first()).toContainText(markup);
  }
  await app.write(app.text, "<b class=leak>");
  await expect(page.locator("#text-problems")).toContainText("<b");
  await expect(page.locator(".leak")).toHaveCount(0);
});
