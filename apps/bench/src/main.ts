import { access, constants, mkdir } from "node:fs/promises";
import { join } from "node:path";
import { messageOf } from "@eigenwave/core/internal";
import { CommanderError } from "commander";
import { compare } from "./baseline";
import { InputError } from "./input";
import { lineUp } from "./lineup";
import { measureAll } from "./measure/run";
import { type Options, parseOptions } from "./options";
import { renderPage } from "./report/page";
import { type Results, readResults, replaceFile, serialize } from "./results";
import { listLines, summaryLines } from "./summary";

const EXIT = { done: 0, regressions: 1, invalid: 2, interrupted: 130 } as const;

function print(stream: NodeJS.WriteStream, lines: readonly string[]): void {
  // Names come from files, and must not steer the terminal.
  stream.write(lines.map((line) => `${line.replace(/\p{Cc}/gu, " ")}\n`).join(""));
}

const warn = (note: string): void => print(process.stderr, [`warning: ${note}`]);

async function prepareFolder(folder: string): Promise<void> {
  try {
    await mkdir(folder, { recursive: true });
    await access(folder, constants.W_OK);
  } catch (error) {
    throw new InputError(`--out "${folder}" is no folder that can be written to: ${messageOf(error)}`);
  }
}

async function report(results: Results, baseline: Results | undefined, { out }: Options): Promise<number> {
  const comparison = baseline && compare(results, baseline);
  print(process.stdout, summaryLines(results, comparison));
  const page = join(out, "index.html");
  await replaceFile(page, await renderPage(results, comparison));
  print(process.stdout, [`Report: ${page}`]);
  if (comparison?.compared === 0) throw new InputError("the baseline has no measurement in common with this run");
  return comparison?.regressions.length ? EXIT.regressions : EXIT.done;
}

async function run(args: readonly string[], workerScript: URL): Promise<number> {
  const options = parseOptions(args);
  // All input is read before any time is spent, and before the baseline might be overwritten.
  const baseline = options.baseline === undefined ? undefined : await readResults(options.baseline);
  if (options.from !== undefined) {
    const results = await readResults(options.from);
    await prepareFolder(options.out);
    return report(results, baseline, options);
  }
  const lineup = await lineUp(options, workerScript, warn);
  if (options.list) {
    print(process.stdout, listLines(lineup.selection));
    return EXIT.done;
  }
  await prepareFolder(options.out);

  const interruption = new AbortController();
  // A listener stays to the end: under npm, one Ctrl-C can arrive twice.
  for (const name of ["SIGINT", "SIGTERM"]) process.on(name, () => interruption.abort());
  const results = await measureAll(lineup, options, { args, baseline, signal: interruption.signal });
  await replaceFile(join(options.out, "results.json"), serialize(results));
  const status = await report(results, baseline, options);
  return interruption.signal.aborted ? EXIT.interrupted : status;
}

/** Runs the command, and returns its exit status. */
export async function main(args: readonly string[], workerScript: URL): Promise<number> {
  // A reader that has seen enough, such as `head`, must not cost the report.
  for (const stream of [process.stdout, process.stderr]) stream.on("error", () => {});
  try {
    return await run(args, workerScript);
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.done : EXIT.invalid;
    print(process.stderr, [`error: ${messageOf(error)}`]);
    return EXIT.invalid;
  }
}
