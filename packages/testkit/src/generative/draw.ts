/** Random choices. The numbers have few bits, so that sums and products of them, and hence the problems, are exact. */
export class Draw {
  private readonly random: () => number;

  /** `random` gives numbers in (0, 1). */
  constructor(random: () => number) {
    this.random = random;
  }

  /** Both ends are included. */
  whole(low: number, high: number): number {
    return low + Math.floor(this.random() * (high - low + 1));
  }

  /** A multiple of 1/32. */
  between(low: number, high: number): number {
    return this.whole(Math.ceil(32 * low), Math.floor(32 * high)) / 32;
  }

  /** A small odd number times a power of two, within about so many octaves of 1. */
  scale(octaves: number): number {
    return this.oneOf(1, 0.75, 1.25) * 2 ** this.whole(-octaves, octaves);
  }

  chance(probability: number): boolean {
    return this.random() < probability;
  }

  oneOf<T>(...choices: readonly T[]): T {
    return choices[this.whole(0, choices.length - 1)];
  }

  /** From one to `most` things. */
  several<T>(most: number, make: () => T): T[] {
    return Array.from({ length: this.whole(1, most) }, make);
  }
}
