// The long run of generated problems. Each that is not right goes to standard output as a line of JSON, and the tally
// to standard error. Usage: generated.mjs [--runs N] [--seed FIRST] [--seconds S] [--time-limit MS] [FAMILY...]
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { parseArgs } from "node:util";
import { build } from "esbuild";
import { root } from "./workspace.mjs";

const DEFAULTS = { runs: process.env.EIGENWAVE_RUNS ?? 100, seed: 0, seconds: Infinity, "time-limit": 5000 };

function refuse(message) {
  console.error(message);
  process.exit(2);
}

function readArguments() {
  const options = Object.fromEntries(Object.keys(DEFAULTS).map((name) => [name, { type: "string" }]));
  try {
    const { values, positionals } = parseArgs({ options, allowPositionals: true });
    const numbers = Object.entries({ ...DEFAULTS, ...values }).map(([name, given]) => {
      const least = name === "seed" ? 0 : 1;
      if (given === Infinity || (Number.isInteger(Number(given)) && given >= least)) return [name, Number(given)];
      throw new Error(`--${name} must be a whole number from ${least} up, got "${given}"`);
    });
    return { ...Object.fromEntries(numbers), wanted: positionals };
  } catch (error) {
    return refuse(error.message);
  }
}

/** The generators are in no package's build, so they are bundled here with the library's sources. */
async function importSources() {
  const folder = mkdtempSync(join(tmpdir(), "eigenwave-generated-"));
  const outfile = join(folder, "generated.mjs");
  try {
    await build({
      entryPoints: [join(root, "tooling", "testing", "generated.ts")],
      tsconfig: join(root, "tsconfig.json"),
      bundle: true,
      format: "esm",
      platform: "node",
      mainFields: ["module", "main"],
      outfile,
    });
    return await import(pathToFileURL(outfile));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const { runs, seed: first, seconds, "time-limit": timeLimit, wanted } = readArguments();
const { attempt, familyNames } = await importSources();
const unknown = wanted.find((word) => !familyNames.some((name) => name.includes(word)));
if (unknown !== undefined) refuse(`no family matches "${unknown}"; they are ${familyNames.join(", ")}`);
const families = familyNames.filter((name) => wanted.length === 0 || wanted.some((word) => name.includes(word)));

const emptyRow = () => ({ problems: 0, right: 0, declined: 0, understated: 0, wrong: 0, seconds: 0 });
const tally = Object.fromEntries([...families, "all"].map((name) => [name, emptyRow()]));
// Each seed goes through every family, so that a run that is cut short weighs them alike.
for (let seed = first; seed < first + runs && tally.all.seconds < seconds; seed++) {
  for (const family of families) {
    const start = performance.now();
    const trial = attempt(family, seed, timeLimit);
    const elapsed = (performance.now() - start) / 1000;
    for (const row of [tally[family], tally.all]) {
      row.problems++;
      row[trial.outcome]++;
      row.seconds += elapsed;
    }
    if (trial.outcome !== "right") console.log(JSON.stringify(trial));
  }
}

for (const row of Object.values(tally)) row.seconds = Number(row.seconds.toFixed(1));
new console.Console(process.stderr).table(tally);
process.exitCode = tally.all.wrong + tally.all.understated > 0 ? 1 : 0;
