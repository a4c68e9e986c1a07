import type { Plugin } from "@eigenwave/core";
import type { Registry } from "./types";

export type * from "@eigenwave/core";
export { EigenwaveError, InterruptedError, isEigenwaveError } from "@eigenwave/core";
export type * from "./types";
export declare function createRegistry(plugins: readonly Plugin[]): Registry;
