import { solve } from "eigenwave";
import { loadProblem } from "eigenwave/node";

console.log(JSON.stringify(solve(await loadProblem("morse.yaml"))));
