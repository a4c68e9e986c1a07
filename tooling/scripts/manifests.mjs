// Two manifests follow from the packages', but neither pnpm nor Changesets keeps them: `npm run sync` does.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { packageNamed, withDependencies } from "./packages.mjs";
import { root } from "./workspace.mjs";

/** In an install from git, the root stands for the eigenwave package and holds the others. */
function asUmbrella() {
  const umbrella = packageNamed("eigenwave");
  const { version, sideEffects, bin, files, exports } = umbrella;
  const thirdParty = withDependencies([umbrella])
    .flatMap(({ dependencies = {} }) => Object.entries(dependencies))
    .filter(([name]) => packageNamed(name) === undefined);
  return { version, sideEffects, bin, files, exports, dependencies: Object.fromEntries(thirdParty.sort()) };
}

function withCurrentVersions({ devDependencies }) {
  const current = ([name, range]) => [name, packageNamed(name) ? `^${packageNamed(name).version}` : range];
  return { devDependencies: Object.fromEntries(Object.entries(devDependencies).map(current)) };
}

function derived(folder, changes) {
  const path = join(root, folder, "package.json");
  const found = JSON.parse(readFileSync(path, "utf8"));
  return { path, found, wanted: { ...found, ...changes(found) } };
}

export const derivedManifests = [
  derived(".", asUmbrella),
  derived("examples/eigenwave-plugin-richardson", withCurrentVersions),
];
