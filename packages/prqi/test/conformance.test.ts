import { testPlugin } from "@eigenwave/testkit";
import prqi from "../src";

testPlugin(prqi, { solvers: ["prqi/projected"], mustConverge: true });

const goodStart = {
  id: "good-start",
  source: "Closed form: 2 + √2.",
  problem: {
    kind: "matrix-eigen",
    matrix: [
      [2, 1, 0],
      [1, 2, 1],
      [0, 1, 2],
    ],
    start: [0.5, 0.7, 0.45],
  },
  expected: [2 + Math.SQRT2],
  uncertainty: 1e-15,
  relative: 1e-12,
  absolute: 0,
};

testPlugin(prqi, { solvers: ["prqi/classic"], extraFixtures: [goodStart], mustConverge: ["good-start"] });
