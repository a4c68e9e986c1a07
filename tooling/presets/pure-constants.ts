import { createRequire } from "node:module";
import type { Options } from "tsup";
import type { Node } from "typescript";

// tsup has loaded the compiler already; an import would scan all of it again.
const ts: typeof import("typescript") = createRequire(import.meta.url)("typescript");

/** Whether evaluating this runs an operation of that sort. What is inside a function does not run yet. */
const runs = (node: Node, isOfSort: (node: Node) => boolean): boolean =>
  !ts.isFunctionLike(node) && (isOfSort(node) || ts.forEachChild(node, (child) => runs(child, isOfSort)) === true);

const mayHaveEffects = (node: Node): boolean =>
  ts.isCallLikeExpression(node) ||
  ts.isPropertyAccessExpression(node) ||
  ts.isElementAccessExpression(node) ||
  ts.isSpreadElement(node) ||
  ts.isSpreadAssignment(node) ||
  ts.isTemplateExpression(node) ||
  ts.isBinaryExpression(node);

function markPure(code: string): string {
  const { statements } = ts.createSourceFile("chunk.js", code, ts.ScriptTarget.Latest);
  const values = statements
    .filter(ts.isVariableStatement)
    .flatMap(({ declarationList }) => declarationList.declarations)
    .flatMap(({ initializer }) => initializer ?? [])
    // A class takes its name from the variable, and an `await` cannot move into a function.
    .filter((value) => !ts.isClassExpression(value) && !runs(value, ts.isAwaitExpression))
    .filter((value) => runs(value, mayHaveEffects));
  let marked = "";
  let done = 0;
  for (const { pos, end } of values) {
    marked += `${code.slice(done, pos)} /* @__PURE__ */ (() => (${code.slice(pos, end).trimStart()}))()`;
    done = end;
  }
  return marked + code.slice(done);
}

/**
 * A package is built into few files so that it loads quickly, and within a file `"sideEffects": false` says nothing:
 * a user's bundler would keep every computed constant, and all that it refers to. This marks them as safe to drop.
 */
export const pureConstants: NonNullable<Options["plugins"]>[number] = {
  name: "pure-constants",
  renderChunk: (code, { path }) => (path.endsWith(".js") ? { code: markPure(code) } : undefined),
};
