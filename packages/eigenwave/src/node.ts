export { loadProblem, loadTables, parseProblem } from "@eigenwave/core/node";
export { type DiscoveryOptions, loadRegistry } from "@eigenwave/registry/node";
