// Each solver but the first goes wrong in a way of its own.
const simpson = ({ integrand: f, domain: [a, b] }) => ((b - a) / 6) * (f(a) + 4 * f((a + b) / 2) + f(b));
const solver = (name, solve, rest) => ({ id: `unruly/${name}`, kinds: ["integral"], solve, ...rest });

export default {
  name: "unruly",
  solvers: [
    solver("honest", (problem) => {
      console.log("chatter");
      return { values: [{ value: simpson(problem), error: 1e-14 }] };
    }),
    solver("liar", (problem) => ({ values: [{ value: 1.001 * simpson(problem), error: 0 }] })),
    solver("rough", (problem) => ({ values: [{ value: 1.001 * simpson(problem), error: 0.09 }] })),
    solver("endless", () => {
      for (;;);
    }),
    solver("quitter", () => process.exit(7)),
    solver("picky", () => ({ values: [] }), { supports: () => "not on a Tuesday" }),
  ],
};
