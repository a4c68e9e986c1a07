#!/usr/bin/env node
import { loadProgram } from "./cli/code-cache";

const { main } = loadProgram(new URL("cli/", import.meta.url));
// Ending here also ends any timer or handle that a plugin left open.
process.exit(await main(process.argv.slice(2), new URL("sweep-worker.js", import.meta.url)));
