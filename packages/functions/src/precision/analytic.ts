// Series and complex values cancel wherever real values do. These forms use more bits there.
import { Complex } from "@eigenwave/math";
import type { Expansion } from "../formula/taylor";
import type { ComplexForm, TaylorForm } from "../real-function";
import { complexOnBalls } from "./complex-balls";
import { taylorByDifferences } from "./differences";
import type { Rescue } from "./rescue";

export function rescuedTaylor(plain: Expansion, rescue: Rescue): TaylorForm {
  return (x, step, coefficients, within) => {
    const isClean = plain(x, step, coefficients, within);
    if (coefficients.length === 0 || (isClean && !rescue.isInDoubt(x))) return;
    const value = rescue.evaluate(x);
    const isOutOfRange = !Number.isFinite(coefficients[0]) || (coefficients[0] === 0 && value !== 0);
    // At a pole there is no series to be had.
    if (!Number.isFinite(value + step) || (isClean && !isOutOfRange && !rescue.needsDigits(x))) return;
    taylorByDifferences(rescue.multiprecision, x, step, coefficients, within ?? x);
    if ((within ?? x) === x) coefficients[0] = value;
  };
}

export function rescuedComplex(plain: ComplexForm, rescue: Rescue): ComplexForm {
  return (point, within) => {
    const computed = plain(point, within);
    const z = Complex.from(point);
    // Digits cancel in a disc about a point of the real axis, so they do at this point too.
    const x = (z.re < 0 ? -1 : 1) * Math.sqrt(z.re * z.re + z.im * z.im) || z.abs();
    if (!z.isFinite() || !rescue.isInDoubt(x) || (computed.isFinite() && !rescue.needsDigits(x))) return computed;
    const isOwnPiece = z.im === 0 && (within === undefined || within === x);
    const value = isOwnPiece ? rescue.evaluate(x) : NaN;
    if (Number.isFinite(value)) return new Complex(value);
    return complexOnBalls(rescue.multiprecision, z, within ?? z.re) ?? computed;
  };
}
