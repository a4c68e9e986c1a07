import { levelCount } from "./level-count";
import { matrixProduct } from "./matrix-product";
import type { Workload } from "./workload";

/** A new workload is one file in this folder and its name here. */
export const WORKLOADS: readonly Workload[] = [levelCount, matrixProduct];
