// One file and one line for each kind of problem.
export { default as boundStates } from "./bound-states.json";
export { default as criticalParameter } from "./critical-parameter.json";
export { default as crossSection } from "./cross-section.json";
export { default as gapStates } from "./gap-states.json";
export { default as integral } from "./integral.json";
export { default as matrixEigen } from "./matrix-eigen.json";
export { default as phaseIntegral } from "./phase-integral.json";
export { default as phaseShifts } from "./phase-shifts.json";
export { default as quasiboundStates } from "./quasibound-states.json";
export { default as scatteringLength } from "./scattering-length.json";
export { default as sturmLiouville } from "./sturm-liouville.json";
export { default as tMatrix } from "./t-matrix.json";
export { default as transmission } from "./transmission.json";
