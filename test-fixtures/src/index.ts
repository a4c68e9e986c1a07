import type { Kind } from "@eigenwave/core";
import * as cases from "./cases/index";
import type { Fixture } from "./fixture";

export type { ExpectedValue, Fixture } from "./fixture";

/** Every reference case. All callers share these objects: copy a problem to change it. */
export const fixtures = Object.values(cases).flat() as unknown as readonly Fixture[];

export function fixturesOfKind<K extends Kind>(kind: K): Fixture<K>[] {
  return fixtures.filter(({ problem }) => problem.kind === kind) as Fixture<K>[];
}

/** The case with this id. Throws if there is none. */
export function fixture(id: string): Fixture {
  const found = fixtures.find((candidate) => candidate.id === id);
  if (found !== undefined) return found;
  throw new RangeError(`unknown fixture "${id}"; the ids are ${fixtures.map((known) => known.id).join(", ")}`);
}
