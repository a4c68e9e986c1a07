import type { Options } from "tsup";

/** The build that every package shares: ESM with declarations, one output file per entry. */
export function library(entry: Options["entry"] = ["src/index.ts"], overrides: Options = {}): Options {
  return { entry, format: "esm", target: "es2022", dts: true, clean: true, removeNodeProtocol: false, ...overrides };
}
