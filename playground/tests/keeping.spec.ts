import { expect, fragment, Playground, test } from "./playground";

test("work outlasts a reload, an example, a link and its own deletion", async ({ app, page }) => {
  await app.visit();
  await app.write(app.text, "print mine;");
  await page.reload();
  await expect(app.text).toHaveText("print mine;");
  await app.library.selectOption("Calculator");
  await expect(app.text).toContainText("radius");
  await app.write(app.text, "print second;");
  await app.open('s = "theirs";', "theirs");
  await app.write(app.text, "changed");
  await page.reload();
  await expect(app.text).toHaveText("changed");
  await app.library.selectOption("Calculator (edited) 2");
  await expect(app.text).toHaveText("print second;");
  await app.library.selectOption("Calculator (edited)");
  await app.button("Delete").click();
  await expect(app.library.locator("[label='Your work'] option")).toHaveCount(2);
  await app.button("Undo").click();
  await page.reload();
  await expect(app.text).toHaveText("print mine;");
});

test("two tabs that edit one draft both keep their work", async ({ app, context }) => {
  await app.open("s = /.*x/;", "x");
  const other = new Playground(await context.newPage());
  await other.visit();
  await app.write(app.text, "first x");
  await app.page.reload();
  await other.write(other.text, "second x");
  await expect(other.library.locator(":checked")).toContainText("other tab");
  for (const it of [app, other]) await it.page.reload();
  await expect(app.text).toHaveText("first x");
  await expect(other.text).toHaveText("second x");
});

test("a link brings the files, the options, the text and the tab to another browser", async ({
  app,
  page,
  browser,
}) => {
  await app.visit();
  await app.library.selectOption("yacc and lex: conditions");
  await app.button("Options").click();
  await page.getByLabel("Start rule").fill("value");
  await app.write(app.text, "é😀");
  await app.show("Diagrams");
  await app.button("Share").click();
  const link = await page.getByRole("textbox", { name: "Link" }).inputValue();
  const other = new Playground(await browser.newPage());
  await other.page.goto(link);
  await expect(other.text).toHaveText("é😀");
  await expect(other.page.getByRole("tab", { selected: true })).toHaveText(["conditions.y", "Diagrams"]);
  await other.show("Tree");
  await other.write(other.text, "42");
  await expect(other.rows).toHaveText(["value", 'NUMBER "42"']);
  await other.page.close();
});

test("a link that cannot be opened says why, and changes nothing", async ({ app, page }) => {
  await app.open('s = "mine";', "mine");
  const file = { name: "a.earley", text: 's = "a";' };
  const cases = [
    [fragment({ files: [file] }).slice(0, -3), "damaged"],
    ["#v1=%%%", "damaged"],
    [fragment({ files: [] }), "damaged"],
    [fragment({ files: [file, file] }), "damaged"],
    [fragment({ files: [file], text: 7 }), "damaged"],
    [fragment({ files: [file], text: "a".repeat(17 << 20) }), "limit of 16 MiB"],
    ["#v9=abc", "this version"],
  ];
  for (const [link, reason] of cases) {
    await page.goto(`./${link}`);
    await expect(app.notice).toContainText(reason);
    await app.button("Dismiss").click();
    await expect(app.text).toHaveText("mine");
  }
});

test("a full storage is reported, and the work stays within reach", async ({ app, page }) => {
  await app.visit();
  await page.evaluate(() => {
    for (let size = 1 << 22; size >= 1; size >>= 1) {
      try {
        localStorage.setItem(`filler ${size}`, "x".repeat(size));
      } catch {
        // A smaller one may still fit.
      }
    }
  });
  await app.write(app.text, "print mine;");
  await expect(app.notice).toContainText("cannot be saved");
  await app.library.selectOption("JSON");
  await app.library.selectOption("Calculator (edited)");
  await expect(app.text).toHaveText("print mine;");
});
