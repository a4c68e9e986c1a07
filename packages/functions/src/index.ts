export type { FunctionFeatures, Interval, RealFunction } from "./real-function";
