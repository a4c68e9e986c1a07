import { builtinModules } from "node:module";
import { licenseNotices } from "../../tooling/presets/license-notices";
import { library } from "../../tooling/presets/tsup";

// The command is bundled, as loading its modules one file at a time takes longer than a small solve.
// What it imports on demand (method packages, the YAML parser) stays in chunks of its own.
export default library(
  { cli: "src/cli.ts", "sweep-worker": "src/cli/sweep/worker.ts" },
  {
    plugins: [],
    clean: false,
    // Parsing is the largest part of a small run.
    minify: true,
    // For Node, yaml would resolve to CommonJS, whose named exports a chunk of its own does not have.
    platform: "neutral",
    external: [/^node:/, ...builtinModules],
    noExternal: [/^@eigenwave\//, "commander"],
    banner: {
      js: 'import { createRequire as requireFrom } from "node:module"; const require = requireFrom(import.meta.url);',
    },
    esbuildPlugins: [licenseNotices("dist/cli/THIRD-PARTY-NOTICES.txt")],
    esbuildOptions(options) {
      options.chunkNames = "cli/[name]-[hash]";
      // The `main` of jsonc-parser is a UMD file, which cannot be bundled.
      options.mainFields = ["module", "main"];
      // Our packages import their own chunks for order alone; dropping those imports is right.
      options.logOverride = { "ignored-bare-import": "silent" };
    },
  },
);
