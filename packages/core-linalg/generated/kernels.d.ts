// scripts/compile-kernels.mjs writes kernels.js. This declaration lets the sources be checked before any build.

/** The WebAssembly module compiled from assembly/, in base64. */
export declare const binary: string;
