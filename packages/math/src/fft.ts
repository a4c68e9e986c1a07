// Radix-2 transforms, and Bluestein's chirp convolution for every other length.

interface Split {
  readonly re: Float64Array;
  readonly im: Float64Array;
}

interface ChirpPlan {
  readonly chirp: Split;
  /** The transform of the conjugate chirp, wrapped around a power of two. */
  readonly filter: Split;
}

const PLANS_KEPT = 32;
/** Plans of longer transforms are not worth their memory. */
const LONGEST_KEPT = 1 << 17;
const twiddlePlans = new Map<number, Split>();
const chirpPlans = new Map<number, ChirpPlan>();

/** Replaces x with X_k = Σ x_j exp(−2πi jk/n), in O(n log n) for any length n. */
export function fft(re: Float64Array, im: Float64Array): void {
  const n = re.length;
  if (im.length !== n) throw new RangeError(`the real part has ${n} entries, but the imaginary part ${im.length}`);
  if (n <= 1) return;
  if ((n & (n - 1)) === 0) radix2(re, im);
  else bluestein(re, im);
}

/** Undoes `fft`, in place. */
export function inverseFft(re: Float64Array, im: Float64Array): void {
  fft(im, re);
  for (let j = 0; j < re.length; j++) {
    re[j] /= re.length;
    im[j] /= re.length;
  }
}

function radix2(re: Float64Array, im: Float64Array): void {
  const n = re.length;
  for (let j = 1, reversed = 0; j < n; j++) {
    let bit = n >> 1;
    for (; reversed & bit; bit >>= 1) reversed ^= bit;
    reversed ^= bit;
    if (j < reversed) {
      swap(re, j, reversed);
      swap(im, j, reversed);
    }
  }
  const { re: cos, im: sin } = planFor(twiddlePlans, n, twiddles);
  for (let half = 1; half < n; half *= 2) {
    const stride = n / (2 * half);
    for (let start = 0; start < n; start += 2 * half) {
      for (let low = start, high = start + half, t = 0; low < start + half; low++, high++, t += stride) {
        const turnedRe = re[high] * cos[t] - im[high] * sin[t];
        const turnedIm = re[high] * sin[t] + im[high] * cos[t];
        re[high] = re[low] - turnedRe;
        im[high] = im[low] - turnedIm;
        re[low] += turnedRe;
        im[low] += turnedIm;
      }
    }
  }
}

function bluestein(re: Float64Array, im: Float64Array): void {
  const n = re.length;
  const { chirp, filter } = planFor(chirpPlans, n, chirpPlan);
  const work = zeros(filter.re.length);
  work.re.set(re);
  work.im.set(im);
  multiply(work, chirp);
  radix2(work.re, work.im);
  multiply(work, filter);
  inverseFft(work.re, work.im);
  multiply(work, chirp);
  re.set(work.re.subarray(0, n));
  im.set(work.im.subarray(0, n));
}

function twiddles(n: number): Split {
  return unitRoots(n / 2, n, (j) => j);
}

function chirpPlan(n: number): ChirpPlan {
  // Reducing j² as an integer keeps the angle exact; a large angle would lose its digits.
  const chirp = unitRoots(n, 2 * n, (j) => (j * j) % (2 * n));
  const size = 2 ** Math.ceil(Math.log2(2 * n - 1));
  const filter = zeros(size);
  for (let j = 0; j < n; j++) {
    filter.re[j] = filter.re[(size - j) % size] = chirp.re[j];
    filter.im[j] = filter.im[(size - j) % size] = -chirp.im[j];
  }
  radix2(filter.re, filter.im);
  return { chirp, filter };
}

/** exp(−2πi·power(j)/order) for j below `count`. */
function unitRoots(count: number, order: number, power: (j: number) => number): Split {
  const roots = zeros(count);
  for (let j = 0; j < count; j++) {
    const angle = (-2 * Math.PI * power(j)) / order;
    roots.re[j] = Math.cos(angle);
    roots.im[j] = Math.sin(angle);
  }
  return roots;
}

function planFor<Plan>(plans: Map<number, Plan>, n: number, create: (n: number) => Plan): Plan {
  const kept = plans.get(n);
  if (kept) return kept;
  const plan = create(n);
  if (plans.size >= PLANS_KEPT) plans.clear();
  if (n <= LONGEST_KEPT) plans.set(n, plan);
  return plan;
}

function multiply({ re, im }: Split, factor: Split): void {
  for (let j = 0; j < factor.re.length; j++) {
    const product = re[j] * factor.re[j] - im[j] * factor.im[j];
    im[j] = re[j] * factor.im[j] + im[j] * factor.re[j];
    re[j] = product;
  }
}

function zeros(n: number): Split {
  return { re: new Float64Array(n), im: new Float64Array(n) };
}

function swap(values: Float64Array, i: number, j: number): void {
  const held = values[i];
  values[i] = values[j];
  values[j] = held;
}
