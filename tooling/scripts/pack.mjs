// Usage: npm run pack -- DIR
import { mkdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { build, callerFolder, installDependencies, run } from "./workspace.mjs";

const given = process.argv.slice(2);
if (given.length !== 1 || given[0].startsWith("-")) {
  console.error("Usage: npm run pack -- DIR\nWrites a tarball for each public package into DIR.");
  process.exit(2);
}

const destination = resolve(callerFolder, given[0]);
try {
  mkdirSync(destination, { recursive: true });
} catch (error) {
  console.error(`cannot make the folder ${destination}: ${error.message}`);
  process.exit(2);
}

installDependencies();
build({ types: true });

const { publicPackages, tarballName } = await import("./packages.mjs");
const filters = publicPackages.map(({ name }) => `--filter=${name}`);
// Unlike npm, pnpm turns `workspace:` ranges into versions, and adds the root's licence to each package.
run("pnpm", ["--recursive", ...filters, "--filter=!{.}", "pack", "--pack-destination", destination], {
  stdio: ["ignore", "pipe", "inherit"],
});
for (const member of publicPackages) console.log(join(destination, tarballName(member)));
