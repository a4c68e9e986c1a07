import type { RealFunction } from "@eigenwave/functions";
import { invalid } from "../errors";
import { domain, resolveDomain } from "../fields/domain";
import { realFunction } from "../fields/functions";
import type { Scope } from "../fields/scope";
import type { FieldValues } from "../fields/structures";
import { defineKind, type KindFields } from "../kind";
import type { ResolvedSturmLiouville } from "../levels";
import { boundary, levelFeatures, resolveBoundary, states } from "./level-fields";
import { scalarLevelValues } from "./level-values";

/** The sign of one that varies is for the solver to check, at the points that it uses. */
function positiveIfConstant(f: RealFunction, path: string): RealFunction {
  if (f.constant !== undefined && f.constant <= 0) throw invalid(path, `must be positive, got ${f.constant}`);
  return f;
}

const fields = {
  p: realFunction().map(positiveIfConstant).describe("Positive inside the domain.").default(1),
  q: realFunction().default(0),
  w: realFunction().map(positiveIfConstant).describe("The weight; positive inside the domain.").default(1),
  domain,
  boundary,
  states,
};

function resolve(given: FieldValues<typeof fields>, scope: Scope): KindFields<ResolvedSturmLiouville> {
  const { p, q, w, states } = given;
  const domain = resolveDomain(given.domain, { p, q, w });
  return { p, q, w, domain, boundary: resolveBoundary(given.boundary, domain, scope), states };
}

export const sturmLiouville = defineKind({
  name: "sturm-liouville",
  description: "The eigenvalues of −(p·y′)′ + q·y = λ·w·y.",
  fields,
  resolve,
  features: levelFeatures,
  values: scalarLevelValues("λ"),
});
