import { formulaBounds } from "../analysis/bounds";
import { formulaFeatures } from "../analysis/features";
import { Instance } from "../analysis/instance";
import { attachTraits, constantFunction } from "../create";
import { FunctionError, suggestion } from "../errors";
import { Rescue } from "../precision/rescue";
import type { RealFunction } from "../real-function";
import { formulaComplex } from "./complex";
import { type Evaluator, type EvaluatorFactory, evaluatorFactory } from "./generate";
import { lower, type NamedInput, type Program, run } from "./program";
import { formulaError } from "./syntax";
import { formulaTaylor } from "./taylor";
import { isFunctionName, parseFormula } from "./tree";

export type FormulaParameters = Readonly<Record<string, number>>;

/** All that follows from a formula's text, whatever the parameters. */
interface Template {
  readonly text: string;
  readonly variableNames: readonly string[];
  readonly program: Program;
  /** The same program with its constants unfolded, for arithmetic with more bits. */
  readonly unfolded: () => Program;
  factory?: EvaluatorFactory;
}

const CACHE_SIZE = 128;
const COORDINATE = [["x", "r"]];
const CONSTANTS = new Map([
  ["pi", Math.PI],
  ["π", Math.PI],
  ["e", Math.E],
  ["inf", Infinity],
]);

const functionTemplates = new Map<string, Template>();
const constantTemplates = new Map<string, Template>();
const generalTemplates = new Map<string, Template>();

/** A formula in x, which may also be written r. */
export function formulaFunction(text: string, parameters: FormulaParameters = {}): RealFunction {
  const template = templateFor(functionTemplates, text, text, COORDINATE);
  const { program } = template;
  const values = bind(template, parameters);
  if (!program.varies[program.result]) return constantFunction(values[program.result]);
  const instance = new Instance(program, values);
  const rescue = rescueOf(template, values);
  const f = evaluator(template, values);
  return attachTraits(f, {
    features: (from, to) => formulaFeatures(instance, from, to),
    bounds: (from, to) => formulaBounds(instance, from, to),
    taylor: formulaTaylor(program, values),
    complex: formulaComplex(program, values),
    logAbs: (x) => rescue.logAbs(x, f),
    near: (origin) => (Number.isFinite(origin) ? rescue.near(origin, f(origin)) : () => f(origin)),
  });
}

/** The value of a formula without variables, such as "pi/2" or "-inf". Never NaN. */
export function evaluateConstant(text: string, parameters: FormulaParameters = {}): number {
  const template = templateFor(constantTemplates, text, text, []);
  const value = bind(template, parameters)[template.program.result];
  if (Number.isNaN(value)) throw new FunctionError(`"${text}" has no real value`);
  return value;
}

/** A formula as a plain function whose arguments are `variables`, in that order. */
export function compileFormula(
  text: string,
  variables: readonly string[],
  parameters: FormulaParameters = {},
): (...values: number[]) => number {
  const repeated = variables.find((name, index) => variables.indexOf(name) !== index);
  if (repeated !== undefined) throw new FunctionError(`the variable "${repeated}" is listed twice`);
  const names = variables.map((name) => [name]);
  const template = templateFor(generalTemplates, JSON.stringify([variables, text]), text, names);
  return evaluator(template, bind(template, parameters));
}

function templateFor(cache: Map<string, Template>, key: string, text: string, variables: string[][]): Template {
  let template = cache.get(key);
  if (!template) {
    const tree = parseFormula(text);
    let unfolded: Program | undefined;
    template = {
      text,
      variableNames: variables.flat(),
      program: lower(tree, variables),
      unfolded: () => (unfolded ??= lower(tree, variables, false)),
    };
    if (cache.size >= CACHE_SIZE) cache.delete(cache.keys().next().value as string);
    cache.set(key, template);
  }
  return template;
}

function evaluator(template: Template, values: readonly number[]): Evaluator {
  template.factory ??= evaluatorFactory(template.program);
  return template.factory(values);
}

function rescueOf({ program, unfolded }: Template, values: readonly number[]): Rescue {
  return new Rescue({ program, values }, () => {
    const exact = unfolded();
    const constants = exact.literals.slice();
    // Both programs meet the names in the same order.
    for (const [i, { slot }] of exact.inputs.entries()) constants[slot] = values[program.inputs[i].slot];
    run(exact.setup, constants);
    return { program: exact, values: constants };
  });
}

/** The value of every slot that does not vary. */
function bind(template: Template, parameters: FormulaParameters): number[] {
  for (const name of template.variableNames) {
    if (Object.hasOwn(parameters, name))
      throw new FunctionError(`"${name}" is a variable, so it cannot be a parameter`);
  }
  const { literals, inputs, setup } = template.program;
  const values = literals.slice();
  for (const input of inputs) values[input.slot] = inputValue(template, input, parameters);
  run(setup, values);
  return values;
}

function inputValue(template: Template, { name, position }: NamedInput, parameters: FormulaParameters): number {
  if (Object.hasOwn(parameters, name)) {
    const value = parameters[name];
    if (typeof value === "number" && !Number.isNaN(value)) return value;
    throw new FunctionError(
      `the parameter "${name}" must be a number, not ${Number.isNaN(value) ? NaN : typeof value}`,
    );
  }
  const constant = CONSTANTS.get(name);
  if (constant !== undefined) return constant;
  throw formulaError(template.text, position, `unknown name "${name}"`, nameAdvice(name, template, parameters));
}

function nameAdvice(name: string, { variableNames }: Template, parameters: FormulaParameters): string {
  if (isFunctionName(name)) return `it is a function: write ${name}(…)`;
  if (variableNames.length === 0 && COORDINATE[0].includes(name)) return "a constant is needed here";
  const known = [...Object.keys(parameters), ...variableNames, "pi", "inf"];
  // Any single letter is one slip from any other, so a guess would mislead.
  const guessable = name.length > 1 || known.some((other) => other.toLowerCase().startsWith(name.toLowerCase()));
  return guessable ? suggestion(name, known) : `give it in the parameters; known are ${known.join(", ")}`;
}
