import { writeFileSync } from "node:fs";
import { derivedManifests } from "./manifests.mjs";
import { run } from "./workspace.mjs";

for (const { path, wanted } of derivedManifests) writeFileSync(path, `${JSON.stringify(wanted, null, 2)}\n`);
run("pnpm", ["install", "--no-frozen-lockfile"]);
