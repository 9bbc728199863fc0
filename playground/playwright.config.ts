import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { defineConfig } from "@playwright/test";

const folders = process.env.PATH?.split(delimiter) ?? [];
const onPath = ["chromium", "chromium-browser", "google-chrome"].flatMap((name) => folders.map((it) => join(it, name)));
const port = process.env.PLAYGROUND_PORT ?? "4179";
// Below the root, where a site would put it.
const path = "/docs/playground/";
const url = `http://127.0.0.1:${port}${path}`;

export default defineConfig({
  testDir: "tests",
  outputDir: "target/test-results",
  fullyParallel: true,
  workers: 2,
  reporter: "list",
  timeout: 120_000,
  expect: { timeout: 30_000 },
  use: {
    baseURL: url,
    viewport: { width: 1360, height: 820 },
    screenshot: "only-on-failure",
    launchOptions: {
      executablePath: process.env.CHROMIUM ?? onPath.find((it) => existsSync(it)),
      args: ["--disable-gpu"],
    },
  },
  webServer: { command: `vite preview --host 127.0.0.1 --port ${port} --strictPort --base ${path}`, url },
});
