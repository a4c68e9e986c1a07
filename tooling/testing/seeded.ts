/** A repeatable stream of numbers in (0, 1): the linear congruence of Numerical Recipes. */
export function seeded(seed) {
  let state = seed;
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return (state + 0.5) / 2 ** 32;
  };
}
