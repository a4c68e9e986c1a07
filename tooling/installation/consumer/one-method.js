import { readFileSync } from "node:fs";
import { createRegistry } from "@eigenwave/registry";
import shooting from "@eigenwave/shooting";

const problem = JSON.parse(readFileSync("morse.json", "utf8"));
console.log(JSON.stringify(createRegistry([shooting]).solve(problem)));
