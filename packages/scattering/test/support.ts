import { createRegistry } from "@eigenwave/registry";
import scattering from "../src";

const registry = createRegistry([scattering]);

export const solveWith = (method, problem, options?) =>
  registry.solve({ ...problem, solver: `scattering/${method}`, ...(options && { options }) });

const yukawas = (...terms) => terms.map(([strength, mu]) => ({ type: "yukawa", strength, mu }));
const nucleons = (potential) => ({ kind: "phase-shifts", potential, kinetic: 41.47 });

export const yukawa = nucleons(yukawas([-65.246, 0.6329]));
export const malflietTjon = nucleons(yukawas(["-181.5422*pi", 1.55], ["457.8828*pi", 3.11]));
export const reid = nucleons(yukawas(["-10.463/0.7", 0.7], ["-1650.6/0.7", 2.8], ["6484.2/0.7", 4.9]));
export const carbon = { potential: [{ type: "gaussian", strength: -33.1, width: 2.85 }], kinetic: (41.47 * 13) / 24 };

export const distance = (a, b) => Math.hypot(a.value - b.value, (a.imag ?? 0) - (b.imag ?? 0));
