import type { Plugin } from "@eigenwave/core";
import { marching, rungeKuttaFehlberg, rungeKuttaWkb } from "./marching";

const wkb: Plugin = {
  name: "@eigenwave/wkb",
  description: "WKB marching and phase-integral quantisation",
  solvers: [marching, rungeKuttaWkb, rungeKuttaFehlberg],
};

export default wkb;
