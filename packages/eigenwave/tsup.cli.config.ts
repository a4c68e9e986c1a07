import { builtinModules } from "node:module";
import type { Options } from "tsup";
import { licenseNotices } from "../../tooling/presets/license-notices";
import { library } from "../../tooling/presets/tsup";

// The command is bundled, as loading its modules one file at a time takes longer than a small solve.
const bundled: Options = {
  plugins: [],
  clean: false,
  minify: true,
  // For Node, yaml would resolve to CommonJS, whose named exports a chunk of its own does not have.
  platform: "neutral",
  external: [/^node:/, ...builtinModules],
  noExternal: [/^@eigenwave\//, "commander"],
  esbuildOptions(options) {
    options.chunkNames = "cli/[name]-[hash]";
    // The `main` of jsonc-parser is a UMD file, which cannot be bundled.
    options.mainFields = ["module", "main"];
    // Our packages import their own chunks for order alone; dropping those imports is right.
    options.logOverride = { "ignored-bare-import": "silent" };
  },
};

export default [
  library(
    { cli: "src/cli.ts", "code-cache": "src/cli/code-cache.ts" },
    { plugins: [], clean: false, splitting: false },
  ),
  // One script, which code-cache.ts runs. What it imports on demand is still only evaluated then.
  library(
    { "cli/program": "src/cli/program.ts" },
    {
      ...bundled,
      format: "cjs",
      splitting: false,
      define: { "import.meta.url": "moduleUrl" },
      // A script from a cache cannot import by itself.
      plugins: [
        {
          name: "import-through-host",
          renderChunk: (code) => ({ code: code.replace(/\bimport\(/g, "importModule(") }),
        },
      ],
      esbuildPlugins: [licenseNotices("dist/cli/THIRD-PARTY-NOTICES.txt")],
    },
  ),
  library(
    { "sweep-worker": "src/cli/sweep/worker.ts" },
    {
      ...bundled,
      banner: {
        js: 'import { createRequire as requireFrom } from "node:module"; const require = requireFrom(import.meta.url);',
      },
    },
  ),
];
