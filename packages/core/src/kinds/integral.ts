import { invalid } from "../errors";
import { domain, domainFeatures, resolveDomain } from "../fields/domain";
import { realFunction } from "../fields/functions";
import { number } from "../fields/scalars";
import type { FieldValues } from "../fields/structures";
import { defineKind, type KindFields } from "../kind";
import type { ResolvedIntegral } from "../problem";

const fields = {
  integrand: realFunction().describe("f: a formula in x, or a table."),
  domain,
  pole: number().describe("c, for the principal value of ∫ f/(x − c) dx.").optional(),
};

function resolve(given: FieldValues<typeof fields>): KindFields<ResolvedIntegral> {
  const { integrand, pole } = given;
  const domain = resolveDomain(given.domain, { integrand });
  if (pole === domain[0] || pole === domain[1]) {
    throw invalid("pole", `${pole} is an end of the domain, where there is no principal value`);
  }
  return { integrand, domain, pole };
}

export const integral = defineKind({
  name: "integral",
  description: "∫ f dx; with a pole c, the principal value of ∫ f/(x − c) dx.",
  fields,
  resolve,
  features: ({ domain, pole }) => [...domainFeatures(domain), ...(pole === undefined ? [] : ["pole"])],
  values: { label: () => "I", count: () => 1 },
});
