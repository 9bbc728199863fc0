import { expect, test } from "./playground";

/** Puts a call that never ends, or one that traps, before the worker's own code. No real grammar is sure to do either. */
function fault(trigger: string, statement: string): string {
  return `addEventListener("message", ({ data }) => { if (JSON.stringify(data).includes("${trigger}")) { ${statement} } });\n`;
}

test("a slow text is stopped by an edit, and by the time limit", async ({ app, page, context }) => {
  await context.route("**/worker-*.js", async (route) => {
    const response = await route.fetch();
    await route.fulfill({
      response,
      body: fault("endless", 'console.log("stuck"); for (;;);') + (await response.text()),
    });
  });
  await page.clock.install();
  await app.open("s = /[a-z]+/;", "quick");
  await expect(app.textStatus).toHaveText("Accepted");
  const getStuck = () => Promise.all([page.waitForEvent("console"), app.write(app.text, "endless")]);
  await getStuck();
  await app.write(app.text, "again");
  await expect(app.rows).toHaveText(["s", '"again"']);
  await getStuck();
  await page.clock.fastForward(20_000);
  await expect(app.textStatus).toHaveText("Stopped at the limit of 20 seconds");
  await Promise.all([page.waitForEvent("console"), app.button("Run without a time limit").click()]);
  await page.clock.fastForward(60_000);
  await expect(app.textStatus).toHaveText("Parsing…");
  await app.write(app.text, "last");
  await expect(app.rows).toHaveText(["s", '"last"']);
});

test("the page takes edits while a cubic parse runs", async ({ app }) => {
  await app.open('x = x x | "a";', "a".repeat(3000));
  await expect(app.grammarStatus).toContainText("warning");
  await app.write(app.grammar, 'x = "a"+;');
  await expect(app.textStatus).toHaveText("Accepted");
});

test("a worker that traps is replaced", async ({ app, context }) => {
  const trap = 'JSON.parse = () => { throw new WebAssembly.RuntimeError("unreachable"); };';
  await context.route("**/worker-*.js", async (route) => {
    const response = await route.fetch();
    await route.fulfill({ response, body: fault("fatal", trap) + (await response.text()) });
  });
  await app.open("s = /[a-z]+/;", "fatal");
  await expect(app.textStatus).toHaveText("The generator crashed, and was restarted: unreachable");
  await app.write(app.text, "fine");
  await expect(app.rows).toHaveText(["s", '"fine"']);
});

test("a tree that is very large and very deep is shown a few rows at a time", async ({ app }) => {
  await app.open("%skip /\\s+/; list = list? item; item = /[a-z]+/;", `first\n${"a\n".repeat(150_000)}last`);
  await expect(app.results).toContainText("450,006 rows");
  await app.tree.press("End");
  await expect(app.chosenRow).toHaveText('"last"');
  await expect(app.chosenRow).toBeInViewport({ ratio: 0.9 });
  await expect(app.text.locator(".linked")).toBeInViewport();
  await app.text.press("ArrowRight");
  await expect(app.chosenRow).toHaveAttribute("aria-level", "150004");
  await expect(app.chosenRow.getByText("first")).toBeInViewport();
  expect(await app.rows.count()).toBeLessThan(40);
});

test("a grammar may nest as deeply as the limit allows, and past that is told so", async ({ app }) => {
  const nested = (depth: number) =>
    `s = ${'("a" '.repeat(depth)}/${"(b".repeat(30)}${")?".repeat(29)})/${")?".repeat(depth)} "z";`;
  await app.open(nested(99), "aaz", { view: "Rust" });
  await expect(app.textStatus).toHaveText("Accepted");
  await expect(app.results).toContainText(/\d lines/);
  await app.show("Diagrams");
  await expect(app.results.locator("svg")).toBeVisible();
  await app.write(app.grammar, nested(3000));
  await expect(app.results).toContainText("limit of 100");
});
