// Discrete Fourier transforms of any length, in little memory.
import { fft, inverseFft } from "@eigenwave/math";

export interface Split {
  readonly re: Float64Array;
  readonly im: Float64Array;
}

/** Above this, the whole chirp convolution of `fft`, at up to 200 bytes a point, is worth cutting into blocks. */
const LONGEST_WHOLE = 2 ** 16;
const MOST_BLOCKS = 4;

export function zeros(length: number): Split {
  return { re: new Float64Array(length), im: new Float64Array(length) };
}

/** The first `count` of X_k = Σ x_j·exp(−2πi·jk/n). Complex input may be overwritten; real input is not. */
export function transform(re: Float64Array, im: Float64Array | undefined, count: number): Split {
  const n = re.length;
  if (n > LONGEST_WHOLE && (n & (n - 1)) !== 0) return byBlocks(re, im, count);
  const whole = im === undefined ? { re: re.slice(), im: new Float64Array(n) } : { re, im };
  fft(whole.re, whole.im);
  return count === n ? whole : { re: whole.re.slice(0, count), im: whole.im.slice(0, count) };
}

/** Bluestein's convolution, for one block of the input and one of the output at a time. */
function byBlocks(re: Float64Array, im: Float64Array | undefined, count: number): Split {
  const n = re.length;
  const block = 2 ** Math.ceil(Math.log2(n / MOST_BLOCKS));
  const angleAt = (j: number): number => (Math.PI * ((j * j) % (2 * n))) / n;
  const [input, filter, sum] = [zeros(2 * block), zeros(2 * block), zeros(2 * block)];
  const output = zeros(count);
  for (let firstOut = 0; firstOut < count; firstOut += block) {
    clear(sum);
    for (let firstIn = 0; firstIn < n; firstIn += block) {
      clear(input);
      for (let j = firstIn; j < Math.min(n, firstIn + block); j++) {
        setTurned(input, j - firstIn, re[j], im === undefined ? 0 : im[j], -angleAt(j));
      }
      for (let lag = -block; lag < block; lag++) {
        setTurned(filter, lag < 0 ? lag + 2 * block : lag, 1, 0, angleAt(firstOut - firstIn + lag));
      }
      fft(input.re, input.im);
      fft(filter.re, filter.im);
      for (let j = 0; j < 2 * block; j++) {
        sum.re[j] += input.re[j] * filter.re[j] - input.im[j] * filter.im[j];
        sum.im[j] += input.re[j] * filter.im[j] + input.im[j] * filter.re[j];
      }
    }
    inverseFft(sum.re, sum.im);
    for (let k = firstOut; k < Math.min(count, firstOut + block); k++) {
      setTurned(output, k, sum.re[k - firstOut], sum.im[k - firstOut], -angleAt(k));
    }
  }
  return output;
}

function clear({ re, im }: Split): void {
  re.fill(0);
  im.fill(0);
}

function setTurned(target: Split, at: number, re: number, im: number, angle: number): void {
  const cos = Math.cos(angle);
  const sin = Math.sin(angle);
  target.re[at] = re * cos - im * sin;
  target.im[at] = re * sin + im * cos;
}
