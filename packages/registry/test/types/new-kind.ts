// Compiled, not run: a plugin's kind is typed from its problem to its result.
import {
  type CommonFields,
  defineKind,
  type FunctionInput,
  field,
  type RealFunction,
  type ResolvedCommon,
  type Solver,
} from "@eigenwave/core";
import { createRegistry } from "@eigenwave/registry";

declare module "@eigenwave/core" {
  interface ProblemKinds {
    "value-at": {
      problem: CommonFields & { kind: "value-at"; f: FunctionInput; at: number };
      resolved: ResolvedCommon & { kind: "value-at"; f: RealFunction; at: number };
      parts: { isPositive: boolean };
    };
  }
}

const valueAt = defineKind({
  name: "value-at",
  fields: { f: field.function(), at: field.number() },
  features: ({ at }) => (at < 0 ? ["negative"] : []),
});

const direct: Solver<"value-at"> = {
  id: "value-at/direct",
  kinds: ["value-at"],
  solve: ({ f, at }) => ({ values: [{ value: f(at), error: 0 }], isPositive: f(at) > 0 }),
};

const { solve } = createRegistry([{ name: "value-at", kinds: [valueAt], solvers: [direct] }]);

solve({ kind: "value-at", f: "x", at: 1 }).isPositive satisfies boolean;
solve({ kind: "bound-states", potential: "x^2", domain: ["-inf", "inf"] }).eigenfunctions?.[0].value(1);
// @ts-expect-error `at` is missing
solve({ kind: "value-at", f: "x" });
// @ts-expect-error an integral has no eigenfunctions
solve({ kind: "integral", integrand: "x" }).eigenfunctions;
