// Kinds and solvers, checked and made ready once, when they are registered.
import { type Field, isRecord } from "./fields/field";
import {
  type Fields,
  type FieldValues,
  object,
  partOfObject,
  type StandardSchema,
  standard,
} from "./fields/structures";
import { fieldsFrom } from "./fields/toolkit";
import type { KindDefinition } from "./kind";
import { COMMON_NAMES } from "./kinds/common-fields";
import type { Solver } from "./plugin";
import type { Kind } from "./problem";
import { withTableSetting } from "./tables/setting";

export interface CompiledKind {
  readonly name: string;
  readonly definition: KindDefinition;
  readonly variables: readonly string[];
  /** Reads the kind's own fields, and refuses unknown ones. */
  readonly fields: Field<FieldValues<Fields>>;
}

export interface CompiledSolver {
  readonly solver: Solver<Kind, unknown>;
  readonly optionsField: Field<unknown> | undefined;
}

export function compileKind(definition: KindDefinition): CompiledKind {
  const fields = fieldsFrom(definition.fields, "fields");
  const taken = COMMON_NAMES.find((name) => name in fields);
  if (taken !== undefined) throw new Error(`every problem has the field "${taken}" already`);
  const { name, variables = ["x", "r"] } = definition;
  return { name, definition, variables, fields: withTableSetting(partOfObject(fields, COMMON_NAMES)) };
}

export function compileSolver(solver: Solver<Kind, unknown>): CompiledSolver {
  const { options } = solver;
  if (options === undefined) return { solver, optionsField: undefined };
  const isStandard = (isRecord(options) || typeof options === "function") && "~standard" in options;
  return {
    solver,
    optionsField: isStandard ? standard(options as object as StandardSchema) : object(fieldsFrom(options, "options")),
  };
}
