import type { ResolvedTerm } from "@eigenwave/core";
import { termWave } from "@eigenwave/quadrature/partial-waves";
import { kernelPart } from "./kernel-part";
import { closedPart, type Part } from "./part";
import { NO_SCALES, type Scales } from "./wave";

export function termPart(term: ResolvedTerm, l: number, kinetic: number): Part {
  if (term.type === "kernel") return kernelPart(term, l);
  const cost = term.type === "yamaguchi" ? 10 : 50 + 120 * Math.sqrt(l) + (term.type === "yukawa" ? 20 * l : 0);
  // The recurrences behind a form gather rounding as l grows.
  return closedPart(termWave(term, l), scalesOf(term, l, kinetic), true, Number.EPSILON * (1 + l / 3), cost);
}

function scalesOf(term: ResolvedTerm, l: number, kinetic: number): Scales {
  const local = (ridge: number, high: number): Scales => ({ ...NO_SCALES, ridge, finest: ridge, low: ridge, high });
  switch (term.type) {
    case "yukawa":
      return local(term.mu, term.mu * (1 + l / 2) + Math.abs(term.strength) / kinetic / (8 * (l + 1)));
    case "gaussian":
      return local(
        2.5 / term.width,
        (3 + Math.sqrt(l)) / term.width + Math.sqrt(Math.abs(term.strength) / kinetic) / 2,
      );
    case "yamaguchi":
      return { ...NO_SCALES, low: term.beta / 2, high: term.beta };
    default:
      return NO_SCALES;
  }
}
