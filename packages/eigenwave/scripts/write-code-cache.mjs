// Runs the built command on two ordinary problems, so that its cache holds the code that those need.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { loadProgram } from "../dist/code-cache.js";

const folder = mkdtempSync(join(tmpdir(), "eigenwave-"));
const file = join(folder, "problem.yaml");
writeFileSync(file, "# Hydrogen\nkind: bound-states\npotential: -Z / r\nparameters: { Z: 2 }\ndomain: [0, inf]\n");
const { main, saveCache } = loadProgram(new URL("../dist/cli/", import.meta.url));
const morse = ["--potential", "9*(1 - exp(-x))^2", "--domain", "-inf,inf", "--states", "all", "--json"];
const statuses = [await main(["solve", file]), await main(["solve", ...morse])];
rmSync(folder, { recursive: true });
if (statuses.some(Boolean)) process.exit(1);
saveCache();
