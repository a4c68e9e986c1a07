// The inner loops of the QR algorithms.
import { addProduct, bytes, gather, scatter, subtractProduct } from "./address";

export function rotate(count: i32, x: i32, y: i32, cos: f64, sin: f64): void {
  const c = f64x2.splat(cos);
  const s = f64x2.splat(sin);
  let p = bytes(x);
  let q = bytes(y);
  for (const end = p + bytes(count & ~1); p < end; p += 16, q += 16) {
    const u = v128.load(p);
    const v = v128.load(q);
    v128.store(p, addProduct(f64x2.mul(c, u), s, v));
    v128.store(q, subtractProduct(f64x2.mul(c, v), s, u));
  }
  if (count & 1) {
    const u = load<f64>(p);
    const v = load<f64>(q);
    store<f64>(p, cos * u + sin * v);
    store<f64>(q, cos * v - sin * u);
  }
}

export function rotateComplex(count: i32, x: i32, y: i32, toImag: i32, cos: f64, sinRe: f64, sinIm: f64): void {
  const c = f64x2.splat(cos);
  const sRe = f64x2.splat(sinRe);
  const sIm = f64x2.splat(sinIm);
  const imag = bytes(toImag);
  let p = bytes(x);
  let q = bytes(y);
  for (const end = p + bytes(count & ~1); p < end; p += 16, q += 16) {
    const uRe = v128.load(p);
    const uIm = v128.load(p + imag);
    const vRe = v128.load(q);
    const vIm = v128.load(q + imag);
    v128.store(p, subtractProduct(addProduct(f64x2.mul(c, uRe), sRe, vRe), sIm, vIm));
    v128.store(p + imag, addProduct(addProduct(f64x2.mul(c, uIm), sRe, vIm), sIm, vRe));
    v128.store(q, subtractProduct(subtractProduct(f64x2.mul(c, vRe), sRe, uRe), sIm, uIm));
    v128.store(q + imag, addProduct(subtractProduct(f64x2.mul(c, vIm), sRe, uIm), sIm, uRe));
  }
  if (count & 1) {
    const uRe = load<f64>(p);
    const uIm = load<f64>(p + imag);
    const vRe = load<f64>(q);
    const vIm = load<f64>(q + imag);
    store<f64>(p, cos * uRe + sinRe * vRe - sinIm * vIm);
    store<f64>(p + imag, cos * uIm + sinRe * vIm + sinIm * vRe);
    store<f64>(q, cos * vRe - sinRe * uRe - sinIm * uIm);
    store<f64>(q + imag, cos * vIm - sinRe * uIm + sinIm * uRe);
  }
}

export function reflectRows(count: i32, at: i32, down: i32, tau: f64, v1: f64, v2: f64): void {
  const t = f64x2.splat(tau);
  const w1 = f64x2.splat(v1);
  const w2 = f64x2.splat(v2);
  let p = bytes(at);
  let q = bytes(at + down);
  let r = bytes(at + 2 * down);
  for (const end = p + bytes(count & ~1); p < end; p += 16, q += 16, r += 16) {
    const x = v128.load(p);
    const y = v128.load(q);
    const z = v128.load(r);
    const sum = f64x2.mul(t, addProduct(addProduct(x, w1, y), w2, z));
    v128.store(p, f64x2.sub(x, sum));
    v128.store(q, subtractProduct(y, w1, sum));
    v128.store(r, subtractProduct(z, w2, sum));
  }
  if (count & 1) {
    const sum = tau * (load<f64>(p) + v1 * load<f64>(q) + v2 * load<f64>(r));
    store<f64>(p, load<f64>(p) - sum);
    store<f64>(q, load<f64>(q) - v1 * sum);
    store<f64>(r, load<f64>(r) - v2 * sum);
  }
}

/** Each row is read and written once: the two entries that the next reflection shares stay in registers. */
export function reflectAcross(count: i32, at: i32, down: i32, reflections: i32): void {
  const next = bytes(down);
  let p = bytes(at);
  let q = p + 2 * next;
  let upperX = gather(p, p + next);
  let upperY = gather(p + 8, p + next + 8);
  let lowerX = gather(q, q + next);
  let lowerY = gather(q + 8, q + next + 8);
  for (let r = bytes(reflections), end = r + bytes(3 * count); r < end; r += 24, p += 8, q += 8) {
    const tau = v128.load64_splat(r);
    const v1 = v128.load64_splat(r, 8);
    const v2 = v128.load64_splat(r, 16);
    const upperZ = gather(p + 16, p + next + 16);
    const lowerZ = gather(q + 16, q + next + 16);
    const upper = f64x2.mul(tau, addProduct(addProduct(upperX, v1, upperY), v2, upperZ));
    const lower = f64x2.mul(tau, addProduct(addProduct(lowerX, v1, lowerY), v2, lowerZ));
    scatter(p, p + next, f64x2.sub(upperX, upper));
    scatter(q, q + next, f64x2.sub(lowerX, lower));
    upperX = subtractProduct(upperY, v1, upper);
    upperY = subtractProduct(upperZ, v2, upper);
    lowerX = subtractProduct(lowerY, v1, lower);
    lowerY = subtractProduct(lowerZ, v2, lower);
  }
  scatter(p, p + next, upperX);
  scatter(p + 8, p + next + 8, upperY);
  scatter(q, q + next, lowerX);
  scatter(q + 8, q + next + 8, lowerY);
}
