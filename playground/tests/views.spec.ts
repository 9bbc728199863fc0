import { readFileSync } from "node:fs";
import { expect, test } from "./playground";

const MINUS = 'e = e "-" e | /[0-9]/;';

test("each reading of an ambiguous text is shown once", async ({ app }) => {
  await app.open(MINUS, "1-2-3-4");
  await app.button("See the readings").click();
  const pictures = new Set<string>();
  for (let number = 1; number <= 5; number++) {
    if (number > 1) await app.button("Next").click();
    await expect(app.results).toContainText(`Reading ${number} of 5`);
    pictures.add(await app.results.getByRole("img").first().innerHTML());
  }
  expect(pictures.size).toBe(5);
  await expect(app.button("Next")).toBeDisabled();
  await app.write(app.text, "1" + "-1".repeat(40));
  await expect(app.results).toContainText("Reading 1 of about 2.6 × 10^21");
  await app.write(app.text, "1-");
  await expect(app.results).toContainText("no reading", { useInnerText: true });
  await app.write(app.grammar, 'e = e | "1-";');
  await expect(app.results).toContainText("Reading 1 of endlessly many");
});

test("the error of an ambiguous text has each reading on a line of its own", async ({ app, page }) => {
  await app.open(MINUS, "1-2-3");
  await expect(app.textStatus).toHaveText("Ambiguous");
  expect(await page.locator("#text-problems").innerText()).toMatch(/reads as\n +\[.*\]\nand as\n +\[.*\]\n/);
});

test("a picture that is wider than its pane shows its root", async ({ app }) => {
  await app.open('root = item*; item = "a";', "a".repeat(100), { view: "Readings" });
  await expect(app.results.locator("text", { hasText: "root" })).toBeInViewport();
  await app.show("Tree");
  await app.button("Picture").click();
  await expect(app.results.locator("text", { hasText: "root" })).toBeInViewport();
});

test("the engine comes with its reason, and the Rust follows the options", async ({ app, page }) => {
  await app.open(MINUS, "1", { view: "Engine" });
  await expect(app.results).toContainText(/Earley.*"-" can both follow the rule and continue it.*Shown ambiguous/);
  await app.show("Rust");
  const download = async () => {
    await expect(app.results).toHaveAttribute("aria-busy", "false");
    const [file] = await Promise.all([page.waitForEvent("download"), app.button("Download").click()]);
    expect(file.suggestedFilename()).toBe("test.rs");
    return readFileSync(await file.path(), "utf8");
  };
  const plain = await download();
  expect(plain).toContain("pub struct Test");
  expect(plain).not.toContain("pub mod ast");
  await page.getByLabel("AST", { exact: true }).check();
  expect(await download()).toContain("pub mod ast");
});

test("diagrams are drawn as they are needed, and their links lead to rules far away", async ({ app, page }) => {
  const rules = Array.from({ length: 200 }, (_, n) => `r${n} = "x${n}" r${(n + 199) % 200}?;`);
  await app.open(rules.join("\n"), "x0", { view: "Diagrams" });
  await expect(page.getByLabel("Railroad diagram of r0")).toBeVisible();
  expect(await app.results.locator("svg").count()).toBeLessThan(50);
  await app.results.locator("svg a", { hasText: "r199" }).click();
  await expect(page.getByLabel("Railroad diagram of r199")).toBeInViewport();
  expect(new URL(page.url()).hash).toBe("");
  await app.grammar.press("Space");
  await expect(app.results).toHaveAttribute("aria-busy", "false");
  await expect(page.getByLabel("Railroad diagram of r199")).toBeInViewport();
  await app.open(rules.join(" "), "x0", { view: "Diagrams" });
  await expect(page.getByLabel("Railroad diagram of r0")).toBeInViewport();
});

test("the keyboard reaches every pane, the tabs and the rows", async ({ app, page }) => {
  await app.open('s = pair pair; pair = "a" "b";', "abab");
  await expect(app.textStatus).toHaveText("Accepted");
  await app.grammar.focus();
  const press = async (...keys: string[]) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  await press("Tab", "ArrowRight", "ArrowRight");
  expect((await page.locator("#grammar").boundingBox())?.width).toBeCloseTo(0.6 * (1360 - 24) - 5, 0);
  await press("Tab", "Tab");
  await expect(app.text).toBeFocused();
  await press("Tab", "Tab", "ArrowLeft");
  await expect(page.getByRole("tab", { name: "Rust", selected: true })).toBeFocused();
  await press("Home", "Tab", "Tab", "Tab");
  await expect(app.tree).toBeFocused();
  await press("ArrowRight", "ArrowLeft");
  await expect(app.chosenRow).toHaveAttribute("aria-expanded", "false");
  await expect(app.rows).toHaveText(["s", "pair", "pair", '"a"', '"b"']);
  await press("End", "ArrowLeft");
  await expect(app.chosenRow).toHaveAttribute("aria-posinset", "2");
  await expect(app.tree).toHaveAttribute("aria-activedescendant", (await app.chosenRow.getAttribute("id")) ?? "");
  await press("Enter", "ArrowLeft", "ArrowLeft");
  await expect(app.text).toBeFocused();
  await expect(app.rows).toHaveCount(7);
  await expect(app.chosenRow).toHaveText('"b"');
});

test("nothing sticks out, in light and dark and on a phone", async ({ app, page }, info) => {
  await app.visit();
  await app.button("Options").click();
  for (const [colorScheme, width] of [
    ["light", 1360],
    ["dark", 360],
  ] as const) {
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize({ width, height: 820 });
    for (const tab of ["Tree", "Readings", "Diagrams", "Engine", "Rust"]) {
      await app.show(tab);
      await expect(app.results).toHaveAttribute("aria-busy", "false");
      await page.screenshot({ path: info.outputPath(`${colorScheme}-${tab}.png`), fullPage: true });
      const overflowing = await page.locator("html, .pane, #views").evaluateAll((all) => {
        const isTooHigh = (it: Element) => it.matches(".pane") && it.scrollHeight > it.clientHeight;
        return all.filter((it) => it.scrollWidth > it.clientWidth || isTooHigh(it)).map((it) => it.id);
      });
      expect(overflowing).toEqual([]);
    }
  }
});
