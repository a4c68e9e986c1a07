import type { Fixture } from "@eigenwave/test-fixtures";
import { InputError } from "./input";
import type { Contestant } from "./measure/protocol";
import type { Options } from "./options";
import type { Workload } from "./workloads/workload";

export interface Selection {
  readonly solvers: readonly Contestant[];
  readonly cases: readonly Fixture[];
  readonly workloads: readonly Workload[];
}

const MOST_NAMES_SHOWN = 30;

function matcher(pattern: string): RegExp {
  const parts = pattern.split(/\*+/).map((part) => part.replace(/[\\^$.+?()[\]{}|]/g, "\\$&"));
  return new RegExp(`^${parts.join(".*")}$`, "s");
}

/** The items that have a name which a pattern matches. A pattern that matches nothing is taken for a slip. */
function filtered<T>(
  items: readonly T[],
  flag: string,
  patterns: readonly string[] | undefined,
  namesOf: (item: T) => readonly string[],
): readonly T[] {
  if (patterns === undefined) return items;
  const known = [...new Set(items.flatMap(namesOf))].sort();
  const matchers = patterns.map(matcher);
  const idle = patterns.find((_, place) => !known.some((name) => matchers[place].test(name)));
  if (idle === undefined)
    return items.filter((item) => namesOf(item).some((name) => matchers.some((m) => m.test(name))));
  if (/\.(json|ya?ml)$/i.test(idle)) throw new InputError(`give a case file without ${flag}: eigenwave-bench ${idle}`);
  const near = known.filter((name) => name.toLowerCase().includes(idle.toLowerCase().slice(0, 4)));
  const offered = known.length > MOST_NAMES_SHOWN ? near.slice(0, MOST_NAMES_SHOWN) : known;
  const hint = offered.length > 0 ? `try ${offered.join(", ")}` : "--list shows what there is";
  throw new InputError(`${flag} "${idle}" matches nothing; ${hint}`);
}

export function select(all: Selection, options: Options): Selection {
  const isNarrowed = options.files.length > 0 || Boolean(options.kind ?? options.case ?? options.tag ?? options.solver);
  const workloads = filtered(all.workloads, "--workload", options.workload, ({ id }) => [id]);
  if (!isNarrowed) return options.workload ? { solvers: [], cases: [], workloads } : all;

  const solvers = filtered(all.solvers, "--solver", options.solver, ({ id }) => [id, id.split("/")[0]]);
  const sieves = [
    filtered(all.cases, "--kind", options.kind, ({ problem }) => [problem.kind]),
    filtered(all.cases, "--case", options.case, ({ id }) => [id]),
    filtered(all.cases, "--tag", options.tag, ({ tags = [] }) => tags),
  ];
  const wanted = all.cases.filter((each) => sieves.every((sieve) => sieve.includes(each)));
  if (wanted.length === 0) throw new InputError("no case passes all the filters");
  const solvable = wanted.filter(({ problem }) => solvers.some(({ kinds }) => kinds.includes(problem.kind)));
  if (solvable.length === 0) {
    const kinds = [...new Set(wanted.map(({ problem }) => problem.kind))].join(", ");
    throw new InputError(`no ${options.solver ? "chosen " : ""}solver takes the kinds of these cases: ${kinds}`);
  }
  return {
    solvers: solvers.filter(({ kinds }) => solvable.some(({ problem }) => kinds.includes(problem.kind))),
    cases: options.solver ? solvable : wanted,
    workloads: options.workload ? workloads : [],
  };
}
