// What a formula does with its names, for warnings.
import { type Expression, parseFormula } from "./tree";

/** True if the formula holds `e` other than as the base of a power whose exponent holds one of `varying`. */
export function hasBareE(text: string, varying: ReadonlySet<string>): boolean {
  const seen = new Map<Expression, boolean>();
  let isBare = false;
  const isE = (node: Expression): boolean => node.kind === "name" && node.name === "e";

  function varies(node: Expression): boolean {
    isBare ||= isE(node);
    if (node.kind !== "apply") return node.kind === "name" && varying.has(node.name);
    let result = seen.get(node);
    if (result !== undefined) return result;
    if (node.operation === "power" && isE(node.operands[0])) {
      result = varies(node.operands[1]);
      isBare ||= !result;
    } else result = node.operands.map(varies).includes(true);
    seen.set(node, result);
    return result;
  }

  varies(parseFormula(text));
  return isBare;
}
