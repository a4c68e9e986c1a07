import type { Plugin } from "@eigenwave/core";
import type { Registry } from "./types";

export interface DiscoveryOptions {
  /** Where `package.json` is read and relative paths start; the current folder by default. */
  readonly folder?: string;
  /** Files, folders or package names to load as well, as given to `--plugin`. */
  readonly paths?: readonly string[];
}

/** A registry of `plugins` and of those discovered. What failed to load is in its `faults`. */
export declare function loadRegistry(plugins: readonly Plugin[], options?: DiscoveryOptions): Promise<Registry>;
