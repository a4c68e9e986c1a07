import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";
import tsconfig from "./tsconfig.json" with { type: "json" };

// Tests import the packages' sources, by the same names as the type checker.
const alias = Object.entries(tsconfig.compilerOptions.paths).map(([name, [target]]) => ({
  find: new RegExp(`^${name.replace("*", "([^/]+)")}$`),
  replacement: fileURLToPath(new URL(target, import.meta.url)).replace("*", "$1"),
}));

export default defineConfig({
  resolve: { alias },
  test: {
    include: ["{packages,apps}/*/test/**/*.test.ts", "{test-fixtures,tooling}/test/**/*.test.ts"],
    // By default one core stays idle, which is half of a small machine.
    maxWorkers: "100%",
    // A worker keeps its modules, and their optimised code, from one file to the next.
    isolate: false,
    unstubGlobals: true,
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
