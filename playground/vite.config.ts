import { defineConfig } from "vite";

export default defineConfig({
  // The page may lie in any folder of a site.
  base: "./",
  build: { outDir: "target/site", assetsInlineLimit: 0, chunkSizeWarningLimit: 1000 },
  worker: { format: "es" },
  server: { fs: { allow: [".."] } },
});
