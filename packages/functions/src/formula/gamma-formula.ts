// Γ of a varying argument, written in the other operations. Its derivatives, bounds and poles then follow from theirs.
import { STIRLING_FROM, STIRLING_SERIES } from "@eigenwave/math/internal";
import type { Operation } from "./operations";

/** Returns the slot of Γ(z), by Stirling's series at z + 10 and, below 0, by reflection (DLMF 5.11.1 and 5.5.3). */
export function emitGamma(
  z: number,
  emit: (operation: Operation, a: number, b?: number, c?: number) => number,
  number: (value: number) => number,
): number {
  function ofPositive(x: number): number {
    const shifted = emit("add", x, number(STIRLING_FROM));
    const inverseSquare = emit("integerPower", shifted, number(-2));
    const series = STIRLING_SERIES.map(number).reduceRight((sum, term) =>
      emit("add", emit("multiply", sum, inverseSquare), term),
    );
    const leading = emit(
      "multiply",
      emit("subtract", shifted, number(0.5)),
      emit("subtract", emit("log", shifted), number(1)),
    );
    const logarithm = emit("add", leading, emit("divide", series, shifted));
    let value = emit("multiply", number(Math.sqrt((2 * Math.PI) / Math.E)), emit("exp", logarithm));
    for (let k = 0; k < STIRLING_FROM; k++) value = emit("divide", value, emit("add", x, number(k)));
    return value;
  }
  const sine = emit("sin", emit("multiply", number(Math.PI), z));
  const reflected = emit("divide", number(Math.PI), emit("multiply", sine, ofPositive(emit("subtract", number(1), z))));
  return emit("select", emit("less", z, number(0)), reflected, ofPositive(z));
}
