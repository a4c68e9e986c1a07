import { basename, dirname, extname } from "node:path";
import { messageOf } from "@eigenwave/core/internal";
import { loadData, loadTables } from "@eigenwave/core/node";
import type { Fixture } from "@eigenwave/test-fixtures";
import { createRegistry, type Problem } from "eigenwave";
import * as v from "valibot";
import { checked, InputError } from "./input";

// Long reference values are often quoted, to keep their digits.
const numeral = v.pipe(v.string(), v.trim(), v.nonEmpty("must be a number"), v.transform(Number));
const finite = v.pipe(v.union([v.number(), numeral], "must be a number"), v.finite("must be a finite number"));
const accuracy = v.nullish(v.pipe(finite, v.minValue(0)));
const expectedValue = v.union([finite, v.strictTuple([finite, finite])], "must be a number or [re, im]");

const caseFields = v.strictObject({
  id: v.optional(v.pipe(v.union([v.string(), v.number()]), v.transform(String), v.trim(), v.nonEmpty("is empty"))),
  source: v.nullish(v.string(), ""),
  tags: v.optional(v.array(v.string())),
  problem: v.looseObject({ kind: v.string() }),
  expected: v.array(expectedValue, "must be a list of every value, in order"),
  uncertainty: accuracy,
  relative: accuracy,
  absolute: accuracy,
  mayBeInaccurate: v.optional(v.boolean()),
});

/** The cases in these files. The problems of `solvedKinds` that a plugin defines are checked when they run. */
export async function loadCases(paths: readonly string[], solvedKinds: ReadonlySet<string>): Promise<Fixture[]> {
  const places = new Map<string, string>();
  const cases: Fixture[] = [];
  for (const path of paths) {
    const data = await loadData(path);
    if (v.is(v.object({ kind: v.string() }), data)) {
      throw new InputError(`${path} holds a bare problem; a case is {"id", "problem", "expected": [its true values]}`);
    }
    const entries: unknown[] = Array.isArray(data) ? data : [data];
    if (entries.length === 0) throw new InputError(`${path} holds no case`);
    for (const [position, entry] of entries.entries()) {
      const place = `${path}, case ${position + 1}`;
      const fields = checked(caseFields, entry, place);
      const { id = `${basename(path, extname(path))}-${position + 1}` } = fields;
      const [relative, absolute] = [fields.relative ?? 0, fields.absolute ?? 0];
      if (places.has(id)) throw new InputError(`${place}: the id "${id}" is taken by ${places.get(id)}`);
      places.set(id, place);
      const problem = await validProblem(fields.problem, dirname(path), solvedKinds).catch((error: unknown) => {
        throw new InputError(`${place} (${id}): ${messageOf(error)}`);
      });
      cases.push({ ...fields, id, problem, uncertainty: fields.uncertainty ?? relative, relative, absolute });
    }
  }
  return cases;
}

async function validProblem(given: object, folder: string, solvedKinds: ReadonlySet<string>): Promise<Problem> {
  const problem = await loadTables(given, folder);
  if (problem.options !== undefined && problem.solver === undefined) {
    throw new InputError("options belong to one solver, so the problem must name a solver");
  }
  try {
    // With no solvers, this validates the problem and runs nothing.
    createRegistry([]).explain({ ...problem, solver: undefined, options: undefined });
  } catch (error) {
    const isPluginKind = v.is(v.object({ path: v.literal("kind") }), error) && solvedKinds.has(problem.kind);
    if (!isPluginKind) throw error;
  }
  return problem;
}
