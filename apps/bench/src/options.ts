import { Command, InvalidArgumentError, Option } from "commander";
import { version } from "../package.json";

export interface Options {
  readonly files: readonly string[];
  readonly kind?: readonly string[];
  readonly case?: readonly string[];
  readonly tag?: readonly string[];
  readonly solver?: readonly string[];
  readonly workload?: readonly string[];
  readonly plugin?: readonly string[];
  readonly peers?: boolean;
  readonly python?: string;
  /** Falling. */
  readonly tolerances: readonly number[];
  /** In seconds, as is `budget`. */
  readonly timeout: number;
  readonly budget: number;
  readonly out: string;
  readonly baseline?: string;
  readonly from?: string;
  readonly list?: boolean;
}

const LADDER = [1e-4, 1e-6, 1e-8, 1e-10, 1e-12];
/** Timers count milliseconds in 31 bits. */
const MOST_SECONDS = 1e6;

const EPILOGUE = `
Filters take names or patterns with *, separated by commas, and may be repeated.

Examples:
  eigenwave-bench --kind integral --plugin . --out report
  eigenwave-bench --tag speed --peers
  eigenwave-bench my-cases.json --solver "shooting/*" --baseline old/results.json

Exit status: 0 done, 1 regressions against the baseline, 2 invalid input or no report, 130 interrupted.`;

const repeated = (value: string, earlier: string[] = []): string[] => [...earlier, value];
const names = (value: string, earlier: string[] = []): string[] => [
  ...earlier,
  ...value.split(",").map((name) => name.trim()),
];

function tolerances(text: string): number[] {
  const numbers = text.split(",").map(Number);
  if (numbers.every((number) => number > 0 && number < 1)) return [...new Set(numbers)].sort((a, b) => b - a);
  throw new InvalidArgumentError("Expected numbers between 0 and 1, such as 1e-6,1e-10.");
}

function seconds(text: string): number {
  if (Number(text) > 0 && Number(text) <= MOST_SECONDS) return Number(text);
  throw new InvalidArgumentError(`Expected a number of seconds, above 0 and at most ${MOST_SECONDS}.`);
}

const budget = (text: string): number => (/^(inf|infinity|none)$/i.test(text) ? Infinity : seconds(text));

/** Throws a CommanderError once it has printed the help, the version or a message. */
export function parseOptions(args: readonly string[]): Options {
  const measuring = "kind case tag solver workload plugin peers python tolerances timeout budget list".split(" ");
  const command: Command = new Command("eigenwave-bench")
    .description("Measures the time and the true error of every solver on every case it accepts.")
    .version(version)
    .argument("[files...]", "your own cases, in JSON or YAML, in place of the built-in ones")
    .option("--kind <names>", "only the cases of these kinds", names)
    .option("--case <ids>", "only these cases", names)
    .option("--tag <names>", "only the cases with one of these tags, such as hard or speed", names)
    .option("--solver <ids>", "only these solvers, or those of these packages", names)
    .option("--workload <ids>", "these timings over sizes; all of them run when nothing is filtered", names)
    .option("--plugin <path>", "also load this plugin: a file, a folder or a package; repeatable", repeated)
    .option("--peers", "also time ml-matrix and, where installed, SciPy")
    .option("--python <path>", "the Python that has SciPy, for --peers")
    .addOption(
      new Option("--tolerances <list>", "the ladder").argParser(tolerances).default(LADDER, "1e-4,1e-6,…,1e-12"),
    )
    .option("--timeout <seconds>", "the time limit of one solve", seconds, 3)
    .option("--budget <seconds>", "the time limit of all measuring, or none", budget, 180)
    .option("--out <folder>", "where results.json and index.html go", "bench-report")
    .option("--baseline <file>", "report regressions against this results.json")
    .addOption(new Option("--from <file>", "measure nothing, and report on this results.json").conflicts(measuring))
    .option("--list", "list the solvers, cases and workloads that would run")
    .addHelpText("after", EPILOGUE)
    .exitOverride()
    .parse(args, { from: "user" });
  const options = { ...command.opts<Omit<Options, "files">>(), files: command.args };
  if (options.from !== undefined && options.files.length > 0) command.error("error: --from takes no case files");
  if (options.python !== undefined && !options.peers) command.error("error: --python has no use without --peers");
  return options;
}
