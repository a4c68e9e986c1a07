// Writing formulas.

const NEEDS_NO_BRACKETS = /^([\d.]+|[a-z]+|[a-z]*\([^()]*\))$/;

/** A template tag that puts brackets round each inserted part that needs them. */
export function formula(pieces: TemplateStringsArray, ...parts: readonly (string | number)[]): string {
  return parts.reduce<string>((text, part, place) => {
    const next = pieces[place + 1];
    const isEnclosed = text.endsWith("(") && next.startsWith(")");
    return text + (isEnclosed || NEEDS_NO_BRACKETS.test(String(part)) ? part : `(${part})`) + next;
  }, pieces[0]);
}

export const sum = (terms: readonly string[]): string => terms.join(" + ");
export const total = (numbers: readonly number[]): number => numbers.reduce((all, next) => all + next, 0);
export const times = (factor: number, text: string): string => (factor === 1 ? text : formula`${factor}*${text}`);
export const plus = (text: string, constant: number): string =>
  constant === 0 ? text : `${text} ${constant < 0 ? "-" : "+"} ${Math.abs(constant)}`;
