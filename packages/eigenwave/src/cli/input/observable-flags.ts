import { invalid } from "@eigenwave/core";
import type { Command } from "commander";
import { flagOf, list } from "./flag-values";

export interface ObservableFlags {
  readonly expect?: readonly string[];
  readonly matrix?: readonly string[];
  readonly rotational?: boolean;
  readonly derivatives?: boolean;
  readonly overlaps?: string;
  readonly franckCondon?: string;
  readonly wavefunctions?: string;
  readonly grid?: readonly (number | string)[];
}

const NAMES = [
  "expect",
  "matrix",
  "rotational",
  "derivatives",
  "overlaps",
  "franckCondon",
  "wavefunctions",
  "grid",
] as const;

export function addObservableFlags(command: Command): Command {
  const collect = (formula: string, earlier: string[] = []): string[] => [...earlier, formula];
  return command
    .optionsGroup("From the levels' wavefunctions:")
    .option("--expect <formula>", "its expectation value in each level; repeatable", collect)
    .option("--matrix <formula>", "its matrix elements between the levels; repeatable", collect)
    .option("--rotational", "the rotational constants B_v")
    .option("--derivatives", "the derivative of each level by each parameter")
    .option("--overlaps <file>", "overlaps with the levels of a second problem")
    .option("--franck-condon <file>", "their squares")
    .option("--wavefunctions <file.csv>", "write the wavefunctions on a grid; - for standard output")
    .option("--grid <from,to,count>", "that grid (default: 1001 points where the levels live)", list)
    .optionsGroup("Options:");
}

export function wantsObservables(flags: ObservableFlags): boolean {
  return NAMES.some((name) => flags[name] !== undefined);
}

/** Wavefunctions on standard output leave no room for anything else there. */
export function requireFreeOutput(flags: ObservableFlags & { readonly json?: boolean; readonly csv?: boolean }): void {
  const rival = (["json", "csv", ...NAMES] as const).find(
    (name) => name !== "wavefunctions" && name !== "grid" && flags[name] !== undefined,
  );
  if (rival === undefined) return;
  throw invalid(
    "",
    `--wavefunctions - and ${flagOf(rival)} would both write to standard output; name a file for the wavefunctions`,
  );
}
