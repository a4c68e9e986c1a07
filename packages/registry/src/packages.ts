// Finding packages and modules from the user's folder, which need not be where eigenwave is installed.
import { existsSync, readFileSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { isRecord, messageOf } from "@eigenwave/core/internal";
import { importConditions } from "./conditions";

type Manifest = Readonly<Record<string, unknown>>;

const PLUGIN_NAME = /^(@[^/]+\/)?eigenwave-plugin-/;
const PLUGIN_KEYWORD = "eigenwave-plugin";

function readManifest(folder: string): Manifest | undefined {
  const path = join(folder, "package.json");
  if (!existsSync(path)) return undefined;
  try {
    const manifest: unknown = JSON.parse(readFileSync(path, "utf8").replace(/^\uFEFF/, ""));
    return isRecord(manifest) ? manifest : {};
  } catch (error) {
    throw new Error(`cannot read ${path}: ${messageOf(error)}`);
  }
}

// Read directly, as an `exports` map may hide package.json from the resolvers.
function installedManifest(name: string, folder: string): Manifest | undefined {
  for (let at = folder; ; at = dirname(at)) {
    const manifest = readManifest(join(at, "node_modules", name));
    if (manifest !== undefined || dirname(at) === at) return manifest;
  }
}

function isPluginPackage(name: string, isOptional: boolean, folder: string): boolean {
  const isNamedSo = PLUGIN_NAME.test(name);
  try {
    const manifest = installedManifest(name, folder);
    if (manifest === undefined) return isNamedSo && !isOptional;
    return isNamedSo || (Array.isArray(manifest.keywords) && manifest.keywords.includes(PLUGIN_KEYWORD));
  } catch {
    // A damaged dependency is our concern only if it is a plugin, and then loading it gives the message.
    return isNamedSo;
  }
}

/** The nearest folder with a package.json, at or above `folder`, as npm finds it; else `folder` itself. */
export function projectRoot(folder: string): string {
  for (let at = folder; ; at = dirname(at)) {
    if (existsSync(join(at, "package.json"))) return at;
    if (dirname(at) === at) return folder;
  }
}

/** The dependencies in the folder's package.json that are plugins, by name. */
export function pluginDependencies(folder: string): string[] {
  const manifest = readManifest(folder) ?? {};
  const namesIn = (section: unknown): string[] => (isRecord(section) ? Object.keys(section) : []);
  const optional = namesIn(manifest.optionalDependencies);
  const names = new Set([...namesIn(manifest.dependencies), ...namesIn(manifest.devDependencies), ...optional]);
  return [...names].filter((name) => isPluginPackage(name, optional.includes(name), folder)).sort();
}

/** The URL that `import(name)` would load in a module of `folder`. */
export async function packageUrl(name: string, folder: string): Promise<string> {
  // Node's own import.meta.resolve takes no parent without a flag.
  const { moduleResolve } = await import("import-meta-resolve");
  const parent = pathToFileURL(join(folder, "package.json"));
  try {
    return moduleResolve(name, parent, importConditions()).href;
  } catch (error) {
    try {
      return pathToFileURL(createRequire(parent).resolve(name)).href;
    } catch {
      throw error;
    }
  }
}

/** The URL of a module given as a file, a package's folder or the name of an installed package. */
export async function pathUrl(path: string, folder: string): Promise<string> {
  const absolute = resolve(folder, path);
  const entry = statSync(absolute, { throwIfNoEntry: false });
  if (entry === undefined) {
    const name = /^(@[^/]+\/)?[\w-][\w.-]*(?=\/|$)/.exec(path)?.[0];
    if (name !== undefined && installedManifest(name, folder) !== undefined) return packageUrl(path, folder);
    throw new Error("there is no such file, folder or installed package");
  }
  if (!entry.isDirectory()) return pathToFileURL(absolute).href;
  const { name, exports, main } = readManifest(absolute) ?? {};
  if (exports !== undefined && typeof name === "string") return packageUrl(name, absolute);
  const file = [main, `${main}.js`, `${main}/index.js`, "index.js", "index.mjs", "index.cjs"]
    .map((candidate) => join(absolute, String(candidate)))
    .find((candidate) => statSync(candidate, { throwIfNoEntry: false })?.isFile());
  if (file === undefined)
    throw new Error("the folder has no index.js, and no package.json that names a file that exists");
  return pathToFileURL(file).href;
}
