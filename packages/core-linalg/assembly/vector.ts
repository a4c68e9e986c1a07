import { addProduct, addTo, bytes } from "./address";

function total(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

export function dot(count: i32, x: i32, y: i32): f64 {
  let p = bytes(x);
  let q = bytes(y);
  let even = f64x2.splat(0);
  let odd = even;
  for (const end = p + bytes(count & ~3); p < end; p += 32, q += 32) {
    even = addProduct(even, v128.load(p), v128.load(q));
    odd = addProduct(odd, v128.load(p, 16), v128.load(q, 16));
  }
  let sum = total(f64x2.add(even, odd));
  for (const end = bytes(x + count); p < end; p += 8, q += 8) sum += load<f64>(p) * load<f64>(q);
  return sum;
}

/** Four contiguous rows at a time, which share each load of x. */
function addRowSums(rows: i32, columns: i32, alpha: f64, a: i32, down: i32, x: i32, y: i32, yStep: i32): void {
  const next = bytes(down);
  let i = 0;
  for (; i + 4 <= rows; i += 4) {
    let sum0 = f64x2.splat(0);
    let sum1 = sum0;
    let sum2 = sum0;
    let sum3 = sum0;
    let p = bytes(a + i * down);
    let q = bytes(x);
    for (const end = q + bytes(columns & ~1); q < end; p += 16, q += 16) {
      const pair = v128.load(q);
      sum0 = addProduct(sum0, pair, v128.load(p));
      sum1 = addProduct(sum1, pair, v128.load(p + next));
      sum2 = addProduct(sum2, pair, v128.load(p + 2 * next));
      sum3 = addProduct(sum3, pair, v128.load(p + 3 * next));
    }
    if (columns & 1) {
      const last = v128.load64_zero(q);
      sum0 = addProduct(sum0, last, v128.load64_zero(p));
      sum1 = addProduct(sum1, last, v128.load64_zero(p + next));
      sum2 = addProduct(sum2, last, v128.load64_zero(p + 2 * next));
      sum3 = addProduct(sum3, last, v128.load64_zero(p + 3 * next));
    }
    addTo(bytes(y + i * yStep), alpha * total(sum0));
    addTo(bytes(y + (i + 1) * yStep), alpha * total(sum1));
    addTo(bytes(y + (i + 2) * yStep), alpha * total(sum2));
    addTo(bytes(y + (i + 3) * yStep), alpha * total(sum3));
  }
  for (; i < rows; i++) addTo(bytes(y + i * yStep), alpha * dot(columns, a + i * down, x));
}

function addColumn(rows: i32, weight: f64, p: usize, q: usize): void {
  const pair = f64x2.splat(weight);
  for (const end = q + bytes(rows & ~1); q < end; p += 16, q += 16) {
    v128.store(q, addProduct(v128.load(q), pair, v128.load(p)));
  }
  if (rows & 1) addTo(q, weight * load<f64>(p));
}

/** Four contiguous columns at a time, which share each load and store of y. */
function addColumns(rows: i32, columns: i32, alpha: f64, a: i32, across: i32, x: i32, xStep: i32, y: i32): void {
  const next = bytes(across);
  let j = 0;
  for (; j + 4 <= columns; j += 4) {
    const x0 = f64x2.splat(alpha * load<f64>(bytes(x + j * xStep)));
    const x1 = f64x2.splat(alpha * load<f64>(bytes(x + (j + 1) * xStep)));
    const x2 = f64x2.splat(alpha * load<f64>(bytes(x + (j + 2) * xStep)));
    const x3 = f64x2.splat(alpha * load<f64>(bytes(x + (j + 3) * xStep)));
    let p = bytes(a + j * across);
    let q = bytes(y);
    for (const end = q + bytes(rows & ~1); q < end; p += 16, q += 16) {
      const half = addProduct(addProduct(v128.load(q), x0, v128.load(p)), x1, v128.load(p + next));
      v128.store(q, addProduct(addProduct(half, x2, v128.load(p + 2 * next)), x3, v128.load(p + 3 * next)));
    }
    if (rows & 1) {
      for (let k = j; k < j + 4; k++, p += next) addTo(q, alpha * load<f64>(bytes(x + k * xStep)) * load<f64>(p));
    }
  }
  for (; j < columns; j++) addColumn(rows, alpha * load<f64>(bytes(x + j * xStep)), bytes(a + j * across), bytes(y));
}

// biome-ignore format: one line for each operand
export function gemv(
  rows: i32, columns: i32, alpha: f64,
  a: i32, down: i32, across: i32,
  x: i32, xStep: i32,
  y: i32, yStep: i32,
): void {
  if (across === 1 && xStep === 1) addRowSums(rows, columns, alpha, a, down, x, y, yStep);
  else if (down === 1 && yStep === 1) addColumns(rows, columns, alpha, a, across, x, xStep, y);
  else {
    for (let i = 0; i < rows; i++) {
      let sum: f64 = 0;
      for (let j = 0; j < columns; j++) {
        sum += load<f64>(bytes(a + i * down + j * across)) * load<f64>(bytes(x + j * xStep));
      }
      addTo(bytes(y + i * yStep), alpha * sum);
    }
  }
}
