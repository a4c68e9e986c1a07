// A kind whose problems say how its solvers behave, to reach every way in which a solve can end.
import { writeSync } from "node:fs";

const acts = {
  good: ({ count }) => ({ values: Array.from({ length: count }, () => ({ value: Math.PI, error: 1e-12 })) }),
  complex: () => ({ values: [{ value: Math.PI, imag: -Math.E, error: 1e-12 }] }),
  rough: () => ({ values: [{ value: Math.PI, error: 2e-3 }] }),
  wrong: () => ({ values: [{ value: 3, error: 1e-12 }] }),
  option: (_problem, { options }) => ({ values: [{ value: options.size, error: 0 }] }),
  noisy(problem) {
    console.log("chatter");
    setInterval(() => {}, 1000);
    return acts.good(problem);
  },
  crash() {
    throw new Error("out of\ncheese");
  },
  labelled: () => ({ values: [{ label: '=SUM(A1,"x")', value: 1, error: 0 }] }),
  hang() {
    for (;;);
  },
  announcedHang() {
    writeSync(2, "started");
    acts.hang();
  },
};

const solver = (name) => ({
  id: `scripted/${name}`,
  kinds: ["scripted"],
  supports: (problem) => problem[name] !== "decline" || "it was told to decline",
  solve: (problem, context) => acts[problem[name]](problem, context),
});

const fields = (field) => ({
  first: field.text().default("decline"),
  second: field.text().default("decline"),
  count: field.integer().default(1),
});

export default {
  name: "scripted",
  kinds: [{ name: "scripted", fields }],
  solvers: [solver("first"), solver("second")],
};
