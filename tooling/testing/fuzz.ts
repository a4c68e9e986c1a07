// What the fuzz tests of the file readers share. EIGENWAVE_RUNS sets how many inputs each tries.
import fc from "fast-check";

export const settings = { seed: 2026, numRuns: Number(process.env.EIGENWAVE_RUNS ?? 200) };

/** The messages of the engine's own errors, which a reader must never pass on. */
export const ENGINE_FAULT =
  /Cannot read prop|is not a function|is not iterable|call stack|Invalid (typed )?array|\[object /;

/** One of the texts, with a few stretches replaced by some of the `pieces` or by any characters. */
export function damaged(texts, pieces) {
  const piece = fc.oneof(fc.constantFrom("", "\n", " ", ...pieces), fc.string({ unit: "binary", maxLength: 2 }));
  const edits = fc.array(fc.tuple(fc.nat(999), fc.nat(3), piece), { minLength: 1, maxLength: 4 });
  return fc.tuple(fc.constantFrom(...texts), fc.noBias(edits)).map(([text, changes]) =>
    changes.reduce((whole, [place, length, insert]) => {
      const at = place % (whole.length + 1);
      return whole.slice(0, at) + insert + whole.slice(at + length);
    }, text),
  );
}
